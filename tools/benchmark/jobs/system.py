"""Where the jobs' programs are installed and run: the root of Debian unstable, and an X server for their windows."""

import contextlib
import os
import shutil
import subprocess
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Protocol

from roots import RootError
from roots.unstable import UnstableRoot

from ..drivers import NEWEST_LAVAPIPE, Driver
from . import SetupError


class System(Protocol):
    def install(self, packages: Sequence[str]) -> None:
        """May raise SetupError."""

    def python_command(self, arguments: Sequence[str | Path], folder: Path, shared: Sequence[Path]) -> list[str]:
        """The command line that runs Python there, in `folder`, and lets it see the `shared` folders."""


class Unstable:
    def __init__(self) -> None:
        self.root = UnstableRoot()

    def lavapipe(self) -> Driver:
        """As a program inside the root sees it. May raise RootError."""
        self.root.prepare("mesa-vulkan-drivers")
        return Driver(NEWEST_LAVAPIPE, self.root.lavapipe_manifest())

    def install(self, packages: Sequence[str]) -> None:
        try:
            self.root.prepare("python3", *packages)
        except RootError as error:
            raise SetupError(str(error)) from error

    def python_command(self, arguments: Sequence[str | Path], folder: Path, shared: Sequence[Path]) -> list[str]:
        return self.root.command("env", f"--chdir={folder}", "python3", *arguments, shared=shared)


@contextlib.contextmanager
def x_server() -> Iterator[str]:
    """Starts an X server without a screen, and gives its DISPLAY."""
    if not shutil.which("Xvfb"):
        raise SetupError("Xvfb is missing; run tools/setup")
    reader, writer = os.pipe()
    with subprocess.Popen(["Xvfb", "-displayfd", str(writer), "-screen", "0", "1920x1080x24", "-nolisten", "tcp",
                           "-noreset", "-nocursor"], pass_fds=[writer], stderr=subprocess.DEVNULL) as server:
        try:
            os.close(writer)
            with os.fdopen(reader) as stream:
                number = stream.readline().strip()
            if not number:
                raise SetupError("Xvfb did not start")
            yield f":{number}"
        finally:
            server.terminate()
