"""The command line of frisket-inspect."""

import argparse
import errno
import os
import re
import shlex
import shutil
import signal
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Callable
from pathlib import Path

from . import report
from .capture import CaptureError, Json, read_processes

NAME = "frisket-inspect"
# The statuses of env(1).
OWN_FAILURE, CANNOT_RUN, NOT_FOUND = 125, 126, 127
MAX_NUMBER = 2**31 - 1
# The driver's files are not compressed.
CAPTURE_BYTES_PER_REPORT_BYTE = 16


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


def parse_arguments(version: str) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog=NAME, usage="%(prog)s [options] -- PROGRAM [ARGS...]", allow_abbrev=False,
        description="Runs a program on Frisket, and reports what each draw did to depth and stencil.",
        epilog="The exit status is the program's, or 128 plus the signal that ended it.")
    parser.add_argument("-o", "--output", type=Path, default=Path("frisket-report.html"), metavar="FILE",
                        help="the report; the same data goes beside it, as .json (default: %(default)s)")
    parser.add_argument("--frames", type=parse_frames, metavar="N[-[M]]",
                        help="frames to capture, from 1; or submissions with a render pass, if nothing is presented "
                             "(default: frames 1-3, or all submissions)")
    parser.add_argument("--pixel", type=parse_pixel, metavar="X,Y", help="list every fragment on this pixel")
    parser.add_argument("--layer", type=number_from(0, 2047), default=0, metavar="N",
                        help="the layer or view that the pictures show (default: 0)")
    parser.add_argument("--sample", type=number_from(0, 7), default=0, metavar="N",
                        help="the sample that the pictures show (default: 0)")
    parser.add_argument("--max-size", type=number_from(1, 400), default=32, metavar="MIB",
                        help="of each of the two files (default: %(default)s)")
    parser.add_argument("--zink", action="store_true", help="run OpenGL on Vulkan, through Mesa's Zink")
    parser.add_argument("--claim-conformance", action="store_true",
                        help="report a conformance version, without which wgpu and SDL refuse the device")
    parser.add_argument("--device-type", choices=["cpu", "integrated", "discrete", "virtual"],
                        help="the type to report, for programs that refuse a CPU")
    parser.add_argument("--version", action="version", version=f"{NAME} {version}")
    parser.add_argument("command", nargs=argparse.REMAINDER, help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.command[:1] == ["--"]:
        del arguments.command[0]
    if not arguments.command:
        parser.error("name a program to run, after --")
    if arguments.output.is_dir() or arguments.output.suffix == ".json":
        parser.error(f"--output names the HTML file, which '{arguments.output}' cannot be")
    return arguments


def command_for(arguments: argparse.Namespace, runner: Path) -> list[str]:
    """frisket-run selects the driver, and then becomes the program."""
    options = ["--quiet"] if arguments.zink else ["--quiet", "--vulkan-only"]
    if arguments.claim_conformance:
        options.append("--claim-conformance")
    if arguments.device_type:
        options.append(f"--device-type={arguments.device_type}")
    return [str(runner), *options, "--", *arguments.command]


def environment_for(arguments: argparse.Namespace, folder: str) -> dict[str, str]:
    variables = {name: value for name, value in os.environ.items() if not name.startswith("FRISKET_INSPECT_")}
    variables |= {"FRISKET_INSPECT_DIR": folder, "FRISKET_INSPECT_SHOW": f"{arguments.layer},{arguments.sample}",
                  "FRISKET_INSPECT_SIZE_MB": str(arguments.max_size * CAPTURE_BYTES_PER_REPORT_BYTE)}
    for name, pair in (("FRISKET_INSPECT_FRAMES", arguments.frames), ("FRISKET_INSPECT_PIXEL", arguments.pixel)):
        if pair:
            variables[name] = "{},{}".format(*pair)
    return variables


def wait_for(program: "subprocess.Popen[bytes]") -> int:
    """Outlives the signals that end the program. Those of the terminal reach the program by themselves."""
    before = {number: signal.signal(number, signal.SIG_IGN) for number in (signal.SIGINT, signal.SIGQUIT)}
    for number in (signal.SIGTERM, signal.SIGHUP):
        before[number] = signal.signal(number, lambda received, _: program.send_signal(received))
    status = program.wait()
    for number, handler in before.items():
        signal.signal(number, handler)
    return status


def say(message: str) -> None:
    print(f"{NAME}: {message}", file=sys.stderr)


def summarize(result: Json, page: Path, data: Path) -> None:
    for note in result["notes"]:
        say(note)
    draws = [step for each in result["passes"] for step in each["steps"] if step["kind"] == "draw"]
    kinds = Counter(warning["kind"] for draw in draws for warning in draw["warnings"])
    warnings = ", ".join(f"{count:,} {kind}" for kind, count in kinds.items()) or "none"
    say(f"passes: {len(result['passes']):,}; draws: {len(draws):,}; warnings: {warnings}")
    say(f"wrote {page} and {data}")


def inspect(arguments: argparse.Namespace, runner: Path, manifest: Path) -> int:
    page: Path = arguments.output
    data = page.with_suffix(".json")
    if not manifest.is_file():
        raise CaptureError(f"the driver's manifest {manifest} is missing")
    page.parent.mkdir(parents=True, exist_ok=True)
    for file in (page, data):
        if not os.access(file if file.exists() else file.parent, os.W_OK):
            raise CaptureError(f"cannot write {file}")
    if not shutil.which(name := arguments.command[0]):
        exists = shutil.which(name, os.F_OK) or (os.sep in name and os.path.exists(name))
        say(f"cannot run {name}: {os.strerror(errno.EACCES if exists else errno.ENOENT)}")
        return CANNOT_RUN if exists else NOT_FOUND
    with tempfile.TemporaryDirectory(prefix=f"{NAME}-", ignore_cleanup_errors=True) as folder:
        program = subprocess.Popen(command_for(arguments, runner), close_fds=False,
                                   env=environment_for(arguments, os.path.abspath(folder)))
        status = wait_for(program)
        ending = []
        if status < 0:
            ending = [f"Signal {-status} ({signal.strsignal(-status)}) ended the program. What was captured is kept."]
            status = 128 - status
        request = report.Request(arguments.frames, arguments.pixel, arguments.layer, arguments.max_size << 20)
        result = report.build(read_processes(Path(folder)), request, shlex.join(arguments.command), status, ending)
    report.write(result, page, data)
    summarize(result, page, data)
    return status


def main(runner: Path, manifest: Path, version: str) -> int:
    arguments = parse_arguments(version)
    try:
        return inspect(arguments, runner, manifest)
    except (CaptureError, OSError) as error:
        say(str(error))
        return OWN_FAILURE
