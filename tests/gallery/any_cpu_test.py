"""The installed driver on emulated CPUs that lack instructions, or have them turned off."""

import platform
import subprocess
import tempfile
import unittest
from pathlib import Path

from programs import BUILD, SOURCE, run
from scene_hashes import render, using

# Between them: clipping, depth and stencil, blending, multisampling, filtered textures and half floats.
SCENES = ["outlines", "bloom", "screen-decals"]


@unittest.skipUnless(platform.machine() == "x86_64", "the emulated CPUs are x86-64")
class AnyCpu(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        subprocess.run([SOURCE / "tools/setup", "qemu-user"], check=True)
        folder = Path(cls.enterClassContext(tempfile.TemporaryDirectory()))
        run("cmake", "--install", BUILD, "--prefix", folder)
        (manifest,) = folder.glob("share/vulkan/icd.d/*.json")
        cls.variables = {**using(manifest), "FRISKET_CACHE_DIR": folder / "cache", "FRISKET_THREADS": 2,
                         "FRISKET_WIDE_SHADING": "off", "FRISKET_TIER": "optimized"}
        cls.expected, _ = render(*SCENES, FRISKET_ISA="baseline", **cls.variables)

    def check(self, cpu, scenes, **variables):
        """Emulated LLVM is slow, so code comes from the cache, provided that the driver asks for baseline code."""
        hashes, log = render(*scenes, through=["qemu-x86_64", "-cpu", cpu], FRISKET_LOG="info",
                             **{**self.variables, **variables})
        self.assertEqual(hashes, {scene: self.expected[scene] for scene in scenes})
        return log.count("info: compiled")

    def test_the_first_x86_64_cpus_compile_and_draw(self):
        self.assertGreater(self.check("qemu64", SCENES[:1], FRISKET_CACHE_DIR="off"), 0)
        self.assertEqual(self.check("qemu64", SCENES[1:]), 0)

    def test_they_run_the_quick_tier_too(self):
        self.assertGreater(self.check("qemu64", SCENES[:1], FRISKET_CACHE_DIR="off", FRISKET_TIER="quick"), 0)

    def test_cpus_without_avx_or_without_avx2(self):
        for cpu in ("Nehalem", "SandyBridge"):
            with self.subTest(cpu):
                self.assertEqual(self.check(cpu, SCENES[:1]), 0)

    def test_avx2_with_a_companion_turned_off(self):
        """Newer C libraries have string routines for AVX2 that go wrong without BMI or LZCNT, so those are off."""
        for feature in ("fma", "f16c", "bmi2", "bmi1,-bmi2", "movbe", "abm", "xsave", "avx"):
            with self.subTest(feature):
                compiled = self.check(f"Haswell,-{feature}", SCENES[:1], GLIBC_TUNABLES="glibc.cpu.hwcaps=-AVX2")
                self.assertEqual(compiled, 0)


if __name__ == "__main__":
    unittest.main()
