"""Godot, Blender and Qt Quick, each with a small scene whose picture follows from its geometry."""

import math
import unittest

from client import HERE, read_ppm, sketch
from unstable_client import DEVICE, UnstableClientTest

SIDE = 64
PRIMARIES = {"r": (255, 0, 0), "g": (0, 255, 0), "b": (0, 0, 255)}


class SceneTest(UnstableClientTest):
    def setUp(self):
        super().setUp()
        self.picture = self.folder / "picture.ppm"

    def check_picture(self, palette, letter_at, margin):
        """`letter_at` takes pixels from the centre, right and down. Within `margin` of an edge, anything will do."""
        rows = [sketch(row, palette) for row in read_ppm(self.picture)]
        self.assertEqual([len(row) for row in rows], [SIDE] * SIDE)
        checked = set()
        for y, row in enumerate(rows):
            for x, letter in enumerate(row):
                nearby = {letter_at(x + 0.5 - SIDE / 2 + right, y + 0.5 - SIDE / 2 + down)
                          for right in (-margin, 0, margin) for down in (-margin, 0, margin)}
                if len(nearby) == 1:
                    self.assertEqual({letter}, nearby, "\n".join([f"at {x}, {y} of", *rows]))
                    checked |= nearby
        self.assertEqual(checked, set(palette))


class Godot(SceneTest):
    packages = ("godot",)

    def test_a_stencil_outline_surrounds_its_object(self):
        (self.folder / "project.godot").write_text(
            f"config_version=5\n[display]\nwindow/size/viewport_width={SIDE}\nwindow/size/viewport_height={SIDE}\n")
        for method, name in (("forward_plus", r"Forward\+"), ("mobile", "Forward Mobile")):
            with self.subTest(method):
                self.picture.unlink(missing_ok=True)
                log = self.output("godot", "--path", self.folder, "--rendering-driver", "vulkan", "--rendering-method",
                                  method, "--audio-driver", "Dummy", "--script", HERE / "godot_outline.gd")
                self.assertRegex(log, f"Vulkan .* - {name} - Using Device .*{DEVICE}")
                self.check_picture(PRIMARIES, lambda x, y: "r" if math.hypot(x, y) < 16 else
                                   "g" if math.hypot(x, y) < 24 else "b", margin=0.25)


class Blender(SceneTest):
    packages = ("blender",)

    def test_eevee_lights_a_plate_and_casts_its_shadow(self):
        log = self.output("blender", "--background", "--factory-startup", "--gpu-backend", "vulkan",
                          "--python-exit-code", "1", "--python", HERE / "blender_shadow.py", "--", self.picture,
                          timeout=1200)
        self.assertIn(f"device: VULKAN {DEVICE}", log)
        half = 188  # 0.5 in sRGB
        self.check_picture({"r": (half, 0, 0), "w": (half, half, half), "#": (0, 0, 0)},
                           lambda x, y: "w" if abs(y) > 8 or not -24 < x < 8 else "r" if x > -8 else "#", margin=2)


class QtQuick(SceneTest):
    packages = ("qml-qt6", "qml6-module-qtquick", "qt6-qpa-plugins")

    def test_a_rotated_item_clips_its_child(self):
        log = self.output("qml6", HERE / "qt_clip.qml", "--", self.picture, QSG_RHI_BACKEND="vulkan", QSG_INFO="1",
                          QT_FORCE_STDERR_LOGGING="1", timeout=20)
        self.assertRegex(log, rf"Physical device 0: '{DEVICE}.*\n.*using this physical device")
        self.check_picture({letter: PRIMARIES[letter] for letter in "rb"},
                           lambda x, y: "r" if abs(x) + abs(y) < 24 else "b", margin=0.25)


if __name__ == "__main__":
    unittest.main()
