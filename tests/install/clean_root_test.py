"""Frisket on a minimal Debian 12, where nothing is installed by hand. It needs root, and apt's mirror.

    clean_root_test.py Package    installs the .deb, and unpacks the tarball
    clean_root_test.py Readme     clones the source, and runs the README's two commands: as long as a cold tools/test

With KEEP_ROOT=FOLDER, the root is made in that new folder and stays.
"""

import os
import shutil
import sys
import tempfile
import unittest
from pathlib import Path

sys.path[:0] = [str(Path(__file__).resolve().parents[2] / folder) for folder in ("tests/support", "tools")]
from installing import SCENE, SMALL, make_packages, pictures_in, publish_source, render  # noqa: E402
from roots.debian import DebianRoot, machine_sources, obstacle  # noqa: E402

RELEASE = "bookworm"


class InCleanRoot(unittest.TestCase):
    def setUp(self):
        if reason := obstacle():
            self.skipTest(reason)
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.root = DebianRoot(Path(os.environ.get("KEEP_ROOT", self.folder / "root")).resolve())
        self.assertFalse(self.root.folder.exists(), f"{self.root.folder} is there already")
        self.root.bootstrap(RELEASE, {suite: address for suite, address in machine_sources().items()
                                      if suite.startswith(RELEASE)})
        self.home = self.root.folder / "root"


class Package(InCleanRoot):
    def test_each_package_renders_a_scene(self):
        for package in make_packages(self.folder / "packages"):
            shutil.copy(package, self.home)
        expected = render(self.folder / "expected", SCENE)
        arguments = f"render {SCENE} --stencil {SMALL} -o"

        self.root.install("libvulkan1", "libxcb1")
        self.assertNotRegex(self.root.output("ldconfig -p"), "astcenc|hwy|LLVM|png")
        self.root.shell(f"""mkdir ~/'any folder'; cd ~/'any folder'; tar xf ../frisket*.tar.gz --strip-components=1
                            bin/frisket-run bin/frisket-gallery {arguments} ~/from-tarball""")
        self.assertTrue(pictures_in(self.home / "from-tarball") == expected)
        self.root.shell("rm -r ~/'any folder' ~/.cache; apt-get purge -y -qq --autoremove libvulkan1 libxcb1")

        self.root.install(*(f"/root/{deb.name}" for deb in self.home.glob("frisket*.deb")))
        self.assertNotRegex(self.root.output("ldconfig -p"), "LLVM")
        self.root.shell(f"frisket-gallery {arguments} ~/from-deb")
        self.assertTrue(pictures_in(self.home / "from-deb") == expected)
        self.root.shell(f"cd; frisket-inspect -- frisket-gallery {arguments} inspected; test -s frisket-report.html")

        self.root.shell("apt-get purge -y -qq frisket")
        self.assertEqual(self.root.output("find /usr /etc -iname '*frisket*'"), "")


class Readme(InCleanRoot):
    def test_the_two_commands_succeed(self):
        publish_source(self.home / "frisket.git")
        self.root.install("git")
        self.root.shell("cd; git clone file:///root/frisket.git; cd frisket; tools/demo")
        self.assertIn(f"{SCENE}.png", pictures_in(self.home / "frisket/build/gallery"))
        self.root.shell("cd ~/frisket; tools/test")


if __name__ == "__main__":
    unittest.main()
