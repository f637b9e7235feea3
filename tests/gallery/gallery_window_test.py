"""frisket-gallery play, on an X server of the test's own."""

import ctypes
import sys
import time
import unittest

from gallery_program import BUILD, TOOLS, gallery

sys.path.insert(0, str(TOOLS.parent / "tests/clients"))
from client import ClientTest  # noqa: E402

# The clear colour of solid-geometry, and its stencil values 0 and 1.
BACKGROUND = (23, 26, 43)
STENCIL = {(0, 0, 0), (71, 157, 233)}
WIDTH, HEIGHT = 160, 90


class Window(ClientTest):
    packages = ("xvfb",)
    screen_size = (2 * WIDTH + 40, HEIGHT + 20)

    def region(self, left, right):
        screen = self.screenshot()
        return [screen[y * self.screen_size[0] + x] for y in range(HEIGHT) for x in range(left, right)]

    def wait_until(self, holds):
        give_up = time.monotonic() + 60
        while not holds():
            self.assertLess(time.monotonic(), give_up)
            time.sleep(0.05)

    def resize_the_window(self):
        xlib = ctypes.CDLL("libX11.so.6")
        xlib.XOpenDisplay.restype = ctypes.c_void_p
        xlib.XDefaultRootWindow.restype = ctypes.c_ulong
        display = ctypes.c_void_p(xlib.XOpenDisplay(self.variables["DISPLAY"].encode()))
        unused, children, count = ctypes.c_ulong(), ctypes.POINTER(ctypes.c_ulong)(), ctypes.c_uint()
        xlib.XQueryTree(display, ctypes.c_ulong(xlib.XDefaultRootWindow(display)),
                        *map(ctypes.byref, (unused, unused, children, count)))
        self.assertEqual(count.value, 1)
        xlib.XResizeWindow(display, ctypes.c_ulong(children[0]), *self.screen_size)
        xlib.XCloseDisplay(display)

    def test_a_scene_moves_beside_its_stencil_and_follows_the_windows_size(self):
        def is_background(color):
            return all(abs(ours - theirs) <= 1 for ours, theirs in zip(color, BACKGROUND))

        command = [BUILD / "frisket-gallery", "play", "solid-geometry", "--stencil", f"--size={WIDTH}x{HEIGHT}"]
        self.watch(command, lambda screen: is_background(screen[0]))
        self.wait_until(lambda: set(self.region(WIDTH, 2 * WIDTH)) == STENCIL)
        first = self.region(0, WIDTH)
        self.assertGreater(len(set(first)), 100)
        self.wait_until(lambda: self.region(0, WIDTH) != first)
        bottom_left = (self.screen_size[1] - 1) * self.screen_size[0]
        self.assertFalse(is_background(self.screenshot()[bottom_left]))
        self.resize_the_window()
        self.wait_until(lambda: is_background(self.screenshot()[bottom_left]))

    def test_playing_is_valid_and_ends_on_time(self):
        result = gallery("play", "tiny-frame", "--size=64x64", "--seconds=1", "--validate",
                         DISPLAY=self.variables["DISPLAY"])
        self.assertEqual((result.returncode, result.stderr), (0, ""))


if __name__ == "__main__":
    unittest.main()
