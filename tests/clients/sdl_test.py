"""SDL 3's GPU API, which wants a conformant driver."""

import unittest

from client import SHADOW_ROW
from programs import BUILD, run
from unstable_client import COMPILER, DEVICE, IS_ON_LAVAPIPE, UnstableClientTest

SHADERS = {
    "strip.vert": """#version 450
        layout(set = 1, binding = 0) uniform Strip { float from, to, depth; };
        void main() {
            gl_Position = vec4((gl_VertexIndex % 2 == 0 ? from : to) / 16 - 1, gl_VertexIndex < 2 ? -1 : 1, depth, 1);
        }""",
    "white.frag": """#version 450
        layout(location = 0) out vec4 color;
        void main() { color = vec4(1); }""",
}


class SdlGpu(UnstableClientTest):
    packages = (*COMPILER, "libsdl3-dev")

    def setUp(self):
        super().setUp()
        self.shadows = [self.compile("sdl_gpu.c", "sdl3")]
        for name, source in SHADERS.items():
            (self.folder / name).write_text(source)
            self.shadows.append(self.folder / f"{name}.spv")
            run("glslangValidator", "-V", "-o", self.shadows[-1], self.folder / name)

    def test_it_draws_two_sided_stencil_shadows(self):
        report = self.output(*self.shadows, FRISKET_CLAIM_CONFORMANCE="on")
        self.assertIn(f"device: {DEVICE}", report)
        self.assertIn(SHADOW_ROW, report)

    @unittest.skipIf(IS_ON_LAVAPIPE, "frisket-run selects Frisket")
    def test_frisket_run_names_the_flag_that_it_needs(self):
        with self.assertRaisesRegex(AssertionError, "(?s)SDL failed.*made a device.*--claim-conformance"):
            self.output(BUILD / "frisket-run", *self.shadows)
        self.assertIn(SHADOW_ROW, self.output(BUILD / "frisket-run", "--require", "--claim-conformance", *self.shadows))


if __name__ == "__main__":
    unittest.main()
