"""What the driver does to the process around it: what it compiles, and how it lets the process end."""

import tempfile
import unittest
from pathlib import Path

from programs import BUILD, probe, run


def routines_compiled(action):
    """The disk cache keeps a file for each."""
    with tempfile.TemporaryDirectory() as folder:
        probe(action, FRISKET_CACHE_DIR=folder)
        return sum(path.is_file() for path in Path(folder).rglob("*"))


class Process(unittest.TestCase):
    def test_changing_a_mask_or_a_reference_compiles_nothing(self):
        for_one_state = routines_compiled("one-mask")
        self.assertEqual(routines_compiled("many-masks"), for_one_state)
        self.assertGreater(routines_compiled("many-operations"), for_one_state)

    def test_the_process_may_exit_while_a_frame_or_a_compile_is_under_way(self):
        for threads in (1, 2, 7):
            for _ in range(3):
                self.assertEqual(probe("exit", FRISKET_THREADS=threads, FRISKET_CACHE_DIR="off"), (b"", ""))

    def test_a_forked_child_may_make_a_device_of_its_own(self):
        for state in ("idle", "compiling"):
            with self.subTest(state=state):
                result = run(BUILD / "tests" / "bin" / "fork_probe", state, FRISKET_THREADS=3, FRISKET_CACHE_DIR="off")
                self.assertEqual(result, (b"all counted\n", ""))

    def test_code_that_was_cached_with_gathers_is_not_used_without(self):
        with tempfile.TemporaryDirectory() as folder:
            logs = [probe("loop", FRISKET_CACHE_DIR=folder, FRISKET_GATHERS=gathers, FRISKET_LOG="info")[1]
                    for gathers in ("on", "on", "off")]
        self.assertEqual(["compiled" in log for log in logs], [True, False, True])

    def test_a_dump_has_each_shaders_ir_beside_the_routines(self):
        folder = Path(self.enterContext(tempfile.TemporaryDirectory()), "dump")
        self.assertEqual(probe("loop", FRISKET_DUMP_DIR=folder), (b"0\n", ""))
        self.assertEqual({path.suffix for path in folder.iterdir()}, {".ir", ".jit", ".ll", ".s"})
        text = "".join(path.read_text() for path in folder.glob("shader-*.ir"))
        self.assertIn("in the loop", text)
        self.assertNotIn("FAULT", text)


class TimeLimit(unittest.TestCase):
    DEVICE_LOST = b"-4\n"

    def test_an_endless_shader_loses_the_device(self):
        for stage in ("compute", "vertex", "control", "evaluation", "geometry", "fragment"):
            for threads in (1, 3):
                with self.subTest(stage=stage, threads=threads):
                    result, log = probe("endless-" + stage, FRISKET_TIME_LIMIT_MS=30, FRISKET_THREADS=threads,
                                        FRISKET_LOG="error")
                    self.assertEqual(result, self.DEVICE_LOST)
                    self.assertIn("FRISKET_TIME_LIMIT_MS=30", log)

    def test_a_loop_that_ends_is_left_alone(self):
        self.assertEqual(probe("loop", FRISKET_TIME_LIMIT_MS=60_000), (b"0\n", ""))

    def test_code_that_was_cached_without_the_limit_is_not_used(self):
        with tempfile.TemporaryDirectory() as folder:
            probe("loop", FRISKET_CACHE_DIR=folder)
            result, _ = probe("endless-compute", FRISKET_CACHE_DIR=folder, FRISKET_TIME_LIMIT_MS=30)
            self.assertEqual(result, self.DEVICE_LOST)


if __name__ == "__main__":
    unittest.main()
