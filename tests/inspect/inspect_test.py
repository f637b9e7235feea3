"""The numbers, warnings and manners of frisket-inspect."""

import json
import re
import struct
import tempfile
import unittest
from pathlib import Path

from inspecting import GALLERY, inspect, patched, picture_of, program, run_tool, stencil_steps
from programs import BUILD, run

PIXEL = "66,41"
OUTCOMES = ["discarded", "failedBounds", "failedStencil", "failedDepth", "passed"]
OPS = ["KEEP", "ZERO", "REPLACE", "INCREMENT_AND_CLAMP", "DECREMENT_AND_CLAMP", "INVERT", "INCREMENT_AND_WRAP",
       "DECREMENT_AND_WRAP"]
TARGET_PIXELS = 83 * 70


def json_lines(text):
    return [json.loads(line) for line in text.splitlines() if line.startswith("{")]


def depth_code(depth, scale):
    return round(depth * scale) if scale > 1 else struct.unpack("I", struct.pack("f", depth))[0]


class RandomDraws(unittest.TestCase):
    """The program itself compares its images and its occlusion queries with the model."""

    @classmethod
    def setUpClass(cls):
        folder = Path(cls.enterClassContext(tempfile.TemporaryDirectory()))
        inspection = inspect(folder, program("Random"), "--pixel", PIXEL, FRISKET_THREADS=3)
        cls.model = json_lines(inspection.stdout)
        cls.passes = inspection.report["passes"]
        places = [(each, index, step) for each in cls.passes for index, step in enumerate(each["steps"])
                  if step["kind"] == "draw"]
        cls.draws = list(zip(places, cls.model, strict=True))

    def test_counts_equal_the_model(self):
        for (_, _, draw), model in self.draws:
            self.assertEqual([draw["counts"][outcome] for outcome in OUTCOMES], model["counts"], draw)
            self.assertEqual(draw["counts"]["covered"], sum(model["counts"]))
        self.assertNotIn(0, map(sum, zip(*(model["counts"] for model in self.model))))

    def test_the_pixels_history_equals_the_model(self):
        seen = set()
        for (render_pass, index, draw), model in self.draws:
            events = [event for event in render_pass["history"] if event["step"] == index]
            for event, expected in zip(events, model["history"], strict=True):
                self.check_event(event, expected, draw, picture_of(render_pass, "depth"))
                seen.add(event["outcome"])
        self.assertEqual(seen, set(OUTCOMES))

    def check_event(self, event, expected, draw, depth_picture):
        sample, front, outcome, reference, op, before, after, depth, depth_before, depth_after = expected
        state = draw["state"]
        self.assertEqual((event["sample"], event["face"], event["outcome"]),
                         (sample, "front" if front else "back", OUTCOMES[outcome]))
        self.assertEqual(event["stencil"], {"before": before, "after": after} if state["hasStencil"] else None)
        if state["hasStencil"] and state["stencilTest"] and outcome >= OUTCOMES.index("failedStencil"):
            self.assertEqual((event["stencilTest"]["reference"], event["op"]), (reference, OPS[op]))
        if not depth_picture:
            return
        scale = depth_picture["depthScale"]
        self.assertEqual([depth_code(value, scale) for value in event["depth"].values()], [depth_before, depth_after])
        if state["depthTest"] and outcome >= OUTCOMES.index("failedDepth"):
            self.assertEqual(depth_code(event["depthTest"]["depth"], scale), depth)

    def test_clears_close_the_gaps_in_the_history(self):
        for render_pass in self.passes:
            changes = [event["stencil"] for event in render_pass["history"] if event["stencil"] and not event["sample"]]
            self.assertEqual([change["after"] for change in changes[:-1]], [change["before"] for change in changes[1:]])
        self.assertIn("cleared", [event["outcome"] for each in self.passes for event in each["history"]])

    def test_the_stencil_after_each_draw_equals_the_model(self):
        steps = {each["number"]: list(stencil_steps(each)) for each in self.passes if picture_of(each, "stencil")}
        for (render_pass, index, _), model in self.draws:
            if pictures := steps.get(render_pass["number"]):
                self.assertEqual(sum(i * value for i, value in enumerate(pictures[index], 1)), model["stencilSum"])
                last = picture_of(render_pass, "stencil")["last"]
                self.assertEqual(patched(bytearray(TARGET_PIXELS), last, render_pass["area"]), pictures[-1])

    def test_what_was_not_rejected_before_shading_is_what_a_plain_run_shades(self):
        self.assertEqual(json_lines(run(*program("Random"))[0].decode()), self.model)
        counted = [(draw["counts"], model["invocations"]) for (_, _, draw), model in self.draws
                   if model["invocations"] is not None]
        self.assertGreater(len(counted), 50)
        for counts, invocations in counted:
            self.assertEqual(counts["covered"] - counts["rejectedBeforeShading"], invocations)


