"""The report in Chromium, used by its controls. Screenshots go to build/tests/screenshots."""

import sys
import tempfile
import unittest
from collections import Counter
from pathlib import Path

from browser import Browser
from inspecting import GALLERY, inspect, picture_of, program, stencil_steps
from programs import BUILD, SOURCE

sys.path.insert(0, str(SOURCE / "tests/clients"))
import client  # noqa: E402
import openscad_test  # noqa: E402

SCREENSHOTS = BUILD / "tests/screenshots"


class PageTest(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        super().setUpClass()
        cls.browser = Browser(cls.enterClassContext(tempfile.TemporaryDirectory(ignore_cleanup_errors=True)))
        cls.addClassCleanup(cls.browser.close)

    def shown_pass(self, inspection):
        return inspection.report["passes"][int(self.browser.on("#pass", "select => select.value"))]

    def shown_step(self):
        return int(self.browser.on("#step", "slider => slider.value"))

    def assert_shows_stencil(self, values):
        expected = sorted(Counter(values).items())
        self.assertEqual(self.browser.texts(".stencil .legend li"), [f"{value}: {n:,} px" for value, n in expected])
        painted = Counter(self.browser.on(".stencil canvas", """canvas => Array.from(new Uint32Array(
            canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height).data.buffer))"""))
        self.assertEqual(sorted(painted.values()), sorted(n for _, n in expected))

    def point_at_pixel(self, figure, area, x, y):
        self.browser.point_at(f"{figure} canvas", (x + 0.5) / area["width"], (y + 0.5) / area["height"])
        return self.browser.text("#pointer")

    def use_the_stencil_controls(self, inspection):
        browser = self.browser
        render_pass = self.shown_pass(inspection)
        stencils = list(stencil_steps(render_pass))
        step = max(range(1, len(stencils)), key=lambda i: (stencils[i] != stencils[i - 1], len(set(stencils[i]))))
        self.assertNotEqual(stencils[step], stencils[step - 1])

        browser.click(f'#steps [data-step="{step}"]')
        self.assert_shows_stencil(stencils[step])
        counts = render_pass["steps"][step]["counts"]
        self.assertEqual(browser.texts("#counts .number"), [f"{number:,}" for number in counts.values()])
        browser.click("#previous")
        self.assert_shows_stencil(stencils[step - 1])
        browser.press("End", on="#step")
        self.assert_shows_stencil(stencils[-1])
        browser.press("Home", on="#step")
        self.assert_shows_stencil(stencils[0])
        browser.click("#next")
        browser.press("ArrowRight")
        self.assertEqual(self.shown_step(), 2)

        browser.click(f'#steps [data-step="{step}"]')
        browser.press("ArrowDown", on="#plane")
        self.assert_shows_stencil(value & 1 for value in stencils[step])
        browser.press("End", on="#plane")
        self.assert_shows_stencil(value >> 7 for value in stencils[step])
        browser.press("Home", on="#plane")

        browser.press("End", on="#zoom")
        highest = max(stencils[step])
        y, x = divmod(stencils[step].index(highest), render_pass["area"]["width"])
        browser.on(".stencil .viewport", f"view => view.scrollTo({4 * x - 40}, {4 * y - 40})")
        box = browser.on(".stencil canvas", "canvas => canvas.getBoundingClientRect().toJSON()")
        browser.call("Input.dispatchMouseEvent", type="mouseMoved", x=box["x"] + 4 * x + 2, y=box["y"] + 4 * y + 2)
        self.assertRegex(browser.text("#pointer"), rf"^{x},{y} .*Stencil \d: {highest} \(0b{highest:08b}\)")
        browser.press("Home", on="#zoom")


class Gallery(PageTest):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def test_a_scene(self):
        inspection = inspect(self.folder, [GALLERY, "render", "shadow-volumes", "--size", "256x144", "-o", self.folder],
                             "--pixel", "128,90")
        self.browser.open(inspection.page)
        self.use_the_stencil_controls(inspection)
        self.browser.screenshot(SCREENSHOTS / "gallery.png")
        history = self.shown_pass(inspection)["history"]
        self.assertEqual(self.browser.texts("#events td:nth-child(7)"), [event["op"] or "" for event in history])
        self.browser.click("#events tbody tr:last-child")
        self.assertEqual(self.shown_step(), history[-1]["step"])
        fragments = sum(event["outcome"] != "cleared" for event in history)
        self.assertRegex(self.point_at_pixel(".color", self.shown_pass(inspection)["area"], 128, 90),
                         rf"^128,90 .*Overdraw: {fragments}$")

    def test_a_warning_leads_to_its_draw(self):
        inspection = inspect(self.folder, program("Warnings"))
        self.browser.open(inspection.page)
        self.browser.click("#warnings li:nth-child(2)")
        self.assertEqual(self.browser.text("#details h2"), "Draw 1: zero-write-mask")
        self.assertIn("write mask of both faces is 0", self.browser.text("#details .warning"))
        self.assertIn("Colour 0: 1 1 1 1 | Stencil 1: 0 (0b00000000) | Depth 1: 1 |",
                      self.point_at_pixel(".depth", self.shown_pass(inspection)["area"], 3, 4))
        self.browser.screenshot(SCREENSHOTS / "warnings.png")

    def test_labels_are_text(self):
        inspection = inspect(self.folder, program("Labels"))
        self.browser.open(inspection.page)
        self.assertEqual(self.browser.text('#steps [data-step="1"] td:nth-child(2)'),
                         " / ".join(inspection.draws[0]["labels"]))
        self.assertEqual(self.browser.texts("#injected"), [])

    def test_a_report_of_nothing_says_why(self):
        self.browser.open(inspect(self.folder, ["true"]).page)
        self.assertIn("never used Frisket", self.browser.text("#notes"))


class Clients(PageTest, client.ClientTest):
    packages = openscad_test.OpenScad.packages

    def test_vkcube(self):
        inspection = inspect(self.folder, ["vkcube", "--c", "6", "--width", "250", "--height", "250"],
                             "--frames", "4-5", "--pixel", "125,125", **self.variables)
        self.assertEqual([each["frame"] for each in inspection.report["passes"]], [4, 5])
        self.assertEqual([draw["warnings"] for draw in inspection.draws], [[], []])
        self.browser.open(inspection.page)
        self.browser.press("ArrowDown", on="#pass")
        render_pass = self.shown_pass(inspection)
        self.assertEqual(render_pass["frame"], 5)
        self.assertIsNone(picture_of(render_pass, "stencil"))
        covered = inspection.draws[1]["counts"]["covered"]
        self.assertEqual(self.browser.texts(".overdraw .legend li"),
                         [f"0: {250 * 250 - covered:,} px", f"1: {covered:,} px"])
        self.assertRegex(self.browser.text("#events tbody"), r"front0\.\d+ <= 1: pass")
        self.assertRegex(self.point_at_pixel(".color", render_pass["area"], 125, 125), r"Depth 1: 0\.\d+")
        self.browser.screenshot(SCREENSHOTS / "vkcube.png")
        self.browser.click("#previous")
        self.assertIn("Colour 0: 0.2 0.2 0.2 0.2 | Depth 1: 1 |",
                      self.point_at_pixel(".color", render_pass["area"], 125, 125))

    def test_openscad(self):
        model = self.folder / "model.scad"
        model.write_text(openscad_test.MODEL)
        preview = ["openscad", model, "--preview", "--camera=0,0,0,55,0,25,70", "--imgsize=256,256", "-o"]
        self.output(*preview, self.folder / "plain.png", **client.ZINK)
        inspection = inspect(self.folder, [*preview, self.folder / "inspected.png"], "--zink", "--pixel", "128,100",
                             **self.variables)
        self.assertEqual((self.folder / "plain.png").read_bytes(), (self.folder / "inspected.png").read_bytes())
        self.browser.open(inspection.page)
        self.use_the_stencil_controls(inspection)
        self.browser.screenshot(SCREENSHOTS / "openscad.png")


if __name__ == "__main__":
    unittest.main()
