"""The command line of tools/simulate."""

import argparse
import sys
from pathlib import Path

from benchmark.options import positive
from benchmark.report import aligned
from version import add_version_option

from .machine import Outcome, simulate
from .trace import TraceError, read_trace

MAX_CORES = 256
DESCRIPTION = """Simulates how long the jobs of a trace would take on more cores. Make the trace on one core, with the
threads that are to be simulated: FRISKET_TRACE_DIR=traces FRISKET_THREADS=16 taskset -c 0 PROGRAM. Each task is taken
to last as long as it did there, so memory bandwidth and shared caches are left out. docs/tracing.md has the model."""


def core_counts(text: str) -> list[int]:
    counts = [positive(word) for word in text.split(",")]
    if max(counts) > MAX_CORES:
        raise argparse.ArgumentTypeError(f"the driver uses at most {MAX_CORES} cores")
    return counts


def time_and_speed_up(time_us: float | None, on_one_core_us: float | None) -> list[str]:
    return [f"{time_us / 1000:.3f}", f"{on_one_core_us / time_us:.2f}x"] if time_us and on_one_core_us else ["-", "-"]


def table(outcomes: dict[int, Outcome]) -> str:
    rows = [["simulated cores", "whole trace ms", "speed-up", "median submission ms", "speed-up"]]
    for cores, outcome in outcomes.items():
        rows.append([str(cores), *time_and_speed_up(outcome.total_us, outcomes[1].total_us),
                     *time_and_speed_up(outcome.submission_us, outcomes[1].submission_us)])
    return "\n".join(aligned(rows))


def main() -> int:
    parser = argparse.ArgumentParser(prog="tools/simulate", description=DESCRIPTION)
    parser.add_argument("trace", type=Path, help="a file from FRISKET_TRACE_DIR")
    parser.add_argument("--cores", type=core_counts, default=[4, 16, 64], metavar="A,B", help="default: 4,16,64")
    add_version_option(parser)
    arguments = parser.parse_args()
    try:
        trace = read_trace(arguments.trace)
        print(table({cores: simulate(trace, cores) for cores in sorted({1, *arguments.cores})}))
    except TraceError as error:
        print(f"tools/simulate: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    return 0
