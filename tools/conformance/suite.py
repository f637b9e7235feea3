"""A deqp-vk program and its list of cases, which is slow to produce and so is cached."""

import fcntl
import hashlib
import itertools
import os
import shutil
import subprocess
import sys
import tempfile
import zipfile
from collections import deque
from collections.abc import Callable, Iterator
from pathlib import Path

from conformance import UsageError

_CASE_PREFIX = "TEST: "


def group_of(case: str, level: int) -> str:
    """Level 1 of dEQP-VK.api.smoke.triangle is dEQP-VK.api. No group is deeper than the case's parent."""
    return ".".join(case.split(".", level + 1)[:-1])


def file_identity(path: Path) -> str:
    status = path.stat()
    return f"{path} {status.st_size} {status.st_mtime_ns}"


def _cache_folder() -> Path:
    folder = Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"), "frisket-cts")
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise UsageError(f"cannot create {folder}: {error.strerror}. Point XDG_CACHE_HOME elsewhere") from error
    return folder


class Suite:
    def __init__(self, program: Path, environment: dict[str, str]) -> None:
        if program.is_dir():
            program = program / "deqp-vk"
        if not program.exists():
            found = shutil.which(program)
            if not found:
                raise UsageError(f"there is no deqp-vk at {program}. Build it from Khronos's VK-GL-CTS, "
                                 "and give its path with --deqp")
            program = Path(found)
        if not os.access(program, os.X_OK):
            raise UsageError(f"{program} is not executable")
        self.program = program.resolve()
        self.identity = file_identity(self.program)
        self._environment = environment

    def start(self, arguments: list[str]) -> subprocess.Popen[bytes]:
        """Runs the program in its own folder, where its data is, and in a process group of its own."""
        try:
            return subprocess.Popen([str(self.program), *arguments],
                                    cwd=self.program.parent, env=self._environment, stdin=subprocess.DEVNULL,
                                    stdout=subprocess.PIPE, stderr=subprocess.STDOUT, start_new_session=True)
        except OSError as error:
            raise UsageError(f"cannot run {self.program}: {error.strerror}") from error

    def groups(self, wanted: Callable[[str], bool]) -> Iterator[tuple[str, list[str]]]:
        """Yields each wanted second-level group with its cases, in the order in which the suite runs them."""
        with zipfile.ZipFile(self._cached_listing()) as archive:
            for member in archive.namelist():
                group = member.partition("/")[2]
                if wanted(group):
                    yield group, archive.read(member).decode().split("\n")

    def predates_vulkan_1_4(self) -> bool:
        """The suite has a group of cases for the features and limits of each version that it knows."""
        known = {group_of(case, 3).rpartition(".")[2]
                 for _, cases in self.groups(lambda group: group == "dEQP-VK.api.info") for case in cases}
        return "vulkan1p3" in known and "vulkan1p4" not in known

    def set_default(self, variable: str, value: str) -> None:
        """Adds to the environment of the processes to come, unless the user has set the variable."""
        self._environment[variable] = self._environment.get(variable) or value

    def _cached_listing(self) -> Path:
        path = _cache_folder() / f"{hashlib.sha256(self.identity.encode()).hexdigest()[:16]}.zip"
        with path.with_suffix(".lock").open("w") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            if not zipfile.is_zipfile(path):
                print(f"Listing the cases of {self.program}; this is done once.", file=sys.stderr)
                with tempfile.TemporaryDirectory(dir=path.parent) as scratch:
                    self._write_listing(Path(scratch, path.name))
                    Path(scratch, path.name).replace(path)
        return path

    def _write_listing(self, path: Path) -> None:
        with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
            # A group's own cases may be split by its subgroups, so a number keeps the members' names apart.
            runs = itertools.groupby(self._list_cases(), lambda case: group_of(case, 2))
            for number, (group, cases) in enumerate(runs):
                archive.writestr(f"{number}/{group}", "\n".join(dict.fromkeys(cases)))

    def _list_cases(self) -> Iterator[str]:
        other_lines: deque[str] = deque(maxlen=5)
        count = 0
        with self.start(["--deqp-runmode=stdout-caselist", "--deqp-case=dEQP-VK.*",
                         "--deqp-shadercache=disable", f"--deqp-log-filename={os.devnull}"]) as process:
            for raw_line in process.stdout or ():
                line = raw_line.decode(errors="replace").rstrip()
                if line.startswith(_CASE_PREFIX):
                    count += 1
                    yield line.removeprefix(_CASE_PREFIX)
                elif not line.startswith("GROUP: "):
                    other_lines.append(line)
        if process.returncode != 0 or count == 0:
            raise UsageError("\n".join([f"{self.program} did not list its cases (exit status {process.returncode}). "
                                        "Is it deqp-vk?", *other_lines]))
