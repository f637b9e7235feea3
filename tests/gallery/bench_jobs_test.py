"""The jobs of tools/bench, with fake_job.py in place of a real program, and this machine in place of the root."""

import contextlib
import io
import json
import math
import os
import struct
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path
from unittest import mock

from gallery_program import BUILD, TOOLS
from benchmark.drivers import Driver
from benchmark.gallery import Gallery
from benchmark.jobs import JobError, SetupError
from benchmark.jobs.contender import STOPWATCH
from benchmark.jobs.job import Agreement, Job
from benchmark.jobs.report import JobReport
from benchmark.jobs.results import JobResult, Run
from benchmark.jobs.runner import JobRunner
from benchmark.programs.cts import Cts
from benchmark.programs.fetch import conda_install
from benchmark.programs.llama import LlamaCpp

FRISKET = Driver("frisket", BUILD / "frisket_icd.json")
PEER = Driver("lavapipe-newest", Path("/lvp_icd.json"))


class ThisMachine:
    def install(self, packages):
        if packages:
            raise SetupError(f"there is no {packages[0]}")

    def python_command(self, arguments, folder, shared):
        return ["env", f"--chdir={folder}", sys.executable, *map(str, arguments)]


class FakeJob(Job):
    name = "fake"
    device_pattern = r"^device: (.*)"
    pipeline_caches = ("cache/*.pipelines",)

    def command(self, folders):
        return [sys.executable, "-S", Path(__file__).with_name("fake_job.py"), folders.inputs / "diary"]


