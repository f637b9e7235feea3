"""The tarball and the wheel of AArch64."""

import sys
import tempfile
import unittest
from pathlib import Path

from programs import SOURCE, run

sys.path[:0] = [str(SOURCE / "tests" / folder) for folder in ("gallery", "install")]
from installing import BUILDS_PORTABLY, NOTHING_TOO_NEW, SCENE, VERSION, make_tarball, too_new_versions  # noqa: E402
from scene_hashes import committed, render, using  # noqa: E402


class Tarball(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.folder = Path(cls.enterClassContext(tempfile.TemporaryDirectory()))
        run("tar", "--extract", "--file", make_tarball(cls.folder), "--directory", cls.folder)
        cls.prefix = cls.folder / f"frisket-{VERSION}-linux-aarch64"

    @unittest.skipUnless(BUILDS_PORTABLY, "packages for older systems are built on Debian 12")
    def test_it_needs_only_glibc_2_34_and_the_cpp_library_of_that_age(self):
        self.assertEqual(too_new_versions(self.prefix), NOTHING_TOO_NEW)
        self.assertEqual([wheel.name for wheel in self.folder.glob("*.whl")],
                         [f"frisket-{VERSION}-py3-none-manylinux_2_34_aarch64.whl"])

    def test_its_driver_draws_the_pixels_of_x86(self):
        hashes, _ = render(SCENE, through=["qemu-aarch64"], FRISKET_CACHE_DIR="off",
                           **using(self.prefix / "share/vulkan/icd.d/frisket_icd.json"))
        self.assertEqual(hashes, {SCENE: committed()[SCENE]})

    def test_it_has_the_licences_of_the_sysroots_packages(self):
        packages = {file.parent.name for file in self.prefix.glob("share/doc/frisket/licences/*/copyright")}
        self.assertLessEqual({"libastcenc-dev", "libhwy-dev", "libpng-dev", "llvm-19-dev", "Vulkan-Headers"}, packages)


if __name__ == "__main__":
    unittest.main()
