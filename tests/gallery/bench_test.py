"""The arithmetic of tools/bench, and its command line."""

import json
import subprocess
import tempfile
import unittest
import xml.etree.ElementTree as ElementTree
from pathlib import Path

from gallery_program import BUILD, TOOLS
from benchmark.chart import chart
from benchmark.drivers import Driver
from benchmark.gallery import Difference, Measurement, Scene
from benchmark.report import Report
from benchmark.results import SceneResult, Timing, frames_per_round, group_means

CLOSE = Difference(True, 0.4, 0.001, {})
FAR = Difference(False, 0.3, 0.2, {})


def timing(*rounds):
    return Timing([Measurement("", "", times, len(times), cpu_times_ms=[time * time for time in times])
                   for times in rounds])


def result(frisket, lavapipe, swiftshader, group="stencil", differences=({"lavapipe": CLOSE},)):
    timings = {"frisket": timing([frisket]), "lavapipe": timing([lavapipe]), "swiftshader": timing([swiftshader])}
    return SceneResult(Scene("scene", group, True), timings, differences=list(differences))


def bench(*arguments, build=BUILD):
    return subprocess.run([TOOLS / "bench", "--build", build, *arguments], capture_output=True, text=True)


class Arithmetic(unittest.TestCase):
    def test_the_median_and_the_peak_are_over_all_rounds(self):
        measured = timing([900], [1, 2, 3], [4])
        self.assertEqual((measured.median_ms, measured.peak_memory_bytes), (3, 3))

    def test_the_ratio_is_against_the_faster_peer(self):
        self.assertEqual([result(10, 30, 80).ratio, result(10, 30, 5).ratio], [3, 0.5])

    def test_the_cpu_ratio_is_of_cpu_times(self):
        self.assertEqual(result(10, 30, 80).cpu_ratio, 9)

    def test_a_baseline_has_a_ratio_of_its_own_and_is_no_peer(self):
        measured = result(10, 30, 80)
        measured.timings["baseline"] = timing([12])
        self.assertEqual((measured.ratio, measured.ratios["baseline"]), (3, 1.2))

    def test_first_frames_end_with_the_mean_and_the_lowest_of_all_groups(self):
        report = Report("", "", ["frisket"], [result(1, 2, 99), result(1, 8, 99, "general")], first_frames=10)
        self.assertRegex(report.table(), r"all, geometric mean of 2 +4.00x +16.00x\nall, lowest +2.00x")

    def test_agreeing_with_one_peer_is_enough(self):
        self.assertEqual(result(1, 2, 3, differences=[{"lavapipe": FAR, "swiftshader": CLOSE}]).ratio, 2)

    def test_one_round_of_disagreement_voids_the_time(self):
        self.assertIsNone(result(1, 2, 3, differences=[{"lavapipe": FAR}, {"lavapipe": CLOSE}]).ratio)

    def test_an_unchecked_picture_gives_no_ratio(self):
        self.assertIsNone(result(1, 2, 3, differences=[{}]).ratio)

    def test_means_are_geometric_and_by_group(self):
        means = group_means([result(1, 2, 99), result(1, 5, 99, "general"), result(1, 8, 99)])
        self.assertAlmostEqual(means["stencil"], 4)
        self.assertAlmostEqual(means["general"], 5)

    def test_a_voided_scene_voids_its_groups_mean(self):
        voided = result(1, 2, 3, differences=[{"lavapipe": FAR}])
        self.assertEqual(group_means([result(1, 2, 3), voided]), {"stencil": None})

    def test_bars_are_as_long_as_their_ratios(self):
        drawing = ElementTree.fromstring(chart(Report("", "", [], [result(1, 2, 99), result(1, 8, 99)])))
        self.assertEqual([bar.get("width") for bar in drawing.findall("{*}rect")[1:]], ["125", "500"])

    def test_scaling_has_a_tenfold_run_where_one_is_defined(self):
        table = bench("--scaling", "--scenes=stencil-fill,portals", "--rounds=1", "--size=64x36").stdout.splitlines()
        self.assertEqual([(row.split()[0], "pixels" in row) for row in table[1:]],
                         [("stencil-fill", True), ("portals", False)])

    def test_more_cores_are_simulated_for_each_scene(self):
        table = bench("--simulate", "--scenes=bloom", "--rounds=1", "--size=200x100").stdout.splitlines()
        self.assertRegex(table[0], "1 real ms +1 simulated ms .* 4 simulated +16 simulated +64 simulated$")
        self.assertRegex(table[1], r"^bloom( +[\d.]+){2,4}( +[\d.]+x){3}$")

    def test_frames_fill_the_budget_within_bounds(self):
        self.assertEqual([frames_per_round(ms) for ms in ([], [900, 2000], [10, 40, 100], [0.1])], [2, 2, 10, 500])

    def test_without_a_cache_folder_the_disk_caches_are_off(self):
        variables = Driver("frisket", Path("icd.json")).environment(None, None)
        self.assertEqual((variables["FRISKET_CACHE_DIR"], variables["MESA_SHADER_CACHE_DISABLE"]), ("off", "true"))


