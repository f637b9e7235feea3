"""The command line of tools/cts."""

import argparse
import hashlib
import os
import re
import signal
import sys
from collections.abc import Callable
from pathlib import Path

from conformance import UsageError, lists
from conformance.driver import FRISKET_MANIFEST, driver_identity, environment_for
from conformance.progress import Progress
from conformance.report import Report
from conformance.results import Expectations, Journal, Result, Verdict
from conformance.runner import Runner, RunOptions
from conformance.selection import Sample, Shard, select
from conformance.suite import Suite
from version import add_version_option


def _whole_number(minimum: int) -> Callable[[str], int]:
    def parse(text: str) -> int:
        if not text.strip().isdecimal() or int(text) < minimum:
            raise argparse.ArgumentTypeError(f"{text!r} is not a whole number of at least {minimum}")
        return int(text)
    return parse


def _shard(text: str) -> Shard:
    match = re.fullmatch(r"\s*(\d+)\s*/\s*(\d+)\s*", text)
    if not match or not 1 <= int(match[1]) <= int(match[2]):
        raise argparse.ArgumentTypeError(f"{text!r} is not K/N with K from 1 to N")
    return Shard(int(match[1]), int(match[2]))


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="tools/cts", allow_abbrev=False, description="Runs your own build of the Vulkan CTS on Frisket.",
        epilog="To resume an interrupted run, repeat its command. Exit status: 0 if every failure was expected, "
               "1 if not, 2 if the run could not be made.")
    parser.add_argument("lists", nargs="+", metavar="LIST",
                        help=f"{', '.join(lists.project_lists())}; a file of cases and patterns; or a case, a group "
                             "or a pattern with * and ?. A leading ! excludes.")
    parser.add_argument("--deqp", type=Path, required=True, metavar="PATH", help="the deqp-vk program")
    parser.add_argument("--icd", type=Path, default=FRISKET_MANIFEST, metavar="JSON",
                        help="the manifest of the driver to test (default: build/frisket_icd.json)")
    add_version_option(parser)
    add = parser.add_argument_group("choosing cases").add_argument
    add("--one-in", type=_whole_number(1), default=1, metavar="N", help="run a random sample of about 1 case in N")
    add("--seed", type=int, default=0, metavar="S", help="the sample's seed (default: 0)")
    add("--at-least", type=_whole_number(0), default=0, metavar="N",
        help="sample at least N cases of every second-level group, such as dEQP-VK.api.smoke")
    add("--shard", type=_shard, default=Shard(1, 1), metavar="K/N", help="run part K of N, counted from 1")
    add("--ignore-missing", action="store_true", help="allow names and patterns that match no case")
    add("--list", action="store_true", help="print the chosen cases instead of running them")
    add = parser.add_argument_group("running").add_argument
    add("-j", "--jobs", type=_whole_number(1), default=len(os.sched_getaffinity(0)), metavar="N",
        help="processes at a time (default: one a CPU)")
    add("--timeout", type=_whole_number(1), default=60, metavar="SECONDS", help="limit for one case (default: 60)")
    add("--fresh", action="store_true", help="start over instead of resuming")
    add("--deqp-arg", action="append", default=[], metavar="ARG",
        help="pass an argument on, as in --deqp-arg=--deqp-validation=enable")
    add = parser.add_argument_group("results").add_argument
    add("-o", "--output", type=Path, default=FRISKET_MANIFEST.parent / "cts", metavar="FOLDER",
        help="where summary.txt, results.csv, junit.xml and failures.txt go (default: build/cts)")
    add("--expect", type=Path, metavar="FILE",
        help="expected failures (default: cts-lists/expected-failures.txt for Frisket, none for another driver)")
    add("--logs", action="store_true", help="keep the suite's own logs, with images and shaders, in FOLDER/logs")
    add("-q", "--quiet", action="store_true", help="do not print each failure")
    return parser


def _expectations(args: argparse.Namespace) -> Expectations:
    path = args.expect or (lists.EXPECTED_FAILURES if "frisket" in args.icd.name else None)
    return Expectations(lists.read_expected_failures(path) if path else [])


def _run_remaining(args: argparse.Namespace, suite: Suite, cases: list[str], journal: Journal,
                   expectations: Expectations) -> None:
    progress = Progress(len(cases), len(journal.results), show_failures=not args.quiet)

    def show(result: Result) -> None:
        if expectations.judge(result) == Verdict.FAILURE:
            progress.add_failure(result)

    def record(result: Result) -> None:
        journal.add(result)
        show(result)
        progress.update(len(journal.results))

    if journal.results:
        print(f"Resuming after {len(journal.results)} of {len(cases)} cases.", file=sys.stderr)
    for result in journal.results.values():
        show(result)
    log_folder = args.output.resolve() / "logs" if args.logs else None
    if log_folder:
        log_folder.mkdir(exist_ok=True)
    runner = Runner(suite, RunOptions(args.jobs, args.timeout, log_folder, args.deqp_arg), record)
    try:
        runner.run([case for case in cases if case not in journal.results])
    finally:
        progress.erase()


def _run(args: argparse.Namespace) -> int:
    manifest = args.icd.absolute()
    suite = Suite(args.deqp, environment_for(manifest))
    patterns = [pattern for argument in args.lists for pattern in lists.resolve(argument)]
    expectations = _expectations(args)
    driver = "" if args.list else driver_identity(manifest)
    sample = Sample(args.one_in, args.seed, args.at_least)
    cases = args.shard.take(sample.draw(select(suite, patterns, args.ignore_missing)))
    if args.list:
        signal.signal(signal.SIGPIPE, signal.SIG_DFL)
        sys.stdout.writelines(f"{case}\n" for case in cases)
        return 0

    # Such a suite takes a device of Vulkan 1.4 for older than 1.0, and skips every case that needs a later version.
    if suite.predates_vulkan_1_4():
        suite.set_default("FRISKET_API_VERSION", "1.3")
    args.output.mkdir(parents=True, exist_ok=True)
    run_identity = hashlib.sha256("\n".join([suite.identity, driver, *args.deqp_arg, *cases]).encode()).hexdigest()
    journal = Journal(args.output / "journal", run_identity, resume=not args.fresh)
    _run_remaining(args, suite, cases, journal, expectations)
    report = Report([journal.results[case] for case in cases], expectations)
    report.write(args.output)
    journal.finish()
    print(f"\n{report.summary()}\nResults are in {args.output}")
    return 1 if report.having(Verdict.FAILURE) else 0


def main() -> int:
    args = _parser().parse_intermixed_args()
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        return _run(args)
    except (UsageError, OSError) as error:
        print(f"tools/cts: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("tools/cts: interrupted; the same command resumes the run", file=sys.stderr)
        return 130
