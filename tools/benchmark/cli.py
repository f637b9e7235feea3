"""The command line of tools/bench."""

import argparse
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

from roots import RootError
from roots.debian import obstacle
from simulation.trace import TraceError

from .chart import chart
from .drivers import (BASELINE, DRIVER_NAMES, FRISKET, NEWEST_LAVAPIPE, PEER_MANIFESTS, Driver, describe_cpu,
                      limit_threads, newest_lavapipe)
from .gallery import FIRST_USE_GROUP, Gallery, GalleryError, Scene
from .jobs.report import JobReport
from .jobs.results import CACHE_STATES, JobResult
from .jobs.runner import JobRunner
from .jobs.system import Unstable
from .more_cores import MoreCores
from .options import (ALL_JOBS, ALL_PATTERNS, COLD_START_DRIVERS, DEFAULT_GROUPS, EXTENSION_GROUP, HELD_OUT_GROUP,
                      parse_arguments)
from .patterns.report import PatternReport
from .patterns.runner import PatternRunner
from .programs.catalog import all_jobs
from .report import Report, format_ratio
from .results import SceneResult
from .runner import FIRST_FRAMES, Runner
from .scaling import Scaling

ROOT = Path(__file__).resolve().parents[2]


class UsageError(Exception):
    """The benchmark cannot run as asked."""


def require_known(kind: str, chosen: list[str], known: list[str]) -> None:
    for name in chosen:
        if name not in known:
            raise UsageError(f"there is no {kind} '{name}'; choose from {', '.join(known)}")


def require_file(path: Path, remedy: str) -> Path:
    if not path.is_file():
        raise UsageError(f"{path} is missing; {remedy}")
    return path


def update_build(program: str, with_frisket: bool) -> Path:
    targets = [program, "vulkan_frisket"] if with_frisket else [program]
    if subprocess.run([ROOT / "tools/build", *targets], stdout=sys.stderr).returncode != 0:
        raise UsageError("the build failed")
    return ROOT / "build"


def find_build(arguments: argparse.Namespace, program: str = "frisket-gallery") -> Path:
    if arguments.build:
        return Path(arguments.build).resolve()
    return update_build(program, with_frisket=FRISKET in arguments.drivers and not arguments.manifest)


def find_frisket(arguments: argparse.Namespace, build: Path) -> Driver:
    return Driver(FRISKET, arguments.manifest or require_file(build / "frisket_icd.json", "run tools/build"))


def find_drivers(arguments: argparse.Namespace, build: Path, peer_named: Callable[[str], Driver]) -> list[Driver]:
    found = [find_frisket(arguments, build) if name == FRISKET else peer_named(name) for name in arguments.drivers]
    return [*found, Driver(BASELINE, arguments.baseline)] if arguments.baseline else found


def find_peer(name: str) -> Driver:
    if name == NEWEST_LAVAPIPE:
        try:
            return newest_lavapipe()
        except RootError as error:
            raise UsageError(f"{error}; leave {name} out of --drivers") from error
    return Driver(name, require_file(PEER_MANIFESTS[name], f"run tools/setup, or leave {name} out of --drivers"))


def default_drivers() -> list[str]:
    if reason := obstacle():
        print(f"tools/bench: leaving out {NEWEST_LAVAPIPE}: {reason}", file=sys.stderr)
        return [name for name in DRIVER_NAMES if name != NEWEST_LAVAPIPE]
    return DRIVER_NAMES


def choose_scenes(gallery: Gallery, chosen: list[str]) -> list[Scene]:
    scenes = gallery.scenes()
    require_known("scene or group", chosen, [*DEFAULT_GROUPS, FIRST_USE_GROUP, EXTENSION_GROUP, HELD_OUT_GROUP,
                                             *(scene.name for scene in scenes)])
    return [scene for scene in scenes if scene.name in chosen or scene.group in chosen]


def run_scenes(runner: Runner, scenes: list[Scene]) -> list[SceneResult]:
    results = []
    for number, scene in enumerate(scenes, 1):
        print(f"[{number:2}/{len(scenes)}] {scene.name:20}", end="", file=sys.stderr, flush=True)
        result = runner.run(scene)
        print("", "; ".join(result.problems) or format_ratio(result.ratio), file=sys.stderr)
        results.append(result)
    return results


