"""Another build, in another folder, gives the same tarball and wheel."""

import os
import tempfile
import unittest
from pathlib import Path

from installing import HEADERS, make_tarball, publish_source
from programs import run


def checksums_in(folder):
    return {file.name: file.read_text() for pattern in ("*.tar.gz.sha256", "*.whl.sha256")
            for file in folder.glob(pattern)}


class Reproducible(unittest.TestCase):
    def test_a_clone_gives_the_packages_of_this_build(self):
        folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        ours = checksums_in(make_tarball(folder / "packages").parent)
        self.assertEqual(len(ours), 2)

        self.addCleanup(os.umask, os.umask(0o077))
        publish_source(folder / "frisket.git")
        clone = folder / "a/folder/of/another/length"
        run("git", "clone", "--quiet", folder / "frisket.git", clone)
        # Unstable's headers, which the clone would fetch, may have changed since this build did.
        run(clone / "tools/package", timeout=None, FRISKET_HEADERS_DIR=HEADERS, CCACHE_DISABLE=1, TZ="Asia/Tokyo")
        self.assertEqual(checksums_in(clone / "build/packages"), ours)


if __name__ == "__main__":
    unittest.main()
