"""Runs a program with the driver's capture switched on, and makes a report of what it leaves."""

import argparse
import os
import shlex
import signal
import subprocess
import sys
import tempfile
from pathlib import Path

from . import report
from .arguments import NAME, capture_options
from .capture import Json, read_processes

# The driver's files are not compressed.
CAPTURE_BYTES_PER_REPORT_BYTE = 16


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


def rerun_of(arguments: argparse.Namespace) -> Json:
    """What the page needs to offer the same run for another pixel, into files that replace neither of these."""
    options = capture_options(argparse.Namespace(**{**vars(arguments), "pixel": None}))
    options += ["--pass-size", arguments.pass_size] if arguments.pass_size else []
    page = arguments.output.with_name(arguments.output.stem.removesuffix("-pixel") + "-pixel.html")
    return {"directory": shlex.quote(os.getcwd()), "tool": shlex.join([sys.argv[0], *options, "-o", str(page)])}


def run(arguments: argparse.Namespace, runner: Path) -> Json:
    rerun = rerun_of(arguments)
    with tempfile.TemporaryDirectory(prefix=f"{NAME}-", ignore_cleanup_errors=True) as folder:
        program = subprocess.Popen(command_for(arguments, runner), close_fds=False,
                                   env=environment_for(arguments, os.path.abspath(folder)))
        status = wait_for(program)
        ending = []
        if status < 0:
            ending = [f"Signal {-status} ({signal.strsignal(-status)}) ended the program. What was captured is kept."]
            status = 128 - status
        request = report.Request(arguments.frames, arguments.pass_size, arguments.pixel, arguments.layer,
                                 arguments.sample, arguments.max_size << 20)
        return report.build(read_processes(Path(folder)), request, shlex.join(arguments.command), rerun, status, ending)
