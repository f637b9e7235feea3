"""Frisket, a Vulkan driver that runs on the CPU. `pytest --frisket` and `frisket-run` select it."""

import os
import signal
import subprocess
import sys
from pathlib import Path
from typing import NoReturn

# An installation of the driver, laid out as its tarball is.
PREFIX = Path(__file__).resolve().parent / "prefix"
MANIFEST = PREFIX / "share/vulkan/icd.d/frisket_icd.json"


class FrisketError(Exception):
    pass


def environment(*options: str) -> dict[str, str]:
    """This process's environment as frisket-run, given these options, would pass it to a program.

    Put it into os.environ before anything loads Vulkan or OpenGL.
    """
    try:
        result = subprocess.run([PREFIX / "bin/frisket-run", *options, "--quiet", "--", "/usr/bin/env", "-0"],
                                capture_output=True)
    except OSError as error:
        raise FrisketError(f"cannot start frisket-run: {error}") from error
    if result.returncode != 0:
        raise FrisketError(result.stderr.decode(errors="replace").partition("\n")[0])
    assignments = (os.fsdecode(entry).partition("=") for entry in result.stdout.split(b"\0") if entry)
    return {name: value for name, _, value in assignments}


def _become(*command: str | Path) -> NoReturn:
    # Python ignores these two, and the user's program would inherit that.
    for number in (signal.SIGPIPE, signal.SIGXFSZ):
        signal.signal(number, signal.SIG_DFL)
    os.execv(command[0], (*command, *sys.argv[1:]))


def _run() -> NoReturn:
    _become(PREFIX / "bin/frisket-run")


def _inspect() -> NoReturn:
    _become(sys.executable, PREFIX / "bin/frisket-inspect")
