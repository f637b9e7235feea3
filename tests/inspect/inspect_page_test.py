"""The pages in Chromium, opened from files and used by mouse and keyboard."""

import itertools
import json
import math
import re
import shlex
import shutil
import unittest

from inspecting import GALLERY, VERSION_1, diff, inspect, picture_of, program, run_tool, scene, stencil_steps
from pages import CHOSEN, PageTest
from programs import SOURCE, run

AREA = {"width": 83, "height": 70}


def cielab(color):
    linear = [(level / 255 / 12.92 if level < 11 else ((level / 255 + 0.055) / 1.055) ** 2.4) for level in color]
    xyz = [sum(map(math.prod, zip(row, linear))) / sum(row)
           for row in ((0.4124, 0.3576, 0.1805), (0.2126, 0.7152, 0.0722), (0.0193, 0.1192, 0.9505))]
    x, y, z = (math.cbrt(each) if each > 0.008856 else 7.787 * each + 16 / 116 for each in xyz)
    return 116 * y - 16, 500 * (x - y), 200 * (y - z)


class Version1(PageTest):
    def test_opens_alone_and_in_a_diff(self):
        browser = self.browser
        shutil.copy(VERSION_1, self.folder / "old.json")
        run_tool("--open", self.folder / "old.json")
        browser.open(self.folder / "old.html")
        self.assertEqual(self.title(), "Draw 3: sky 3 == s")
        self.assert_shows_stencil([3] * 300 + [0] * 5510)
        self.assertEqual(browser.texts("figure .value"), ["0 0 1 1", "3 (0b00000011)", "1", "3"])
        browser.click("#shaders-tab")
        self.assertIn("version 1 do not record shaders", browser.text("#shaders"))
        browser.click("#pixel-tab")
        self.assertEqual([row[1] for row in browser.rows("#changes")], ["0", "0", "0 → 3", "3", "3 → 0"])

        inspect(self.folder, program("Window"), name="new", CHANGE="write-mask")
        diff(self.folder, "old", "new")
        browser.open(self.folder / "frisket-diff.html")
        self.assertEqual(browser.texts("figure .value"), ["3 (0b00000011)", "1 (0b00000001)", "differs"])


