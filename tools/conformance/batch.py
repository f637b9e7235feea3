"""One deqp-vk process: follows its output, and blames a crash or a hang on the right case."""

import contextlib
import os
import re
import select
import signal
import subprocess
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import replace

from conformance import UsageError
from conformance.results import FAILING_STATUSES, PASSING_STATUSES, SKIPPING_STATUSES, Result

_CASE_START = re.compile(r"Test case '(.+)'\.\.$")
_CASE_END = re.compile(rf"  ({'|'.join(PASSING_STATUSES + SKIPPING_STATUSES + FAILING_STATUSES)}) \((.*?)\)?$")
# Between two cases the suite may build a whole group of them, which for the largest takes long.
_GROUP_BUILDING_FACTOR = 5
_POLL_SECONDS = 0.2


def _describe_exit(status: int) -> str:
    if status >= 0:
        return f"exited with status {status}"
    return f"died of signal {-status} ({signal.strsignal(-status)})"


class Batch:
    def __init__(self, process: subprocess.Popen[bytes], timeout_seconds: float, stop: threading.Event,
                 report: Callable[[Result], None]) -> None:
        self._process = process
        self._timeout_seconds = timeout_seconds
        self._stop = stop
        self._report = report
        self._case = ""
        self._since = time.monotonic()
        self._output: deque[str] = deque(maxlen=4)
        self._results: dict[str, Result] = {}

    def follow(self, cases: list[str]) -> list[str]:
        """Reports results until the process ends, and returns the cases that it did not reach."""
        with self._process:
            try:
                for line in self._lines():
                    self._read(line)
                hung = self._process.poll() is None
            finally:
                with contextlib.suppress(ProcessLookupError):
                    os.killpg(self._process.pid, signal.SIGKILL)
        if self._stop.is_set():
            return []
        self._account_for_end(hung, cases)
        return [case for case in cases if case not in self._results]

    def _allowed_seconds(self) -> float:
        return self._timeout_seconds * (1 if self._case else _GROUP_BUILDING_FACTOR)

    def _may_go_on(self) -> bool:
        return not self._stop.is_set() and time.monotonic() - self._since < self._allowed_seconds()

    def _lines(self) -> Iterator[str]:
        """Ends when the process has, when its time is up, or when the run is stopped."""
        assert self._process.stdout
        pipe = self._process.stdout.fileno()
        partial = b""
        while self._may_go_on():
            if select.select([pipe], [], [], _POLL_SECONDS)[0]:
                data = os.read(pipe, 1 << 16)
                if not data:
                    break
                *lines, partial = (partial + data).split(b"\n")
                yield from (line.decode(errors="replace").rstrip() for line in lines)
        yield partial.decode(errors="replace")
        while self._process.poll() is None and self._may_go_on():
            time.sleep(0.005)

    def _read(self, line: str) -> None:
        if start := _CASE_START.match(line):
            self._case = start[1]
            self._since = time.monotonic()
            self._output.clear()
        elif self._case and (end := _CASE_END.match(line)):
            self._end_case(end[1], end[2])
        elif line.strip():
            self._output.append(line[:400])

    def _end_case(self, status: str, message: str) -> None:
        if status in FAILING_STATUSES:
            message = "\n".join([message, *self._output])
        self._add(Result(self._case, status, message, round(time.monotonic() - self._since, 3)))
        self._case = ""
        self._since = time.monotonic()
        self._output.clear()

    def _add(self, result: Result) -> None:
        self._results[result.case] = result
        self._report(result)

    def _account_for_end(self, hung: bool, cases: list[str]) -> None:
        status = "Timeout" if hung else "Crash"
        exit_status = self._process.returncode
        cause = f"made no progress for {self._allowed_seconds():g} s" if hung else _describe_exit(exit_status)
        if self._case:
            self._end_case(status, f"deqp-vk {cause}")
        elif self._results:
            # The suite exits with a status of its own after a failed case, and that is not a second fault.
            if exit_status < 0:
                last = next(reversed(self._results.values()))
                self._add(replace(last, status=status, message=f"deqp-vk {cause} after this case, or an earlier one"))
        elif exit_status == 0:
            for case in cases:
                self._add(Result(case, "Missing", "deqp-vk did not run this case", 0))
        else:
            raise UsageError("\n".join([f"deqp-vk {cause} before its first case, {cases[0]}. Does the driver load?",
                                        *self._output]))
