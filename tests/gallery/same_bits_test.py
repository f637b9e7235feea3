"""Every scene has the committed pixels, on every machine and whatever the settings."""

import re
import tempfile
import unittest

from programs import BUILD, run
from scene_hashes import FUSES, committed, render, using

IN_FLOAT_MODE = using(BUILD / "tests" / "float_mode_icd.json")


@unittest.skipUnless(FUSES, "this CPU lacks AVX2 or FMA, so its pixels may differ in the last bit")
class SameBits(unittest.TestCase):
    """A run costs seconds, so each changes several things at once. Without AVX-512, "avx512" is AVX2 once more."""

    maxDiff = None

    @classmethod
    def setUpClass(cls):
        cls.cache = cls.enterClassContext(tempfile.TemporaryDirectory())

    def check(self, isa, lanes, wide, threads, float_mode=None, cache=None, gathers="auto", tier="optimized"):
        """Returns how many routines were compiled."""
        hashes, log = render(FRISKET_ISA=isa, FRISKET_LANES=lanes, FRISKET_WIDE_SHADING=wide, FRISKET_THREADS=threads,
                             FRISKET_CACHE_DIR=cache or self.cache, FRISKET_LOG="info", FRISKET_GATHERS=gathers,
                             FRISKET_TIER=tier,
                             **({"FLOAT_MODE": float_mode, **IN_FLOAT_MODE} if float_mode else {}))
        self.assertEqual(hashes, committed())
        return log.count("info: compiled")

    def test_a_cold_cache_and_then_a_warm_one(self):
        with tempfile.TemporaryDirectory() as cache:
            self.assertGreater(self.check("avx512", 16, "off", threads=1, cache=cache), 100)
            self.assertEqual(self.check("avx512", 16, "off", threads=2, cache=cache, float_mode="down"), 0)

    def test_8_lanes_with_wide_shading(self):
        self.check("avx2", 8, "always", threads=3, float_mode="up flush", gathers="on")
        self.check("avx512", 8, "always", threads=16, float_mode="zero", gathers="off")

    def test_8_lanes_without_wide_shading(self):
        self.check("avx2", 8, "off", threads=2, tier="auto", cache="off")

    def test_the_quick_tier(self):
        self.check("avx512", 16, "off", threads=2, tier="quick", float_mode="trap", gathers="on")
        self.check("avx2", 8, "always", threads=3, tier="quick", gathers="off")

    def test_16_lanes_with_wide_shading(self):
        self.check("avx512", 16, "always", threads=16, float_mode="trap")
        self.check("avx2", 16, "always", threads=3)


class Inputs(unittest.TestCase):
    def test_the_scenes_use_no_function_of_the_c_library_whose_last_bit_varies(self):
        table, _ = run("nm", "--undefined-only", BUILD / "tools" / "gallery" / "libfrisket_gallery.a")
        names = re.findall(r" U (\w+)", table.decode())
        self.assertIn("vkCreateDevice", names)
        inexact = re.compile(r"(a?(sin|cos|tan)h?|sincos|atan2|exp(2|10|m1)?|log(2|10|1p)?|pow|cbrt|hypot)[fl]?")
        self.assertEqual(list(filter(inexact.fullmatch, names)), [])


if __name__ == "__main__":
    unittest.main()