class Report(PageTest):
    @classmethod
    def setUpClass(cls):
        super().setUpClass()
        cls.shadows = inspect(cls.folder, scene("shadow-volumes", "256x144", cls.folder), "--pixel", "128,90",
                              name="shadows")
        cls.window, cls.warnings = (inspect(cls.folder, program(case), name=case) for case in ("Window", "Warnings"))
        cls.details = inspect(cls.folder, program("Details"), "--sample", "7", name="details")

    def test_any_pixel_is_pinned_and_its_command_captures_it(self):
        browser = self.browser
        browser.open(self.window.page)
        place = self.place_of(".stencil", AREA, 62, 25)
        browser.drag(place, place)
        self.assertEqual(browser.rows("#changes"), [["Begin", "0", "1", "0 0 0 0", ""],
                                                    ["Draw 1", "0", "1", "0.2 0.2 0.2 1", "wall"],
                                                    ["Draw 2", "0 → 3", "1", "0.2 0.2 0.2 1", "mask"],
                                                    ["Draw 3", "3", "1", "0 0 1 1", "sky"],
                                                    ["Clear", "3 → 0", "1", "0 0 1 1", ""]])
        browser.click('#changes [data-row="2"]')
        self.assertRegex(self.title(), "^Draw 2: mask")
        browser.call("Emulation.setFocusEmulationEnabled", enabled=True)
        browser.click("#copy")
        browser.wait_until("document.getElementById('copy').textContent === 'Copied'")
        self.photograph("pixel")
        run("sh", "-c", browser.value("#capture"))
        captured = json.loads((self.folder / "Window-pixel.json").read_text())
        self.assertEqual((captured["pixel"], len(captured["passes"][1]["history"])), ([62, 25], 4))

    def test_a_pinned_pixel_agrees_with_the_pictures_of_a_scene(self):
        values = [stencil[100 * 256 + 60] for stencil in stencil_steps(self.shadows.report["passes"][0])]
        expected = [f"{before} → {after}" for before, after in zip(values, values[1:]) if before != after]
        self.assertGreater(len(expected), 2)
        self.browser.open(self.shadows.page, "#tab=pixel")
        self.browser.press(*"60,100", "Enter", on="#pin")
        self.assertEqual([row[1] for row in self.browser.rows("#changes") if "→" in row[1]], expected)

    def test_steps_forwards_and_back_show_their_stencil(self):
        browser = self.browser
        stencils = list(stencil_steps(self.shadows.report["passes"][0]))
        browser.open(self.shadows.page, "#step=60")
        for keys, on, step in [((), None, 60), (["ArrowRight"], None, 61), (["ArrowLeft"] * 3, None, 58),
                               (["End"], "#step", -1), (["Home"], "#step", 0), ([*"200", "Enter"], "#draw", 203)]:
            browser.press(*keys, on=on)
            self.assert_shows_stencil(stencils[step])
        for bit in (0, 1):
            browser.choose("#bit", str(bit))
            self.assert_shows_stencil(value >> bit & 1 for value in stencils[203])

    def test_a_draw_shows_its_shaders_names_and_cost(self):
        browser = self.browser
        browser.open(self.details.page, "#pass=3&step=1")
        self.assertEqual(browser.rows("#cost")[:2], [["fragments shaded", "5,810"], ["blocks of 8x8", "99"]])
        self.assertIn("Stencil 2 scene depth", browser.texts(".name"))
        browser.click("#shaders-tab")
        self.assertRegex(browser.text("#shaders"),
                         '(?s)Pipeline "stripes".*fragment shader.*gl_FragStencilRefARB = stripe;.*vertex shader')
        self.photograph("shaders")
        browser.click("#next")
        self.assertIn('fragment shader "plain.frag"', browser.text("#shaders"))

    def test_without_spirv_cross_the_shader_is_assembly_and_the_page_says_why(self):
        tools = self.folder / "tools"
        tools.mkdir()
        for name in ("python3", "spirv-dis"):
            (tools / name).symlink_to(shutil.which(name, path="/usr/bin"))
        inspection = inspect(self.folder, program("Window"), PATH=tools)
        self.assertIn("spirv-cross is not installed", inspection.stderr)
        self.browser.open(inspection.page, "#tab=shaders")
        self.assertRegex(self.browser.text("#shaders"), "(?s)spirv-cross is not installed.*OpEntryPoint Fragment")

    def test_finds_draws_by_number_label_warning_and_outcome(self):
        browser = self.browser

        def listed():
            return [row[0].removeprefix("Draw ") for row in browser.rows("#steps")]

        browser.open(self.warnings.page, "#pass=3")
        browser.press("/", *"WIDE")
        self.assertEqual((listed(), browser.text("#matches")), (["3", "4", "6"], "3 of 16"))
        browser.click("#next")
        self.assertRegex(self.title(), "^Draw 3: wide-reference")
        browser.press("g", *"99", "Enter")
        self.assertEqual(browser.on("#draw", "input => input.validationMessage"), "This pass has 14 draws.")
        browser.on("#draw", "input => input.select()")
        browser.press("9", "Enter")
        self.assertEqual((self.shown_step(), len(listed()), browser.value("#label")), (9, 16, ""))
        for choice, expected in [("warning", ["1", "3", "4", "6", "7", "8", "13"]), ("saturated", ["7", "13"]),
                                 ("stencil", ["10", "12", "14"]), ("rejected", ["8", "9", "10"])]:
            browser.choose("#show", choice)
            self.assertEqual(listed(), expected, choice)

    def test_jumps_to_the_next_change_of_stencil(self):
        self.browser.open(self.warnings.page, "#pass=3&step=0")
        for button, step in [("next", 10), ("next", 12), ("next", 14), ("next", 14), ("previous", 12)]:
            self.browser.click(f"#{button}-change")
            self.assertEqual(self.shown_step(), step)
        self.browser.press("[")
        self.assertEqual(self.shown_step(), 10)

    def view(self):
        """What the controls say, and what the page shows."""
        return (self.browser.on_each("#pass, #step, #show, #label, #zoom, #bit", "control => control.value"),
                self.browser.texts(f"#title, #steps {CHOSEN}, [aria-pressed=true], #position"),
                self.browser.on(".stencil canvas", "canvas => canvas.toDataURL()"))

    def test_the_address_holds_the_view(self):
        browser = self.browser
        browser.open(self.warnings.page)
        browser.choose("#pass", "3")
        browser.press(*"fi", on="#label")
        browser.choose("#show", "stencil")
        browser.click('#steps [data-row="0"]')
        browser.press("ArrowDown", "+", "+", "Enter", on=".stencil canvas")
        browser.click("#legend button")
        browser.on(":focus", "node => node.blur()")
        view, address = self.view(), browser.evaluate("location.href")
        self.assertEqual(view[0][:4], ["3", "fi", "stencil", "10"])
        self.assertRegex(self.title(), "^Draw 10")
        browser.reload()
        self.assertEqual(self.view(), view)
        browser.click('#warnings [data-row="3"]')
        self.assertNotEqual(self.view(), view)
        browser.back()
        self.assertEqual(self.view(), view)
        browser.call("Page.navigate", url=self.window.page.as_uri())
        browser.wait_until("location.pathname.endsWith('Window.html')")
        browser.back()
        self.assertEqual(self.view(), view)
        browser.visit(address)
        browser.settle()
        self.assertEqual(self.view(), view)

    def test_an_address_that_makes_no_sense_still_opens(self):
        self.browser.open(self.window.page, "#pass=99&step=99&tab=x&pin=a&show=y&bit=9&zoom=-1&only=50&label=%")
        self.assertEqual((self.browser.value("#pass"), self.title()), ("2", "End"))

    def test_opens_on_the_first_warning_and_the_terminal_links_to_the_others(self):
        self.browser.open(self.warnings.page)
        self.assertRegex(self.title(), "^Draw 1: no-stencil")
        self.assertIn("no stencil is attached", self.browser.text("#step-warnings"))
        self.photograph("warnings")
        places = re.findall(r"(\S+): first at (.*), (draw \d+) .*\.html(#\S+)", self.warnings.stderr)
        self.assertEqual(len(places), 6)
        for kind, pass_name, draw, view in places:
            self.browser.open(self.warnings.page, view)
            self.assertRegex(self.title().lower(), f"^{draw}: {kind}")
            self.assertRegex(self.browser.text("#pass :checked").lower(), f"^{pass_name}:")

    def test_several_processes_open_on_the_one_that_touches_the_pixel(self):
        layers = program("Layers")
        command = " && ".join(shlex.join(map(str, each)) for each in (layers, program("Window"), layers))
        inspection = inspect(self.folder, ["sh", "-c", command], "--pixel", "20,20")
        self.assertEqual(len({each["process"] for each in inspection.report["passes"]}), 3)
        self.browser.open(inspection.page)
        self.assertRegex(self.browser.text("#pass :checked"), r"^Process \d+, .* 83x70, .* 3 draws, on the pixel")

    def test_pictures_pan_and_zoom_together_about_the_pointer_with_their_values_in_view(self):
        browser = self.browser
        render_pass = self.shadows.report["passes"][0]
        stencil = list(stencil_steps(render_pass))[60]

        def middle(figure):
            box = browser.box(f"{figure} canvas")
            return box["x"] + box["width"] / 2 + 0.3, box["y"] + box["height"] / 2 + 0.3

        def pixel_at(place):
            position, _, value, *_ = self.values_at(place)
            x, y = map(int, position.split(","))
            self.assertEqual(int(value.split()[0]), stencil[y * 256 + x])
            return x, y

        for _ in self.each_width("zoomed"):
            browser.open(self.shadows.page, "#step=60")
            place = self.place_of(".stencil", render_pass["area"], 70, 100)
            self.assertEqual(pixel_at(place), (70, 100))
            browser.mouse("mouseWheel", place, deltaX=0, deltaY=-480)
            browser.wait_until("document.getElementById('zoom').value !== 'fit'")
            self.assertEqual(pixel_at(place), (70, 100))
            browser.choose("#zoom", "4")
            x, y = pixel_at(start := middle(".stencil"))
            browser.drag(start, (start[0] - 80, start[1] + 40))
            self.assertEqual([pixel_at(middle(figure)) for figure in (".color", ".stencil")], [(x + 20, y - 10)] * 2)
            for figure in (".color", ".stencil", ".depth", ".overdraw"):
                self.assertTrue(browser.is_in_view(f"{figure} .value"), figure)
            browser.click(".stencil .enlarge")
            self.assertEqual(len(browser.texts("#pictures figure")), 1)
            self.values_at(middle(".stencil"))
            for figure in (".color", ".stencil", ".depth", ".overdraw"):
                self.assertTrue(browser.is_in_view(f"{figure} .value"), figure)

    def test_nothing_moves_as_the_pointer_does(self):
        self.browser.open(self.shadows.page, "#step=100")
        area = self.shadows.report["passes"][0]["area"]
        for _ in self.each_width():
            readings, layouts = set(), set()
            for x in range(-8, 256, 24):
                readings.add(str(self.values_at(self.place_of(".color", area, x, 80))))
                layouts.add(str([self.browser.box(each) for each in (".color canvas", ".depth canvas", "#tabs")]))
            self.assertEqual((len(readings), len(layouts)), (11, 1))

    def test_the_stencil_comes_first_among_the_fragments(self):
        browser = self.browser
        history = self.shadows.report["passes"][0]["history"]
        browser.open(self.shadows.page)
        for _ in self.each_width("fragments"):
            self.assertEqual(browser.text("#events .head span"), "Stencil")
            self.assertTrue(browser.is_in_view(f"#events {CHOSEN} span"))
        browser.press("Home", on="#events")
        rows = browser.rows("#events")
        self.assertEqual([(row[0].split()[-1], row[4]) for row in rows],
                         [(str(event["stencil"]["after"]), event["op"] or "") for event in history[:len(rows)]])

    def test_says_what_really_happened(self):
        browser = self.browser
        browser.open(self.details.page, "#pass=3&step=1")
        self.assertEqual([row[1] for row in browser.rows("#steps")],
                         ["stencil = 200", "stripes s = exported", "F +1 wrap; B −1 wrap", "stencil = 9, depth = 0.25",
                          ""])
        self.assertIn(["reference", "exported: 0 to 41", "exported: 0 to 41"], browser.rows("#stencil-state"))
        self.assertIn(["frontFace", "COUNTER_CLOCKWISE"], browser.rows("#other-state"))
        self.assertIn("Colour 1, resolve of 0 final picture", browser.texts(".name"))
        browser.click("#next")
        self.assertEqual(self.title(), "Draw 2 front: +1 wrap; back: −1 wrap")
        self.assertIn(["frontFace", "CLOCKWISE"], browser.rows("#other-state"))
        for _ in self.each_width("two-sided"):
            self.assertTrue(browser.is_in_view(f"#steps {CHOSEN} .dim"))
        browser.click("#next")
        self.assertEqual(browser.rows("#clears"),
                         [["Depth 2", "0.25", "20x10 at 4,6"], ["Stencil 2", "9", "20x10 at 4,6"]])
        browser.click("#next")
        self.assertIn("Colour 0 is resolved into 1", browser.text("#details"))

    def test_the_chosen_row_is_in_view_after_a_jump(self):
        self.browser.open(self.shadows.page)
        for keys in ([*"100", "Enter"], [*"86", "Enter"], [*"85", "Enter"], [*"3", "Enter"], [*"228", "Enter"]):
            self.browser.press(*keys, on="#draw")
            self.assertTrue(self.browser.is_in_view(f"#steps {CHOSEN}"), keys)
        for _ in range(32):
            self.browser.press("ArrowUp", on="#steps")
            self.assertTrue(self.browser.is_in_view(f"#steps {CHOSEN}"))

    def test_42_values_are_told_apart_and_one_can_be_isolated(self):
        browser = self.browser
        browser.open(self.details.page, "#pass=3&step=1&only=1")
        for _ in self.each_width("values"):
            self.assertEqual(browser.texts("#legend button"), list(map(str, range(42))))
            self.assertTrue(browser.is_in_view("#legend button:last-child"))
        swatches = [tuple(map(int, re.findall(r"\d+", color)))
                    for color in browser.on_each("#legend .swatch", "swatch => swatch.style.backgroundColor")]
        self.assertEqual(self.painted_colors("#pictures .stencil"), set(swatches))
        # About 2 is just noticeable.
        self.assertGreater(min(math.dist(*pair) for pair in itertools.combinations(map(cielab, swatches), 2)), 20)
        browser.click('#legend [value="21"]')
        self.assertEqual(self.painted_colors("#pictures .stencil"), {(0, 0, 0), swatches[21]})
        self.assertEqual(browser.text("#legend [aria-pressed=true]"), "21: 140 px")
        browser.click('#legend [value="21"]')
        self.assertEqual(len(self.painted_colors("#pictures .stencil")), 42)

    def tab_to(self, selector):
        for _ in range(40):
            self.browser.press("Tab")
            if self.browser.evaluate(f"document.activeElement.matches({json.dumps(selector)})"):
                return
        self.fail(f"the Tab key does not reach {selector}")

    def test_the_keyboard_alone_reaches_everything(self):
        browser = self.browser
        browser.open(self.warnings.page)
        self.tab_to("#warnings")
        browser.press("ArrowDown")
        self.assertRegex(self.title(), "^Draw 1: zero-write-mask")

        browser.open(inspect(self.folder, program("Window"), "--pixel", "59,30").page)
        self.tab_to("#steps")
        browser.press("ArrowUp")
        self.assertRegex(self.title(), "^Draw 2: mask")
        self.tab_to(".stencil canvas")
        browser.press("ArrowRight", "ArrowDown")
        self.assertEqual(browser.texts("#position, .stencil .value"), ["60,31", "3 (0b00000011)"])
        browser.press("Enter")
        self.tab_to("#legend button")
        browser.press("ArrowRight", "Enter")
        self.assertEqual(browser.text("#legend [aria-pressed=true]:focus"), "3: 300 px")
        self.tab_to("#copy")
        self.tab_to("#changes")
        browser.press("End")
        self.assertRegex(self.title(), "^Clear")
        self.tab_to("#fragments-tab")
        browser.press("Enter")
        self.tab_to("#events")
        browser.press("Home")
        self.assertRegex(self.title(), "^Draw 1: wall")

    def test_a_sample_that_a_pass_lacks_is_reported(self):
        self.browser.open(self.details.page)
        self.assertIn("no sample 7 in 2 passes of 4 samples", self.browser.text("#notes"))
        self.assertRegex(self.browser.text(".color .facts"), "^sample 3 of 4")

    def test_layers(self):
        inspection = inspect(self.folder, program("Layers"), "--layer", "1", "--pixel", "2,2")
        self.browser.open(inspection.page)
        self.assert_shows_stencil([2] * 256)
        self.assertEqual([row[:3] for row in self.browser.rows("#events")][-3:],
                         [["1 → 2", "Draw 2", "1"], ["1 → 2", "Draw 2", "2"], ["2 → 3", "Draw 3", "2"]])
        self.browser.open(inspect(self.folder, program("Layers"), "--layer", "3").page, "#pin=2,2&tab=pixel")
        self.assertEqual(self.browser.text("#no-pictures"), "This pass has no layer 3.")

    def test_labels_are_text(self):
        inspection = inspect(self.folder, program("Labels"))
        self.browser.open(inspection.page)
        self.assertEqual(self.browser.rows("#steps")[1][1], " / ".join(inspection.draws[0]["labels"]))
        self.assertEqual(self.browser.texts("#injected"), [])

    def test_a_crash_and_a_report_of_nothing_say_why(self):
        self.browser.open(inspect(self.folder, program("Crash"), status=128 + 9).page)
        self.assertIn("Signal 9", self.browser.text("#notes"))
        self.assert_shows_stencil([7] * 5810)
        self.browser.open(inspect(self.folder, ["true"]).page)
        self.assertIn("never used Frisket", self.browser.text("#notes"))


