"""The patterns' results as a table, and as JSON."""

import json
from dataclasses import dataclass
from typing import Any

from ..drivers import BASELINE, FRISKET
from ..report import JSON_VERSION, aligned, format_ms, format_peaks, format_ratio
from ..results import geometric_mean
from .results import EXPECTED_RATIO, PatternResult


@dataclass(frozen=True)
class PatternReport:
    cpu: str
    drivers: list[str]
    results: list[PatternResult]

    def versions(self) -> dict[str, str]:
        return {driver: result.timings[driver].measurements[0].driver_version
                for driver in self.drivers for result in self.results if driver in result.timings}

    def kinds(self) -> dict[str, list[PatternResult]]:
        return {kind: [result for result in self.results if result.pattern.kind == kind]
                for kind in dict.fromkeys(result.pattern.kind for result in self.results)}

    def under(self, limit: float) -> list[PatternResult]:
        return [result for result in self.results if result.ratio is not None and result.ratio < limit]

    def workgroup_ratios(self) -> dict[str, float]:
        """For each shader that ran in both sizes, Frisket's time in 8x8 workgroups over that in 16x16."""
        times = {result.pattern.name: result.timings[FRISKET].median_ms
                 for result in self.results if FRISKET in result.timings and not result.problems}
        shaders = [name.removesuffix("-8x8") for name in times if name.endswith("-8x8")]
        return {shader: times[f"{shader}-8x8"] / times[f"{shader}-16x16"]
                for shader in shaders if f"{shader}-16x16" in times}

    def table(self) -> str:
        rows = [["pattern", *(f"{driver} ms" for driver in self.drivers), "ratio", "peak MB",
                 *(["to baseline"] if BASELINE in self.drivers else [])]]
        for kind, members in self.kinds().items():
            rows += [*map(self._row, members), self._mean_row(kind, members), [""]]
        rows += [self._mean_row("all", self.results), [""]]
        heading = [f"CPU: {self.cpu}", *map(": ".join, self.versions().items())]
        return "\n".join([*heading, "", *aligned(rows), *self._notes()])

    def json(self) -> str:
        return json.dumps({"version": JSON_VERSION, "cpu": self.cpu, "drivers": self.versions(),
                           "geometricMeans": {kind: mean_ratio(members) for kind, members in self.kinds().items()},
                           "geometricMean": mean_ratio(self.results), "workgroupRatios": self.workgroup_ratios(),
                           "patterns": [pattern_json(result) for result in self.results]}, indent=1)

    def _row(self, result: PatternResult) -> list[str]:
        timings = [result.timings.get(driver) for driver in self.drivers]
        return [marked_name(result), *map(format_ms, timings), format_ratio(result.ratio), format_peaks(timings),
                *([format_ratio(result.ratios.get(BASELINE))] if BASELINE in self.drivers else [])]

    def _mean_row(self, label: str, members: list[PatternResult]) -> list[str]:
        to_baseline = geometric_mean([result.ratios.get(BASELINE) for result in members])
        return [f"{label}, geometric mean of {len(members)}", *[""] * len(self.drivers),
                format_ratio(mean_ratio(members)), "",
                *([format_ratio(to_baseline)] if BASELINE in self.drivers else [])]

    def _notes(self) -> list[str]:
        notes = ["Times are medians of steady repetitions. The ratio is the faster peer's time over Frisket's.",
                 f"* is bound by memory bandwidth: the peer takes less than {EXPECTED_RATIO} times as long as memcpy "
                 "does for the same bytes, on all cores."]
        if any(result.ratio for result in self.results):
            notes += [listing(f"Under {limit}x", self.under(limit)) for limit in (1, EXPECTED_RATIO)]
            notes.append(listing("Peak memory not below the peer's",
                                 [result for result in self.results if result.takes_more_memory]))
        notes += [f"{shader} takes Frisket {format_ratio(ratio)} as long in 8x8 workgroups as in 16x16."
                  for shader, ratio in self.workgroup_ratios().items()]
        return notes + [f"NOT COUNTED: {result.pattern.name}: {problem}"
                        for result in self.results for problem in result.problems]


def mean_ratio(results: list[PatternResult]) -> float | None:
    return geometric_mean([result.ratio for result in results])


def marked_name(result: PatternResult) -> str:
    return result.pattern.name + ("*" if result.is_bound_by_bandwidth else "")


def listing(label: str, results: list[PatternResult]) -> str:
    return f"{label} ({len(results)}): {', '.join(map(marked_name, results)) or 'none'}."


def pattern_json(result: PatternResult) -> dict[str, Any]:
    drivers = {driver: {"medianMs": timing.median_ms, "medianCpuMs": timing.median_cpu_ms, "timesMs": timing.times_ms,
                        "peakMemoryBytes": timing.peak_memory_bytes} for driver, timing in result.timings.items()}
    return {"name": result.pattern.name, "kind": result.pattern.kind, "ratio": result.ratio, "ratios": result.ratios,
            "drivers": drivers, "memcpyMs": result.memcpy_ms, "boundByBandwidth": result.is_bound_by_bandwidth,
            "problems": result.problems}
