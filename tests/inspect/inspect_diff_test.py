"""--diff and --open, in the terminal."""

import base64
import functools
import json
import operator
import shutil
import tempfile
import unittest
import zlib
from pathlib import Path

from inspecting import VERSION_1, diff, inspect, program, run_tool


class InFolder(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def save(self, name, report):
        (self.folder / f"{name}.json").write_text(json.dumps(report))


class SavedReports(InFolder):
    def setUp(self):
        super().setUp()
        shutil.copy(VERSION_1, self.folder / "old.json")
        self.old = json.loads(VERSION_1.read_text())

    def assert_keeps(self, new, old, path="report"):
        if isinstance(old, dict):
            for name in old.keys() - {"version", "command", "process"}:
                self.assert_keeps(new[name], old[name], f"{path}.{name}")
        elif isinstance(old, list):
            for index, pair in enumerate(zip(new, old, strict=True)):
                self.assert_keeps(*pair, f"{path}[{index}]")
        elif new != old:
            self.assertRegex(path, r"pictures\[\d+\]\.(last|steps)")
            self.assertEqual(*(zlib.decompress(base64.b64decode(text)) for text in (new, old)), path)

    def test_version_2_has_every_member_of_version_1_and_equals_it(self):
        self.assertEqual(self.old["version"], 1)
        self.assert_keeps(inspect(self.folder, program("Window"), "--pixel", "65,30", name="new").report, self.old)
        self.assertEqual(diff(self.folder, "old", "new", status=0), "The runs have the same pictures, in 2 passes.\n")

    def test_version_1_is_compared_with_a_changed_run(self):
        inspect(self.folder, program("Window"), name="new", CHANGE="write-mask")
        lines = diff(self.folder, "old", "new").splitlines()
        self.assertEqual(lines[:5], ["The runs first differ after submission 2, pass 2, draw 2 (mask).",
                                     "  Different: stencil 1 on 300 pixels, such as 65,34.",
                                     "  That difference ends with a clear after draw 3.",
                                     "  front.writeMask: 0xff -> 0x01", "  back.writeMask: 0xff -> 0x01"])
        self.assertRegex(lines[5], r"lasts to the end of its pass .* draw 3 \(sky\)")

    def test_a_label_that_cannot_be_encoded_is_printed_as_an_escape(self):
        draw = next(step for each in self.old["passes"] for step in each["steps"] if step["kind"] == "draw")
        draw.update(labels=["d\xe9cal"], vertices=draw["vertices"] + 3)
        self.save("new", self.old)
        printed = run_tool("--diff", "old.json", "new.json", cwd=self.folder, PYTHONIOENCODING="ascii").stdout
        self.assertIn("d\\xe9cal", printed)

    def test_what_was_left_out_is_not_taken_to_be_the_same(self):
        self.old["passes"][1]["pictures"][0] |= {"last": None, "steps": []}
        self.save("cut", self.old)
        self.assertIn("not everything could be compared", diff(self.folder, "old", "cut", status=4))

    def test_a_member_that_would_fail_a_later_step_is_refused_by_its_path(self):
        sound = inspect(self.folder, program("Window"), name="new").report
        draw = next(index for index, step in enumerate(sound["passes"][1]["steps"]) if step["kind"] == "draw")
        begin, draw = ("passes", 1, "steps", 0), ("passes", 1, "steps", draw)
        for *path, value in [("sources", next(iter(sound["sources"])), {"text": ""}), ("pipelines", 0, "colors", [1]),
                             ("passes", 1, "area", "width", 1 << 31), ("passes", 1, "pictures", 0, "texelBytes", -1),
                             (*begin, "kind", "clear"), (*begin, "clears", None), (*begin, "warnings", 1),
                             (*draw, "checksums", None), (*draw, "pipeline", -9), (*draw, "pushConstants", [1 << 32])]:
            damaged = json.loads(json.dumps(sound))
            functools.reduce(operator.getitem, path[:-1], damaged)[path[-1]] = value
            self.save("bad", damaged)
            self.assertIn(f".{path[-1]}", run_tool("--open", "bad.json", cwd=self.folder, status=125).stderr)

    def test_a_file_that_is_no_report_is_refused_with_its_cause(self):
        damaged = json.loads(VERSION_1.read_text())
        damaged["passes"][1]["pictures"][0]["steps"][1] = "AAAA"
        self.old["passes"][1]["area"]["width"] = "wide"
        for contents, cause in [(None, "cannot read bad.json"), ("<html>", "bad.json is not JSON"),
                                ("[]", "not a report"), ('{"format": "frisket-inspect", "version": 3}', "version 3"),
                                ('{"format": "frisket-inspect", "version": 1}', "damaged.*passes"),
                                (json.dumps(self.old), r"\.passes\[1\]\.area\.width is missing or wrong"),
                                (json.dumps(damaged), "picture .* damaged")]:
            if contents:
                (self.folder / "bad.json").write_text(contents)
            self.assertRegex(run_tool("--diff", "old.json", "bad.json", cwd=self.folder, status=125).stderr, cause)


class Changes(InFolder):
    def test_names_the_step_and_the_state_of_each_change(self):
        inspect(self.folder, program("Window"), name="a", FRISKET_THREADS=1)
        first = "^The runs first differ after submission 2, pass 2, "
        for change, status, expected in [
                ("none", 0, r"^The runs have the same pictures, in 2 passes\.\n$"),
                ("write-mask", 1, first + r"draw 2 \(mask\)\..*front\.writeMask: 0xff -> 0x01"),
                ("shader", 1, first + r"draw 3 \(sky\)\..*- +sky = vec4\(0.0, 0.0, 1.0.*\+ +sky = vec4\(0.0, 0.0, 0.5"),
                ("vertices", 1, first + r"draw 1 \(wall\)\..*colour 0 on 5,810 pixels.*No state differs"),
                ("no-mask", 1, first + r"draw 2 \(mask\), which only a.json has"),
                ("clear", 1, first + r"the beginning\..*clear of stencil 1\.value: 0 -> 4"),
                ("extra-pass", 1, r"Those that both have agree\.\nOnly b.json has 2 passes"),
                ("split", 0, r"^The runs have the same pictures"),
                ("split-shader", 1, first + r"draw 3 \(sky\) \[in b.json: submission 3, pass 3, draw 1 .*0\.5"),
                ("idle-draw", 0, r"same pictures.*draw 2 \(idle\), which only b.json has"),
                ("harmless", 0, r"same pictures.*draw 3 \(sky\): front\.compareOp")]:
            with self.subTest(change):
                inspect(self.folder, program("Window"), name="b", CHANGE=change, FRISKET_THREADS=3)
                self.assertRegex(diff(self.folder, "a", "b", status), f"(?s){expected}")

    def test_passes_of_other_sizes_can_be_left_aside(self):
        inspect(self.folder, program("Window"), name="a")
        inspect(self.folder, program("Window"), name="b", CHANGE="extra-pass")
        compare = ["--diff", "a.json", "b.json", "--pass-size"]
        self.assertIn("the same pictures, in 2 passes", run_tool(*compare, "83x70", cwd=self.folder).stdout)
        self.assertIn("a.json has no pass of 8x8; it has 83x70",
                      run_tool(*compare, "8x8", cwd=self.folder, status=125).stderr)
        self.assertIn("passes: 2; draws: 1;", run_tool("--open", self.folder / "b.json", "--pass-size=8x8").stderr)
        chosen = inspect(self.folder, program("Window"), "--pass-size", "8x8", CHANGE="extra-pass")
        self.assertEqual([each["number"] for each in chosen.report["passes"]], [2, 3])

    def test_names_the_draw_even_where_its_pictures_were_left_out(self):
        for name in ("a", "write-mask"):
            report = inspect(self.folder, program("Window"), name=name, CHANGE=name).report
            for picture in report["passes"][1]["pictures"]:
                del picture["steps"][1:]
            self.save(name, report)
        self.assertRegex(diff(self.folder, "a", "write-mask"), r"^The runs first .* draw 2 \(mask\)\.\n.*were left out")

    def test_a_change_in_a_layer_that_is_not_shown_is_found_by_its_counts(self):
        for layer, expected in [("0", r"(?s)counts first differ in .*draw 3, .*--layer.*passed: 256 -> 0"),
                                ("2", r"first differ after .*draw 3, .*\n  Different: stencil 0 on 256 pixels")]:
            for name in ("a", "last-layer"):
                inspect(self.folder, program("Layers"), "--layer", layer, name=name + layer, CHANGE=name)
            self.assertRegex(diff(self.folder, "a" + layer, "last-layer" + layer), expected)
        refusal = run_tool("--diff", "a0.json", "a2.json", cwd=self.folder, status=125)
        self.assertIn("capture both with the same --layer", refusal.stderr)


if __name__ == "__main__":
    unittest.main()
