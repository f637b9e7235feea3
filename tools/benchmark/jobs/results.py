"""The arithmetic of jobs: medians, ratios, their means, and which times count."""

import statistics
from dataclasses import dataclass, field

from ..drivers import FRISKET
from .job import Agreement

COLD = "cold"  # The driver's caches are empty, and the program's own are full.
WARM = "warm"  # All are full.
CACHE_STATES = [COLD, WARM]


@dataclass(frozen=True)
class Run:
    device: str
    seconds: float
    cpu_seconds: float
    peak_memory_bytes: int


def summarise(runs: list[Run]) -> Run:
    """The median times, and the highest peak."""
    return Run(runs[0].device, statistics.median(run.seconds for run in runs),
               statistics.median(run.cpu_seconds for run in runs), max(run.peak_memory_bytes for run in runs))


@dataclass
class JobResult:
    name: str
    skip_reason: str | None = None
    # By driver, and then by the state of the caches.
    runs: dict[str, dict[str, list[Run]]] = field(default_factory=dict)
    errors: dict[str, str] = field(default_factory=dict)
    # One for each run of Frisket, with the peer's run of the same round and state.
    agreements: list[Agreement] = field(default_factory=list)

    @property
    def worst_agreement(self) -> Agreement | None:
        return max(self.agreements, key=lambda agreement: agreement.distance) if self.agreements else None

    @property
    def problems(self) -> list[str]:
        problems = [f"{driver} failed: {error}" for driver, error in self.errors.items()]
        if self.worst_agreement and not self.worst_agreement.agree:
            problems.append(f"Frisket's result is not the peer's: {self.worst_agreement.description}")
        return problems

    def summary(self, driver: str, state: str) -> Run | None:
        runs = self.runs.get(driver, {}).get(state)
        return summarise(runs) if runs else None

    def ratio(self, other: str, state: str, of_cpu_time: bool = False) -> float | None:
        """The other driver's time over Frisket's, if every driver ran and the results agree."""
        ours, theirs = self.summary(FRISKET, state), self.summary(other, state)
        if self.problems or not self.agreements or not ours or not theirs:
            return None
        return theirs.cpu_seconds / ours.cpu_seconds if of_cpu_time else theirs.seconds / ours.seconds

    def cold_over_warm(self, driver: str) -> float | None:
        cold, warm = self.summary(driver, COLD), self.summary(driver, WARM)
        return cold.seconds / warm.seconds if cold and warm and not self.problems else None