class InFolder(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))


class Draws(InFolder):
    def test_each_warning_is_raised_where_it_applies_and_nowhere_else(self):
        inspection = inspect(self.folder, program("Warnings"), "--fail-on-warnings", status=3)
        draws = inspection.draws
        raised = [" ".join(warning["kind"] for warning in draw["warnings"]) or "fine" for draw in draws]
        self.assertEqual(raised, [draw["labels"][0] for draw in draws])
        self.assertEqual(set(raised), {"fine", "no-stencil", "undefined-contents", "zero-write-mask", "wide-reference",
                                       "saturated", "all-rejected"})
        self.assertIn(f"saturated: first at submission 3, pass 3, draw 7 (saturated): {inspection.page}#pass=3&step=7",
                      inspection.stderr)
        self.assertEqual(set(re.findall(r"(\S+): first at", inspection.stderr)), set(raised) - {"fine"})
        allowed = [f"--allow={kind}" for kind in sorted(set(raised) - {"fine"})]
        check = ["--open", inspection.page.with_suffix(".json"), "--fail-on-warnings"]
        self.assertIn("failing because of all-rejected\n", run_tool(*check, *allowed[1:], status=3).stderr)
        run_tool(*check, *allowed)

    def test_a_render_pass_or_a_wait_may_leave_contents_undefined(self):
        draws = inspect(self.folder, program("Transitions")).draws
        raised = [" ".join(warning["kind"] for warning in draw["warnings"]) or "fine" for draw in draws]
        self.assertEqual(raised, ["undefined-contents", "fine", "fine", "undefined-contents", "undefined-contents"])

    def test_says_why_early_rejection_was_off(self):
        draws = {draw["labels"][0]: draw for draw in inspect(self.folder, program("EarlyRejection")).draws}
        for label, extent, reason, rejected in [("plain", "on", "^$", TARGET_PIXELS),
                                                ("discards", "on", "^$", TARGET_PIXELS),
                                                ("discards and writes", "off", "discard.*failOp", 0),
                                                ("stores", "off", "stores", 0),
                                                ("exports", "partly", "exports the stencil reference", 0)]:
            early = draws[label]["earlyRejection"]
            self.assertEqual((early["extent"], draws[label]["counts"]["rejectedBeforeShading"]), (extent, rejected))
            self.assertRegex("".join(early["reasons"]), reason)

    def test_counts_the_samples_of_mesh_draws_and_of_coarse_fragments(self):
        inspection = inspect(self.folder, program("MeshesAndRates"), "--pixel", "3,5")
        meshes, coarse = inspection.draws
        self.assertEqual((meshes["workgroups"], meshes["vertices"], meshes["earlyRejection"]["extent"]), (2, 0, "on"))
        kinds = ["passed", "discarded", "failedStencil", "rejectedBeforeShading"]
        self.assertEqual([meshes["counts"][kind] / 70 for kind in kinds], [6 * 40, 0, 6 * 43, 6 * 43])
        self.assertEqual([coarse["counts"][kind] / 70 for kind in kinds], [38, 2, 43, 43])
        history = inspection.report["passes"][-1]["history"]
        self.assertEqual([(event["outcome"], event["stencil"]["after"]) for event in history[-7:]],
                         [("passed", 1)] * 6 + [("passed", 0)])

    def test_records_names_shaders_and_costs(self):
        inspection = inspect(self.folder, program("Details"), "--sample", "7")
        self.assertIn("no sample 7 in 2 passes of 4 samples, so the pictures there show sample 3", inspection.stderr)
        report, stripes = inspection.report, inspection.draws[0]
        self.assertEqual([(each["kind"], each["name"], each["resolveOf"])
                          for each in report["passes"][-1]["pictures"][:3]],
                         [("color", "", None), ("color", "final picture", 0), ("depth", "scene depth", None)])
        named, plain = (report["pipelines"][draw["pipeline"]] for draw in inspection.draws)
        self.assertEqual((named["name"], plain["name"], plain["shaders"][1]["name"]), ("stripes", "", "plain.frag"))
        self.assertIn("gl_FragStencilRefARB = stripe;", report["sources"][named["shaders"][1]["source"]]["text"])
        self.assertEqual(stripes["exportedReferences"], list(range(42)))
        self.assertEqual((stripes["cost"]["shaded"], stripes["cost"]["blocks"]), (TARGET_PIXELS, 11 * 9))

    def test_labels_nest_and_may_hold_anything(self):
        outer = '</script><b id="injected">&amp; /*DATA*/ \\ \n \xe9 \ufffd'
        self.assertEqual([draw["labels"] for draw in inspect(self.folder, program("Labels")).draws],
                         [[outer, "inner"], [outer, "x" * 256 + "..."], []])


