"""Every tool answers --help and --version, from any folder."""

import os
import re
import unittest

from programs import BUILD, SOURCE, run

VERSION = (SOURCE / "VERSION").read_text().strip()
TOOLS = {f"tools/{file.name}": file for file in (SOURCE / "tools").iterdir()
         if file.is_file() and os.access(file, os.X_OK)}
TOOLS |= {name: BUILD / name for name in ("frisket-run", "frisket-inspect", "frisket-gallery", "frisket-patterns")}


class Tools(unittest.TestCase):
    def answers(self, option):
        self.assertLessEqual({"tools/bench", "tools/cts", "tools/setup"}, set(TOOLS))
        for name, file in TOOLS.items():
            stdout, stderr = run("env", "--chdir=/", file, option)
            self.assertEqual(stderr, "", name)
            yield name, stdout.decode()

    def test_help(self):
        for name, text in self.answers("--help"):
            # Newer releases of CLI11 begin the line with the name.
            self.assertRegex(text, rf"[Uu]sage: {name}|\n{name} \[OPTIONS\]")

    def test_version(self):
        for name, text in self.answers("--version"):
            self.assertEqual(text, f"{name} {VERSION}\n")

    def test_an_unknown_option_is_refused(self):
        for name, file in TOOLS.items():
            with self.assertRaisesRegex(AssertionError, r"(?s)status [12]\n.*(usage|--help)", msg=name):
                run(file, "--no-such-option")

    def test_the_driver_has_the_same_version(self):
        summary, _ = run("vulkaninfo", "--summary")
        self.assertRegex(summary.decode(), rf"driverVersion += {re.escape(VERSION)}\n")


if __name__ == "__main__":
    unittest.main()