class Large(PageTest):
    # Counts the streams that the page inflates, and holds them up until `release` is called.
    HOLD_STREAMS = """{
        const Real = DecompressionStream, released = new Promise(resolve => window.release = resolve);
        window.streams = 0;
        window.DecompressionStream = function (format) {
            ++streams;
            const {readable, writable} = new Real(format);
            return {writable, readable: readable.pipeThrough(new TransformStream({start: () => released}))};
        };
    }"""

    def test_3000_draws_take_little_work_and_show_a_sign_meanwhile(self):
        browser = self.browser
        inspection = inspect(self.folder, program("ManyDraws"))
        stencils = list(stencil_steps(inspection.report["passes"][-1]))
        browser.open(inspection.page)
        self.assert_shows_stencil(stencils[3000])
        self.assertLess(len(browser.texts(".row")), 60)
        browser.evaluate(self.HOLD_STREAMS)
        browser.evaluate("location.hash = '#pass=2&step=1400'")
        browser.wait_until("getComputedStyle(document.querySelector('canvas')).opacity === '0'")
        self.assertRegex(self.title(), "^Draw 1400")
        self.assertIn("Loading", browser.on("#stage", "stage => getComputedStyle(stage, '::after').content"))
        browser.evaluate("release()")
        browser.settle()
        self.assertEqual(browser.on("canvas", "canvas => getComputedStyle(canvas).opacity"), "1")
        self.assert_shows_stencil(stencils[1400])
        self.assertLess(browser.evaluate("streams"), 20)

    def test_a_1080p_frame_opens_on_a_step_that_has_its_pictures(self):
        browser = self.browser
        inspection = inspect(self.folder, scene("portals", "1920x1080", self.folder))
        (render_pass,) = inspection.report["passes"]
        kept = len(picture_of(render_pass, "color")["steps"])
        self.assertLess(kept, len(render_pass["steps"]) - 5)
        browser.open(inspection.page)
        self.assertEqual(browser.texts(".absence"), [""] * 4)
        self.assertGreater(len(self.painted_colors(".color")), 1000)
        self.photograph("1080p")
        browser.open(inspection.page, f"#step={kept}&tab=pixel&pin=900,300")
        self.assertIn("Left out", browser.text(".color .absence"))
        browser.press("End", on="#changes")
        self.assertEqual([row[3] == "left out" for row in browser.rows("#changes")[-2:]], [True, False])


