"""The command line of tools/bench."""

import argparse
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

from roots import RootError
from roots.debian import obstacle
from version import add_version_option

from .chart import chart
from .drivers import (DRIVER_NAMES, FRISKET, NEWEST_LAVAPIPE, PEER_MANIFESTS, Driver, describe_cpu, limit_threads,
                      newest_lavapipe)
from .gallery import Gallery, GalleryError, Scene
from .report import Report, format_ratio
from .results import SceneResult
from .runner import Runner
from .scaling import Scaling

ROOT = Path(__file__).resolve().parents[2]
GROUPS = ["stencil", "general", "untuned", "latency"]
DESCRIPTION = """Times the gallery's scenes on Frisket, lavapipe and SwiftShader, which take turns on the same frames.
A frame is recording, submitting, copying the image to host memory and waiting for the fence. A scene counts only if
Frisket's picture agrees with a peer's; if one does not count, the exit status is 1. lavapipe is this machine's own;
lavapipe-newest is that of Debian unstable, which only root can set up (see tools/unstable)."""


class UsageError(Exception):
    """The benchmark cannot run as asked."""


def positive(text: str) -> int:
    if not text.isdecimal() or int(text) == 0:
        raise argparse.ArgumentTypeError(f"'{text}' is not a positive whole number")
    return int(text)


def size(text: str) -> str:
    if not re.fullmatch(r"[1-9][0-9]*[xX][1-9][0-9]*", text):
        raise argparse.ArgumentTypeError(f"'{text}' is not a size: give WIDTHxHEIGHT, such as 1280x720")
    return text.lower()


def names(text: str) -> list[str]:
    found = list(dict.fromkeys(text.replace(",", " ").lower().split()))
    if not found:
        raise argparse.ArgumentTypeError("give at least one name")
    return found


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="tools/bench", description=DESCRIPTION)
    add = parser.add_argument
    add("--scenes", type=names, default=GROUPS, metavar="A,B", help=f"scenes or groups (default: {','.join(GROUPS)})")
    add("--drivers", type=names, metavar="A,B", help=f"default: {','.join(DRIVER_NAMES)}")
    add("--rounds", type=positive, default=3, metavar="N", help="turns that each driver gets (default: 3)")
    add("--frames", type=positive, metavar="N", help="frames timed in a turn (default: more for quicker scenes)")
    add("--size", type=size, default="1920x1080", metavar="WxH", help="of all but latency scenes (default: 1920x1080)")
    add("--threads", type=positive, metavar="N", help="threads, and CPUs, that each driver may use (default: all)")
    add("--json", action="store_true", help="print JSON instead of a table")
    add("--chart", type=Path, metavar="FILE", help="also draw the ratios, as SVG")
    add("--scaling", action="store_true", help="instead, time Frisket alone on one thread, and on ten times the work")
    add("--images", type=Path, metavar="FOLDER", help="keep the compared pictures here")
    add("--build", type=Path, metavar="FOLDER", help="use this build as it is, instead of bringing build/ up to date")
    add_version_option(parser)
    return parser.parse_args()


def require_known(kind: str, chosen: list[str], known: list[str]) -> None:
    for name in chosen:
        if name not in known:
            raise UsageError(f"there is no {kind} '{name}'; choose from {', '.join(known)}")


def require_file(path: Path, remedy: str) -> Path:
    if not path.is_file():
        raise UsageError(f"{path} is missing; {remedy}")
    return path


def update_build(with_frisket: bool) -> Path:
    targets = ["frisket-gallery", "vulkan_frisket"] if with_frisket else ["frisket-gallery"]
    if subprocess.run([ROOT / "tools/build", *targets], stdout=sys.stderr).returncode != 0:
        raise UsageError("the build failed")
    return ROOT / "build"


def find_driver(name: str, build: Path) -> Driver:
    if name == FRISKET:
        return Driver(name, require_file(build / "frisket_icd.json", "run tools/build"))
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
    require_known("scene or group", chosen, [*GROUPS, *(scene.name for scene in scenes)])
    return [scene for scene in scenes if scene.name in chosen or scene.group in chosen]


def run_scenes(runner: Runner, scenes: list[Scene]) -> list[SceneResult]:
    results = []
    for number, scene in enumerate(scenes, 1):
        print(f"[{number:2}/{len(scenes)}] {scene.name:20}", end="", file=sys.stderr, flush=True)
        result = runner.run(scene)
        print("", "; ".join(result.problems) or format_ratio(result.ratio), file=sys.stderr)
        results.append(result)
    return results


def benchmark(arguments: argparse.Namespace, scratch: Path) -> int:
    arguments.drivers = arguments.drivers or default_drivers()
    require_known("driver", arguments.drivers, DRIVER_NAMES)
    cpu_count = len(os.sched_getaffinity(0))
    if arguments.threads and arguments.threads > cpu_count:
        raise UsageError(f"--threads {arguments.threads} is more than the {cpu_count} CPUs that are available")
    build = arguments.build.resolve() if arguments.build else update_build(FRISKET in arguments.drivers)
    gallery = Gallery(require_file(build / "frisket-gallery", "run tools/build"), scratch)
    scenes = choose_scenes(gallery, arguments.scenes)
    if arguments.scaling:
        print(Scaling(gallery, find_driver(FRISKET, build), arguments.rounds, arguments.size).table(scenes))
        return 0
    drivers = [find_driver(name, build) for name in arguments.drivers]
    images = (arguments.images or scratch).resolve()
    images.mkdir(parents=True, exist_ok=True)
    if arguments.threads:
        limit_threads(arguments.threads, scratch)
    runner = Runner(gallery, drivers, arguments.rounds, arguments.frames, arguments.size, arguments.threads, images)
    report = Report(describe_cpu(), arguments.size, arguments.drivers, run_scenes(runner, scenes))
    print(report.json() if arguments.json else report.table())
    if arguments.chart:
        arguments.chart.write_text(chart(report))
    return 1 if any(result.problems for result in report.results) else 0


def main() -> int:
    arguments = parse_arguments()
    try:
        with tempfile.TemporaryDirectory(prefix="frisket-bench-") as scratch:
            return benchmark(arguments, Path(scratch))
    except (UsageError, GalleryError, OSError) as error:
        print(f"tools/bench: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("\ntools/bench: interrupted", file=sys.stderr)
        return 130
