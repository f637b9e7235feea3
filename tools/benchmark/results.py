"""The benchmark's arithmetic: medians, ratios, their means, and which times count."""

import statistics
from dataclasses import dataclass, field

from .drivers import FRISKET, is_peer
from .gallery import Difference, Measurement, Scene

FEWEST_FRAMES = 2
MOST_FRAMES = 500
ROUND_BUDGET_MS = 1500


@dataclass
class Timing:
    """One driver's measurements of one scene, over all rounds."""

    measurements: list[Measurement] = field(default_factory=list)

    @property
    def times_ms(self) -> list[float]:
        return [time for measurement in self.measurements for time in measurement.times_ms]

    @property
    def median_ms(self) -> float:
        return statistics.median(self.times_ms)

    @property
    def median_cpu_ms(self) -> float:
        """Of all threads together."""
        return statistics.median(time for measurement in self.measurements for time in measurement.cpu_times_ms)

    @property
    def peak_memory_bytes(self) -> int:
        return max(measurement.peak_memory_bytes for measurement in self.measurements)


@dataclass
class SceneResult:
    scene: Scene
    timings: dict[str, Timing] = field(default_factory=dict)
    errors: dict[str, str] = field(default_factory=dict)
    # For each round, the difference between Frisket's picture and each peer's.
    differences: list[dict[str, Difference]] = field(default_factory=list)
    warm_cache: Timing | None = None

    @property
    def verdict(self) -> tuple[str, Difference] | None:
        """The closest peer, and the difference from it, in the round where that was worst."""
        def badness(entry: tuple[str, Difference]) -> tuple[bool, float]:
            return not entry[1].agree, entry[1].mean_levels

        closest = [min(peers.items(), key=badness) for peers in self.differences if peers]
        return max(closest, key=badness) if closest else None

    @property
    def problems(self) -> list[str]:
        problems = [f"{driver} failed: {error}" for driver, error in self.errors.items()]
        if self.verdict and not self.verdict[1].agree:
            problems.append("Frisket's picture agrees with no peer's")
        return problems

    @property
    def ratios(self) -> dict[str, float]:
        """Each other driver's median over Frisket's, if every driver ran and the pictures agree."""
        if self.problems or not self.verdict:
            return {}
        return ratios_to_frisket(self.timings)

    @property
    def ratio(self) -> float | None:
        return against_faster_peer(self.ratios)

    @property
    def cpu_ratio(self) -> float | None:
        """The same of CPU time, against the peer that takes the least of it."""
        if self.ratio is None:
            return None
        least_ms = min(timing.median_cpu_ms for driver, timing in self.timings.items() if is_peer(driver))
        return least_ms / self.timings[FRISKET].median_cpu_ms


def ratios_to_frisket(timings: dict[str, Timing]) -> dict[str, float]:
    return {driver: timing.median_ms / timings[FRISKET].median_ms
            for driver, timing in timings.items() if driver != FRISKET}


def against_faster_peer(ratios: dict[str, float]) -> float | None:
    return min((ratio for driver, ratio in ratios.items() if is_peer(driver)), default=None)


def geometric_mean(ratios: list[float | None]) -> float | None:
    """There is none if a ratio is missing: leaving out what failed would flatter the mean."""
    counted = [ratio for ratio in ratios if ratio is not None]
    return statistics.geometric_mean(counted) if counted and len(counted) == len(ratios) else None


def group_means(results: list[SceneResult]) -> dict[str, float | None]:
    """The geometric mean of each group's ratios. It has none if one of its scenes has none."""
    means: dict[str, float | None] = {}
    for group in dict.fromkeys(result.scene.group for result in results):
        means[group] = geometric_mean([result.ratio for result in results if result.scene.group == group])
    return means


def frames_per_round(medians_ms: list[float]) -> int:
    """As many frames as all the drivers, one after another, draw within a round's budget."""
    if not medians_ms:
        return FEWEST_FRAMES
    return max(FEWEST_FRAMES, min(MOST_FRAMES, int(ROUND_BUDGET_MS / sum(medians_ms))))