def benchmark_jobs(arguments: argparse.Namespace, scratch: Path) -> int:
    arguments.drivers = arguments.drivers or COLD_START_DRIVERS
    require_known("driver for jobs", arguments.drivers, COLD_START_DRIVERS)
    require_known("state of the caches", arguments.caches, CACHE_STATES)
    jobs = all_jobs(arguments.deqp)
    require_known("job", arguments.jobs, [ALL_JOBS, *(job.name for job in jobs)])
    jobs = [job for job in jobs if job.name in arguments.jobs or ALL_JOBS in arguments.jobs]
    if reason := obstacle():
        raise UsageError(f"the jobs run in a root of Debian unstable, but {reason}")
    build = find_build(arguments)
    system = Unstable()
    drivers = find_drivers(arguments, build, lambda _: system.lavapipe())
    if NEWEST_LAVAPIPE in arguments.drivers:
        require_file(build / "frisket-gallery", "run tools/build")
    if arguments.threads:
        limit_threads(arguments.threads, scratch)
    runner = JobRunner(system, Gallery(build / "frisket-gallery", scratch), drivers,
                       [state for state in CACHE_STATES if state in arguments.caches], arguments.rounds,
                       arguments.threads, (arguments.workspace or scratch).resolve())
    results: list[JobResult] = []
    for number, job in enumerate(jobs, 1):
        print(f"[{number:2}/{len(jobs)}] {job.name:20}", end="", file=sys.stderr, flush=True)
        results.append(runner.run(job))
        print("", results[-1].skip_reason or "; ".join(results[-1].problems), file=sys.stderr)
    report = JobReport(describe_cpu(), [driver.name for driver in drivers], results)
    print(report.json() if arguments.json else report.table())
    return 1 if any(result.problems for result in results) or not report.attempted else 0


def benchmark_scenes(arguments: argparse.Namespace, scratch: Path) -> int:
    arguments.drivers = arguments.drivers or (COLD_START_DRIVERS if arguments.first_frames else default_drivers())
    require_known("driver", arguments.drivers, DRIVER_NAMES)
    build = find_build(arguments)
    gallery = Gallery(require_file(build / "frisket-gallery", "run tools/build"), scratch)
    scenes = choose_scenes(gallery, arguments.scenes)
    if arguments.scaling or arguments.simulate:
        study: type[Scaling | MoreCores] = Scaling if arguments.scaling else MoreCores
        print(study(gallery, find_frisket(arguments, build), arguments.rounds, arguments.size).table(scenes))
        return 0
    drivers = find_drivers(arguments, build, find_peer)
    images = (arguments.images or scratch).resolve()
    images.mkdir(parents=True, exist_ok=True)
    if arguments.threads:
        limit_threads(arguments.threads, scratch)
    runner = Runner(gallery, drivers, arguments.rounds, arguments.frames, arguments.size, arguments.threads, images,
                    arguments.first_frames)
    report = Report(describe_cpu(), arguments.size, [driver.name for driver in drivers], run_scenes(runner, scenes),
                    (arguments.frames or FIRST_FRAMES) if arguments.first_frames else None)
    print(report.json() if arguments.json else report.table())
    if arguments.chart:
        arguments.chart.write_text(chart(report))
    return 1 if any(result.problems for result in report.results) else 0


def benchmark_patterns(arguments: argparse.Namespace, scratch: Path) -> int:
    arguments.drivers = arguments.drivers or COLD_START_DRIVERS
    require_known("driver", arguments.drivers, DRIVER_NAMES)
    build = find_build(arguments, "frisket-patterns")
    runner = PatternRunner(require_file(build / "frisket-patterns", "run tools/build"), scratch,
                           find_drivers(arguments, build, find_peer), arguments.rounds, arguments.threads)
    patterns = runner.patterns()
    require_known("pattern or kind", arguments.patterns,
                  [ALL_PATTERNS, *dict.fromkeys(each.kind for each in patterns), *(each.name for each in patterns)])
    patterns = [each for each in patterns if {ALL_PATTERNS, each.kind, each.name} & set(arguments.patterns)]
    if arguments.threads:
        limit_threads(arguments.threads, scratch)
    results = []
    for number, pattern in enumerate(patterns, 1):
        print(f"[{number:3}/{len(patterns)}] {pattern.name:28}", end="", file=sys.stderr, flush=True)
        results.append(runner.run(pattern))
        print("; ".join(results[-1].problems) or format_ratio(results[-1].ratio), file=sys.stderr)
    report = PatternReport(describe_cpu(), [driver.name for driver in runner.drivers], results)
    print(report.json() if arguments.json else report.table())
    return 1 if any(result.problems for result in results) else 0


def benchmark(arguments: argparse.Namespace, scratch: Path) -> int:
    cpu_count = len(os.sched_getaffinity(0))
    if arguments.threads and arguments.threads > cpu_count:
        raise UsageError(f"--threads {arguments.threads} is more than the {cpu_count} CPUs that are available")
    if arguments.patterns:
        return benchmark_patterns(arguments, scratch)
    return benchmark_jobs(arguments, scratch) if arguments.jobs else benchmark_scenes(arguments, scratch)


def main() -> int:
    arguments = parse_arguments()
    try:
        with tempfile.TemporaryDirectory(prefix="frisket-bench-") as scratch:
            return benchmark(arguments, Path(scratch))
    except (UsageError, GalleryError, RootError, TraceError, OSError) as error:
        print(f"tools/bench: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("\ntools/bench: interrupted", file=sys.stderr)
        return 130