class InFolder(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def output(self, name, file, content):
        (self.folder / name).mkdir()
        (self.folder / name / file).write_bytes(content)
        return self.folder / name


class Running(InFolder):
    def run_job(self, job=None, drivers=(FRISKET, PEER), states=("cold", "warm"), rounds=1, **variables):
        runner = JobRunner(ThisMachine(), Gallery(BUILD / "frisket-gallery", self.folder), list(drivers), list(states),
                           rounds, None, self.folder)
        with mock.patch.dict(os.environ, variables), contextlib.redirect_stderr(io.StringIO()):
            return runner.run(job or FakeJob())

    def diary(self):
        """A line for each run: its driver, and the caches that it found full."""
        return (self.folder / "fake/inputs/diary").read_text().splitlines()

    def test_drivers_take_turns_and_a_cold_run_has_only_the_programs_own_cache(self):
        result = self.run_job(rounds=2)
        ours, theirs = ([f"{name} own", f"{name} own driver pipelines"] for name in ("frisket", "peer"))
        self.assertEqual(self.diary(), ["frisket", "peer", *ours, *theirs, *theirs, *ours])
        self.assertEqual((result.problems, len(result.agreements)), ([], 4))
        self.assertEqual([len(runs) for runs in result.runs["frisket"].values()], [2, 2])
        self.assertGreater(result.ratio(PEER.name, "cold"), 0)

    def test_a_kept_workspace_is_not_primed_again_for_a_cold_run(self):
        for _ in range(2):
            self.run_job(drivers=[FRISKET], states=["cold"])
        self.assertEqual(self.diary(), ["frisket", "frisket own", "frisket own"])

    def test_a_kept_workspace_is_primed_again_for_another_command(self):
        other = FakeJob()
        other.command = lambda folders: ["env", *FakeJob().command(folders)]
        for job in (FakeJob(), other):
            self.run_job(job, drivers=[FRISKET], states=["cold"])
        self.assertEqual(len(self.diary()), 4)

    def test_a_wrong_or_missing_picture_voids_the_time(self):
        for fault, phrase in (("picture", "picture.png is off by"), ("no-picture", "cannot read")):
            result = self.run_job(states=["cold"], FAULT=fault)
            self.assertIn(phrase, result.problems[0])
            self.assertIsNone(result.ratio(PEER.name, "cold"))

    def test_another_device_or_a_crash_voids_the_time(self):
        for fault, error in (("fallback", "the program took another device: llvmpipe"),
                             ("silence", "the program did not name its device"), ("crash", "lost (status 3)")):
            result = self.run_job(states=["cold"], rounds=2, FAULT=fault)
            self.assertEqual((result.errors, list(result.runs)), ({"frisket": error}, [PEER.name]))

    def test_opengl_goes_through_zink_on_frisket_alone(self):
        job = FakeJob()
        job.uses_opengl = True
        result = self.run_job(job, states=["cold"], MESA_LOADER_DRIVER_OVERRIDE="zink")
        self.assertEqual([states["cold"][0].device for states in result.runs.values()], ["zink (Frisket)", "llvmpipe"])

    def test_a_peer_under_zink_is_not_native_llvmpipe(self):
        job = FakeJob()
        job.variables = lambda: {"MESA_LOADER_DRIVER_OVERRIDE": "zink"}
        self.assertIn("zink (llvmpipe)", self.run_job(job, drivers=[PEER]).errors[PEER.name])

    def test_a_job_that_cannot_be_set_up_is_skipped_with_the_reason(self):
        job = FakeJob()
        job.packages = ("teapot",)
        self.assertEqual(self.run_job(job).skip_reason, "there is no teapot")
        self.assertIn("--deqp", self.run_job(Cts(None)).skip_reason)
        with mock.patch.dict(os.environ, PATH=str(self.folder)), self.assertRaisesRegex(SetupError, "needs micromamba"):
            conda_install(self.folder / "conda", "pygfx")


class Stopwatch(InFolder):
    def time(self, script, timeout_seconds=60):
        result = self.folder / "times.json"
        subprocess.run([sys.executable, STOPWATCH, result, str(timeout_seconds), sys.executable, "-c", script],
                       check=True)
        return json.loads(result.read_text())

    def test_it_counts_a_child_that_the_program_does_not_wait_for(self):
        times = self.time("import os, time\n"
                          "reader, writer = os.pipe()\n"
                          "if os.fork():\n"
                          "    os.close(writer); os.read(reader, 1)\n"
                          "else:\n"
                          "    ballast = b'x' * 100_000_000\n"
                          "    while time.process_time() < 0.3: pass")
        self.assertGreaterEqual(times["cpuSeconds"], 0.29)
        self.assertGreater(times["peakMemoryBytes"], 100_000_000)

    def test_it_ends_a_program_that_hangs(self):
        self.assertEqual(self.time("import signal; signal.pause()", timeout_seconds=0.1)["status"], -9)


def result(name, ours, theirs, agree=True):
    """Each driver's cold and warm seconds. Frisket keeps two cores busy, and the peer one."""
    runs = {driver: {state: [Run(driver, time, cores * time, 1)] for state, time in zip(("cold", "warm"), times)}
            for driver, times, cores in ((FRISKET.name, ours, 2), (PEER.name, theirs, 1))}
    return JobResult(name, runs=runs, agreements=[Agreement(True, "near", 0.5), Agreement(agree, "far", 2 - agree)])


class Reporting(unittest.TestCase):
    def report(self, *results):
        return JobReport("", [FRISKET.name, PEER.name], list(results))

    def test_means_are_geometric_and_leave_out_a_skipped_job(self):
        report = self.report(result("a", (4, 1), (8, 3)), JobResult("b", "no npm"), result("c", (1, 1), (8, 3)))
        found = json.loads(report.json())
        self.assertEqual({key: round(mean, 6) for key, mean in found["geometricMeans"].items()},
                         {"cold": 4, "warm": 3, "coldCpu": 2, "warmCpu": 1.5, "coldOverWarm": 2})
        self.assertEqual((found["worstColdOverWarm"], found["jobs"][1]), (4, {"name": "b", "skipped": "no npm"}))
        self.assertRegex(report.table(), r"geometric mean of 2 +4.00x +3.00x +2.00x +1.50x +2.00x")
        self.assertIn("SKIPPED: b: no npm", report.table())

    def test_a_job_that_does_not_count_voids_the_means(self):
        report = self.report(result("a", (4, 1), (8, 3)), result("c", (1, 1), (8, 3), agree=False))
        self.assertEqual({*report.means().values(), report.worst_cold_over_warm()}, {None})
        self.assertIn("NOT COUNTED: c: Frisket's result is not the peer's: far", report.table())


class Checks(InFolder):
    def cts_output(self, name, **statuses):
        return self.output(name, "results.qpa", "".join(
            f'#beginTestCaseResult {case}\n<Result StatusCode="{status}">why</Result>\n#endTestCaseResult\n'
            for case, status in statuses.items()).encode())

    def test_the_cts_sample_keeps_the_cases_that_every_driver_runs(self):
        (self.folder / "cases.txt").write_text("a\nb\nc\nd")
        Cts(None).after_priming(self.folder, [self.cts_output("ours", a="Pass", b="NotSupported", c="Pass", d="Fail"),
                                              self.cts_output("peer", a="Pass", b="Pass", c="NotSupported", d="Pass")])
        self.assertEqual((self.folder / "cases.txt").read_text().split(), ["a", "d"])

    def test_frisket_must_run_and_pass_every_case(self):
        right, wrong = self.cts_output("right", a="Pass", b="Pass"), self.cts_output("wrong", a="Pass", b="Fail")
        short = self.cts_output("short", a="Pass")
        self.assertEqual([Cts(None).compare(None, *pair).agree for pair in ((right, wrong), (wrong, right),
                                                                            (short, right))], [True, False, False])

    def llama_output(self, name, chance):
        """One prediction among three tokens: the first has that chance, and the others share the rest."""
        rest = math.log((1 - chance) / 2)
        return self.output(name, "logits.bin", struct.pack("<8s3i2i2f4H", b"_logits_", 2, 3, 1, 0, 0,
                                                           math.log(chance) - rest, rest, 1, 0, 0, 0))

    def test_predictions_agree_only_if_they_are_close(self):
        theirs = self.llama_output("peer", 0.5)
        self.assertTrue(LlamaCpp().compare(None, self.llama_output("close", 0.51), theirs).agree)
        # 0.5 ln(0.5 / 0.8) + 0.5 ln(0.25 / 0.1)
        far = LlamaCpp().compare(None, self.llama_output("far", 0.8), theirs)
        self.assertEqual((far.agree, "0.2231 nats" in far.description), (False, True))
        with self.assertRaisesRegex(JobError, "scored 1 tokens"):
            LlamaCpp().collect("", theirs)


class CommandLine(unittest.TestCase):
    def test_bad_arguments_are_named(self):
        for arguments, phrase in (("--jobs=teapot", "godot"), ("--jobs --caches=tepid", "cold, warm"),
                                  ("--jobs --drivers=swiftshader", "lavapipe-newest"), ("--jobs --size=8x8", "--size"),
                                  ("--jobs --first-frames", "not allowed"), ("--workspace=w", "needs --jobs"),
                                  ("--manifest=none.json", "cannot read"), ("--baseline=/dev/null", "not an ICD")):
            run = subprocess.run([TOOLS / "bench", "--build", BUILD, *arguments.split()], capture_output=True,
                                 text=True)
            self.assertEqual((run.returncode, run.stdout), (2, ""))
            self.assertIn(phrase, run.stderr.splitlines()[-1])


if __name__ == "__main__":
    unittest.main()
