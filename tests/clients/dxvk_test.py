"""Direct3D 9 and 11 through today's DXVK, built for Linux."""

import re
import unittest

from client import SHADOW_ROW
from unstable_client import COMPILER, DEVICE, UnstableClientTest, on_newest_lavapipe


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

    def test_tiled_resources_work_at_a_feature_level_and_tier_no_lower_than_on_lavapipe(self):
        program = self.compile("direct3d11_tiled.c", "dxvk-d3d11", "libvkd3d-shader", "sdl3")
        variables = {"DXVK_WSI_DRIVER": "SDL3", "DXVK_LOG_PATH": "none"}
        report = self.output(program, **variables)
        self.assertRegex(report, rf"Creating device:\s+info: +{DEVICE}")
        for resource in ("texture", "buffer"):
            self.assertEqual(re.findall(rf"^{resource}: (.*)", report, re.MULTILINE), ["a.c.", ".cca"], report)

        on_lavapipe = self.output(program, "levels-only", **variables, **on_newest_lavapipe())
        self.assertRegex(on_lavapipe, r"Creating device:\s+info: +llvmpipe")
        for name in ("level", "tier"):
            ours, theirs = (re.findall(rf"^{name}: (\w+)$", text, re.MULTILINE)[0] for text in (report, on_lavapipe))
            self.assertGreaterEqual(int(ours, 16), int(theirs, 16), name)


if __name__ == "__main__":
    unittest.main()
