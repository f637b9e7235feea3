"""The command line of tools/soak."""

import argparse
import math
import random
import subprocess
import sys
from pathlib import Path

from roots import RootError
from version import add_version_option

from . import ROOT, SoakError, memory, shaders


def minutes(text: str) -> float:
    if not 0 < (number := float(text)) < math.inf:
        raise argparse.ArgumentTypeError(f"{text} is no positive number")
    return number


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="tools/soak", allow_abbrev=False, description="Keeps the driver busy for many minutes.",
        epilog="The exit status is 0 if all held, 1 if not, and 2 if the run could not be made.")
    add_version_option(parser)
    common = argparse.ArgumentParser(add_help=False)
    common.add_argument("--minutes", type=minutes, default=30, metavar="N", help="how long (default: %(default)s)")
    common.add_argument("--build", type=Path, metavar="FOLDER",
                        help="use this build as it is, instead of bringing build/ up to date")
    kinds = parser.add_subparsers(dest="kind", required=True)
    of_shaders = kinds.add_parser("shaders", parents=[common], allow_abbrev=False,
                                  help="check random shaders, on each tier, lane count and instruction set in turn")
    of_shaders.add_argument("--seed", type=int, default=random.randrange(1 << 30), metavar="N",
                            help="that of the first shader (default: any)")
    of_memory = kinds.add_parser("memory", parents=[common], allow_abbrev=False,
                                 help="run a program, and check that its memory stays flat")
    of_memory.add_argument("program", nargs="*", metavar="-- PROGRAM",
                           help="one that runs until it is ended (default: the glmark2 of Debian unstable, which "
                                "needs root)")
    return parser.parse_args()


def main() -> int:
    arguments = parse_arguments()
    build = (arguments.build or ROOT / "build").resolve()
    seconds = 60 * arguments.minutes
    try:
        if not arguments.build:
            target = "random_shaders_test" if arguments.kind == "shaders" else "frisket-run"
            subprocess.run([ROOT / "tools/build", "vulkan_frisket", target], stdout=sys.stderr, check=True)
        if arguments.kind == "shaders":
            return 0 if shaders.soak(build, seconds, arguments.seed) else 1
        return 0 if memory.soak(build, seconds, arguments.program) else 1
    except (SoakError, RootError, OSError, subprocess.CalledProcessError) as error:
        print(f"tools/soak: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
