"""OpenSCAD's preview, which does solid geometry in the stencil buffer."""

import unittest

from client import ON_LAVAPIPE, ZINK, ClientTest
from programs import BUILD

MODEL = """
difference() {
    intersection() { cube(20, center = true); sphere(13, $fn = 48); }
    for (turn = [[0, 0, 0], [90, 0, 0], [0, 90, 0]]) rotate(turn) cylinder(h = 30, r = 6, center = true, $fn = 32);
}
"""


class OpenScad(ClientTest):
    packages = ("libgl1-mesa-dri", "openscad")

    def preview(self, name, model, **variables):
        source, picture = self.folder / f"{name}.scad", self.folder / f"{name}.png"
        source.write_text(model)
        self.output("openscad", "-o", picture, "--preview", "--camera=0,0,0,55,0,25,70", source, **ZINK, **variables)
        return picture

    def test_the_preview_matches_lavapipes(self):
        self.assertRegex(self.output("openscad", "--info", **ZINK), r"GL Renderer: zink \(Frisket")
        ours = self.preview("frisket", MODEL)
        self.output(BUILD / "frisket-gallery", "compare", ours, self.preview("lavapipe", MODEL, **ON_LAVAPIPE))
        with self.assertRaises(AssertionError, msg="the comparison does not notice a hole"):
            self.output(BUILD / "frisket-gallery", "compare", ours, self.preview("solid", MODEL.replace("= 6", "= 1")))


if __name__ == "__main__":
    unittest.main()
