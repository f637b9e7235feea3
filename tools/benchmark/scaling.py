"""How Frisket's time changes with the number of threads, and with ten times the work."""

import math
import os
import sys
from dataclasses import dataclass

from .drivers import Driver
from .gallery import Gallery, Scene
from .report import aligned, format_ms, format_ratio
from .results import Timing

FRAMES = 12
TENFOLD_FRAMES = 3
TENFOLD = {"dense-mesh": "triangles", "many-draws": "draws", "stencil-fill": "pixels", "shadow-volumes": "pixels",
           "textured": "pixels"}


def with_tenfold_pixels(size: str) -> str:
    return "x".join(str(round(int(side) * math.sqrt(10))) for side in size.split("x"))


@dataclass(frozen=True)
class Scaling:
    gallery: Gallery
    frisket: Driver
    rounds: int
    size: str

    def table(self, scenes: list[Scene]) -> str:
        cpus = len(os.sched_getaffinity(0))
        rows = [["scene", "1 thread ms", f"{cpus} threads ms", "speed-up", "ten times the", "ms", "factor"]]
        rows += [self._row(scene, cpus) for scene in scenes if scene.times_frames and not scene.is_of_latency]
        return "\n".join(aligned(rows))

    def _row(self, scene: Scene, cpus: int) -> list[str]:
        print(scene.name, file=sys.stderr)
        work = TENFOLD.get(scene.name)
        one, every, tenfold = Timing(), Timing(), Timing()
        for _ in range(self.rounds):
            self._add(one, scene, 1, FRAMES, self.size)
            self._add(every, scene, cpus, FRAMES, self.size)
            if work == "pixels":
                self._add(tenfold, scene, cpus, TENFOLD_FRAMES, with_tenfold_pixels(self.size))
            elif work:
                self._add(tenfold, scene, cpus, TENFOLD_FRAMES, self.size, detail=10)
        row = [scene.name, format_ms(one), format_ms(every), format_ratio(one.median_ms / every.median_ms)]
        return [*row, work, format_ms(tenfold), format_ratio(tenfold.median_ms / every.median_ms)] if work else row

    def _add(self, timing: Timing, scene: Scene, threads: int, frames: int, size: str, detail: int = 1) -> None:
        environment = self.frisket.environment(self.gallery.working_folder, threads)
        timing.measurements.append(self.gallery.measure(scene, frames, size, None, environment, detail))
