"""The result of a case, its verdict, and the journal from which an interrupted run resumes."""

import fcntl
import json
from dataclasses import astuple, dataclass
from enum import Enum
from pathlib import Path

from conformance import UsageError
from conformance.lists import Pattern

PASSING_STATUSES = ("Pass", "QualityWarning", "CompatibilityWarning", "CapabilityWarning")
SKIPPING_STATUSES = ("NotSupported", "Waiver")
FAILING_STATUSES = ("Fail", "InternalError", "ResourceError", "Pending", "DeviceLost", "EnforceDefaultContext",
                    "EnforceDefaultInstance", "Crash", "Timeout", "Missing")


@dataclass(frozen=True, slots=True)
class Result:
    case: str
    status: str
    message: str
    seconds: float


class Verdict(Enum):
    PASS = "pass"
    SKIP = "skip"
    FAILURE = "failure"
    EXPECTED_FAILURE = "expected failure"
    UNEXPECTED_PASS = "unexpected pass"


@dataclass(frozen=True)
class Expectations:
    failures: list[Pattern]

    def reason(self, case: str) -> str:
        """Why the case is expected to fail, or nothing."""
        return next((pattern.comment for pattern in self.failures if pattern.matches(case)), "")

    def judge(self, result: Result) -> Verdict:
        if result.status in SKIPPING_STATUSES:
            return Verdict.SKIP
        if result.status in PASSING_STATUSES:
            return Verdict.UNEXPECTED_PASS if self.reason(result.case) else Verdict.PASS
        return Verdict.EXPECTED_FAILURE if self.reason(result.case) else Verdict.FAILURE


class Journal:
    """A line of JSON for each result, after one that identifies the run. A finished run empties it."""

    def __init__(self, path: Path, run_identity: str, resume: bool) -> None:
        self._file = path.open("a+", encoding="utf-8", errors="replace", buffering=1)
        try:
            fcntl.flock(self._file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError as error:
            raise UsageError(f"another run is writing to {path.parent}; give this one its own --output") from error
        self.results: dict[str, Result] = {}
        self._file.seek(0)
        if resume and self._file.readline().strip() == run_identity:
            self._read_results()
            self._file.write("\n")
        else:
            self._file.truncate(0)
            self._file.write(run_identity + "\n")

    def _read_results(self) -> None:
        for line in self._file:
            try:
                result = Result(*json.loads(line))
            except (ValueError, TypeError):
                continue  # The interruption cut this line short, so its case runs again.
            self.results[result.case] = result

    def add(self, result: Result) -> None:
        self.results[result.case] = result
        self._file.write(json.dumps(astuple(result)) + "\n")

    def finish(self) -> None:
        self._file.truncate(0)
