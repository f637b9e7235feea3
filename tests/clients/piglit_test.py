"""Piglit through Zink: Frisket passes whatever lavapipe passes."""

import bz2
import json
import unittest

from client import ON_LAVAPIPE, ZINK, ClientTest


def parts_of(test):
    return {name: result for name, result in test["subtests"].items() if name != "__type__"}


class Piglit(ClientTest):
    packages = ("libgl1-mesa-dri", "mesa-utils", "piglit")
    screen_size = (1280, 1024)

    def names(self, *filters):
        return sorted(self.output("piglit", "print-cmd", "--format", "{name}", *filters, "quick_gl").splitlines())

    def results(self, label, names, **variables):
        """One at a time: side by side on one display, tests fail at random."""
        chosen, folder = self.folder / f"{label}.txt", self.folder / label
        chosen.write_text("".join(f"{name}\n" for name in names))
        self.output("piglit", "run", "-1", "--log-level", "dummy", "--timeout", "120", "--test-list", chosen,
                    "quick_gl", folder, timeout=3000, PIGLIT_PLATFORM="glx", **ZINK, **variables)
        tests = json.loads(bz2.decompress((folder / "results.json.bz2").read_bytes()))["tests"]
        return {(name, part): result for name, test in tests.items()
                for part, result in (parts_of(test) or {"": test["result"]}).items()}

    def check(self, names, least_passes):
        self.assertIn("zink (Frisket", self.output("glxinfo", "-B", **ZINK))
        ours = self.results("frisket", names)
        passes = list(ours.values()).count("pass")
        print(f"{passes} of {len(ours)} pass")
        doubtful = sorted({name for (name, _), result in ours.items() if result != "pass"})
        theirs = self.results("lavapipe", doubtful, **ON_LAVAPIPE) if doubtful else {}
        self.assertEqual([key for key, result in theirs.items() if result == "pass" != ours.get(key)], [])
        # Some tests crash in Zink, on any driver.
        self.assertEqual([key for key, result in ours.items() if result == "crash" != theirs.get(key)], [])
        self.assertGreaterEqual(passes, least_passes)

    def test_stencil_occlusion_and_conditional_rendering(self):
        self.check(self.names("-t", "stencil|occlusion|conditional_render"), 353)

    def test_one_in_twenty_of_all(self):
        self.check(self.names()[::20], 200)


if __name__ == "__main__":
    unittest.main()
