"""Direct3D 9 and 11 under Wine, and Direct3D 12 through vkd3d."""

import unittest

from client import HERE, SHADOW_ROW, ZINK, ClientTest

# These layers name no device, or a made-up one. Frisket's own log shows that it compiled their shaders.
LOGGED = {"FRISKET_LOG": "info", "FRISKET_CACHE_DIR": "off"}
COMPILED_A_SHADER = r"(?i)frisket.*fragment-"


class Wine(ClientTest):
    # Without its preloader, Wine fails to start whenever the kernel has put its heap where Windows keeps shared data.
    packages = ("gcc-mingw-w64-x86-64-win32", "libgl1-mesa-dri", "wine", "wine64", "wine64-preloader")

    def check_shadows(self, source, libraries, **variables):
        program = self.folder / "shadows.exe"
        self.output("x86_64-w64-mingw32-gcc", "-Wall", "-Wextra", "-Werror", "-o", program, HERE / source, *libraries)
        self.variables.update(WINEPREFIX=self.folder / "wine", WINEDLLOVERRIDES="mscoree,mshtml=")
        self.addCleanup(self.output, "wineserver", "--wait")
        report = self.output("wine", program, **LOGGED, **variables)
        self.assertRegex(report, COMPILED_A_SHADER)
        self.assertIn(SHADOW_ROW, report)

    def test_direct3d_9_over_zink(self):
        self.check_shadows("direct3d9.c", ["-ld3d9"], **ZINK)

    def test_direct3d_11_on_vulkan(self):
        self.check_shadows("direct3d11.c", ["-ld3d11", "-ld3dcompiler"], WINE_D3D_CONFIG="renderer=vulkan")


def has_red_green_and_blue(screen):
    strongest = [pixel.index(max(pixel)) for pixel in screen if max(pixel) > 2 * sorted(pixel)[1] + 50]
    return all(strongest.count(channel) > 500 for channel in range(3))


class Vkd3d(ClientTest):
    packages = ("vkd3d-demos",)
    screen_size = (800, 600)

    def test_triangle(self):
        self.assertRegex(self.watch(["vkd3d-triangle"], has_red_green_and_blue, **LOGGED)[1], COMPILED_A_SHADER)

    def test_gears(self):
        self.assertRegex(self.watch(["vkd3d-gears"], has_red_green_and_blue, **LOGGED)[1], COMPILED_A_SHADER)


if __name__ == "__main__":
    unittest.main()
