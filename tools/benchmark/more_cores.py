"""The speed-up of each scene on simulated cores, and the check of that simulation against one and two real ones."""

import os
import statistics
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

from simulation.machine import simulate
from simulation.trace import Trace, read_trace

from .drivers import Driver
from .gallery import Gallery, GalleryError, Scene
from .report import aligned, format_ratio
from .results import geometric_mean

FRAMES = 5
# The code of steady frames from the start. On one core, a compile in the background would count as part of some task.
STEADY_CODE = {"FRISKET_TIER": "optimized", "FRISKET_WIDE_SHADING": "always"}
SIMULATED_CORES = [4, 16, 64]


def frame_ms(trace: Trace, cores: int) -> float:
    """A frame is one submission. Those before the timed frames made the scene."""
    signals_us = simulate(trace, cores).signals_us[-FRAMES - 1:]
    return statistics.median(later - earlier for earlier, later in zip(signals_us, signals_us[1:], strict=False)) / 1000


@dataclass(frozen=True)
class MoreCores:
    gallery: Gallery
    frisket: Driver
    rounds: int
    size: str

    def table(self, scenes: list[Scene]) -> str:
        checked = [1, 2][:len(os.sched_getaffinity(0))]
        header = [f"{cores} {kind} ms" for cores in checked for kind in ("real", "simulated")]
        rows = [["scene, on cores:", *header, *(f"{cores} simulated" for cores in SIMULATED_CORES)]]
        all_speed_ups = []
        for scene in scenes:
            if not scene.times_frames or scene.is_of_latency:
                continue
            print(scene.name, file=sys.stderr)
            turns = [self._turn(scene, checked) for _ in range(self.rounds)]
            medians = [statistics.median(column) for column in zip(*turns, strict=True)]
            times_ms, speed_ups = medians[:len(header)], medians[len(header):]
            rows.append([scene.name, *(f"{time:.1f}" for time in times_ms), *map(format_ratio, speed_ups)])
            all_speed_ups.append(speed_ups)
        means = [geometric_mean(list(column)) for column in zip(*all_speed_ups, strict=True)]
        return "\n".join(aligned([*rows, ["geometric mean", *[""] * len(header), *map(format_ratio, means)]]))

    def _turn(self, scene: Scene, checked: list[int]) -> list[float]:
        """The real and the simulated time for each checked number of cores, and then the speed-ups."""
        figures = []
        for cores in checked:
            figures.append(self._real_ms(scene, cores, self._environment(cores)))
            figures.append(frame_ms(self._trace(scene, cores), cores))
        for cores in SIMULATED_CORES:
            trace = self._trace(scene, cores)
            figures.append(frame_ms(trace, 1) / frame_ms(trace, cores))
        return figures

    def _environment(self, threads: int) -> dict[str, str]:
        return self.frisket.environment(self.gallery.working_folder, threads) | STEADY_CODE

    def _real_ms(self, scene: Scene, cores: int, environment: dict[str, str]) -> float:
        pinned = ("taskset", "-c", ",".join(map(str, sorted(os.sched_getaffinity(0))[:cores])))
        measurement = self.gallery.measure(scene, FRAMES, self.size, None, environment, launcher=pinned)
        return statistics.median(measurement.times_ms)

    def _trace(self, scene: Scene, threads: int) -> Trace:
        """On one core, so that nothing disturbs a task, but with the work cut up for that many threads."""
        with tempfile.TemporaryDirectory(dir=self.gallery.working_folder) as folder:
            self._real_ms(scene, 1, self._environment(threads) | {"FRISKET_TRACE_DIR": folder})
            for path in Path(folder).iterdir():
                return read_trace(path)
        raise GalleryError(f"{self.frisket.manifest} is of a driver that writes no trace")
