"""Deals the cases out to deqp-vk processes that run side by side."""

import itertools
import os
import tempfile
import threading
from collections.abc import Callable
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from dataclasses import dataclass
from pathlib import Path

from conformance.batch import Batch
from conformance.results import Result
from conformance.suite import Suite

# A process spends up to seconds building the groups that it visits, so batches are long and of neighbours.
_SMALLEST_BATCH = 100
_LARGEST_BATCH = 4000


@dataclass(frozen=True)
class RunOptions:
    jobs: int
    timeout_seconds: float
    log_folder: Path | None
    deqp_arguments: list[str]


class Runner:
    def __init__(self, suite: Suite, options: RunOptions, report: Callable[[Result], None]) -> None:
        self._suite = suite
        self._options = options
        self._report = report
        self._waiting: list[str] = []
        self._lock = threading.Lock()
        self._stop = threading.Event()
        self._process_numbers = itertools.count(1)

    def run(self, cases: list[str]) -> None:
        """Calls `report` for one result at a time. However it ends, no process is left running."""
        self._waiting = list(cases)
        with ThreadPoolExecutor(self._options.jobs) as pool:
            try:
                workers = [pool.submit(self._work) for _ in range(self._options.jobs)]
                for worker in wait(workers, return_when=FIRST_EXCEPTION).done:
                    worker.result()
            finally:
                self._stop.set()

    def _work(self) -> None:
        while not self._stop.is_set() and (cases := self._take_batch()):
            unreached = self._run_batch(cases)
            with self._lock:
                self._waiting[:0] = unreached

    def _take_batch(self) -> list[str]:
        """Batches shrink towards the end, so that the workers finish together."""
        with self._lock:
            share = len(self._waiting) // (2 * self._options.jobs - 1)
            size = min(max(share, _SMALLEST_BATCH), _LARGEST_BATCH)
            batch = self._waiting[:size]
            del self._waiting[:size]
            return batch

    def _run_batch(self, cases: list[str]) -> list[str]:
        with tempfile.TemporaryDirectory(prefix="frisket-cts-") as folder:
            case_list = Path(folder, "cases.txt")
            case_list.write_text("\n".join(cases) + "\n")
            # Neighbours share shaders. Each process has its own cache of them, which a crash may leave damaged.
            process = self._suite.start([f"--deqp-caselist-file={case_list}", "--deqp-shadercache=enable",
                                         f"--deqp-shadercache-filename={folder}/shaders.bin", *self._log_arguments(),
                                         *self._options.deqp_arguments])
            return Batch(process, self._options.timeout_seconds, self._stop, self._report_in_turn).follow(cases)

    def _log_arguments(self) -> list[str]:
        if self._options.log_folder:
            return [f"--deqp-log-filename={self._options.log_folder}/{os.getpid()}-{next(self._process_numbers)}.qpa"]
        return [f"--deqp-log-filename={os.devnull}", "--deqp-log-images=disable", "--deqp-log-shader-sources=disable",
                "--deqp-log-decompiled-spirv=disable", "--deqp-log-flush=disable"]

    def _report_in_turn(self, result: Result) -> None:
        with self._lock:
            self._report(result)
