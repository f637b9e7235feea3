"""Today's FFmpeg: its lossless codec FFV1 and its denoiser, which are compute shaders."""

import random
import statistics
import unittest

from unstable_client import DEVICE, UnstableClientTest, on_newest_lavapipe

WIDTH, HEIGHT, FRAMES = 96, 64, 2
ON_VULKAN = ("-init_hw_device", "vulkan=v", "-filter_hw_device", "v")
PLANES = 3
CLEAN = [64 if x < WIDTH // 2 else 192 for _ in range(FRAMES * PLANES * HEIGHT) for x in range(WIDTH)]
RAW = ("-f", "rawvideo", "-pix_fmt", "yuv444p")


def with_noise(levels):
    generator = random.Random(1)
    return bytes(level + generator.randint(-8, 8) for level in levels)


NOISY = with_noise(CLEAN)
FROM_STDIN = (*RAW, "-s", f"{WIDTH}x{HEIGHT}", "-i", "-")


class Ffmpeg(UnstableClientTest):
    packages = ("ffmpeg",)

    def on_cpu(self, *arguments, stdin=b""):
        return self.run_program("ffmpeg", "-y", *arguments, stdin=stdin)[0]

    def on_vulkan(self, *arguments, stdin=b"", device=DEVICE, **variables):
        stdout, log = self.run_program("ffmpeg", "-y", "-v", "verbose", *ON_VULKAN, *arguments, stdin=stdin,
                                       timeout=1200, **variables)
        self.assertIn(f"selected: {device}", log)
        return stdout

    def test_ffv1_gives_back_every_byte(self):
        video = self.folder / "video.mkv"
        for coder in ("rice", "range_tab"):
            with self.subTest(coder):
                self.on_vulkan(*FROM_STDIN, "-vf", "hwupload", "-c:v", "ffv1_vulkan", "-coder", coder, video,
                               stdin=NOISY)
                self.assertTrue(self.on_cpu("-i", video, *RAW, "-") == NOISY, "the encoder is wrong")
                # hwdownload fails unless the frames were decoded on the device.
                decoded = self.on_vulkan("-hwaccel", "vulkan", "-hwaccel_device", "v",
                                         "-hwaccel_output_format", "vulkan", "-i", video,
                                         "-vf", "hwdownload,format=yuv444p", *RAW, "-")
                self.assertTrue(decoded == NOISY, "the decoder is wrong")

    def test_nlmeans_removes_noise_as_on_lavapipe(self):
        def denoised(**arguments):
            return self.on_vulkan(*FROM_STDIN, "-vf", "hwupload,nlmeans_vulkan=s=10:p=3:r=5,hwdownload,format=yuv444p",
                                  *RAW, "-", stdin=NOISY, **arguments)

        def errors(got, wanted):
            return [abs(a - b) for a, b in zip(got, wanted, strict=True)]
        ours = denoised()
        self.assertLess(statistics.mean(errors(ours, CLEAN)), statistics.mean(errors(NOISY, CLEAN)) / 2)
        self.assertLessEqual(max(errors(ours, denoised(device="llvmpipe", **on_newest_lavapipe()))), 1)


if __name__ == "__main__":
    unittest.main()
