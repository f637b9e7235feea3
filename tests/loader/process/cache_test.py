"""Whatever happens to the disk cache, the picture is right."""

import random
import signal
import tempfile
import unittest
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from programs import guest


class Cache(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def draw(self, *action, **variables):
        """Returns how many routines were compiled."""
        lines, log = guest(*(action or ["draw"]), **{"FRISKET_CACHE_DIR": self.folder, **variables}, FRISKET_LOG="info")
        self.assertEqual(lines, ["ok"], log)
        return log.count("info: compiled")

    def entries(self):
        return sorted(self.folder.glob("*.code"))

    def test_a_second_run_compiles_nothing(self):
        self.assertGreater(self.draw(), 0)
        self.assertEqual(self.draw(), 0)

    def test_what_llvm_compiled_is_what_a_second_run_starts_with(self):
        self.assertGreater(self.draw(FRISKET_TIER="optimized"), 0)
        lines, log = guest("draw", FRISKET_CACHE_DIR=self.folder, FRISKET_LOG="debug")
        self.assertEqual(lines, ["ok"])
        self.assertIn("in the disk cache", log)
        self.assertNotRegex(log, "compiled|assembled")

    def test_a_run_that_is_held_to_the_quick_tier_takes_no_optimised_code(self):
        self.draw(FRISKET_TIER="optimized")
        _, log = guest("draw", FRISKET_CACHE_DIR=self.folder, FRISKET_LOG="debug", FRISKET_TIER="quick")
        self.assertIn("assembled fragment", log)

    def test_damaged_entries_are_compiled_again(self):
        def flip_a_bit(data):
            index = generator.randrange(len(data))
            return data[:index] + bytes([data[index] ^ 1]) + data[index + 1:]

        generator = random.Random(1)
        routines = self.draw()
        for damage in [flip_a_bit, lambda data: data[:len(data) // 2], lambda data: b"", lambda data: bytes(len(data))]:
            for entry in self.entries():
                entry.write_bytes(damage(entry.read_bytes()))
            self.assertEqual(self.draw(), routines)

    def test_what_a_killed_writer_left_is_not_read(self):
        with self.assertRaisesRegex(AssertionError, f"status {-signal.SIGSYS}"):
            self.draw("die-while-writing-cache")
        self.assertIn(100, [file.stat().st_size for file in self.folder.iterdir()])
        self.assertEqual(self.entries(), [])
        self.assertGreater(self.draw(), 0)
        self.assertEqual(self.draw(), 0)

    def test_parallel_processes_fill_one_folder(self):
        with ThreadPoolExecutor(6) as pool:
            self.assertGreater(sum(pool.map(lambda _: self.draw(), range(6))), 0)
        self.assertEqual(self.draw(), 0)

    def test_a_full_disk_leaves_no_partial_file(self):
        self.assertGreater(self.draw("draw-with-file-size-limit", 100), 0)
        self.assertEqual(list(self.folder.iterdir()), [])

    def test_a_folder_at_its_size_limit_makes_room(self):
        for index in range(20):
            (self.folder / f"{index:032x}.code").write_bytes(bytes(64 << 10))
        self.assertGreater(self.draw(FRISKET_CACHE_SIZE_MB=1), 0)
        self.assertLess(sum(entry.stat().st_size for entry in self.entries()), 1 << 20)
        self.assertEqual(self.draw(FRISKET_CACHE_SIZE_MB=1), 0)

    def test_a_read_only_folder_gives_what_it_has(self):
        self.draw()
        self.entries()[0].unlink()
        self.folder.chmod(0o500)
        self.assertEqual([self.draw("draw-without-privileges") for _ in range(2)], [1, 1])

    def test_a_folder_that_cannot_be_made(self):
        (self.folder / "file").touch()
        self.assertGreater(self.draw(FRISKET_CACHE_DIR=self.folder / "file" / "cache"), 0)

    def test_without_a_home_folder(self):
        for _ in range(2):
            self.assertGreater(self.draw(FRISKET_CACHE_DIR="", XDG_CACHE_HOME="", HOME=""), 0)


if __name__ == "__main__":
    unittest.main()
