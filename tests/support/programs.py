"""Running programs on the driver, for the tests written in Python."""

import os
import subprocess
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("BUILD_DIR", SOURCE / "build"))


def environment(**variables):
    """The caller's own Frisket settings and displays are left out."""
    inherited = {name: value for name, value in os.environ.items()
                 if not name.startswith("FRISKET_") and name not in ("DISPLAY", "WAYLAND_DISPLAY")}
    return {**inherited, **{name: str(value) for name, value in variables.items()}}


def run(*command, stdin=b"", timeout=300, **variables):
    """Fails the test unless the program succeeds. Returns its stdout as bytes and its stderr as text."""
    result = subprocess.run(command, input=stdin, env=environment(**variables), capture_output=True, timeout=timeout)
    stderr = result.stderr.decode(errors="replace")
    if result.returncode != 0:
        raise AssertionError(f"{command} ended with status {result.returncode}\n{stderr}")
    return result.stdout, stderr


def guest(*action, **variables):
    """Returns the lines that guest_probe printed, and its stderr."""
    stdout, stderr = run(BUILD / "tests" / "bin" / "guest_probe", *map(str, action), **variables)
    return stdout.decode().splitlines(), stderr


def probe(action, **arguments):
    return run(BUILD / "tests" / "bin" / "driver_probe", action, **arguments)
