"""On AArch64, every scene has the pixels that it has on x86-64."""

import sys
import unittest

from programs import SOURCE

sys.path.insert(0, str(SOURCE / "tests/gallery"))
from scene_hashes import committed, render  # noqa: E402


class SameBits(unittest.TestCase):
    """A run takes minutes, so each changes the tier, the CPU and the size of pages at once."""

    maxDiff = None

    def check(self, cpu, page_kibibytes, **settings):
        hashes, log = render(through=["qemu-aarch64", "-cpu", cpu, "-p", str(page_kibibytes * 1024)], timeout=3000,
                             FRISKET_CACHE_DIR="off", FRISKET_LOG="info", **settings)
        self.assertEqual(hashes, committed())
        return log

    def test_the_quick_tier_on_the_first_cpus(self):
        log = self.check("cortex-a53", 64, FRISKET_TIER="quick")
        self.assertNotIn("gets no quick code", log)

    def test_the_optimized_tier_with_atomic_instructions(self):
        log = self.check("neoverse-n1", 16, FRISKET_TIER="optimized", FRISKET_WIDE_SHADING="always")
        self.assertGreater(log.count("info: compiled"), 100)


if __name__ == "__main__":
    unittest.main()
