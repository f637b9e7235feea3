"""The three jobs of frisket-inspect, and their exit statuses."""

import argparse
import errno
import io
import os
import shutil
import sys
from pathlib import Path

from . import diff, diff_page, page, running, saved, summary
from .arguments import NAME, parse_arguments
from .capture import CaptureError, Json
from .pairing import Run, Runs

DIFFERENT, WARNED, UNDECIDED = 1, 3, 4
# The statuses of env(1).
OWN_FAILURE, CANNOT_RUN, NOT_FOUND = 125, 126, 127


def say(message: str) -> None:
    print(f"{NAME}: {message}", file=sys.stderr)


def prepare_to_write(*files: Path) -> None:
    for file in files:
        file.parent.mkdir(parents=True, exist_ok=True)
        if not os.access(file if file.exists() else file.parent, os.W_OK):
            raise CaptureError(f"cannot write {file}")


def judge_warnings(report: Json, arguments: argparse.Namespace) -> int:
    if not arguments.fail_on_warnings:
        return 0
    if kinds := [kind for kind in summary.warnings_by_kind(report) if kind not in arguments.allow]:
        say(f"failing because of {', '.join(kinds)}")
        return WARNED
    if not report["passes"] or saved.lacks_steps(report):
        say("failing because " + ("some draws were left out" if report["passes"] else "there is no pass to check"))
        return UNDECIDED
    return 0


def show(report: Json, file: Path) -> None:
    page.write_report(report, file)
    for line in summary.lines_on(report, file):
        say(line)


def inspect(arguments: argparse.Namespace, runner: Path, manifest: Path) -> int:
    data = arguments.output.with_suffix(".json")
    if not manifest.is_file():
        raise CaptureError(f"the driver's manifest {manifest} is missing")
    prepare_to_write(arguments.output, data)
    if not shutil.which(name := arguments.command[0]):
        exists = shutil.which(name, os.F_OK) or (os.sep in name and os.path.exists(name))
        say(f"cannot run {name}: {os.strerror(errno.EACCES if exists else errno.ENOENT)}")
        return CANNOT_RUN if exists else NOT_FOUND
    report = running.run(arguments, runner)
    data.write_text(saved.to_text(report) + "\n")
    show(report, arguments.output)
    say(f"wrote {arguments.output} and {data}")
    return report["exitStatus"] or judge_warnings(report, arguments)


def open_saved(arguments: argparse.Namespace) -> int:
    report = saved.read(arguments.open)
    chosen = saved.passes_of_size(report, arguments.open, arguments.pass_size)
    report["passes"] = [report["passes"][index] for index in chosen]
    prepare_to_write(arguments.output)
    show(report, arguments.output)
    say(f"wrote {arguments.output}")
    return judge_warnings(report, arguments)


def compare(arguments: argparse.Namespace) -> int:
    runs = Runs(*(Run(file, saved.read(file), arguments.pass_size) for file in arguments.diff))
    prepare_to_write(arguments.output)
    comparison = diff.compare(runs)
    described = diff_page.describe(comparison, runs, arguments.output)
    page.write("diff", described, arguments.output)
    for line in summary.lines_on_diff(described):
        print(line, flush=True)
    say(f"wrote {arguments.output}")
    return DIFFERENT if comparison.differs else UNDECIDED if comparison.gaps else 0


def main(runner: Path, manifest: Path, version: str) -> int:
    arguments = parse_arguments(version)
    # The text of a report may hold characters that the terminal's encoding lacks.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        if arguments.diff:
            return compare(arguments)
        return open_saved(arguments) if arguments.open else inspect(arguments, runner, manifest)
    except (CaptureError, OSError) as error:
        say(str(error))
        return OWN_FAILURE
