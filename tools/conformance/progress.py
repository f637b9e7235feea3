"""What is shown while a run goes on: each failure, and a line with the time left."""

import sys
import textwrap
import time
from datetime import timedelta

from conformance.results import Result


class Progress:
    def __init__(self, total: int, done_before: int, show_failures: bool) -> None:
        self._total = total
        self._done_before = done_before
        self._show_failures = show_failures
        self._failures: set[str] = set()
        self._on_terminal = sys.stderr.isatty()
        self._start = self._last_shown = time.monotonic()

    def add_failure(self, result: Result) -> None:
        self._failures.add(result.case)
        if self._show_failures:
            self.erase()
            print(f"{result.status}: {result.case}\n{textwrap.indent(result.message, '    ')}", flush=True)

    def update(self, done: int) -> None:
        now = time.monotonic()
        # A terminal's line is rewritten in place; a log gets few lines.
        if done < self._total and now - self._last_shown < (0.2 if self._on_terminal else 20):
            return
        self._last_shown = now
        elapsed = now - self._start
        left = elapsed * (self._total - done) / max(done - self._done_before, 1)
        self.erase()
        print(f"{done}/{self._total} cases ({100 * done // self._total}%), {len(self._failures)} failed, "
              f"{timedelta(seconds=round(elapsed))} elapsed, {timedelta(seconds=round(left))} left",
              end="" if self._on_terminal and done < self._total else "\n", file=sys.stderr, flush=True)

    def erase(self) -> None:
        if self._on_terminal:
            print("\r\033[K", end="", file=sys.stderr, flush=True)
