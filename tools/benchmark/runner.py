"""Measures a scene: the drivers take turns, round after round, on the same frames."""

import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

from .drivers import FRISKET, Driver, in_turn, is_peer
from .gallery import FIRST_USE_GROUP, Gallery, GalleryError, Measurement, Scene
from .results import SceneResult, Timing, frames_per_round

UNCACHED_SCENE = "compile"
STARTS_PER_ROUND = 5
FIRST_FRAMES = 10


@dataclass(frozen=True)
class Runner:
    gallery: Gallery
    drivers: list[Driver]
    rounds: int
    frames: int | None
    size: str | None
    threads: int | None
    images: Path
    first_frames: bool = False

    def run(self, scene: Scene) -> SceneResult:
        result = SceneResult(scene)
        for number in range(self.rounds):
            frames = self.frames or frames_per_round([timing.median_ms for timing in result.timings.values()])
            for driver in in_turn(self.drivers, number):
                if driver.name not in result.errors:
                    self._take_turn(driver, frames, result)
            result.differences.append({
                peer: self.gallery.compare(self._image(scene, FRISKET), self._image(scene, peer))
                for peer in result.timings if is_peer(peer) and FRISKET in result.timings})
        if scene.name == UNCACHED_SCENE and FRISKET in result.timings and not self.first_frames:
            self._measure_warm_cache(result)
        return result

    def _take_turn(self, driver: Driver, frames: int, result: SceneResult) -> None:
        scene = result.scene
        try:
            if self.first_frames:
                measurements = [self._measure_cold(driver, scene, self.frames or FIRST_FRAMES).summed()]
            elif scene.group == FIRST_USE_GROUP:
                measurements = [self._measure_cold(driver, scene, frames)]
            elif scene.name == UNCACHED_SCENE:
                measurements = [self._measure(driver, scene, frames, cache=None)]
            elif scene.times_frames:
                measurements = [self._measure(driver, scene, frames, self.gallery.working_folder)]
            else:
                measurements = self._measure_warmed(driver, scene, STARTS_PER_ROUND)
        except GalleryError as error:
            result.errors[driver.name] = str(error)
            result.timings.pop(driver.name, None)
        else:
            result.timings.setdefault(driver.name, Timing()).measurements += measurements
        print(end=".", file=sys.stderr, flush=True)

    def _measure_warm_cache(self, result: SceneResult) -> None:
        driver = next(driver for driver in self.drivers if driver.name == FRISKET)
        image = self._image(result.scene, FRISKET)
        cold_picture = image.read_bytes()
        try:
            timing = Timing(self._measure_warmed(driver, result.scene, self.rounds))
        except GalleryError as error:
            result.errors[FRISKET] = f"with a cache: {error}"
            return
        if image.read_bytes() == cold_picture:
            result.warm_cache = timing
        else:
            result.errors[FRISKET] = "a warm cache changes the picture"

    def _measure_warmed(self, driver: Driver, scene: Scene, count: int) -> list[Measurement]:
        """A process for each measurement, after one that fills the caches."""
        return [self._measure(driver, scene, 1, self.gallery.working_folder) for _ in range(count + 1)][1:]

    def _measure_cold(self, driver: Driver, scene: Scene, frames: int) -> Measurement:
        """The caches are on but empty, as on a new machine, so the driver also pays for filling them."""
        with tempfile.TemporaryDirectory(dir=self.gallery.working_folder) as cache:
            return self._measure(driver, scene, frames, Path(cache))

    def _measure(self, driver: Driver, scene: Scene, frames: int, cache: Path | None) -> Measurement:
        environment = driver.environment(cache, self.threads)
        # The latency scenes are defined by their size.
        size = None if scene.is_of_latency else self.size
        return self.gallery.measure(scene, frames, size, self._image(scene, driver.name), environment,
                                    launcher=driver.launcher, first_frames=self.first_frames)

    def _image(self, scene: Scene, driver: str) -> Path:
        return self.images / f"{scene.name}.{driver}.png"
