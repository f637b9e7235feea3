"""The patterns: each is valid and gives a peer's result, and tools/bench reports them rightly."""

import json
import struct
import subprocess
import tempfile
import unittest
from pathlib import Path

from gallery_program import BUILD, TOOLS, gallery
from benchmark.drivers import PEER_MANIFESTS
from benchmark.gallery import Measurement
from benchmark.patterns.report import PatternReport
from benchmark.patterns.results import Pattern, PatternResult
from benchmark.results import Timing

EXACT, FLOATS, PIXELS = b"\0", b"\1", b"\2"


def patterns(*arguments, **options):
    return gallery(*arguments, program="frisket-patterns", **options)


def bench(*arguments, build=BUILD):
    return subprocess.run([TOOLS / "bench", "--build", build, "--drivers=frisket,lavapipe", *arguments],
                          capture_output=True, text=True)


def result(name, frisket_ms, peer_ms, memcpy_ms=(), peaks=(1, 2)):
    timings = {driver: Timing([Measurement("", "", [time], peak, [time])])
               for driver, time, peak in zip(("frisket", "lavapipe"), (frisket_ms, peer_ms), peaks)}
    return PatternResult(Pattern(name, "kind"), timings, memcpy_ms=list(memcpy_ms))


class WithFolder(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))


class EachPattern(WithFolder):
    def check(self, name):
        ours, theirs = self.folder / "ours", self.folder / "theirs"
        run = patterns("check", name, ours)
        self.assertEqual((run.returncode, run.stderr), (0, ""))
        # One peer is enough: Debian 12's lavapipe ignores nonuniformEXT, and its mip levels drift.
        differences = []
        for peer, manifest in PEER_MANIFESTS.items():
            run = patterns("run", name, theirs, manifest=manifest)
            run = patterns("compare", ours, theirs) if run.returncode == 0 else run
            if run.returncode == 0:
                return
            differences.append(f"{peer}: {run.stdout}{run.stderr}")
        self.fail("".join(differences))


for line in patterns("list").stdout.splitlines():
    setattr(EachPattern, "test_" + line.split()[0].replace("-", "_"),
            lambda self, name=line.split()[0]: self.check(name))


class Comparison(WithFolder):
    def status(self, first, second):
        (self.folder / "first").write_bytes(first)
        (self.folder / "second").write_bytes(second)
        return patterns("compare", self.folder / "first", self.folder / "second").returncode

    def test_exact_results_may_not_differ_by_a_bit(self):
        self.assertEqual([self.status(EXACT + b"abcd", EXACT + other) for other in (b"abcd", b"abce", b"abcdabcd")],
                         [0, 1, 1])

    def test_each_float_must_be_close_and_finite(self):
        def floats(last):
            return FLOATS + struct.pack("100f", *[0.5] * 99, last)

        self.assertEqual([self.status(floats(100), floats(last)) for last in (100.1, 101, float("nan"), float("inf"))],
                         [0, 1, 1, 1])

    def test_pixels_may_differ_by_a_level(self):
        self.assertEqual([self.status(PIXELS + bytes(400), PIXELS + bytes([level] * 400)) for level in (1, 2)], [0, 1])

    def test_another_kind_of_file_is_an_error(self):
        self.assertEqual([self.status(contents, contents) for contents in (b"", EXACT, b"\x89PNG.")], [2, 2, 2])


class Report(unittest.TestCase):
    def test_the_summary_names_the_slow_and_the_large(self):
        table = PatternReport("", ["frisket", "lavapipe"], [result("slow", 2, 1), result("copy", 2, 3, [2]),
                                                            result("large", 3, 32, peaks=(2, 2))]).table()
        self.assertRegex(table, r"all, geometric mean of 3 +2.00x")
        self.assertIn("Under 1x (1): slow.\nUnder 2x (2): slow, copy*.\nPeak memory not below the peer's (1): large.",
                      table)

    def test_only_the_peers_time_marks_a_pattern_as_bound_by_bandwidth(self):
        self.assertEqual([result("", ours, theirs, [2]).is_bound_by_bandwidth
                          for ours, theirs in ((2, 3.9), (50, 3.9), (2, 4.1))], [True, True, False])

    def test_a_shader_in_both_sizes_of_workgroup_has_a_ratio(self):
        report = PatternReport("", [], [result("a-8x8", 6, 1), result("a-16x16", 2, 1), result("b-8x8", 1, 1)])
        self.assertEqual(report.workgroup_ratios(), {"a": 3})


class CommandLine(WithFolder):
    def test_a_pattern_is_timed_against_the_peer_and_the_baseline(self):
        run = bench("--patterns=fill-buffer", "--json", "--baseline", BUILD / "frisket_icd.json")
        self.assertEqual(run.returncode, 0, run.stderr)
        pattern, = json.loads(run.stdout)["patterns"]
        self.assertEqual((sorted(pattern["ratios"]), len(pattern["memcpyMs"])), (["baseline", "lavapipe"], 3))

    def test_a_wrong_result_fails_the_run(self):
        (self.folder / "frisket_icd.json").touch()
        program = self.folder / "frisket-patterns"
        program.write_text(f'#!/bin/bash\nif [ "$VK_DRIVER_FILES" = "{self.folder}/frisket_icd.json" ]; then\n'
                           f'export VK_DRIVER_FILES="{BUILD}/frisket_icd.json"; set -- "$1" copy-buffer "${{@:3}}"\n'
                           f'fi\nexec "{BUILD}/frisket-patterns" "$@"\n')
        program.chmod(0o755)
        run = bench("--patterns=fill-buffer", build=self.folder)
        self.assertEqual(run.returncode, 1)
        self.assertIn("NOT COUNTED: fill-buffer: Frisket's result is not that of lavapipe: byte 0 differs", run.stdout)

    def test_bad_arguments_are_named(self):
        for run, phrase in ((bench("--patterns=teapot"), "sampling"), (bench("--patterns", "--frames=2"), "--frames"),
                            (patterns("time", "teapot"), "'teapot'"), (patterns("time", "lines", "soon"), "'soon'")):
            self.assertEqual((run.returncode, run.stdout), (2, ""))
            self.assertIn(phrase, run.stderr)


if __name__ == "__main__":
    unittest.main()
