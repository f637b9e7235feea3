"""Installs what Debian lacks into a job's inputs, with this machine's own npm or micromamba."""

import shutil
import subprocess
from pathlib import Path

from ..jobs import SetupError


def npm_install(folder: Path, package: str) -> None:
    _install(folder, [package], ["npm", "install", "--prefix", str(folder), "--ignore-scripts", "--no-audit"])


def conda_install(folder: Path, *packages: str) -> None:
    _install(folder, list(packages), ["micromamba", "create", "--yes", "--quiet", "--prefix", str(folder),
                                      "--override-channels", "--channel", "conda-forge"])


def _install(folder: Path, packages: list[str], command: list[str]) -> None:
    """Does nothing if an earlier benchmark left the same packages there."""
    wanted = " ".join(packages)
    mark = folder / "installed.txt"
    if mark.exists() and mark.read_text() == wanted:
        return
    if not shutil.which(command[0]):
        raise SetupError(f"it needs {command[0]}, to install {wanted}")
    shutil.rmtree(folder, ignore_errors=True)
    result = subprocess.run([*command, *packages], stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                            stderr=subprocess.STDOUT, text=True, errors="replace")
    if result.returncode != 0:
        raise SetupError(" ".join([f"{command[0]} could not install {wanted}:", *result.stdout.splitlines()[-2:]]))
    mark.write_text(wanted)
