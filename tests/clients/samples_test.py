"""Sascha Willems's samples of mesh shaders, ray queries and ray-tracing pipelines, against the newest lavapipe.

No distribution packages them. Build https://github.com/SaschaWillems/Vulkan, and name its bin/ in VULKAN_SAMPLES.
"""

import os
import unittest
from pathlib import Path

from client import SCREEN
from programs import BUILD
from unstable_client import DEVICE, ROOT, UnstableClientTest, on_newest_lavapipe

PROGRAMS = Path(os.environ.get("VULKAN_SAMPLES", "")).resolve()
SAMPLES = ("meshshader", "rayquery", "raytracingbasic", "raytracingcallable", "raytracingintersection",
           "raytracingpositionfetch", "raytracingreflections", "raytracingsbtdata", "raytracingshadows")
# Each sample comes compiled by glslang, DXC and Slang.
LANGUAGES = ("glsl", "hlsl", "slang")
# The gallery's tolerance (tools/gallery/picture.h), in steps of an 8-bit channel.
MAX_MEAN_LEVELS, OUTLIER_LEVELS, MAX_OUTLIER_SHARE = 1.0, 16, 0.005


def checkout():
    return next(folder for folder in PROGRAMS.parents if (folder / "shaders/glsl").is_dir())


@unittest.skipUnless(os.environ.get("VULKAN_SAMPLES"),
                     "set VULKAN_SAMPLES to the build/bin of a checkout of github.com/SaschaWillems/Vulkan")
class Samples(UnstableClientTest):
    packages = ("libxcb1",)

    def command(self, *command):
        return ROOT.command(*command, shared=[BUILD, checkout()])

    def picture(self, sample, language, **variables):
        """As a benchmark, a sample has no overlay and draws one frame again and again."""
        screens = [None]

        def steady(pixels):
            screens.append(pixels)
            return len(set(pixels)) > 1 and pixels == screens[-2] and pixels

        self.assertEqual(len(set(self.screenshot())), 1, "the last sample's window is still there")
        return self.watch([PROGRAMS / sample, "--benchmark", "--benchruntime", "600", "--shaders", language,
                           "--width", str(SCREEN), "--height", str(SCREEN), "--resourcepath", checkout()],
                          steady, then_end=True, **variables)[0]

    def check(self, sample, language):
        shaders = [file.read_bytes() for file in (checkout() / "shaders" / language / sample).glob("*.spv")]
        if not shaders:
            self.skipTest(f"{sample} has no shaders in {language}")
        if any(b"SPV_NV_ray_tracing" in shader for shader in shaders):
            self.skipTest(f"{sample} has shaders for VK_NV_ray_tracing, which it does not enable")
        self.assertIn(DEVICE, self.output(PROGRAMS / sample, "--listgpus", "--benchmark", "--benchwarmup", "0",
                                          "--benchmarkframes", "1", "--width", "16", "--height", "16",
                                          "--resourcepath", checkout()))
        ours, theirs = self.picture(sample, language), self.picture(sample, language, **on_newest_lavapipe())
        levels = [[abs(a - b) for a, b in zip(*pair)] for pair in zip(ours, theirs)]
        self.assertLessEqual(sum(map(sum, levels)) / (3 * len(levels)), MAX_MEAN_LEVELS)
        self.assertLessEqual(sum(max(pixel) > OUTLIER_LEVELS for pixel in levels) / len(levels), MAX_OUTLIER_SHARE)


for name in SAMPLES:
    for source in LANGUAGES:
        setattr(Samples, f"test_{name}_{source}", lambda self, case=(name, source): self.check(*case))

if __name__ == "__main__":
    unittest.main()
