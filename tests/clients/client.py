"""What the tests of real programs share: installing them, an X server of their own, and its screen."""

import os
import struct
import subprocess
import tempfile
import time
import unittest
from pathlib import Path

from programs import LAVAPIPE, SOURCE, environment, run

HERE = Path(__file__).resolve().parent
SCREEN = 512
ZINK = {"LIBGL_ALWAYS_SOFTWARE": "1", "MESA_LOADER_DRIVER_OVERRIDE": "zink"}
ON_LAVAPIPE = {"VK_ICD_FILENAMES": str(LAVAPIPE), "VK_DRIVER_FILES": str(LAVAPIPE)}
# What the programs that draw shadow_scene.h must print.
SHADOW_ROW = "row: " + "." * 4 + "#" * 8 + "." * 20


def install(*packages):
    subprocess.run([SOURCE / "tools/setup", *packages], check=True)


def read_ppm(file):
    """The rows of a binary PPM file, from the top, as lists of (red, green, blue)."""
    data = file.read_bytes()
    width, height = map(int, data.split(maxsplit=3)[1:3])
    pixels = list(struct.iter_unpack("3B", data[-3 * width * height:]))
    return [pixels[start:start + width] for start in range(0, len(pixels), width)]


def sketch(pixels, palette, tolerance=8):
    """A letter for each pixel: that of the colour in `palette` that it is close to, else "?"."""
    def letter(pixel):
        return next((name for name, color in palette.items()
                     if all(abs(got - wanted) <= tolerance for got, wanted in zip(pixel, color))), "?")
    return "".join(map(letter, pixels))


class ClientTest(unittest.TestCase):
    packages = ()
    screen_size = (SCREEN, SCREEN)

    @classmethod
    def setUpClass(cls):
        install(*cls.packages)

    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        reader, writer = os.pipe()
        self.start("Xvfb", "-displayfd", str(writer), "-screen", "0", "{}x{}x24".format(*self.screen_size),
                   "-fbdir", self.folder, "-nolisten", "tcp", "-noreset", "-nocursor",
                   pass_fds=[writer], stderr=subprocess.DEVNULL)
        os.close(writer)
        with os.fdopen(reader) as stream:
            number = stream.readline().strip()
        self.assertTrue(number, "Xvfb did not start")
        self.variables = {"DISPLAY": f":{number}", "XDG_RUNTIME_DIR": self.folder, "HOME": self.folder}

    def start(self, *command, stdout=subprocess.DEVNULL, **arguments):
        process = subprocess.Popen(command, stdout=stdout, **arguments)
        self.addCleanup(process.wait)
        self.addCleanup(process.terminate)
        return process

    def command(self, *command):
        """The command line that runs a program where this test has installed it."""
        return command

    def run_program(self, *command, **variables):
        """Its stdout as bytes, and its stderr as text. It must succeed."""
        return run(*self.command(*command), **{**self.variables, **variables})

    def output(self, *command, **variables):
        """All that a program prints. It must succeed."""
        stdout, stderr = self.run_program(*command, **variables)
        return stdout.decode(errors="replace") + stderr

    def screenshot(self):
        """Xvfb keeps its screen as an XWD file: a header, a colour map, then 32-bit pixels."""
        data = (self.folder / "Xvfb_screen0").read_bytes()
        header = struct.unpack_from(">25I", data)
        start = header[0] + 12 * header[19]
        pixels = struct.iter_unpack("4B", data[start:start + 4 * self.screen_size[0] * self.screen_size[1]])
        return [(red, green, blue) for blue, green, red, _ in pixels]

    def watch(self, command, find, then_end=False, **variables):
        """Starts a program, and gives the first true result of `find` on the screen, and what it has printed."""
        log = self.folder / "log"
        with log.open("wb") as stream:
            program = self.start(*self.command(*command), stdout=stream, stderr=stream,
                                 env=environment(**{**self.variables, **variables}))
        give_up = time.monotonic() + 120
        while not (found := find(self.screenshot())):
            self.assertIsNone(program.poll(), f"{command[0]} ended\n{log.read_text()}")
            self.assertLess(time.monotonic(), give_up, "the expected picture did not appear")
            time.sleep(0.1)
        if then_end:
            program.terminate()
            program.wait()
        return found, log.read_text()
