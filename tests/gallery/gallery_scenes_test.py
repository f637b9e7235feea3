"""Every scene on Frisket: valid, like lavapipe's, and the same with any number of threads and lanes."""

import json
import re
import tempfile
import unittest
from pathlib import Path

from gallery_program import gallery
from benchmark.drivers import PEER_MANIFESTS
from programs import LAVAPIPE, run

# Neither is a multiple of a tile or a block.
SIZE = "487x273"
SETTINGS = [{"FRISKET_THREADS": "1", "FRISKET_WIDE_SHADING": "off"},
            {"FRISKET_THREADS": "7", "FRISKET_WIDE_SHADING": "always"}, {"FRISKET_ISA": "avx2"}]
# The techniques have checks of their own, so one run that changes every setting will do.
TECHNIQUE_SETTINGS = [{"FRISKET_THREADS": "7", "FRISKET_WIDE_SHADING": "off", "FRISKET_ISA": "avx2"}]
# Z-fighting is each driver's own, and lavapipe has no depth bounds to keep counts out of the stencil.
UNLIKE_LAVAPIPE = {"decals.png", "shadows-z-fail.stencil.png"}
# This lavapipe lacks the extension that the scene needs, so it draws the same picture in another way.
STAND_INS = {"mesh-shadows": "shadow-volumes"}
# It traces no rays. clients/newest_peer_test.py compares these with a lavapipe that does.
RAY_SCENES = {"ray-shadows", "ray-mirrors"}


def lavapipe_has_depth_bounds():
    report, _ = run("vulkaninfo", VK_ICD_FILENAMES=LAVAPIPE, VK_DRIVER_FILES=LAVAPIPE)
    return re.search(rb"depthBounds += true", report) is not None


class Scenes(unittest.TestCase):
    def render(self, scene, *options, **settings):
        folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        result = gallery("render", scene, "--stencil", "--frame=7", "--size", SIZE, "-o", folder, *options, **settings)
        self.assertEqual((result.returncode, result.stderr), (0, ""))
        files = sorted(folder.iterdir())
        self.assertIn(folder / f"{scene}.png", files)
        return files

    def compare_with_lavapipe(self, scene, ours):
        if scene == "shadows-z-fail" and lavapipe_has_depth_bounds():
            return  # Mesa 26.2 has them, and with them draws this scene's shadows as noise.
        theirs = self.render(STAND_INS.get(scene, scene), manifest=PEER_MANIFESTS["lavapipe"])
        for our_file, their_file in zip(ours, theirs, strict=True):
            if our_file.name in UNLIKE_LAVAPIPE:
                continue
            result = gallery("compare", our_file, their_file)
            self.assertEqual(result.returncode, 0, f"{our_file.name} is not like lavapipe's: {result.stdout}")

    def check(self, scene, group):
        ours = self.render(scene, "--validate", FRISKET_THREADS="2")
        if scene not in RAY_SCENES:
            self.compare_with_lavapipe(scene, ours)
        for settings in TECHNIQUE_SETTINGS if group == "technique" else SETTINGS:
            for our_file, other_file in zip(ours, self.render(scene, **settings), strict=True):
                self.assertTrue(our_file.read_bytes() == other_file.read_bytes(),
                                f"{our_file.name} differs with {settings}")


for entry in json.loads(gallery("list", "--json").stdout):
    setattr(Scenes, "test_" + entry["name"].replace("-", "_"),
            lambda self, scene=entry: self.check(scene["name"], scene["group"]))

if __name__ == "__main__":
    unittest.main()
