"""tools/setup on other systems, which a stand-in for apt and dpkg plays."""

import os
import tempfile
import unittest
from pathlib import Path

from programs import SOURCE, run

# The system is a folder: `installed` and `unknown` name packages, and `updated` exists once apt has its lists.
STAND_IN = r"""#!/bin/bash
cd "$(dirname "$0")"
last=${*: -1}
case "${0##*/} $*" in
    sudo*) exec "$@" ;;
    dpkg-query*) sed 's/^/installed /' installed ;;
    "apt-cache depends"*) [ -e updated ] && echo "  Depends: llvm-$DEFAULT_LLVM-dev" ;;
    "apt-cache policy"*) [ -e updated ] && ! grep -qx -- "$last" unknown && echo "  Candidate: 1.0" ;;
    "apt-get indextargets"*) [ ! -e updated ] || echo "Identifier: Packages" ;;
    "apt-get update"*) echo once >> updated ;;
    "apt-get install"*) printf '%s\n' "$@" | grep -qxFf unknown && exit 100; printf '%s\n' "$@" >> installed ;;
esac
"""


class Setup(unittest.TestCase):
    def system(self, default_llvm, installed=(), unknown=()):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        for program in ("apt-cache", "apt-get", "dpkg-query", "sudo"):
            (self.folder / program).write_text(STAND_IN)
            (self.folder / program).chmod(0o755)
        for name, packages in {"installed": installed, "unknown": unknown}.items():
            (self.folder / name).write_text("".join(f"{package}\n" for package in packages))
        self.default_llvm = default_llvm

    def setup(self):
        """Returns its complaints."""
        return run(SOURCE / "tools/setup", PATH=f"{self.folder}:{os.environ['PATH']}", DEFAULT_LLVM=self.default_llvm,
                   FRISKET_HEADERS_DIR=self.folder)[1]

    def installed(self, *prefixes):
        return {name for name in (self.folder / "installed").read_text().split() if name.startswith(prefixes)}

    def test_llvm_is_the_systems_own_unless_that_is_too_old(self):
        for default, taken in [(14, 19), (21, 21)]:
            self.system(default)
            self.assertEqual(self.setup(), "")
            self.assertEqual(self.installed("clang", "llvm", "libclang", "chromium"),
                             {f"clang-{taken}", f"llvm-{taken}-dev", f"libclang-rt-{taken}-dev", "chromium"})

    def test_an_llvm_that_is_installed_is_kept(self):
        self.system(21, installed=["llvm-18-dev", "llvm-23-dev"])
        self.setup()
        self.assertEqual(self.installed("clang", "llvm"), {"llvm-18-dev", "llvm-23-dev", "clang-23"})

    def test_without_a_package_of_chromium_it_says_what_to_do_and_goes_on(self):
        self.system(18, unknown=["chromium"])
        self.assertRegex(self.setup(), "no package chromium.*skipped unless")
        self.assertEqual(self.installed("cmake", "chromium"), {"cmake"})
        self.assertEqual(self.setup(), "")
        self.assertEqual((self.folder / "updated").read_text(), "once\n")

    def test_any_other_package_that_is_lacking_is_named(self):
        self.system(18, unknown=["clang-19", "mold"])
        with self.assertRaisesRegex(AssertionError, "(?s)do not have: clang-19 mold\n.*universe.*noble-updates"):
            self.setup()


if __name__ == "__main__":
    unittest.main()
