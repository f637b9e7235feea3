"""The options of tools/bench."""

import argparse
import re
from pathlib import Path

from version import add_version_option

from .drivers import DRIVER_NAMES, library_of
from .jobs.results import CACHE_STATES

GROUPS = ["stencil", "general", "untuned", "latency"]
ALL_JOBS = "all"
DESCRIPTION = """Times the gallery's scenes on Frisket, lavapipe and SwiftShader, which take turns on the same frames.
A frame is recording, submitting, copying the image to host memory and waiting for the fence. A scene counts only if
Frisket's picture agrees with a peer's; if one does not count, the exit status is 1. lavapipe is this machine's own;
lavapipe-newest is that of Debian unstable, which only root can set up (see tools/unstable)."""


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
    add("--manifest", type=manifest, metavar="FILE", help="Frisket's ICD manifest (default: that of the build)")
    add("--baseline", type=manifest, metavar="FILE", help="the manifest of another build of Frisket, to compare with")
    add_version_option(parser)
    add = parser.add_argument_group("whole jobs of real programs").add_argument
    add("--jobs", type=names, nargs="?", const=[ALL_JOBS], metavar="A,B", help="instead, time these (default: all)")
    add("--caches", type=names, default=CACHE_STATES, metavar="A,B", help=f"default: {','.join(CACHE_STATES)}")
    add("--workspace", type=Path, metavar="FOLDER", help="keep the programs' caches, logs and pictures here")
    return parser.parse_args()
