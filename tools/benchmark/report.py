"""The benchmark's results as a table, and as JSON."""

import json
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from .drivers import BASELINE
from .results import SceneResult, Timing, geometric_mean, group_means

# It changes only when a key goes or changes its meaning, not when one is added.
JSON_VERSION = 1


def format_ms(timing: Timing | None) -> str:
    if not timing:
        return "-"
    return f"{timing.median_ms:.3f}" if timing.median_ms < 10 else f"{timing.median_ms:.1f}"


def format_ratio(ratio: float | None) -> str:
    return "-" if ratio is None else f"{ratio:.2f}x"


def format_peaks(timings: list[Timing | None]) -> str:
    return "/".join(f"{timing.peak_memory_bytes / 1e6:.0f}" if timing else "-" for timing in timings)


def aligned(rows: list[list[str]]) -> list[str]:
    widths = [max(len(row[column]) for row in rows if column < len(row)) for column in range(len(rows[0]))]
    return ["  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]).rstrip() for row in rows]


@dataclass(frozen=True)
class Report:
    cpu: str
    size: str
    drivers: list[str]
    results: list[SceneResult]
    first_frames: int | None = None  # If a time is the sum of so many first frames, not a steady one.

    def versions(self) -> dict[str, str]:
        return {driver: result.timings[driver].measurements[0].driver_version
                for driver in self.drivers for result in self.results if driver in result.timings}

    def tolerance(self) -> dict[str, float] | None:
        return next((result.verdict[1].tolerance for result in self.results if result.verdict), None)

    def lowest_ratio(self) -> float | None:
        ratios = [result.ratio for result in self.results]
        return min(ratio for ratio in ratios if ratio) if all(ratios) else None

    def table(self) -> str:
        rows = [["scene", *(f"{driver} ms" for driver in self.drivers), "ratio", "peak MB", "difference", "CPU ratio",
                 *(["to baseline"] if BASELINE in self.drivers else [])]]
        for group in group_means(self.results):
            members = [result for result in self.results if result.scene.group == group]
            rows += [*map(self._row, members), self._mean_row(group, members), [""]]
        if self.first_frames:
            rows += [self._mean_row("all", self.results),
                     ["all, lowest", *[""] * len(self.drivers), format_ratio(self.lowest_ratio())], [""]]
        heading = [f"CPU: {self.cpu}", f"Size: {self.size}", *map(": ".join, self.versions().items())]
        return "\n".join([*heading, "", *aligned(rows), *self._notes()])

    def json(self) -> str:
        return json.dumps({"version": JSON_VERSION, "cpu": self.cpu, "drivers": self.versions(),
                           "tolerance": self.tolerance(), "geometricMeans": group_means(self.results),
                           "geometricMean": geometric_mean([result.ratio for result in self.results]),
                           "lowestRatio": self.lowest_ratio(), "firstFrames": self.first_frames,
                           "scenes": [scene_json(result) for result in self.results]}, indent=1)

    def _row(self, result: SceneResult) -> list[str]:
        timings = [result.timings.get(driver) for driver in self.drivers]
        picture = "-"
        if result.verdict:
            peer, difference = result.verdict
            picture = f"{difference.mean_levels:.2f}, {difference.outlier_share:.2%} from {peer}"
        return [result.scene.name, *map(format_ms, timings), format_ratio(result.ratio), format_peaks(timings), picture,
                format_ratio(result.cpu_ratio),
                *([format_ratio(result.ratios.get(BASELINE))] if BASELINE in self.drivers else [])]

    def _mean_row(self, label: str, members: list[SceneResult]) -> list[str]:
        def mean(ratio_of: Callable[[SceneResult], float | None]) -> str:
            return format_ratio(geometric_mean([ratio_of(result) for result in members]))

        return [f"{label}, geometric mean of {len(members)}", *[""] * len(self.drivers),
                mean(lambda result: result.ratio), "", "", mean(lambda result: result.cpu_ratio),
                *([mean(lambda result: result.ratios.get(BASELINE))] if BASELINE in self.drivers else [])]

    def _notes(self) -> list[str]:
        notes = ["Times are medians. The ratio is the faster peer's time over Frisket's."]
        if self.first_frames:
            notes.append(f"Each is a scene's creation and its first {self.first_frames} frames, from empty caches.")
        if tolerance := self.tolerance():
            notes.append(f"The difference is the mean in 8-bit levels (at most {tolerance['meanLevels']:g}), and the "
                         f"pixels off by over {tolerance['outlierLevels']} (at most {tolerance['outlierShare']:.1%}).")
        for result in self.results:
            if result.scene.is_of_latency and len(result.ratios) > 1:
                against = (f"{driver} {format_ratio(ratio)}" for driver, ratio in result.ratios.items())
                notes.append(f"{result.scene.name}, against each driver: {', '.join(against)}.")
            if result.warm_cache:
                notes.append(f"{result.scene.name} takes Frisket {format_ms(result.warm_cache)} ms with a warm cache.")
            notes += [f"NOT COUNTED: {result.scene.name}: {problem}" for problem in result.problems]
        return notes


def timing_json(timing: Timing) -> dict[str, Any]:
    entry = {"size": timing.measurements[0].size, "medianMs": timing.median_ms, "timesMs": timing.times_ms,
             "peakMemoryBytes": timing.peak_memory_bytes, "medianCpuMs": timing.median_cpu_ms}
    parts = [measurement.parts_ms for measurement in timing.measurements if measurement.parts_ms]
    return entry | {"creationAndFramesMs": parts} if parts else entry


def scene_json(result: SceneResult) -> dict[str, Any]:
    entry: dict[str, Any] = {"name": result.scene.name, "group": result.scene.group, "ratio": result.ratio,
                             "drivers": {driver: timing_json(timing) for driver, timing in result.timings.items()},
                             "problems": result.problems, "ratios": result.ratios, "cpuRatio": result.cpu_ratio}
    if result.verdict:
        peer, difference = result.verdict
        entry["difference"] = {"peer": peer, "agree": difference.agree, "meanLevels": difference.mean_levels,
                               "outlierShare": difference.outlier_share}
    if result.warm_cache:
        entry["warmCache"] = timing_json(result.warm_cache)
    return entry
