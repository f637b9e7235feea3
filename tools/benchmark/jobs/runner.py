"""Measures a job: each driver primes the program's caches, and then they take turns, cold and warm."""

import contextlib
import sys
from dataclasses import dataclass
from pathlib import Path

from ..drivers import FRISKET, Driver, in_turn
from ..gallery import Gallery
from . import JobError, SetupError
from .contender import Contender
from .job import Job
from .results import COLD, JobResult
from .system import System, x_server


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
        for number in range(self.rounds):
            for contender in in_turn(contenders, number):
                name = contender.driver.name
                if name in result.errors:
                    continue
                try:
                    if number == 0:
                        self._prime(contender)
                    self._take_turn(contender, result)
                except JobError as error:
                    result.errors[name] = str(error)
                    result.runs.pop(name, None)
            self._compare([contender for contender in contenders if contender.driver.name in result.runs], result)
        return result

    def _prime(self, contender: Contender) -> None:
        """Fills the program's caches, unless a kept workspace has them. Without a cold run, it fills the driver's."""
        mark = contender.folder / "primed"
        if not mark.exists() or COLD not in self.cache_states:
            contender.run("priming")
            mark.touch()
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
