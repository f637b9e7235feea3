"""tools/cts, run as a user runs it, on a fake deqp-vk."""

import csv
import os
import re
import shutil
import signal
import subprocess
import sys
import tempfile
import time
import unittest
from pathlib import Path
from xml.etree import ElementTree

from fake_deqp import CASES

HERE = Path(__file__).resolve().parent
CTS = HERE.parents[1] / "tools" / "cts"
PLAIN = [case for case in CASES if ".plain." in case]


class CtsTest(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.deqp = self.write("deqp-vk", f"#!{sys.executable}\n" + (HERE / "fake_deqp.py").read_text())
        self.deqp.chmod(0o755)
        self.write("driver.json", '{"ICD": {"library_path": "./driver.so"}}')
        self.write("driver.so", "first build")
        self.environment = {**os.environ, "XDG_CACHE_HOME": str(self.folder / "cache"),
                            "FAKE_DEQP_EVENTS": str(self.write("events", ""))}

    def write(self, name, content):
        path = self.folder / name
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    def start(self, *arguments, **environment):
        return subprocess.Popen([sys.executable, CTS, "--deqp", self.deqp, "--icd", "driver.json", "-o", "out",
                                 *arguments], cwd=self.folder, env={**self.environment, **environment}, text=True,
                                stdout=subprocess.PIPE, stderr=subprocess.PIPE)

    def cts(self, *arguments, status=0):
        process = self.start(*arguments)
        self.stdout, self.stderr = process.communicate()
        self.assertEqual(process.returncode, status, self.stdout + self.stderr)

    def chosen(self, *arguments):
        self.cts("--list", *arguments)
        return self.stdout.split()

    def assert_refused(self, message, *arguments):
        self.cts(*arguments, status=2)
        self.assertIn(message, self.stderr)
        self.assertNotIn("Traceback", self.stderr)

    def events(self):
        return (self.folder / "events").read_text().split()

    def rows(self):
        with (self.folder / "out" / "results.csv").open(newline="") as stream:
            return list(csv.DictReader(stream))

    def statuses(self):
        return [row["status"] for row in self.rows()]


class Choosing(CtsTest):
    def test_a_group_is_its_cases_and_not_those_of_a_longer_name(self):
        self.assertEqual(self.chosen("dEQP-VK.mixed.plain"), PLAIN)
        self.assertEqual(self.chosen("dEQP-VK.info"), ["dEQP-VK.info.build"])
        self.assertEqual(self.chosen("dEQP-VK.info.build"), ["dEQP-VK.info.build"])

    def test_patterns_ignore_letter_case_and_choose_a_case_once(self):
        self.assertEqual(self.chosen("deqp-vk.MIXED.pl?in.*", PLAIN[1]), PLAIN)

    def test_exclusion(self):
        self.assertEqual(self.chosen("dEQP-VK.mixed.plain", "!*.fail"), PLAIN[:-1])

    def test_a_line_needs_only_one_of_its_alternatives(self):
        self.assertEqual(self.chosen(self.write("list.txt", "dEQP-VK.old.plain | dEQP-VK.mixed.plain")), PLAIN)
        self.assertEqual(self.chosen("dEQP-VK.mixed.plain", "!*.failure|*.fail"), PLAIN[:-1])
        self.assert_refused("dEQP-VK.old matches no case", "dEQP-VK.info", "dEQP-VK.old|dEQP-VK.older")

    def test_project_lists(self):
        self.assertEqual(self.chosen("all"), CASES)
        stencil_set = re.compile(r"stencil|s8_uint|occlusion|early_fragment|\.depth[._]", re.IGNORECASE)
        self.assertEqual(self.chosen("stencil"), list(filter(stencil_set.search, CASES)))

    def test_encoding_line_ends_and_comments_make_no_difference(self):
        text = "# Caf\u00e9\n\n" + "".join(f"  {case}\t # why\n" for case in PLAIN)
        forms = [(encoding, "\ufeff") for encoding in ("utf-8", "utf-16-le", "utf-16-be", "utf-32-le")]
        for encoding, mark in [*forms, ("cp1252", ""), ("utf-16-le", ""), ("utf-16-be", "")]:
            for line_end in ("\r\n", "\r"):
                with self.subTest(encoding=encoding, mark=mark, line_end=line_end):
                    path = self.write("list.txt", (mark + text.replace("\n", line_end)).encode(encoding))
                    self.assertEqual(self.chosen(path), PLAIN)

    def test_a_list_of_lists(self):
        self.write("parts/plain.txt", "\n".join(PLAIN))
        self.assertEqual(self.chosen(self.write("index.txt", "parts/plain.txt\n")), PLAIN)

    def test_a_sample_depends_on_its_seed_alone(self):
        sample = self.chosen("all", "--one-in", "10", "--seed", "1")
        self.assertTrue(60 < len(sample) < 150, len(sample))
        self.assertEqual(self.chosen("dEQP-VK.big", "--one-in", "10", "--seed", "1"),
                         [case for case in sample if ".big." in case])
        self.assertNotEqual(self.chosen("all", "--one-in", "10", "--seed", "2"), sample)

    def test_at_least_tops_up_small_groups(self):
        sample = self.chosen("dEQP-VK.big", "dEQP-VK.info", "--one-in", "50", "--at-least", "3")
        self.assertEqual(sum(".few." in case for case in sample), 3)
        self.assertIn("dEQP-VK.info.build", sample)
        self.assertLessEqual(set(self.chosen("dEQP-VK.big", "--one-in", "50")), set(sample))

    def test_shards_partition_the_cases(self):
        shards = [self.chosen("all", "--shard", f"{number}/3") for number in (1, 2, 3)]
        self.assertCountEqual(sum(shards, []), CASES)
        self.assertLessEqual(max(map(len, shards)) - min(map(len, shards)), 1)

    def test_cases_are_listed_once_for_each_build_of_the_suite(self):
        self.chosen("all")
        self.chosen("all")
        self.assertEqual(self.events(), ["listing"])
        self.write("deqp-vk", self.deqp.read_text().replace("info.build", "info.renamed"))
        self.assertEqual(self.chosen("dEQP-VK.info"), ["dEQP-VK.info.renamed"])


class Refusing(CtsTest):
    def test_a_pattern_that_matches_nothing(self):
        path = self.write("list.txt", f"{PLAIN[0]}\ndEQP-VK.mixd.*\n")
        self.assert_refused("list.txt:2: dEQP-VK.mixd.* matches no case", path)
        self.assertEqual(self.chosen(path, "--ignore-missing"), PLAIN[:1])

    def test_bad_lists(self):
        self.assert_refused("or one of the lists all, depth", "stencl")
        self.assert_refused("cannot read absent.txt", "absent.txt")
        self.assert_refused("names no case", self.write("empty.txt", "# Nothing\n"))
        self.assert_refused("bad.txt:1: 'two words' is not a case", self.write("bad.txt", "two words"))
        self.assert_refused("includes itself", self.write("loop.txt", "loop.txt"))
        self.assert_refused("its reason", "all", "--expect", self.write("expected.txt", PLAIN[0]))

    def test_bad_options(self):
        self.assert_refused("K from 1 to N", "all", "--shard", "0/2")
        self.assert_refused("at least 1", "all", "--one-in", "0")
        self.assert_refused("leaves none", "dEQP-VK.info", "--one-in", "1000000")

    def test_a_missing_or_wrong_program(self):
        self.assert_refused("there is no deqp-vk at absent", "all", "--deqp", "absent")
        self.assert_refused("is not executable", "all", "--deqp", "driver.so")
        self.assert_refused("did not list its cases", "all", "--deqp", shutil.which("true"))

    def test_a_driver_that_is_missing_or_does_not_load(self):
        self.assert_refused("there is no driver manifest", "all", "--icd", "absent.json")
        self.assert_refused("is not an ICD manifest", "all", "--icd", "driver.so")
        broken = self.write("broken.json", '{"ICD": {"library_path": "absent.so"}}')
        self.assert_refused("VK_ERROR_INCOMPATIBLE_DRIVER", "all", "--icd", broken)


class Running(CtsTest):
    def test_parallel_processes_run_every_case_once(self):
        self.cts("dEQP-VK.big", "--jobs", "3")
        big = [case for case in CASES if ".big." in case]
        self.assertCountEqual(self.events(), ["listing", *big])
        self.assertEqual([row["case"] for row in self.rows()], big)
        self.assertRegex(self.stderr, r"1005/1005 cases .* left")
        self.assertRegex(self.stdout, r"dEQP-VK.big.many +1000 +1000 +0")

    def test_reports_of_a_failure(self):
        self.cts("dEQP-VK.mixed.plain", status=1)
        message = 'Image <a> & "b" differ, \x01 at (3, 4)'
        self.assertIn(f"Fail: {PLAIN[3]}\n    {message}\n", self.stdout)
        self.assertEqual([row["verdict"] for row in self.rows()], ["pass", "pass", "skip", "failure"])
        self.assertRegex((self.folder / "out" / "summary.txt").read_text(), r"Total +4 +2 +1 +0 +1 +0 +0")
        junit = ElementTree.parse(self.folder / "out" / "junit.xml").getroot()
        self.assertEqual([junit.get(name) for name in ("tests", "failures", "skipped")], ["4", "1", "1"])
        self.assertEqual(junit.find(".//testcase[@name='fail']/failure").get("message"), message.replace("\x01", "?"))
        self.assertEqual(self.chosen("out/failures.txt"), PLAIN[3:])

    def test_expected_failures_and_those_that_now_pass(self):
        self.cts("dEQP-VK.mixed.plain", "--expect", self.write("expected.txt", f"*.fail # Known\n{PLAIN[0]} # Was"))
        self.assertIn(f"now passing:\n    {PLAIN[0]}\n", self.stdout)
        self.assertEqual([row["verdict"] for row in self.rows()],
                         ["unexpected pass", "pass", "skip", "expected failure"])

    def test_a_suite_of_vulkan_1_3_gets_a_device_of_that_version(self):
        self.environment["FAKE_DEQP_VERSIONS"] = "1p2 1p3"
        self.cts("dEQP-VK.info")
        self.assertEqual(self.events(), ["listing", "version=1.3", "dEQP-VK.info.build"])
        self.environment["FRISKET_API_VERSION"] = "1.4"
        self.cts("dEQP-VK.info")
        self.assertEqual(self.events()[3:], ["version=1.4", "dEQP-VK.info.build"])

    def test_a_suite_of_vulkan_1_4_gets_the_device_as_it_is(self):
        self.environment["FAKE_DEQP_VERSIONS"] = "1p2 1p3 1p4"
        self.cts("dEQP-VK.info")
        self.assertEqual(self.events(), ["listing", "dEQP-VK.info.build"])

    def test_a_crash_is_named_and_the_run_goes_on(self):
        self.cts("dEQP-VK.rough.crash", status=1)
        self.assertEqual(self.statuses(), ["Pass", "Crash", "Pass"])
        self.assertRegex(self.stdout, r"Crash: dEQP-VK.rough.crash.crash\n.*signal 9.*\n +last words")

    def test_a_hang_is_named_even_if_it_prints(self):
        self.cts("dEQP-VK.rough.hang", "--timeout", "2", status=1)
        self.assertEqual(self.statuses(), ["Pass", "Timeout", "Pass"])

    def test_a_crash_between_cases_is_not_lost(self):
        self.cts("dEQP-VK.rough.late_crash", status=1)
        self.assertEqual(self.statuses(), ["Pass", "Crash", "Pass"])

    def test_cases_after_the_suite_gives_up_still_run(self):
        self.cts("dEQP-VK.rough.give_up", "dEQP-VK.rough.absent", status=1)
        self.assertEqual(self.statuses(), ["Pass", "ResourceError", "Pass", "Missing"])

    def test_a_lost_device_is_the_failure_of_its_case(self):
        self.cts("dEQP-VK.rough.lost", status=1)
        self.assertEqual(self.statuses(), ["Pass", "DeviceLost", "Pass"])


class Resuming(CtsTest):
    GROUP = "dEQP-VK.rough.block"

    def start_blocked_run(self):
        process = self.start(self.GROUP, FAKE_DEQP_BLOCK="1")
        self.addCleanup(process.communicate)
        self.addCleanup(process.terminate)
        journal = self.folder / "out" / "journal"
        while not (journal.exists() and "before" in journal.read_text()):
            self.assertIsNone(process.poll())
            time.sleep(0.02)
        return process

    def interrupt_a_run(self, how=signal.SIGTERM):
        process = self.start_blocked_run()
        process.send_signal(how)
        self.assertNotEqual(process.wait(), 0)

    def runs_of_first_case(self):
        return self.events().count(f"{self.GROUP}.before")

    def test_the_same_command_resumes_once(self):
        self.interrupt_a_run(signal.SIGKILL)
        with (self.folder / "out" / "journal").open("a") as journal:
            journal.write('["dEQP-VK.rough.block.block", "Pa')
        self.cts(self.GROUP)
        self.assertEqual(self.statuses(), ["Pass"] * 3)
        self.assertEqual(self.runs_of_first_case(), 1)
        self.cts(self.GROUP)
        self.assertEqual(self.runs_of_first_case(), 2)

    def test_a_rebuilt_driver_starts_over(self):
        self.interrupt_a_run()
        self.write("driver.so", "the second build")
        self.cts(self.GROUP)
        self.assertEqual(self.runs_of_first_case(), 2)

    def test_two_runs_cannot_share_a_folder(self):
        self.start_blocked_run()
        self.assert_refused("another run is writing", self.GROUP)


if __name__ == "__main__":
    unittest.main()
