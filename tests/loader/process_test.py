"""What the driver does to the process around it: what it compiles, and how it lets the process end."""

import tempfile
import unittest
from pathlib import Path

from programs import probe


def routines_compiled(action):
    """The disk cache keeps a file for each."""
    with tempfile.TemporaryDirectory() as folder:
        probe(action, FRISKET_CACHE_DIR=folder)
        return sum(path.is_file() for path in Path(folder).rglob("*"))


class Process(unittest.TestCase):
    def test_changing_a_mask_or_a_reference_compiles_nothing(self):
        for_one_state = routines_compiled("one-mask")
        self.assertEqual(routines_compiled("many-masks"), for_one_state)
        self.assertGreater(routines_compiled("many-operations"), for_one_state)

    def test_the_process_may_exit_while_a_frame_or_a_compile_is_under_way(self):
        for threads in (1, 2, 7):
            for _ in range(3):
                self.assertEqual(probe("exit", FRISKET_THREADS=threads, FRISKET_CACHE_DIR="off"), (b"", ""))


if __name__ == "__main__":
    unittest.main()