class OtherPages(PageTest):
    def test_two_runs_side_by_side(self):
        browser = self.browser
        for name in ("a", "write-mask", "shader"):
            inspect(self.folder, program("Window"), name=name, CHANGE=name)
        page = self.folder / "frisket-diff.html"
        diff(self.folder, "a", "write-mask")
        browser.open(page)
        self.assertRegex(self.title(), r"first differ after .* draw 2 \(mask\)")
        self.assertEqual(browser.rows("#state")[0], ["front.writeMask", "0xff", "0x01"])
        for _ in self.each_width("diff"):
            self.assertEqual(len(set(browser.on_each("canvas", "canvas => canvas.getBoundingClientRect().top"))), 1)
            self.assertEqual(self.values_at(self.place_of(".run", AREA, 59, 20))[1:],
                             ["0 (0b00000000)", "0 (0b00000000)", "same"])
        browser.click("#moments button:last-child")
        self.assertEqual(browser.texts("figure .value"), ["0 0 1 1", "0.2 0.2 0.2 1", "differs"])
        browser.back()
        browser.on("#links a:last-child", "link => link.click()")
        browser.wait_until("location.pathname.endsWith('write-mask.html')")
        browser.settle()
        self.assertEqual((self.title(), browser.value("#pin")), ("Draw 2: mask s = 3", "65,34"))

        diff(self.folder, "a", "shader")
        browser.open(page)
        self.assertEqual(browser.texts(".added"), ["+    sky = vec4(0.0, 0.0, 0.5, 1.0);\n"])
        diff(self.folder, "a", "a", status=0)
        browser.open(page)
        self.assertIn("the same pictures", browser.text("#command"))

    def test_the_gallery_shows_each_stencil_at_a_telling_moment_with_a_legend(self):
        browser = self.browser
        folder = self.folder / "gallery"
        techniques = [line.split()[0] for line in run(GALLERY, "list", "--techniques")[0].decode().splitlines()]
        run(GALLERY, "render", *techniques, "portals", "tiny-frame", "--moment", "--size", "320x180", "-o", folder)
        (folder / "index.html").write_bytes(run(SOURCE / "tools/gallery/write-page", GALLERY, folder)[0])
        browser.visit((folder / "index.html").as_uri())
        legends = dict(browser.on_each("figure", """figure => [figure.querySelector('img').getAttribute('src'),
            Array.from(figure.querySelectorAll('li'), item => [Number(item.textContent), parseInt(item.title)])]"""))
        self.assertEqual(set(legends), {f"{name}.moment.png" for name in (*techniques, "portals")})
        for name, legend in legends.items():
            self.assertEqual(sum(pixels for _, pixels in legend), 320 * 180, name)
            self.assertGreater(sum(pixels for value, pixels in legend if value), 320 * 180 / 100, name)
        self.assertEqual([value for value, _ in legends["portals.moment.png"]], [0, 1, 2, 3])
        self.assertEqual(set(browser.on_each("img", "image => image.naturalWidth")), {320})


if __name__ == "__main__":
    unittest.main()
