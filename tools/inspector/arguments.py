"""Parses the command line of frisket-inspect."""

import argparse
import re
from collections.abc import Callable
from pathlib import Path

from . import checks

NAME = "frisket-inspect"
MAX_NUMBER = 2**31 - 1
USAGE = """%(prog)s [options] -- PROGRAM [ARGS...]
       %(prog)s [options] --diff A.json B.json
       %(prog)s [options] --open REPORT.json"""
EPILOG = ("The exit status is the program's, or 128 plus the signal that ended it. With --diff it is 0 if the pictures "
          "are the same, and 1 if they differ. It is 3 for --fail-on-warnings, and 4 if either option lacks the data "
          "to decide.")
CAPTURE_OPTIONS = ["frames", "pixel", "layer", "sample", "max_size", "zink", "claim_conformance", "device_type"]


def number_from(low: int, high: int) -> Callable[[str], int]:
    def parse(text: str) -> int:
        if not re.fullmatch(r"[0-9]{1,10}", text.strip()) or not low <= int(text) <= high:
            raise argparse.ArgumentTypeError(f"expected a whole number from {low} to {high}, not '{text}'")
        return int(text)
    return parse


def parse_frames(text: str) -> tuple[int, int]:
    first, dash, last = text.partition("-")
    number = number_from(1, MAX_NUMBER)
    frames = number(first), number(last) if last else MAX_NUMBER if dash else number(first)
    if frames[0] > frames[1]:
        raise argparse.ArgumentTypeError(f"'{text}' ends before it begins")
    return frames


def parse_pixel(text: str) -> tuple[int, int]:
    if text.count(",") != 1:
        raise argparse.ArgumentTypeError(f"expected X,Y, not '{text}'")
    x, y = map(number_from(0, MAX_NUMBER), text.split(","))
    return x, y


def parse_size(text: str) -> str:
    if text.count("x") != 1:
        raise argparse.ArgumentTypeError(f"expected WIDTHxHEIGHT, not '{text}'")
    return "{}x{}".format(*map(number_from(1, MAX_NUMBER), text.split("x")))


def make_parser(version: str) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog=NAME, usage=USAGE, allow_abbrev=False, epilog=EPILOG,
        description="Runs a program on Frisket, and reports what each draw did to colour, depth and stencil.")
    parser.add_argument("-o", "--output", type=Path, metavar="FILE",
                        help="the page; a run's data goes beside it, as .json (default: frisket-report.html, "
                             "frisket-diff.html for --diff, REPORT.html for --open)")
    saved = parser.add_mutually_exclusive_group()
    saved.add_argument("--diff", type=Path, nargs=2, metavar=("A.json", "B.json"),
                       help="name the first draw after which two reports differ")
    saved.add_argument("--open", type=Path, metavar="REPORT.json", help="write the page of a saved report")
    parser.add_argument("--pass-size", type=parse_size, metavar="WxH",
                        help="only the passes of this size, such as a canvas among a browser's own")
    parser.add_argument("--fail-on-warnings", action="store_true", help="exit with 3 if a draw has a warning")
    parser.add_argument("--allow", action="append", default=[], choices=checks.KINDS, metavar="KIND",
                        help=f"a kind of warning that does not fail: {', '.join(checks.KINDS)}")
    parser.add_argument("--version", action="version", version=f"{NAME} {version}")
    capture = parser.add_argument_group("options of a run")
    capture.add_argument("--frames", type=parse_frames, metavar="N[-[M]]",
                         help="frames to capture, from 1; or submissions with a render pass, if nothing is presented "
                              "(default: frames 1-3, or all submissions)")
    capture.add_argument("--pixel", type=parse_pixel, metavar="X,Y", help="list every fragment on this pixel")
    capture.add_argument("--layer", type=number_from(0, 2047), default=0, metavar="N",
                         help="the layer or view that the pictures show (default: 0)")
    capture.add_argument("--sample", type=number_from(0, 15), default=0, metavar="N",
                         help="the sample that the pictures show (default: 0)")
    capture.add_argument("--max-size", type=number_from(1, 400), default=32, metavar="MIB",
                         help="of each of the two files (default: %(default)s)")
    capture.add_argument("--zink", action="store_true", help="run OpenGL on Vulkan, through Mesa's Zink")
    capture.add_argument("--claim-conformance", action="store_true",
                         help="report a conformance version, without which wgpu and SDL refuse the device")
    capture.add_argument("--device-type", choices=["cpu", "integrated", "discrete", "virtual"],
                         help="the type to report, for programs that refuse a CPU")
    parser.add_argument("command", nargs=argparse.REMAINDER, help=argparse.SUPPRESS)
    return parser


def capture_options(arguments: argparse.Namespace) -> list[str]:
    """Those that are not at their defaults, as words of a command line."""
    defaults = make_parser("")
    words = []
    for name in CAPTURE_OPTIONS:
        value = getattr(arguments, name)
        if value == defaults.get_default(name):
            continue
        words.append("--" + name.replace("_", "-"))
        if name == "frames":
            words.append(f"{value[0]}-{'' if value[1] == MAX_NUMBER else value[1]}")
        elif name == "pixel":
            words.append("{},{}".format(*value))
        elif value is not True:
            words.append(str(value))
    return words


def parse_arguments(version: str) -> argparse.Namespace:
    parser = make_parser(version)
    arguments = parser.parse_args()
    if arguments.command[:1] == ["--"]:
        del arguments.command[0]
    if arguments.diff or arguments.open:
        if unused := capture_options(arguments) + arguments.command:
            parser.error(f"{'--diff' if arguments.diff else '--open'} runs nothing, so it cannot use '{unused[0]}'")
    elif not arguments.command:
        parser.error("name a program to run, after --")
    if arguments.diff and arguments.fail_on_warnings:
        parser.error("--fail-on-warnings is for one report: use it with a run, or with --open")
    if arguments.allow and not arguments.fail_on_warnings:
        parser.error("--allow needs --fail-on-warnings")
    if not arguments.output and arguments.open:
        arguments.output = arguments.open.parent / f"{arguments.open.stem}.html"
    arguments.output = arguments.output or Path("frisket-diff.html" if arguments.diff else "frisket-report.html")
    if arguments.output.is_dir() or arguments.output.suffix == ".json":
        parser.error(f"--output names the HTML file, which '{arguments.output}' cannot be")
    if any(arguments.output.resolve() == file.resolve() for file in arguments.diff or [arguments.open] if file):
        parser.error(f"the page would replace the report '{arguments.output}': choose another with --output")
    return arguments
