"""Direct3D 9 and 11 through today's DXVK, built for Linux."""

import unittest

from client import SHADOW_ROW
from unstable_client import COMPILER, DEVICE, UnstableClientTest


class Dxvk(UnstableClientTest):
    packages = (*COMPILER, "libdxvk-native-dev", "libsdl3-dev", "libvkd3d-dev")

    def draw(self, version, *arguments):
        program = self.compile(f"direct3d{version}.c", f"dxvk-d3d{version}", "libvkd3d-shader", "sdl3")
        report = self.output(program, *arguments, DXVK_WSI_DRIVER="SDL3", DXVK_LOG_PATH="none")
        self.assertRegex(report, rf"Creating device:\s+info: +{DEVICE}")
        return report

    def test_direct3d_9_draws_two_sided_stencil_shadows(self):
        self.assertIn(SHADOW_ROW, self.draw(9))

    def test_direct3d_11_draws_two_sided_stencil_shadows(self):
        self.assertIn(SHADOW_ROW, self.draw(11))

    def test_a_direct3d_11_shader_writes_the_stencil_reference(self):
        painted = "".join("." if 3 * column in (15, 16, 77, 90) else "#" for column in range(32))
        self.assertIn(f"row: {painted}", self.draw(11, "export"))


if __name__ == "__main__":
    unittest.main()
