"""Running programs on the driver, for the tests written in Python."""

import os
import platform
import shutil
import subprocess
import unittest
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("BUILD_DIR", SOURCE / "build"))
# Debian 12 has the architecture in its name, and later releases do not.
MANIFESTS = Path("/usr/share/vulkan/icd.d")
LAVAPIPE = next(MANIFESTS.glob(f"lvp_icd.{platform.machine()}.json"), MANIFESTS / "lvp_icd.json")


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


def require_chromium():
    """Ubuntu has it only as a snap, which has a /tmp of its own and cannot load the driver."""
    if (shutil.which("chromium") or "/snap/").startswith("/snap/"):
        raise unittest.SkipTest("there is no chromium on the PATH, or only the snap")


def guest(*action, **variables):
    """Returns the lines that guest_probe printed, and its stderr."""
    stdout, stderr = run(BUILD / "tests" / "bin" / "guest_probe", *map(str, action), **variables)
    return stdout.decode().splitlines(), stderr


def probe(action, **arguments):
    return run(BUILD / "tests" / "bin" / "driver_probe", action, **arguments)
