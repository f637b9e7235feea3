"""The driver as a guest in someone else's process, also when memory runs out."""

import os
import re
import signal
import unittest
from pathlib import Path

from programs import BUILD, LAVAPIPE, guest, run

# VK_ERROR_OUT_OF_HOST_MEMORY, VK_ERROR_OUT_OF_DEVICE_MEMORY or VK_ERROR_DEVICE_LOST.
OK_OR_OUT_OF_MEMORY = re.compile(r"^(ok|.*: VkResult -[124])$")


class GoodGuest(unittest.TestCase):
    def assert_flat(self, lines, cycles_a_line, bytes_a_cycle, threads_kept=1):
        """The first two lines are left for the C library and the loader to settle."""
        threads, descriptors, mappings, heap_bytes, space = zip(*(map(int, line.split()) for line in lines[2:]))
        self.assertEqual(len(set(threads)), 1)
        self.assertLessEqual(threads[0], threads_kept)
        self.assertEqual(len(set(descriptors)), 1)
        self.assertLess(mappings[-1] - mappings[0], 16)
        self.assertLess(heap_bytes[-1] - heap_bytes[0], bytes_a_cycle * cycles_a_line * (len(heap_bytes) - 1))
        # Neighbouring mappings merge, so their number could hide a leak. The C library may add one heap of 64 MiB.
        self.assertLess((space[-1] - space[0]) % (64 << 20) if space[-1] > space[0] else 0, 2 << 20)
        self.assertLess(space[-1] - space[0], 128 << 20)

    def test_a_thousand_instances_leave_nothing_behind(self):
        self.assert_flat(guest("cycles", 1000, FRISKET_THREADS=2)[0], 100, 256)

    def test_neither_do_instances_that_compile(self):
        for tier in ("quick", "optimized"):
            lines, _ = guest("compiling-cycles", 50, FRISKET_THREADS=2, FRISKET_CACHE_DIR="off", FRISKET_TIER=tier)
            self.assert_flat(lines, 5, 4096)

    def test_neither_do_devices_while_the_driver_stays_loaded(self):
        lines, _ = guest("device-cycles", 300, FRISKET_THREADS=1, FRISKET_TIER="quick")
        self.assert_flat(lines, 30, 256, threads_kept=2)

    def test_neither_do_pipelines_on_one_device(self):
        """The driver keeps the latest 512 routines, and has that many by the third line."""
        lines, _ = guest("pipeline-cycles", 2000, FRISKET_THREADS=1, FRISKET_CACHE_DIR="off")
        self.assert_flat(lines, 200, 256, threads_kept=3)

    def test_neither_do_the_newer_features(self):
        lines, stderr = guest("feature-cycles", 100, FRISKET_THREADS=1, FRISKET_TIER="quick", FRISKET_CACHE_DIR="off")
        self.assert_flat(lines, 10, 256, threads_kept=3)
        self.assertEqual(stderr, "")

    def test_a_forked_child_may_use_the_newer_features_beside_its_parent(self):
        self.assertEqual(guest("fork-among-features", FRISKET_THREADS=2, FRISKET_CACHE_DIR="off"), (["0"], ""))

    def test_the_process_may_exit_while_compiling(self):
        for microseconds in (0, 1000, 5000, 20_000):
            self.assertEqual(guest("exit-while-compiling", microseconds, FRISKET_CACHE_DIR="off"), ([], ""))

    def test_unloading_during_a_frame_leaves_no_thread(self):
        for cache in ({"FRISKET_CACHE_DIR": "off"}, {}):
            self.assertEqual(guest("unload-during-a-frame", FRISKET_THREADS=3, **cache), (["1 unloaded"], ""))

    def test_unloading_while_compiling_leaves_no_thread(self):
        self.assertEqual(guest("unload", 8, FRISKET_CACHE_DIR="off"), (["1"], ""))

    def test_a_child_that_is_forked_while_compiling_can_exit(self):
        self.assertEqual(guest("fork", FRISKET_CACHE_DIR="off"), (["0"] * 10, ""))

    @unittest.skipUnless(LAVAPIPE.exists(), "lavapipe is not installed")
    def test_it_works_beside_another_llvm(self):
        lines, _ = guest("beside", LAVAPIPE, FRISKET_CACHE_DIR="off", MESA_SHADER_CACHE_DISABLE="true",
                         FRISKET_TIER="optimized")
        self.assertEqual([(line.split()[0], line.split()[-1]) for line in lines],
                         [("llvmpipe", "ok"), ("Frisket", "ok")] * 2)

    def test_it_works_in_a_host_whose_global_symbols_are_those_of_the_same_llvm(self):
        folder, _ = run(os.environ["LLVM_CONFIG"], "--libdir")
        library = Path(folder.decode().strip(), "libLLVM.so")
        self.assertEqual(guest("draw", LD_PRELOAD=library, FRISKET_CACHE_DIR="off", FRISKET_TIER="optimized"),
                         (["ok"], ""))

    def test_there_are_as_many_workers_as_cpus_that_may_be_used(self):
        """The queue's thread is one of them. The quota of a container has its tests in base/settings_test.cpp."""
        cpu = str(min(os.sched_getaffinity(0)))
        stdout, _ = run("taskset", "--cpu-list", cpu, BUILD / "tests" / "bin" / "guest_probe", "small-frames", "1")
        self.assertEqual(stdout.decode().splitlines(), ["0 0"] * 2)

    def test_a_small_frame_wakes_no_worker(self):
        lines, _ = guest("small-frames", 300, FRISKET_THREADS=16)
        (workers, sleeps_before), (_, sleeps_after) = (map(int, line.split()) for line in lines)
        # No more threads start than have a CPU.
        self.assertLess(workers, min(16, len(os.sched_getaffinity(0))))
        self.assertEqual(workers > 0, len(os.sched_getaffinity(0)) > 1)
        # On a busy machine, each may only now be going to sleep after the large frame.
        self.assertLessEqual(sleeps_after - sleeps_before, 2 * workers)

    def test_idle_threads_neither_spin_nor_poll(self):
        microseconds, sleeps = map(int, guest("idle", FRISKET_THREADS=4)[0][0].split())
        self.assertLess(microseconds, 25_000)
        self.assertLess(sleeps, 5)

    def test_no_thread_takes_the_hosts_signals(self):
        lines, _ = guest("signals", FRISKET_THREADS=4, FRISKET_CACHE_DIR="off")
        self.assertEqual(list(map(int, lines)), [signal.SIGINT, signal.SIGTERM, signal.SIGALRM, signal.SIGUSR1])

    def test_no_signal_gets_a_handler(self):
        self.assertEqual(guest("handlers", FRISKET_CACHE_DIR="off"), ([], ""))

    def test_no_page_is_writable_and_executable_at_once(self):
        for tier in ("quick", "optimized"):
            self.assertEqual(guest("no-writable-code", FRISKET_CACHE_DIR="off", FRISKET_TIER=tier), (["ok"], ""))

    def test_where_executable_memory_is_denied_the_error_says_so(self):
        lines, stderr = guest("no-executable-pages", FRISKET_LOG="error")
        self.assertRegex(lines[0], r"VkResult -[14]$")
        self.assertIn("does not let generated code run", stderr)


