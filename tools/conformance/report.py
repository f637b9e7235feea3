"""What a finished run leaves: a summary by group, CSV, JUnit XML, and a case list of the failures."""

import csv
import os
import re
from collections import Counter, defaultdict
from pathlib import Path
from xml.etree import ElementTree

from conformance.results import Expectations, Result, Verdict
from conformance.suite import group_of

_COLUMNS = ("Cases", "Pass", "Unsupported", "Expected", "Fail", "Crash", "Timeout")
_COLUMN_OF_VERDICT = {Verdict.PASS: "Pass", Verdict.UNEXPECTED_PASS: "Pass", Verdict.SKIP: "Unsupported",
                      Verdict.EXPECTED_FAILURE: "Expected", Verdict.FAILURE: "Fail"}
_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


class Report:
    def __init__(self, results: list[Result], expectations: Expectations) -> None:
        self._expectations = expectations
        self._judged = [(result, expectations.judge(result)) for result in results]
        # Groups are taken one level below what all the cases share.
        level = os.path.commonprefix([result.case for result in results]).count(".")
        self._groups = defaultdict(list)
        for result, verdict in self._judged:
            self._groups[group_of(result.case, level)].append((result, verdict))

    def having(self, wanted: Verdict) -> list[Result]:
        return [result for result, verdict in self._judged if verdict == wanted]

    def summary(self) -> str:
        width = max(map(len, ["Group", *self._groups]))
        lines = [f"{'Group':{width}}" + "".join(f"{column:>12}" for column in _COLUMNS)]
        for group, judged in [*self._groups.items(), ("Total", self._judged)]:
            counts = Counter(_column(result, verdict) for result, verdict in judged)
            counts["Cases"] = len(judged)
            lines.append(f"{group:{width}}" + "".join(f"{counts[column]:>12}" for column in _COLUMNS))
        if fixed := self.having(Verdict.UNEXPECTED_PASS):
            lines += ["", "Expected to fail, but now passing:", *(f"    {result.case}" for result in fixed)]
        if failures := self.having(Verdict.FAILURE):
            messages = Counter(result.message.partition("\n")[0][:160] for result in failures)
            lines += ["", "The most common failures:"]
            lines += [f"{count:>8}  {message}" for message, count in messages.most_common(8)]
        return "\n".join(lines) + "\n"

    def write(self, folder: Path) -> None:
        (folder / "summary.txt").write_text(self.summary(), encoding="utf-8")
        (folder / "failures.txt").write_text("".join(f"{result.case}\n" for result in self.having(Verdict.FAILURE)))
        with (folder / "results.csv").open("w", newline="", encoding="utf-8") as stream:
            writer = csv.writer(stream)
            writer.writerow(["case", "status", "verdict", "seconds", "message"])
            writer.writerows([result.case, result.status, verdict.value, result.seconds, result.message]
                             for result, verdict in self._judged)
        self._write_junit(folder / "junit.xml")

    def _write_junit(self, path: Path) -> None:
        root = ElementTree.Element("testsuites", _junit_counts(self._judged))
        for group, judged in self._groups.items():
            suite = ElementTree.SubElement(root, "testsuite", _junit_counts(judged), name=group)
            for result, verdict in judged:
                parent, _, name = result.case.rpartition(".")
                case = ElementTree.SubElement(suite, "testcase", classname=parent, name=name, time=str(result.seconds))
                message = _NOT_IN_XML.sub("?", result.message)
                if verdict == Verdict.FAILURE:
                    ElementTree.SubElement(case, "failure", type=result.status, message=message)
                elif verdict == Verdict.SKIP:
                    ElementTree.SubElement(case, "skipped", message=message)
                elif verdict == Verdict.EXPECTED_FAILURE:
                    reason = _NOT_IN_XML.sub("?", self._expectations.reason(result.case))
                    ElementTree.SubElement(case, "skipped", message=f"Expected failure: {reason}")
        ElementTree.indent(root)
        ElementTree.ElementTree(root).write(path, encoding="utf-8", xml_declaration=True)


def _column(result: Result, verdict: Verdict) -> str:
    return result.status if verdict == Verdict.FAILURE and result.status in _COLUMNS else _COLUMN_OF_VERDICT[verdict]


def _junit_counts(judged: list[tuple[Result, Verdict]]) -> dict[str, str]:
    counts = Counter(verdict for _, verdict in judged)
    return {"tests": str(len(judged)), "failures": str(counts[Verdict.FAILURE]),
            "skipped": str(counts[Verdict.SKIP] + counts[Verdict.EXPECTED_FAILURE]),
            "time": f"{sum(result.seconds for result, _ in judged):.3f}"}
