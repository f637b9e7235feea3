"""tools/soak, in short runs."""

import sys
import unittest

from programs import BUILD, SOURCE, run
from unstable_client import obstacle

# It makes a device on Frisket, and then takes so many more bytes every 10 ms.
GROWING = """
import subprocess, sys, time
subprocess.run([sys.argv[1], "subgroup"], check=True)
kept = []
while not time.sleep(0.01):
    kept.append(b"x" * int(sys.argv[2]))
"""


def soak(kind, minutes, *arguments, **variables):
    return run(SOURCE / "tools/soak", kind, "--build", BUILD, "--minutes", str(minutes), *arguments, timeout=1200,
               **variables)[0]


class Soak(unittest.TestCase):
    def test_random_shaders_are_right(self):
        self.assertRegex(soak("shaders", 1, "--seed", "100000"), rb"shaders from seed 100000.* failed: 0\.")

    @unittest.skipIf(obstacle(), obstacle())
    def test_the_memory_of_a_real_program_stays_flat(self):
        """On a busy machine, LLVM would still be taking memory for new routines at the end of so short a run."""
        self.assertIn(b"Memory stays flat.", soak("memory", 2, FRISKET_TIER="quick"))

    def test_a_program_that_grows_is_noticed(self):
        program = ["--", sys.executable, "-c", GROWING, BUILD / "tests/bin/driver_probe"]
        self.assertIn(b"Memory stays flat.", soak("memory", 0.2, *program, "0"))
        with self.assertRaisesRegex(AssertionError, "status 1"):
            soak("memory", 0.2, *program, "300000")

    def test_one_that_ends_or_never_uses_the_driver_proves_nothing(self):
        for program, reason in ((["true"], "ended early"), (["sleep", "60"], "no device")):
            with self.assertRaisesRegex(AssertionError, f"(?s)status 2.*{reason}"):
                soak("memory", 0.02, "--", *program)


if __name__ == "__main__":
    unittest.main()