class FailingHeap(unittest.TestCase):
    def fail_each_allocation(self, *feature, **variables):
        lines, stderr = guest("fail-each-allocation", *feature, FRISKET_THREADS=2, FRISKET_CACHE_DIR="off", **variables)
        self.assertGreater(len(lines), 30)
        self.assertEqual(stderr, "")
        outcomes, leaks = zip(*(line.split("; ") for line in lines))
        for outcome in outcomes:
            self.assertRegex(outcome, OK_OR_OUT_OF_MEMORY)
        self.assertEqual(outcomes[-1], "ok")
        self.assertEqual(set(leaks), {"0 left"})


class FeaturesOutOfMemory(FailingHeap):
    def test_each_allocation_may_fail_and_nothing_leaks(self):
        features, _ = guest("features")
        self.assertIn("mesh", features)
        for feature in features:
            with self.subTest(feature):
                self.fail_each_allocation(feature, FRISKET_TIER="quick")


class OutOfMemory(FailingHeap):
    def test_each_allocation_may_fail_and_nothing_leaks(self):
        self.fail_each_allocation()

    def test_so_may_each_allocation_of_an_instance_and_a_device(self):
        """The loader goes on after some of these failures."""
        lines, _ = guest("fail-each-allocation-of-a-device")
        self.assertEqual(set(lines), {"-1; 0 left", "0; 0 left"})
        self.assertEqual(lines[-1], "0; 0 left")

    def test_a_failure_while_compiling_does_not_harm_the_next_device(self):
        outcomes = set()
        for allocation in range(300, 4000, 250):
            with self.subTest(allocation=allocation):
                (outcome, retry), _ = guest("fail-allocation", allocation, FRISKET_THREADS=1, FRISKET_CACHE_DIR="off",
                                            FRISKET_TIER="optimized")
                self.assertRegex(outcome, OK_OR_OUT_OF_MEMORY)
                self.assertEqual(retry, "ok")
                outcomes.add(outcome)
        self.assertIn("waitFor: VkResult -4", outcomes)

    def test_a_failure_inside_llvm_leaves_the_routine_on_the_quick_tier(self):
        """The first of these fail while LLVM starts, and the last in its third routine or so."""
        for allocation in (0, 30, 300, 1000, 2500, 5000, 7500, 10_000, 12_500):
            with self.subTest(allocation=allocation):
                lines, log = guest("fail-allocation-of-llvm", allocation, FRISKET_CACHE_DIR="off",
                                   FRISKET_LOG="warning")
                self.assertEqual(lines, ["ok"])
                self.assertIn("stays on the quick tier", log)

    def test_a_shader_whose_variables_find_no_memory_loses_the_device(self):
        lines, log = guest("dispatch-beyond-address-space", FRISKET_THREADS=2, FRISKET_LOG="error")
        self.assertEqual(lines, ["waitFor: VkResult -4", "ok"])
        self.assertIn("a shader's variables", log)

    def test_a_small_address_space(self):
        for spare_mib in (0, 8, 24, 64, 200):
            with self.subTest(spare_mib=spare_mib):
                lines, _ = guest("address-space-mib", spare_mib, FRISKET_THREADS=2)
                self.assertRegex(lines[0], OK_OR_OUT_OF_MEMORY)
                self.assertEqual(lines[1:], ["1", "ok"])
        self.assertEqual(guest("address-space-mib", 1000, FRISKET_THREADS=2)[0], ["ok", "1", "ok"])


if __name__ == "__main__":
    unittest.main()
