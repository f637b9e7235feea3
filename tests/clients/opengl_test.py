"""OpenGL programs, through the Zink of Debian 12 and that of unstable."""

import json
import re
import unittest

from client import HERE, SHADOW_ROW, ZINK, ClientTest, install
from programs import BUILD, SOURCE, run
from unstable_client import UnstableClientTest

RUN = BUILD / "frisket-run"
APIS = ("glx", "egl-x11", "egl-surfaceless", "egl-device")
ON_FRISKET = r"zink [^(]*\(Frisket"
PROJECT = """
cmake_minimum_required(VERSION 3.25)
project(Shadows NONE)
include([[{source}/cmake/interface.cmake]])
frisket_declare_interface([[{build}/frisket_icd.json]] [[{build}]])
enable_testing()
add_test(NAME shadows COMMAND {command})
frisket_select_for_tests(shadows)
"""


class OnAnyMesa:
    packages = ("glmark2-x11", "libegl1", "libgl1-mesa-dri", "mesa-utils")
    screen_size = (800, 600)

    def setUp(self):
        super().setUp()
        self.shadows = self.folder / "shadows"

    def build_shadows(self):
        install("libegl-dev", "libgl-dev")
        run("cc", "-Wall", "-Wextra", "-Werror", "-o", self.shadows, HERE / "opengl.c", "-lEGL", "-lGL", "-lX11")
        # Whatever runs it must select Frisket by itself, even in a CI that was set up for llvmpipe.
        self.variables.update(VK_ICD_FILENAMES="/nowhere", VK_DRIVER_FILES="/nowhere", GALLIUM_DRIVER="llvmpipe")

    def check_shadows(self, report):
        self.assertRegex(report, f"renderer: {ON_FRISKET}")
        self.assertIn("version: 4.6", report)
        self.assertIn(SHADOW_ROW, report)

    def test_zink_reports_opengl_4_6_and_es_3_2(self):
        report = self.output(RUN, "glxinfo", "-B")
        self.assertRegex(report, f"OpenGL renderer string: {ON_FRISKET}")
        self.assertRegex(report, r"OpenGL core profile version string: 4\.6")
        self.assertRegex(report, r"OpenGL ES profile version string: OpenGL ES 3\.2")

    def test_frisket_run_serves_glx_and_egl_with_either_type_of_device(self):
        self.build_shadows()
        for api in APIS:
            for device_type in ("cpu", "integrated"):
                with self.subTest(api=api, device_type=device_type):
                    self.check_shadows(self.output(RUN, "--require", "--device-type", device_type, self.shadows, api))

    def test_frisket_inspect_sees_the_draws(self):
        self.build_shadows()
        page = self.folder / "report.html"
        for api in ("glx", "egl-surfaceless"):
            self.check_shadows(self.output(BUILD / "frisket-inspect", "--zink", "-o", page, self.shadows, api))
            passes = json.loads(page.with_suffix(".json").read_text())["passes"]
            draws = [step for each in passes for step in each["steps"] if step["kind"] == "draw"]
            self.assertEqual(len(draws), 8)
            # The floor, less its shadow of 8 columns.
            self.assertEqual(draws[-1]["counts"]["passed"], 24 * 32)

    def test_the_cmake_helper_serves_glx_and_egl(self):
        self.build_shadows()
        for api in ("glx", "egl-surfaceless"):
            command = " ".join(f"[=[{word}]=]" for word in self.command(self.shadows, api))
            (self.folder / "CMakeLists.txt").write_text(PROJECT.format(source=SOURCE, build=BUILD, command=command))
            run("cmake", "-S", self.folder, "-B", self.folder / "build")
            self.check_shadows(run("ctest", "--test-dir", self.folder / "build", "-V", **self.variables)[0].decode())

    def test_glmark2_validates(self):
        report = self.output("glmark2", "--validate", **ZINK)
        self.assertRegex(report, f"GL_RENDERER: +{ON_FRISKET}")
        verdicts = re.findall(r"Validation: (\w+)", report)
        self.assertNotIn("Failure", verdicts, report)
        self.assertGreaterEqual(verdicts.count("Success"), 27)

    def test_a_window_shows_what_was_drawn(self):
        def has_three_gears(screen):
            strongest = [pixel.index(max(pixel)) for pixel in screen if max(pixel) > 100]
            return all(strongest.count(channel) > 2000 for channel in range(3))
        self.assertRegex(self.watch([RUN, "stdbuf", "-oL", "glxgears", "-info"], has_three_gears)[1], ON_FRISKET)


class Debian12(OnAnyMesa, ClientTest):
    pass


class Unstable(OnAnyMesa, UnstableClientTest):
    packages = (*OnAnyMesa.packages, "python3")

    def test_zink_chooses_descriptor_buffers(self):
        self.build_shadows()
        for mode, uses_buffers in (("auto", True), ("lazy", False)):
            with self.subTest(mode=mode):
                report = self.output(RUN, self.shadows, "egl-surfaceless", ZINK_DESCRIPTORS=mode, FRISKET_LOG="info")
                self.check_shadows(report)
                self.assertEqual("the program binds descriptor buffers" in report, uses_buffers)

    def test_zink_chooses_shader_objects_on_a_device_that_is_no_cpu(self):
        self.build_shadows()
        # In the background, Zink would replace them with a pipeline at some time, and at once if a cache has that.
        self.variables.update(FRISKET_CACHE_DIR="off", MESA_SHADER_CACHE_DISABLE="true")
        for debug, uses_objects in (("noopt", True), ("noshobj", False)):
            with self.subTest(debug=debug):
                report = self.output(RUN, "--device-type", "integrated", self.shadows, "egl-surfaceless",
                                     ZINK_DEBUG=debug, FRISKET_LOG="info")
                self.check_shadows(report)
                self.assertEqual("the program draws with shader objects" in report, uses_objects)


if __name__ == "__main__":
    unittest.main()
