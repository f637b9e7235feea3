"""Measures a pattern with frisket-patterns: the drivers take turns, and their results are compared."""

import json
from dataclasses import dataclass
from pathlib import Path

from ..drivers import FRISKET, Driver, in_turn, is_peer
from ..gallery import GalleryError, Measurement, run_program
from ..results import Timing
from .results import Pattern, PatternResult

TIMED_MS = 60


@dataclass(frozen=True)
class PatternRunner:
    program: Path
    working_folder: Path
    drivers: list[Driver]
    rounds: int
    threads: int | None

    def patterns(self) -> list[Pattern]:
        lines = run_program([self.program, "list"], self.working_folder).stdout.splitlines()
        return [Pattern(*line.split()[:2]) for line in lines]

    def run(self, pattern: Pattern) -> PatternResult:
        result = PatternResult(pattern)
        for number in range(self.rounds):
            for driver in in_turn(self.drivers, number):
                try:
                    self._take_turn(driver, result)
                except GalleryError as error:
                    result.problems.append(f"{driver.name} failed: {error}")
            if result.problems or not self._check(result):
                break
        return result

    def _take_turn(self, driver: Driver, result: PatternResult) -> None:
        command: list[str | Path] = [*driver.launcher, self.program, "measure", result.pattern.name, str(TIMED_MS),
                                     self._result_file(driver.name)]
        # Without caches on disk, no pattern's time depends on which ran before it.
        output = run_program(command, self.working_folder, driver.environment(None, self.threads)).stdout
        found = json.loads(output.splitlines()[-1])
        result.timings.setdefault(driver.name, Timing()).measurements.append(
            Measurement(found["driver"], "", found["timesMs"], found["peakMemoryBytes"], found["cpuTimesMs"]))
        if found["memcpyMs"]:
            result.memcpy_ms.append(found["memcpyMs"])

    def _check(self, result: PatternResult) -> bool:
        """Agreeing with one peer is enough."""
        differences = []
        for peer in filter(is_peer, result.timings if FRISKET in result.timings else []):
            comparison = run_program([self.program, "compare", self._result_file(FRISKET), self._result_file(peer)],
                                     self.working_folder, statuses=(0, 1))
            if comparison.returncode == 0:
                return True
            differences.append(f"Frisket's result is not that of {peer}: {comparison.stdout.strip()}")
        result.problems += differences
        return not differences

    def _result_file(self, driver: str) -> Path:
        return self.working_folder / f"{driver}.result"
