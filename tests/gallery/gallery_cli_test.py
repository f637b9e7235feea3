"""The command line of frisket-gallery."""

import json
import re
import struct
import tempfile
import unittest
from collections import Counter
from pathlib import Path

from gallery_program import TOOLS, gallery


class CommandLine(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def assert_error(self, result, *phrases):
        self.assertEqual((result.returncode, result.stdout), (2, ""))
        for phrase in phrases:
            self.assertIn(phrase, result.stderr)

    def test_help_version_and_list_need_no_driver(self):
        for argument, expected in (("--help", "render"), ("--version", r"^frisket-gallery \d"), ("list", "portals")):
            result = gallery(argument, manifest=self.folder / "none.json")
            self.assertEqual(result.returncode, 0)
            self.assertRegex(result.stdout, expected)

    def test_the_list_has_the_benchmarks_groups(self):
        groups = Counter(scene["group"] for scene in json.loads(gallery("list", "--json").stdout))
        self.assertEqual([groups["stencil"], groups["general"], groups["latency"], groups["first-use"]], [10, 5, 3, 2])

    def test_the_list_of_techniques_is_that_of_their_page(self):
        names = [scene["name"] for scene in json.loads(gallery("list", "--json", "--techniques").stdout)]
        self.assertEqual(len(names), 16)
        docs = TOOLS.parent / "docs"
        self.assertEqual(re.findall(r"]\(images/([a-z-]+)\.jpg\)", (docs / "techniques.md").read_text()), names)
        for name in names:
            self.assertLess((docs / "images" / f"{name}.jpg").stat().st_size, 26_000)

    def test_a_missing_display_is_named(self):
        self.assert_error(gallery("play", "start", DISPLAY=""), "DISPLAY")

    def test_side_by_side_is_one_file_of_twice_the_width(self):
        result = gallery("render", "masked-shader", "--side-by-side", "--size=33x2", "-o", self.folder)
        self.assertEqual(struct.unpack(">II", Path(result.stdout.strip()).read_bytes()[16:24]), (66, 2))

    def test_no_subcommand_gets_the_help(self):
        self.assert_error(gallery(), "frisket-gallery [OPTIONS]", "render")

    def test_an_unknown_scene_gets_the_list_before_anything_is_rendered(self):
        self.assert_error(gallery("render", "start", "teapot", "-o", self.folder), "'teapot'", "shadow-volumes")
        self.assert_error(gallery("measure", "teapot"), "'teapot'", "shadow-volumes")
        self.assert_error(gallery("play", "teapot"), "'teapot'", "shadow-volumes")
        self.assertEqual(list(self.folder.iterdir()), [])

    def test_a_bad_size_is_named(self):
        for size in ("64", "0x64", "64x", "-1x64", "64x64x64", "6.4x64", "99999999999x1", "999999x1"):
            self.assert_error(gallery("render", "start", f"--size={size}", "-o", self.folder), size)

    def test_a_bad_frame_count_is_named(self):
        for count in ("0", "-1", "many"):
            self.assert_error(gallery("measure", "tiny-frame", f"--frames={count}"), "--frames")

    def test_a_missing_driver_is_named(self):
        result = gallery("render", "start", "-o", self.folder, manifest=self.folder / "none.json")
        self.assert_error(result, "VK_ICD_FILENAMES")

    def test_files_that_cannot_be_written_or_read_are_named(self):
        text = self.folder / "notes.txt"
        text.write_text("not a picture")
        self.assert_error(gallery("render", "start", "-o", text / "below"), "notes.txt")
        self.assert_error(gallery("measure", "start", "--image", text / "image.png"), "image.png")
        self.assert_error(gallery("compare", text, text), "notes.txt")

    def test_files_have_the_size_asked_for_and_a_stencil_only_where_there_is_one(self):
        result = gallery("render", "masked-shader", "start", "--stencil", "--size=33x1", "-o", self.folder / "new")
        files = [Path(line) for line in result.stdout.splitlines()]
        self.assertEqual([file.name for file in files], ["masked-shader.png", "masked-shader.stencil.png", "start.png"])
        for file in files:
            self.assertEqual(struct.unpack(">II", file.read_bytes()[16:24]), (33, 1))

    def test_first_frames_start_with_the_creation_and_frame_0(self):
        image = self.folder / "last.png"
        result = gallery("measure", "tiny-frame", "--first-frames", "--frames=9", "--image", image)
        self.assertEqual(len(json.loads(result.stdout)["timesMs"]), 10)
        gallery("render", "tiny-frame", "--frame=8", "-o", self.folder)
        self.assertEqual(image.read_bytes(), (self.folder / "tiny-frame.png").read_bytes())

    def test_measure_times_each_frame_and_keeps_the_last(self):
        image = self.folder / "last.png"
        measurement = json.loads(gallery("measure", "tiny-frame", "--frames=9", "--image", image).stdout)
        self.assertEqual((len(measurement["timesMs"]), measurement["size"]), (9, "256x256"))
        self.assertGreater(measurement["peakMemoryBytes"], 4 * 256 * 256)
        for frame, status in ((9, 0), (8, 1)):
            gallery("render", "tiny-frame", "--frame", frame, "-o", self.folder)
            self.assertEqual(gallery("compare", image, self.folder / "tiny-frame.png").returncode, status)


if __name__ == "__main__":
    unittest.main()
