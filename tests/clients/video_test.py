"""FFmpeg's Vulkan filters, and mpv."""

import re
import unittest

from client import ON_LAVAPIPE, ClientTest
from programs import run

SIDE = 64
STEP = f"color=black:{SIDE}x{SIDE},format=rgba,geq=r=255*gte(X\\,32):g=4*Y:b=0:a=255"


class Video(ClientTest):
    packages = ("ffmpeg", "mpv", "vulkan-tools")

    def filtered(self, name, device="Frisket", **variables):
        """The bytes of a step in red and a ramp in green, after a filter."""
        pixels, log = run("ffmpeg", "-v", "verbose", "-init_hw_device", "vulkan=v", "-filter_hw_device", "v",
                          "-f", "lavfi", "-i", STEP, "-vf", f"format=rgba,hwupload,{name}hwdownload,format=rgba",
                          "-frames:v", "1", "-f", "rawvideo", "-", **self.variables, **variables)
        self.assertIn(f"selected: {device}", log)
        return pixels

    def test_ffmpeg_keeps_a_frame_that_it_only_moves(self):
        self.assertEqual(list(self.filtered("")),
                         [byte for y in range(SIDE) for x in range(SIDE) for byte in (255 * (x >= 32), 4 * y, 0, 255)])

    def test_ffmpeg_filters_as_on_lavapipe(self):
        for name in ("gblur_vulkan=sigma=2,", "avgblur_vulkan,", "flip_vulkan,", "scale_vulkan=96:48,"):
            with self.subTest(name):
                ours, theirs = self.filtered(name), self.filtered(name, "llvmpipe", **ON_LAVAPIPE)
                self.assertTrue(ours != self.filtered(""))
                self.assertLessEqual(max(abs(a - b) for a, b in zip(ours, theirs, strict=True)), 2)

    def test_mpv_shows_a_frame(self):
        name = re.search(r"deviceName += (Frisket.*)", self.output("vulkaninfo", "--summary"))[1]

        def orange(screen):
            return sum(abs(red - 255) + abs(green - 128) + blue < 12 for red, green, blue in screen) > 200 * 150
        _, log = self.watch(["mpv", "--no-config", "--msg-level=vo=v", "--vo=gpu-next", "--gpu-api=vulkan",
                             "--gpu-context=x11vk", f"--vulkan-device={name}",
                             "av://lavfi:color=0xff8000:256x192"], orange)
        self.assertIn(f"Device Name: {name}", log)


if __name__ == "__main__":
    unittest.main()
