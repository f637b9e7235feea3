"""The FRISKET_* settings, and that none of them changes a picture."""

import hashlib
import struct
import unittest
from pathlib import Path

from programs import probe

CPU_FLAGS = Path("/proc/cpuinfo").read_text().split()


def subgroup_size(**settings):
    """Also checks that the reported size, the shader's constant and the active lanes agree."""
    stdout, stderr = probe("subgroup", **settings)
    sizes = set(map(int, stdout.split()))
    assert len(sizes) == 1, stdout
    return sizes.pop(), stderr


class Settings(unittest.TestCase):
    def test_lanes_are_the_subgroup_size(self):
        for lanes in (4, 8, 16):
            self.assertEqual(subgroup_size(FRISKET_LANES=lanes), (lanes, ""))

    def test_the_subgroup_size_is_otherwise_8_on_every_cpu(self):
        for isa in ("avx512", "avx2", "baseline"):
            self.assertEqual(subgroup_size(FRISKET_ISA=isa), (8, ""))
        self.assertEqual(subgroup_size(FRISKET_ISA="baseline", FRISKET_LANES=16), (16, ""))

    def test_letter_case_and_stray_spaces_do_not_matter(self):
        self.assertEqual(subgroup_size(FRISKET_ISA=" BaseLine\t"), subgroup_size(FRISKET_ISA="baseline"))
        self.assertEqual(subgroup_size(FRISKET_LANES=" 4\r", FRISKET_THREADS="\t3 ", FRISKET_LOG=" OFF "), (4, ""))

    def test_a_bad_value_gets_one_line_and_the_default(self):
        default, _ = subgroup_size()
        for name, values, valid in [("FRISKET_LANES", ["5", "8x", "-4"], ["4", "8", "16"]),
                                    ("FRISKET_ISA", ["sse9"], ["avx512", "avx2", "baseline"]),
                                    ("FRISKET_THREADS", ["0", "-1", "two", "2.5", "9" * 30], ["1"]),
                                    ("FRISKET_LOG", ["perhaps"], ["off", "error", "debug"])]:
            for value in values:
                with self.subTest(name=name, value=value):
                    size, stderr = subgroup_size(**{name: value})
                    self.assertEqual(size, default)
                    self.assertEqual(len(stderr.splitlines()), 1, stderr)
                    self.assertIn(value, stderr)
                    for word in [name, *valid]:
                        self.assertIn(word, stderr.replace(value, "", 1))


class SameSubgroups(unittest.TestCase):
    def test_subgroup_operations_give_the_same_bits_on_every_cpu(self):
        """The shader has no product, so even a CPU without fused multiply-add agrees."""
        alone_in_a_vector, _ = probe("reductions", FRISKET_ISA="avx2", FRISKET_LANES=8)
        self.assertGreater(len(set(alone_in_a_vector.split())), 100)
        for isa in ("avx512", "avx2", "baseline"):
            self.assertEqual(probe("reductions", FRISKET_ISA=isa), (alone_in_a_vector, ""), isa)
        self.assertEqual(probe("reductions", FRISKET_LANES=16, FRISKET_SUBGROUP_SIZE=8), (alone_in_a_vector, ""))


class SameBits(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.image, _ = probe("image", FRISKET_THREADS=1)

    def assert_same_image(self, **settings):
        image, _ = probe("image", **settings)
        self.assertEqual(hashlib.sha256(image).hexdigest(), hashlib.sha256(self.image).hexdigest(), settings)

    def test_the_image_is_rich_enough_to_tell(self):
        self.assertGreater(len(set(struct.iter_unpack("I", self.image[:1_000_000]))), 100_000)

    def test_any_thread_count(self):
        for threads in (2, 7):
            self.assert_same_image(FRISKET_THREADS=threads)

    def test_any_lane_count(self):
        for lanes in (4, 8, 16):
            self.assert_same_image(FRISKET_LANES=lanes)

    @unittest.skipUnless("avx512f" in CPU_FLAGS, "this CPU has no AVX-512 to compare with")
    def test_avx2_and_avx512(self):
        self.assert_same_image(FRISKET_ISA="avx2")


if __name__ == "__main__":
    unittest.main()
