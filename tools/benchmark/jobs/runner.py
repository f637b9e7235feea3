"""Measures a job: each driver primes the program's caches, and then they take turns, cold and warm."""

import contextlib
import sys
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from ..drivers import FRISKET, Driver, in_turn
from ..gallery import Gallery
from . import JobError, SetupError
from .contender import Contender
from .job import Job
from .results import COLD, JobResult
from .system import System, x_server

PRIMING = "priming"


@dataclass(frozen=True)
class JobRunner:
    system: System
    gallery: Gallery
    drivers: list[Driver]
    cache_states: list[str]
    rounds: int
    threads: int | None
    workspace: Path

    def run(self, job: Job) -> JobResult:
        folder = self.workspace / job.name
        (folder / "inputs").mkdir(parents=True, exist_ok=True)
        try:
            job.prepare(folder / "inputs")
            self.system.install(job.packages)
            with x_server() if job.needs_display else contextlib.nullcontext() as display:
                return self._measure(job, [Contender(job, driver, self.system, folder, display, self.threads)
                                           for driver in self.drivers])
        except SetupError as error:
            return JobResult(job.name, skip_reason=str(error))

    def _measure(self, job: Job, contenders: list[Contender]) -> JobResult:
        result = JobResult(job.name)
        contenders = _survivors(contenders, self._prime, result)
        if contenders:
            job.after_priming(self.workspace / job.name / "inputs", [each.output(PRIMING) for each in contenders])
        for number in range(self.rounds):
            if contenders:
                finished = _survivors(in_turn(contenders, number), lambda each: self._take_turn(each, result), result)
                contenders = [each for each in contenders if each in finished]
                self._compare(contenders, result)
        return result

    def _prime(self, contender: Contender) -> None:
        """Fills the program's caches, unless a kept workspace has them. Without a cold run, it fills the driver's."""
        mark = contender.folder / "primed"
        command = contender.describe_command(PRIMING)
        if not mark.exists() or mark.read_text() != command or COLD not in self.cache_states:
            mark.unlink(missing_ok=True)
            contender.run(PRIMING)
            mark.write_text(command)
            print(end=".", file=sys.stderr, flush=True)

    def _take_turn(self, contender: Contender, result: JobResult) -> None:
        """The cold run comes first, and the warm one starts with what that has left."""
        for state in self.cache_states:
            if state == COLD:
                contender.empty_driver_caches()
            run = contender.run(state)
            result.runs.setdefault(contender.driver.name, {}).setdefault(state, []).append(run)
            print(end=".", file=sys.stderr, flush=True)

    def _compare(self, contenders: list[Contender], result: JobResult) -> None:
        result.agreements += [ours.job.compare(self.gallery, ours.output(state), theirs.output(state))
                              for ours in contenders if ours.driver.name == FRISKET
                              for theirs in contenders if theirs.driver.is_peer for state in self.cache_states]


def _survivors(contenders: list[Contender], step: Callable[[Contender], None], result: JobResult) -> list[Contender]:
    """Takes the step with each. One that fails leaves its error in the result, and none of its times."""
    for contender in contenders:
        try:
            step(contender)
        except JobError as error:
            result.errors[contender.driver.name] = str(error)
            result.runs.pop(contender.driver.name, None)
    return [contender for contender in contenders if contender.driver.name not in result.errors]