class Manners(InFolder):
    def test_passes_on_the_status_of_a_program_that_never_used_frisket(self):
        inspect(self.folder, ["true"], "--fail-on-warnings", status=4)
        inspection = inspect(self.folder, ["sh", "-c", "echo out; exit 7"], "--fail-on-warnings", status=7)
        self.assertEqual(inspection.stdout, "out\n")
        self.assertIn("never used Frisket", inspection.stderr)
        self.assertEqual([inspection.report[name] for name in ("format", "version", "exitStatus", "passes")],
                         ["frisket-inspect", 2, 7, []])

    def test_keeps_what_it_captured_before_a_crash(self):
        inspection = inspect(self.folder, program("Crash"), "--pixel", "83,0", status=128 + 9)
        self.assertEqual([draw["counts"]["passed"] for draw in inspection.draws], [TARGET_PIXELS])
        self.assertEqual(set(list(stencil_steps(inspection.report["passes"][-1]))[-1]), {7})
        self.assertIn("Signal 9", inspection.stderr)
        self.assertIn("Pixel 83,0 is outside every captured pass", inspection.stderr)

    def test_keeps_what_it_captured_when_it_is_told_to_end(self):
        inspection = inspect(self.folder, ["sh", "-c", "sleep 0.5; kill $PPID; exec sleep 60"], status=128 + 15)
        self.assertIn("Signal 15", inspection.report["notes"][0])

    def test_chooses_submissions_where_nothing_is_presented(self):
        for frames, expected in [("1", [1]), ("2-3", [2, 3]), ("900-", [])]:
            inspection = inspect(self.folder, program("Warnings"), "--frames", frames)
            self.assertEqual([each["submission"] for each in inspection.report["passes"]], expected)
            self.assertRegex(inspection.stderr, rf"has {len(expected)} of the program's \d+ render passes")

    def test_bounds_the_size_and_says_what_was_left_out(self):
        inspection = inspect(self.folder, program("Large"), "--max-size", "1")
        for file in (inspection.page, inspection.page.with_suffix(".json")):
            self.assertLessEqual(file.stat().st_size, 1 << 20)
        self.assertIn("Left out to bound the size", inspection.stderr)
        self.assertEqual(len(inspection.draws) + inspection.report["leftOut"]["draws and other steps"], 10_112 + 1)
        stencil = picture_of(inspection.report["passes"][-1], "stencil")
        self.assertTrue(stencil["last"])
        self.assertLess(len(stencil["steps"]), 12)

    def test_refuses_bad_arguments_before_running_anything(self):
        for options in (["--pixel", "1"], ["--pixel", "1,-2"], ["--frames", "0"], ["--frames", "3-2"],
                        ["--max-size", "x"], ["-o", self.folder], ["-o", self.folder / "a.json"], ["--sample", "16"],
                        ["--allow", "saturated"], ["--diff", "a.json", "b.json"], ["--open", "a.json"]):
            self.assertEqual(inspect(self.folder, ["echo", "ran"], *options, status=2).stdout, "")
        self.assertIn("name a program", inspect(self.folder, [], status=2).stderr)
        self.assertIn("cannot run", inspect(self.folder, [self.folder / "missing"], status=127).stderr)
        (self.folder / "file").touch()
        unwritable = self.folder / "file/a.html"
        self.assertEqual(inspect(self.folder, ["echo", "ran"], "-o", unwritable, status=125).stdout, "")

    def test_works_where_it_is_installed(self):
        prefix = self.folder / "a prefix"
        run("cmake", "--install", BUILD, "--prefix", prefix)
        inspection = inspect(self.folder, program("Labels"), tool=prefix / "bin/frisket-inspect")
        self.assertEqual(len(inspection.draws), 3)


class GalleryScenes(InFolder):
    def test_images_are_the_same_and_no_warning_is_false(self):
        scenes = [scene["name"] for scene in json.loads(run(GALLERY, "list", "--json")[0])
                  if scene["group"] not in ("general", "latency")]
        render = [GALLERY, "render", *scenes, "--size", "160x90", "--stencil", "-o"]
        run(*render, self.folder / "plain")
        inspection = inspect(self.folder, [*render, self.folder / "inspected"], "--max-size", "64")
        self.assertEqual(inspection.report["leftOut"], {})
        for plain in (self.folder / "plain").iterdir():
            self.assertEqual(plain.read_bytes(), (self.folder / "inspected" / plain.name).read_bytes(), plain.name)
        self.assertEqual([warning for draw in inspection.draws for warning in draw["warnings"]], [])


if __name__ == "__main__":
    unittest.main()
