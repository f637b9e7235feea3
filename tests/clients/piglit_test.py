"""Piglit through the Zink of Debian 12 and that of unstable: Frisket passes whatever that system's lavapipe passes."""

import bz2
import json
import re
import unittest

from client import ON_LAVAPIPE, ZINK, ClientTest
from programs import SOURCE
from unstable_client import UnstableClientTest, on_newest_lavapipe


def parts_of(test):
    return {name: result for name, result in test["subtests"].items() if name != "__type__"}


def claimed_passes(pattern):
    """The figure that the manual gives, so that the two cannot part."""
    return int(re.search(pattern, (SOURCE / "docs/clients.md").read_text())[1].replace(",", ""))


class Piglit:
    packages = ("libgl1-mesa-dri", "mesa-utils", "piglit")
    screen_size = (1280, 1024)
    faulty_tests = ()

    def names(self, *filters):
        listing, _ = self.run_program("piglit", "print-cmd", "--format", "{name}", *filters, "quick_gl")
        return sorted(listing.decode().splitlines())

    def results(self, label, names, **variables):
        """One at a time: side by side on one display, tests fail at random."""
        chosen, folder = self.folder / f"{label}.txt", self.folder / label
        chosen.write_text("".join(f"{name}\n" for name in names))
        self.output("piglit", "run", "-1", "--log-level", "dummy", "--timeout", "120", "--test-list", chosen,
                    "quick_gl", folder, timeout=3000, PIGLIT_PLATFORM="glx", **ZINK, **variables)
        tests = json.loads(bz2.decompress((folder / "results.json.bz2").read_bytes()))["tests"]
        return {(name, part): result for name, test in tests.items()
                for part, result in (parts_of(test) or {"": test["result"]}).items()}

    def check(self, names, on_lavapipe, least_passes):
        self.assertRegex(self.output("glxinfo", "-B", **ZINK), r"zink [^(]*\(Frisket")
        self.assertRegex(self.output("glxinfo", "-B", **ZINK, **on_lavapipe), r"zink [^(]*\(llvmpipe")
        ours = self.results("frisket", names)
        passes = list(ours.values()).count("pass")
        print(f"{passes} of {len(ours)} pass")
        doubtful = sorted({name for (name, _), result in ours.items()
                           if result != "pass" and not name.startswith(self.faulty_tests)})
        theirs = self.results("lavapipe", doubtful, **on_lavapipe) if doubtful else {}
        lost = {key: ours.get(key) for key, result in theirs.items() if result == "pass" != ours.get(key)}
        # Some tests crash in Zink, on any driver.
        crashed = {key: result for key, result in ours.items() if result == "crash" != theirs.get(key)}
        self.assertFalse(lost | crashed)
        self.assertGreaterEqual(passes, least_passes)


class Debian12(Piglit, ClientTest):
    # With 16 samples, which lavapipe lacks, two standard locations lie on the pixel's edge. This Piglit does not allow
    # for that. That of unstable does, and passes the very same pixels.
    faulty_tests = ("spec@ext_framebuffer_multisample@accuracy all_samples srgb",)

    def test_stencil_occlusion_and_conditional_rendering(self):
        self.check(self.names("-t", "stencil|occlusion|conditional_render"), ON_LAVAPIPE,
                   claimed_passes(r"([\d,]+) pass on Zink 22"))

    def test_one_in_twenty_of_all(self):
        self.check(self.names()[::20], ON_LAVAPIPE, 200)


class Unstable(Piglit, UnstableClientTest):
    def test_stencil_queries_and_conditional_rendering(self):
        self.check(self.names("-t", "stencil|occlusion|quer(y|ies)|conditional_render"), on_newest_lavapipe(),
                   claimed_passes(r"([\d,]+) pass on Zink 26"))


if __name__ == "__main__":
    unittest.main()
