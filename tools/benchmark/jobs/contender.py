"""One driver's runs of one job: its folders, its environment, and the check that the program really took it."""

import json
import os
import shlex
import shutil
import signal
import subprocess
from dataclasses import dataclass
from pathlib import Path

from ..drivers import Driver
from . import JobError
from .job import Folders, Job
from .results import Run
from .system import System

STOPWATCH = Path(__file__).with_name("stopwatch.py")
TIMEOUT_SECONDS = 1800
THROUGH_ZINK = {"LIBGL_ALWAYS_SOFTWARE": "1", "MESA_LOADER_DRIVER_OVERRIDE": "zink"}
ON_LLVMPIPE = {"LIBGL_ALWAYS_SOFTWARE": "1", "GALLIUM_DRIVER": "llvmpipe"}
# The user's own values of these would choose another renderer, another screen or other caches.
WITHHELD_VARIABLES = {*THROUGH_ZINK, *ON_LLVMPIPE, "DISPLAY", "WAYLAND_DISPLAY", "XDG_CACHE_HOME", "XDG_CONFIG_HOME",
                      "XDG_DATA_HOME", "XDG_STATE_HOME"}


def remove(path: Path) -> None:
    if path.is_dir():
        shutil.rmtree(path)
    else:
        path.unlink(missing_ok=True)


@dataclass(frozen=True)
class Contender:
    job: Job
    driver: Driver
    system: System
    job_folder: Path
    display: str | None
    threads: int | None

    @property
    def folder(self) -> Path:
        return self.job_folder / self.driver.name

    def output(self, label: str) -> Path:
        return self.folder / label

    def describe_command(self, label: str) -> str:
        return shlex.join(map(str, self.job.command(self._folders(label))))

    def empty_driver_caches(self) -> None:
        folders = self._folders("")
        remove(folders.driver_cache)
        for pattern in self.job.pipeline_caches:
            for path in list(folders.home.glob(pattern)):
                remove(path)

    def run(self, label: str) -> Run:
        """What it writes goes to the folder `label`, and what it prints to `label`.log. May raise JobError."""
        folders = self._folders(label)
        log_file, times_file = self.folder / f"{label}.log", self.folder / f"{label}.json"
        remove(folders.output)
        remove(times_file)
        for folder in (folders.home, folders.driver_cache, folders.output):
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        command = self.system.python_command(
            ["-I", STOPWATCH, times_file, str(TIMEOUT_SECONDS), *self.job.command(folders)], folders.output,
            [self.job_folder, *self.driver.folders(), *self.job.shared_folders(), *_folders_of_settings()])
        with log_file.open("wb") as stream, subprocess.Popen(
                command, env=self._environment(folders), stdin=subprocess.DEVNULL, stdout=stream, stderr=stream):
            pass  # Leaving the block waits. After Ctrl-C, the stopwatch gets to end the program.
        log = log_file.read_text(errors="replace")
        times = json.loads(times_file.read_text()) if times_file.exists() else None
        if not times or times["status"] not in self.job.exit_statuses:
            raise JobError(" ".join([*log.strip().splitlines()[-1:], f"({_describe_ending(times)})"]))
        device = self._checked_device(self.job.device_name(log, folders.output))
        self.job.collect(log, folders.output)
        return Run(device, times["seconds"], times["cpuSeconds"], times["peakMemoryBytes"])

    def _folders(self, label: str) -> Folders:
        return Folders(self.job_folder / "inputs", self.folder / "home", self.folder / "driver-cache",
                       self.output(label))

    def _environment(self, folders: Folders) -> dict[str, str]:
        variables = {name: value for name, value in self.driver.environment(folders.driver_cache, self.threads).items()
                     if name not in WITHHELD_VARIABLES}
        variables |= {"HOME": str(folders.home), "XDG_RUNTIME_DIR": str(folders.home), "LC_ALL": "C.UTF-8"}
        if self.display:
            variables["DISPLAY"] = self.display
        if self.job.uses_opengl:
            variables |= ON_LLVMPIPE if self.driver.is_peer else THROUGH_ZINK
        return variables | self.job.variables()

    def _checked_device(self, device: str | None) -> str:
        """Many programs fall back to another renderer without a word."""
        if not device:
            raise JobError("the program did not name its device")
        # Zink's name holds that of the Vulkan device under it, and lavapipe's device is also called llvmpipe.
        is_right = ("llvmpipe" in device and "zink" not in device) if self.driver.is_peer else "Frisket" in device
        if not is_right:
            raise JobError(f"the program took another device: {device}")
        return device


def _folders_of_settings() -> list[Path]:
    """Such as FRISKET_DUMP_DIR."""
    named = [Path(value) for name, value in os.environ.items() if name.startswith("FRISKET_") and name.endswith("_DIR")]
    return [folder for folder in named if folder.is_absolute() and folder.is_dir()]


def _describe_ending(times: dict[str, float] | None) -> str:
    if not times:
        return "it did not start"
    if times["seconds"] >= TIMEOUT_SECONDS:
        return f"no end in {TIMEOUT_SECONDS} s"
    status = int(times["status"])
    return f"status {status}" if status > 0 else str(signal.strsignal(-status))
