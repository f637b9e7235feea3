"""Runs frisket-gallery, and reads what it prints."""

import json
import signal
import subprocess
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

TIMEOUT_SECONDS = 600
# Its scenes time what a driver does with something new, so each of their processes starts with empty caches.
FIRST_USE_GROUP = "first-use"


class GalleryError(Exception):
    """The program failed, crashed or hung."""


def run_program(command: list[str | Path], working_folder: Path, environment: dict[str, str] | None = None,
                statuses: tuple[int, ...] = (0,)) -> subprocess.CompletedProcess[str]:
    try:
        result = subprocess.run(command, env=environment, cwd=working_folder, capture_output=True, text=True,
                                errors="replace", timeout=TIMEOUT_SECONDS)
    except subprocess.TimeoutExpired:
        raise GalleryError(f"no answer in {TIMEOUT_SECONDS} s") from None
    if result.returncode not in statuses:
        ending = signal.strsignal(-result.returncode) if result.returncode < 0 else f"status {result.returncode}"
        raise GalleryError(" ".join([*result.stderr.splitlines()[-1:], f"({ending})"]))
    return result


@dataclass(frozen=True)
class Scene:
    name: str
    group: str
    times_frames: bool

    @property
    def is_of_latency(self) -> bool:
        return self.group in ("latency", FIRST_USE_GROUP)


@dataclass(frozen=True)
class Measurement:
    driver_version: str
    size: str
    times_ms: list[float]
    peak_memory_bytes: int
    cpu_times_ms: list[float] = field(default_factory=list)
    # Of first frames, whose one time is the sum of these: the scene's creation, and each frame.
    parts_ms: list[float] = field(default_factory=list)

    def summed(self) -> "Measurement":
        return replace(self, times_ms=[sum(self.times_ms)], cpu_times_ms=[sum(self.cpu_times_ms)],
                       parts_ms=self.times_ms)


@dataclass(frozen=True)
class Difference:
    agree: bool
    mean_levels: float
    outlier_share: float
    tolerance: dict[str, float]


@dataclass(frozen=True)
class Gallery:
    program: Path
    working_folder: Path

    def scenes(self) -> list[Scene]:
        return [Scene(scene["name"], scene["group"], scene["timesFrames"]) for scene in self._run(["list", "--json"])]

    def measure(self, scene: Scene, frames: int, size: str | None, image: Path | None,
                environment: dict[str, str], detail: int = 1, launcher: tuple[str, ...] = (),
                first_frames: bool = False) -> Measurement:
        arguments = ["measure", scene.name, f"--frames={frames}", f"--detail={detail}"]
        arguments += [f"--image={image}"] if image else []
        arguments += ["--first-frames"] if first_frames else []
        found = self._run([*arguments, f"--size={size}"] if size else arguments, environment, launcher=launcher)
        return Measurement(f"{found['deviceName']}, {found['driverVersion']}", found["size"], found["timesMs"],
                           found["peakMemoryBytes"], found["cpuTimesMs"])

    def compare(self, first: Path, second: Path) -> Difference:
        found = self._run(["compare", str(first), str(second)], statuses=(0, 1))
        return Difference(found["agree"], found["meanLevels"], found["outlierShare"], found["tolerance"])

    def _run(self, arguments: list[str], environment: dict[str, str] | None = None,
             statuses: tuple[int, ...] = (0,), launcher: tuple[str, ...] = ()) -> Any:
        result = run_program([*launcher, self.program, *arguments], self.working_folder, environment, statuses)
        # A driver that is asked to log may print before the result.
        return json.loads(result.stdout.splitlines()[-1])
