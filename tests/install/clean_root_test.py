"""Frisket on minimal Debian systems, where nothing is installed by hand. It needs root, and apt's mirror.

    clean_root_test.py Package             installs the .deb, and unpacks the tarball, on this machine's own release
    clean_root_test.py PortableOnSYSTEM    runs vkcube and an OpenGL program on this build's tarball and wheel
    clean_root_test.py ReadmeOnSYSTEM      clones the source, and runs the README's two commands

SYSTEM is Debian12, Debian13 or Unstable.
With KEEP_ROOT=FOLDER, the root is made in that new folder and stays.
"""

import os
import platform
import shlex
import shutil
import sys
import tempfile
import unittest
from pathlib import Path

sys.path[:0] = [str(Path(__file__).resolve().parents[2] / name) for name in ("tests/clients", "tests/support", "tools")]
from client import HERE as CLIENTS, SHADOW_ROW, install  # noqa: E402
from installing import (BUILDS_PORTABLY, SCENE, SMALL, make_packages, make_tarball, pictures_in,  # noqa: E402
                        publish_source, render)
from programs import SOURCE, run  # noqa: E402
from roots.debian import DebianRoot, obstacle, sources_of  # noqa: E402


class InCleanRoot:
    release = platform.freedesktop_os_release().get("VERSION_CODENAME")

    def setUp(self):
        if reason := obstacle():
            self.skipTest(reason)
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.root = DebianRoot(Path(os.environ.get("KEEP_ROOT", self.folder / "root")).resolve())
        self.assertFalse(self.root.folder.exists(), f"{self.root.folder} is there already")
        self.root.bootstrap(self.release, sources_of(self.release))
        self.home = self.root.folder / "root"


@unittest.skipUnless(platform.freedesktop_os_release()["ID"] == "debian", "the .deb is for the system that built it")
class Package(InCleanRoot, unittest.TestCase):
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


@unittest.skipUnless(BUILDS_PORTABLY, "packages for other systems are built on Debian 12")
class Portable(InCleanRoot):
    def test_the_tarball_and_the_wheel_run_vkcube_and_opengl(self):
        tarball = make_tarball(self.folder / "packages")
        for package in (tarball, *tarball.parent.glob("*.whl")):
            shutil.copy(package, self.home)
        install("libegl-dev", "libgl-dev")
        run("cc", "-o", self.home / "shadows", CLIENTS / "opengl.c", "-lEGL", "-lGL", "-lX11")
        expected = render(self.folder / "expected", SCENE)

        self.root.install("libegl1", "libgl1", "libgl1-mesa-dri", "python3-venv", "vulkan-tools", "xauth", "xvfb")
        self.assertNotIn("astcenc", self.root.output("ldconfig -p"))
        self.root.shell("""cd; mkdir tarball; tar xf frisket*.tar.gz --strip-components=1 -C tarball
                           python3 -m venv wheel; wheel/bin/pip install --quiet --no-index frisket*.whl""")
        for prefix in ("tarball", "wheel"):
            with self.subTest(prefix):
                on_frisket = f"cd; xvfb-run -a {prefix}/bin/frisket-run --require"
                self.assertIn("Frisket", self.root.output(f"{on_frisket} vkcube --c 20 2>&1"))
                report = self.root.output(f"{on_frisket} ./shadows glx")
                self.assertRegex(report, r"renderer: zink [^(]*\(Frisket")
                self.assertIn(SHADOW_ROW, report)
                gallery = f"tarball/bin/frisket-gallery render {SCENE} --stencil {SMALL}"
                self.root.shell(f"{on_frisket} {gallery} -o {prefix}")
                self.assertTrue(pictures_in(self.home / prefix) == expected)


class Readme(InCleanRoot):
    def test_the_two_commands_succeed(self):
        # With this machine's ccache, and the path that the source has here, only what has changed is compiled.
        shared = [folder for folder in map(Path, ("/root/.cache/ccache", "/root/.config/ccache")) if folder.is_dir()]
        clone = shlex.quote(str(SOURCE))
        publish_source(self.home / "frisket.git")
        self.root.install("git")
        self.root.shell(f"git clone file:///root/frisket.git {clone}; cd {clone}; tools/demo", shared)
        self.assertIn(f"{SCENE}.png", pictures_in(self.root.folder / SOURCE.relative_to("/") / "build/gallery"))
        self.root.shell(f"cd {clone}; tools/test", shared)


class PortableOnDebian12(Portable, unittest.TestCase):
    release = "bookworm"


class PortableOnDebian13(Portable, unittest.TestCase):
    release = "trixie"


class PortableOnUnstable(Portable, unittest.TestCase):
    release = "unstable"


class ReadmeOnDebian12(Readme, unittest.TestCase):
    release = "bookworm"


class ReadmeOnDebian13(Readme, unittest.TestCase):
    release = "trixie"


class ReadmeOnUnstable(Readme, unittest.TestCase):
    release = "unstable"


if __name__ == "__main__":
    unittest.main()
