"""For the tests of today's programs, which are installed in a root of Debian unstable and run there.

With ON_LAVAPIPE=1 they run on that root's lavapipe instead, which tells a fault of Frisket from one of the program.
"""

import os
import sys
import unittest
from pathlib import Path

from client import HERE, ClientTest
from programs import BUILD, SOURCE

sys.path.insert(0, str(SOURCE / "tools"))
from roots.debian import obstacle  # noqa: E402
from roots.unstable import UnstableRoot  # noqa: E402

ROOT = UnstableRoot()
IS_ON_LAVAPIPE = os.environ.get("ON_LAVAPIPE") == "1"
# How the name of the device under test begins.
DEVICE = "llvmpipe" if IS_ON_LAVAPIPE else "Frisket"
# The packages that `compile` needs.
COMPILER = ("gcc", "libc6-dev", "pkgconf")


def selecting(manifest):
    return {"VK_ICD_FILENAMES": manifest, "VK_DRIVER_FILES": manifest}


def on_newest_lavapipe():
    return selecting(ROOT.lavapipe_manifest())


class UnstableClientTest(ClientTest):
    """Its `packages` are those of unstable. Its programs see the source, the build and the test's folder."""

    @classmethod
    def setUpClass(cls):
        if reason := obstacle():
            raise unittest.SkipTest(reason)
        # With lavapipe and llvmpipe there, a program has another driver to take by mistake, as on a user's machine.
        ROOT.prepare("mesa-vulkan-drivers", *cls.packages)

    def setUp(self):
        super().setUp()
        self.variables |= on_newest_lavapipe() if IS_ON_LAVAPIPE else selecting(BUILD / "frisket_icd.json")
        self.variables["LC_ALL"] = "C.UTF-8"

    def compile(self, source, *packages):
        """Builds a C program of this folder in the root, against these packages of pkg-config."""
        program = self.folder / Path(source).stem
        flags = self.run_program("pkg-config", "--cflags", "--libs", *packages)[0].decode().split()
        self.run_program("gcc", "-Wall", "-Wextra", "-Werror", "-o", program, HERE / source,
                         *(flag.replace("-I", "-isystem", 1) if flag.startswith("-I") else flag for flag in flags))
        return program

    def command(self, *command):
        return ROOT.command(*command, shared=[BUILD])