class CommandLine(unittest.TestCase):
    def test_drivers_draw_as_many_frames_each(self):
        run = bench("--scenes=tiny-frame", "--drivers=frisket,lavapipe", "--rounds=2", "--frames=3", "--json")
        self.assertEqual(run.returncode, 0, run.stderr)
        scene, = json.loads(run.stdout)["scenes"]
        self.assertEqual([len(driver["timesMs"]) for driver in scene["drivers"].values()], [6, 6])
        self.assertTrue(scene["difference"]["agree"])

    def test_the_json_keeps_every_key_of_its_version(self):
        found = json.loads(bench("--scenes=tiny-frame", "--drivers=frisket,lavapipe", "--rounds=1", "--json").stdout)
        scene, = found["scenes"]
        self.assertEqual((found["version"], list(found["geometricMeans"])), (1, ["latency"]))
        self.assertLessEqual({"cpu", "drivers", "tolerance"}, set(found))
        self.assertLessEqual({"name", "group", "ratio", "problems", "difference"}, set(scene))
        self.assertLessEqual({"size", "medianMs", "timesMs", "peakMemoryBytes"}, set(scene["drivers"]["frisket"]))

    def test_first_frames_are_the_sum_of_the_creation_and_ten_frames(self):
        run = bench("--first-frames", "--scenes=tiny-frame", "--drivers=frisket,lavapipe", "--rounds=1", "--json",
                    "--baseline", BUILD / "frisket_icd.json")
        scene, = json.loads(run.stdout)["scenes"]
        parts, = scene["drivers"]["frisket"]["creationAndFramesMs"]
        self.assertEqual((len(parts), scene["drivers"]["frisket"]["timesMs"]), (11, [sum(parts)]))
        self.assertEqual(list(scene["ratios"]), ["lavapipe", "baseline"])

    def test_each_cold_process_has_an_empty_cache_of_its_own(self):
        fault = '[ "$FRISKET_CACHE_DIR" != off ] && [ ! -e "$FRISKET_CACHE_DIR" ] || exit 2'
        for options, status in ((["--first-frames"], 0), (["--scenes=new-depth-stencil", "--frames=2"], 0), ([], 1)):
            self.assertEqual(self.bench_with_fault(fault, "--rounds=2", *options).returncode, status, options)

    def test_bad_arguments_are_named(self):
        for argument, phrase in (("--scenes=teapot", "portals"), ("--drivers=glide", "lavapipe"), ("--size=9", "'9'"),
                                 ("--rounds=0", "'0'"), ("--threads=9999", "9999")):
            run = bench(argument)
            self.assertEqual((run.returncode, run.stdout), (2, ""))
            self.assertIn(phrase, run.stderr)

    def bench_with_fault(self, fault, *options):
        """Runs on a build whose gallery does `fault` when it is asked to measure Frisket."""
        build = Path(self.enterContext(tempfile.TemporaryDirectory()))
        (build / "frisket_icd.json").touch()
        program = build / "frisket-gallery"
        program.write_text(f'#!/bin/bash\nif [ "$1:$VK_DRIVER_FILES" = "measure:{build}/frisket_icd.json" ]; then\n'
                           f'export VK_DRIVER_FILES="{BUILD}/frisket_icd.json"\n{fault}\nfi\n'
                           f'exec "{BUILD}/frisket-gallery" "$@"\n')
        program.chmod(0o755)
        return bench("--scenes=tiny-frame", "--drivers=frisket,lavapipe", "--rounds=1", *options, build=build)

    def test_a_wrong_picture_fails_the_run(self):
        run = self.bench_with_fault('set -- "$1" "$2" --frames=20 "${@:4}"')
        self.assertEqual(run.returncode, 1)
        self.assertIn("NOT COUNTED: tiny-frame: Frisket's picture agrees with no peer's", run.stdout)

    def test_a_failing_driver_fails_the_run(self):
        run = self.bench_with_fault("echo the device was lost >&2; exit 2")
        self.assertEqual(run.returncode, 1)
        self.assertIn("frisket failed: the device was lost", run.stdout)


if __name__ == "__main__":
    unittest.main()
