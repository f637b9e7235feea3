"""vulkaninfo and vkcube, on an X server or a Wayland compositor of the test's own."""

import re
import shutil
import subprocess
import time
import unittest

from client import SCREEN, ClientTest
from programs import environment, run

WINDOW = 300
BACKGROUND = (51, 51, 51)
# The loader warns when the environment adds or disables a layer.
LAYER_NOTICE = re.compile(r"adding layers|forced disabled", re.IGNORECASE)


def window_on(screen):
    """The pixels of vkcube's window, once its first and last have the background's colour."""
    if BACKGROUND not in screen:
        return None
    corner = screen.index(BACKGROUND)
    rows = range(corner, corner + WINDOW * SCREEN, SCREEN)
    pixels = [pixel for row in rows for pixel in screen[row:row + WINDOW]]
    return pixels if pixels[-1] == BACKGROUND else None


class VulkanTools(ClientTest):
    def test_the_device_poses_only_as_what_it_is_asked_to(self):
        def identity(**settings):
            summary, _ = run("vulkaninfo", "--summary", **settings)
            return re.findall(r"(?:deviceType|conformanceVersion) += (?:PHYSICAL_DEVICE_TYPE_)?(\S+)", summary.decode())

        self.assertEqual(identity(), ["CPU", "0.0.0.0"])
        self.assertEqual(identity(FRISKET_DEVICE_TYPE="discrete"), ["DISCRETE_GPU", "0.0.0.0"])
        self.assertEqual(identity(FRISKET_CLAIM_CONFORMANCE="on"), ["CPU", "1.4.0.0"])

    def test_the_device_reports_an_older_version_if_asked_to(self):
        def version(**settings):
            summary, _ = run("vulkaninfo", "--summary", **settings)
            return re.findall(r"apiVersion += (\d+\.\d+)\.", summary.decode())

        self.assertEqual(version(), ["1.4"])
        self.assertEqual(version(FRISKET_API_VERSION="1.3"), ["1.3"])

    def test_vulkaninfo_is_clean(self):
        stdout, stderr = run("vulkaninfo", "--show-formats", VK_INSTANCE_LAYERS="VK_LAYER_KHRONOS_validation",
                             **self.variables)
        report = stdout.decode()
        self.assertEqual([line for line in stderr.splitlines() if not LAYER_NOTICE.search(line)], [])
        self.assertNotRegex(report, r"VUID|Validation (Error|Warning)")
        for line in [r"deviceName += Frisket", r"deviceType += PHYSICAL_DEVICE_TYPE_CPU", r"apiVersion += 1\.4\.",
                     r"conformanceVersion:\s+major += 0", r"VK_KHR_xcb_surface", r"VK_KHR_xlib_surface",
                     r"VK_EXT_headless_surface", r"PRESENT_MODE_FIFO_KHR"]:
            self.assertRegex(report, line)

    def test_vkcube_is_clean_under_validation(self):
        stdout, stderr = run("vkcube", "--validate", "--c", "10", **self.variables)
        self.assertNotRegex(stdout.decode() + stderr, r"(?i)error|VUID")

    def test_vkcube_is_clean_on_wayland(self):
        variables = {"XDG_RUNTIME_DIR": self.folder, "WAYLAND_DISPLAY": "test"}
        weston = self.start("weston", "--backend=headless-backend.so", "--shell=kiosk-shell.so", "--use-pixman",
                            "--no-config", "--socket=test", env=environment(**variables), stderr=subprocess.DEVNULL)
        while not (self.folder / "test").exists():
            self.assertIsNone(weston.poll(), "Weston did not start")
            time.sleep(0.05)
        # Debian 12 has a program for each window system.
        vkcube = ["vkcube-wayland"] if shutil.which("vkcube-wayland") else ["vkcube", "--wsi", "wayland"]
        stdout, stderr = run(*vkcube, "--validate", "--c", "10", WAYLAND_DEBUG="client", **variables)
        self.assertNotRegex(stdout.decode() + stderr, r"(?i)error|VUID")
        self.assertEqual(stderr.count(".attach(wl_buffer"), 10)

    def test_vkcube_shows_its_textured_cube(self):
        pixels, _ = self.watch(["vkcube", "--width", str(WINDOW), "--height", str(WINDOW)], window_on)
        on_cube = [pixel for pixel in pixels if pixel != BACKGROUND]
        self.assertEqual(set(pixels[:WINDOW]), {BACKGROUND})
        self.assertTrue(0.15 < len(on_cube) / len(pixels) < 0.6, len(on_cube))
        # The texture is a grey face with a teal logo, whose filtered edges give many shades.
        teal = [(red, green, blue) for red, green, blue in on_cube if min(green, blue) > red + 20]
        self.assertTrue(0.05 < len(teal) / len(on_cube) < 0.9, len(teal))
        self.assertGreater(len(set(on_cube)), 300)


if __name__ == "__main__":
    unittest.main()
