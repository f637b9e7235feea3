"""frisket-inspect on real programs, as they are and with mistakes planted in them."""

import os
import re
import sys
import unittest
from pathlib import Path

from inspecting import diff, inspect, picture_of, run_tool, scene, stencil_steps
from pages import PageTest
from programs import SOURCE, run

sys.path.insert(0, str(SOURCE / "tests/clients"))
import client  # noqa: E402
import openscad_test  # noqa: E402

HERE = Path(__file__).resolve().parent


class Clients(PageTest, client.ClientTest):
    packages = ("libegl-dev", "libgl-dev", "libgl1-mesa-dri")

    def test_each_kind_of_warning(self):
        library = self.folder / "mistakes.so"
        run("cc", "-Wall", "-Wextra", "-Werror", "-shared", "-fPIC", "-o", library, HERE / "mistakes.c")
        cube = ["vkcube", "--c", "1", "--width", "64", "--height", "64"]
        portals, shadows = (scene(name, "96x54", self.folder) for name in ("portals", "shadow-volumes"))
        for command, kinds in [(cube, ["no-stencil", "undefined-contents"]), (shadows, ["saturated"]),
                               (portals, ["zero-write-mask", "wide-reference", "all-rejected"])]:
            spoilt = ["env", f"LD_PRELOAD={library}", *command]
            inspect(self.folder, spoilt, "--fail-on-warnings", **self.variables)
            for kind in kinds:
                with self.subTest(kind):
                    inspection = inspect(self.folder, spoilt, "--fail-on-warnings", status=3, MISTAKE=kind,
                                         **self.variables)
                    self.assertRegex(inspection.stderr, rf"{kind}: first at \w+ 1, pass 1, draw \d+")
                    self.browser.open(inspection.page)
                    self.assertIn(kind, self.browser.texts('#warnings [aria-selected="true"] .warning'))

    def test_vkcube(self):
        inspection = inspect(self.folder, ["vkcube", "--c", "6", "--width", "250", "--height", "250"],
                             "--frames", "4-5", "--pixel", "125,125", **self.variables)
        self.assertEqual([each["frame"] for each in inspection.report["passes"]], [4, 5])
        self.browser.open(inspection.page, "#pass=1&tab=fragments")
        self.browser.choose("#pass", "2")
        render_pass = self.shown_pass(inspection.report)
        self.assertEqual(render_pass["frame"], 5)
        self.assertIsNone(picture_of(render_pass, "stencil"))
        self.assertRegex(self.browser.text("#events .body"), r"frontpassed0\.\d+ <= 1: pass")
        middle = self.place_of(".color", render_pass["area"], 125, 125)
        self.assertRegex(self.values_at(middle)[2], r"^0\.\d+$")
        self.photograph("vkcube")
        self.browser.click("#previous")
        self.assertEqual(self.values_at(middle)[1:], ["0.2 0.2 0.2 0.2", "1", "0"])

    def test_a_mistake_in_opengl_is_found_by_diff(self):
        source = (client.HERE / "opengl.c").read_text()
        for name, text in [("good", source), ("bad", source.replace("glDepthMask(GL_FALSE);", ""))]:
            run("cc", "-I", client.HERE, "-o", self.folder / name, "-xc", "-", "-lEGL", "-lGL", "-lX11",
                stdin=text.encode())
            inspect(self.folder, [self.folder / name, "egl-surfaceless"], "--zink", name=name, **self.variables)
        self.assertRegex(diff(self.folder, "good", "bad"), r"(?s)^The runs first differ after .*depthWrite: off -> on")
        self.browser.open(self.folder / "bad.html", "#tab=shaders")
        self.assertIn("void main()", self.browser.text("#shaders pre"))

    def inspect_chromium(self, name, text):
        page = self.folder / f"{name}-page.html"
        page.write_text(text)
        sandbox = ["--no-sandbox"] if os.geteuid() == 0 else []
        return inspect(
            self.folder,
            ["chromium", "--headless", *sandbox, f"--user-data-dir={self.folder}/{name}", "--no-first-run",
             "--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic",
             "--host-resolver-rules=MAP * ~NOTFOUND", "--enable-gpu", "--use-gl=angle", "--use-angle=vulkan",
             "--ignore-gpu-blocklist", f"--screenshot={self.folder}/page.png", page.as_uri()],
            "--frames", "1-", name=name, **self.variables)

    def test_chromiums_own_passes_hide_neither_the_canvas_nor_a_mistake_in_it(self):
        text = (client.HERE / "webgl.html").read_text().replace('width="16" height="16"', 'width="50" height="30"')
        good = self.inspect_chromium("good", text)
        self.assertGreater(len({each["area"]["width"] for each in good.report["passes"]}), 1)
        self.browser.open(good.page)
        self.assert_shows_stencil([0, 1] * 750)

        self.inspect_chromium("bad", text.replace("vec4(1)", "vec4(0.5)"))
        found = run_tool("--diff", "good.json", "bad.json", "--pass-size", "50x30", cwd=self.folder, status=1).stdout
        self.assertRegex(found, r"colour \d on 750 pixels")
        # ANGLE's shaders have numbers for names, and lines that differ only in those are not listed.
        self.assertEqual(re.findall(r"^    ([-+]) .*(vec4\(.*\));$|^    [-+].*", found, re.MULTILINE),
                         [("-", "vec4(1.0)"), ("+", "vec4(0.5)")], found)

    def test_openscad(self):
        client.install(*openscad_test.OpenScad.packages)
        model = self.folder / "model.scad"
        model.write_text(openscad_test.MODEL)
        preview = ["openscad", model, "--preview", "--camera=0,0,0,55,0,25,70", "--imgsize=256,256", "-o"]
        self.output(*preview, self.folder / "plain.png", **client.ZINK)
        inspection = inspect(self.folder, [*preview, self.folder / "inspected.png"], "--zink", "--pixel", "128,100",
                             **self.variables)
        self.assertEqual((self.folder / "plain.png").read_bytes(), (self.folder / "inspected.png").read_bytes())
        self.browser.open(inspection.page, "#step=0")
        stencils = list(stencil_steps(self.shown_pass(inspection.report)))
        self.browser.press("]")
        self.assertEqual(self.shown_step(), next(step for step, each in enumerate(stencils) if each != stencils[0]))
        self.assert_shows_stencil(stencils[self.shown_step()])
        self.photograph("openscad")


if __name__ == "__main__":
    unittest.main()
