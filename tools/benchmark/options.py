"""The options of tools/bench."""

import argparse
import re
from pathlib import Path

from version import add_version_option

from .drivers import DRIVER_NAMES, FRISKET, NEWEST_LAVAPIPE, library_of
from .jobs.results import CACHE_STATES

FRAME_GROUPS = ["stencil", "general", "untuned"]
DEFAULT_GROUPS = [*FRAME_GROUPS, "latency"]
# Written after the tuning, and the cause of no change in the driver: they show what a new program can expect.
HELD_OUT_GROUP = "held-out"
# Of the peers, only the newest lavapipe can draw these.
EXTENSION_GROUP = "extension"
# Those of jobs, and the default for first frames and patterns.
COLD_START_DRIVERS = [FRISKET, NEWEST_LAVAPIPE]
DEFAULT_SIZE = "1920x1080"
ALL_JOBS = "all"
ALL_PATTERNS = "all"
SCENE_OPTIONS = ["scenes", "frames", "size", "chart", "images"]
JOB_OPTIONS = ["caches", "workspace", "deqp"]
DESCRIPTION = """Times the gallery's scenes on Frisket, lavapipe and SwiftShader, which take turns on the same frames.
A frame is recording, submitting, copying the image to host memory and waiting for the fence. A scene counts only if
Frisket's picture agrees with a peer's; if one does not count, the exit status is 1. lavapipe is this machine's own;
lavapipe-newest is that of Debian unstable, which only root can set up (see tools/unstable). With --jobs or
--first-frames it times cold starts, against lavapipe-newest, and with --patterns small ways of using the API.
docs/benchmark.md has the method."""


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


def manifest(text: str) -> Path:
    path = Path(text).resolve()
    try:
        library = library_of(path)
    except OSError as error:
        raise argparse.ArgumentTypeError(f"cannot read {text}: {error.strerror}") from error
    except (ValueError, KeyError, TypeError) as error:
        raise argparse.ArgumentTypeError(f"{text} is not an ICD manifest: JSON with ICD.library_path") from error
    if not library.is_file():
        raise argparse.ArgumentTypeError(f"{text} names {library}, which is missing")
    return path


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="tools/bench", description=DESCRIPTION)
    add = parser.add_argument
    add("--drivers", type=names, metavar="A,B", help=f"default: {','.join(DRIVER_NAMES)}")
    add("--rounds", type=positive, metavar="N", help="turns that each driver gets (default: 3; for patterns, 1)")
    add("--threads", type=positive, metavar="N", help="threads, and CPUs, that each driver may use (default: all)")
    add("--json", action="store_true", help="print JSON instead of a table")
    add("--build", type=Path, metavar="FOLDER", help="use this build as it is, instead of bringing build/ up to date")
    add("--manifest", type=manifest, metavar="FILE", help="Frisket's ICD manifest (default: that of the build)")
    add("--baseline", type=manifest, metavar="FILE", help="the manifest of another build of Frisket, to compare with")
    add_version_option(parser)

    add = parser.add_argument_group("instead of steady frames").add_mutually_exclusive_group().add_argument
    add("--jobs", type=names, nargs="?", const=[ALL_JOBS], metavar="A,B", help="time real programs (default: all)")
    add("--patterns", type=names, nargs="?", const=[ALL_PATTERNS], metavar="A,B",
        help="time these patterns, or kinds of them (default: all)")
    add("--first-frames", action="store_true", help="time each scene's creation and first frames, from empty caches")
    add("--scaling", action="store_true", help="time Frisket alone on one thread, and on ten times the work")
    add("--simulate", action="store_true", help="simulate Frisket on 4, 16 and 64 cores, from traces of its jobs")

    add = parser.add_argument_group("for scenes").add_argument
    add("--scenes", type=names, metavar="A,B", help=f"scenes or groups (default: {','.join(DEFAULT_GROUPS)})")
    add("--frames", type=positive, metavar="N", help="frames in a turn (default: more for quicker scenes; 10 first)")
    add("--size", type=size, metavar="WxH", help=f"of all but latency scenes (default: {DEFAULT_SIZE})")
    add("--chart", type=Path, metavar="FILE", help="also draw the ratios, as SVG")
    add("--images", type=Path, metavar="FOLDER", help="keep the compared pictures here")

    add = parser.add_argument_group("for jobs").add_argument
    add("--caches", type=names, metavar="A,B", help=f"which runs to make (default: {','.join(CACHE_STATES)})")
    add("--workspace", type=Path, metavar="FOLDER", help="keep the programs' caches, logs and pictures here")
    add("--deqp", type=Path, metavar="FILE", help="the program deqp-vk, without which the job cts is skipped")

    arguments = parser.parse_args()
    for option in SCENE_OPTIONS if arguments.jobs else JOB_OPTIONS:
        if getattr(arguments, option):
            parser.error(f"--{option} {'does not go with' if arguments.jobs else 'needs'} --jobs")
    for option in SCENE_OPTIONS if arguments.patterns else []:
        if getattr(arguments, option):
            parser.error(f"--{option} does not go with --patterns")
    arguments.rounds = arguments.rounds or (1 if arguments.patterns else 3)
    arguments.scenes = arguments.scenes or (FRAME_GROUPS if arguments.first_frames else DEFAULT_GROUPS)
    arguments.size = arguments.size or DEFAULT_SIZE
    arguments.caches = arguments.caches or CACHE_STATES
    return arguments
