"""The jobs' results as tables, and as JSON."""

import json
from dataclasses import dataclass
from typing import Any

from ..drivers import BASELINE, FRISKET, NEWEST_LAVAPIPE
from ..report import JSON_VERSION, aligned, format_ratio
from ..results import geometric_mean
from .results import CACHE_STATES, COLD, WARM, JobResult, Run, summarise

# The ratios of a job: a key in the JSON, a heading, the driver that is compared with, the caches, and if of CPU time.
RATIOS = [("cold", "cold", NEWEST_LAVAPIPE, COLD, False), ("warm", "warm", NEWEST_LAVAPIPE, WARM, False),
          ("coldCpu", "cold CPU", NEWEST_LAVAPIPE, COLD, True), ("warmCpu", "warm CPU", NEWEST_LAVAPIPE, WARM, True),
          ("coldToBaseline", "cold, to baseline", BASELINE, COLD, False),
          ("warmToBaseline", "warm, to baseline", BASELINE, WARM, False)]


@dataclass(frozen=True)
class JobReport:
    cpu: str
    drivers: list[str]
    results: list[JobResult]

    @property
    def attempted(self) -> list[JobResult]:
        return [result for result in self.results if not result.skip_reason]

    def ratios(self, result: JobResult) -> dict[str, float | None]:
        against = {key: result.ratio(other, state, of_cpu_time)
                   for key, _, other, state, of_cpu_time in RATIOS if other in self.drivers}
        return against | {"coldOverWarm": result.cold_over_warm(FRISKET)}

    def means(self) -> dict[str, float | None]:
        """Skipped jobs are left out. A job that does not count voids them."""
        every = [self.ratios(result) for result in self.attempted]
        return {key: geometric_mean([ratios[key] for ratios in every]) for key in (every[0] if every else ())}

    def worst_cold_over_warm(self) -> float | None:
        values = [result.cold_over_warm(FRISKET) for result in self.attempted]
        return max(value for value in values if value) if values and all(values) else None

    def table(self) -> str:
        tables = [*aligned(self._times()), "", *aligned(self._ratios()), ""] if self.attempted else []
        return "\n".join([f"CPU: {self.cpu}", "", *tables, *self._notes()])

    def json(self) -> str:
        return json.dumps({"version": JSON_VERSION, "cpu": self.cpu, "geometricMeans": self.means(),
                           "worstColdOverWarm": self.worst_cold_over_warm(),
                           "jobs": [self._job_json(result) for result in self.results]}, indent=1)

    def _times(self) -> list[list[str]]:
        rows = [["job, driver", "cold s", "warm s", "cold CPU s", "warm CPU s", "cold MB", "warm MB"]]
        for result in self.attempted:
            for driver in self.drivers:
                runs = [result.summary(driver, state) for state in CACHE_STATES]
                rows.append([f"{result.name}, {driver}", *(f"{run.seconds:.2f}" if run else "-" for run in runs),
                             *(f"{run.cpu_seconds:.2f}" if run else "-" for run in runs),
                             *(f"{run.peak_memory_bytes / 1e6:.0f}" if run else "-" for run in runs)])
        return rows

    def _ratios(self) -> list[list[str]]:
        headings = [heading for _, heading, other, _, _ in RATIOS if other in self.drivers]
        return [["ratios", *headings, "Frisket's cold / warm"],
                *([result.name, *map(format_ratio, self.ratios(result).values())] for result in self.attempted),
                [f"geometric mean of {len(self.attempted)}", *map(format_ratio, self.means().values())],
                ["worst", *[""] * len(headings), format_ratio(self.worst_cold_over_warm())]]

    def _notes(self) -> list[str]:
        notes = ["Times are medians. A ratio is the peer's time over Frisket's. Memory is the largest process's peak."]
        for result in self.attempted:
            devices = [summarise(next(iter(states.values()))).device for states in result.runs.values()]
            checked = result.worst_agreement.description if result.worst_agreement else "NOT CHECKED against a peer"
            notes.append(f"{result.name}: {'; '.join([*devices, checked])}")
        notes += [f"SKIPPED: {result.name}: {result.skip_reason}" for result in self.results if result.skip_reason]
        return notes + [f"NOT COUNTED: {result.name}: {problem}" for result in self.results
                        for problem in result.problems]

    def _job_json(self, result: JobResult) -> dict[str, Any]:
        if result.skip_reason:
            return {"name": result.name, "skipped": result.skip_reason}
        agreement = result.worst_agreement
        return {"name": result.name, "ratios": self.ratios(result), "problems": result.problems,
                "agreement": agreement and {"agree": agreement.agree, "description": agreement.description},
                "drivers": {driver: {state: _runs_json(runs) for state, runs in states.items()}
                            for driver, states in result.runs.items()}}


def _runs_json(runs: list[Run]) -> dict[str, Any]:
    summary = summarise(runs)
    return {"device": summary.device, "medianSeconds": summary.seconds, "medianCpuSeconds": summary.cpu_seconds,
            "peakMemoryBytes": summary.peak_memory_bytes, "seconds": [run.seconds for run in runs],
            "cpuSeconds": [run.cpu_seconds for run in runs]}
