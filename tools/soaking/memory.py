"""Runs a program on an X server of its own, and watches what it holds.

Caches fill and routines are optimised in the first half of the run, which therefore does not count. A program that
goes round its scenes takes more in some than in others, so the peaks of the last two quarters are compared.
"""

import contextlib
import os
import re
import signal
import subprocess
import tempfile
import time
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from roots.unstable import UnstableRoot

from . import SoakError

# Each scene makes and destroys its own shaders, textures and buffers. Unless each frame is waited for, the
# memory depends on how far Zink happens to run ahead of the driver.
GLMARK2 = ["glmark2", "--run-forever", "--frame-end", "finish", "--size", "320x240", "--benchmark-file"]
SCENES = ("build:use-vbo=true", "texture:texture-filter=mipmap", "shading:shading=phong", "bump:bump-render=normals",
          "effect2d", "pulsar", "desktop:effect=blur", "buffer:update-method=map", "ideas", "jellyfish", "shadow",
          "conditionals", "function", "loop")
SCENE_SECONDS = 0.3
# How much more the last quarter may take than the one before.
SLACK = {"KiB": 4096, "mappings": 32, "descriptors": 2, "threads": 2}
SAMPLE_SECONDS = 0.1


@contextlib.contextmanager
def running(*command: str | Path, variables: dict[str, str], pass_fds: tuple[int, ...] = ()) -> Iterator[
        "subprocess.Popen[bytes]"]:
    """In a process group of its own, which is ended afterwards."""
    process = subprocess.Popen(command, env={**os.environ, **variables}, pass_fds=pass_fds, start_new_session=True,
                               stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL)
    try:
        yield process
    finally:
        with contextlib.suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGTERM)
        try:
            process.wait(10)
        except subprocess.TimeoutExpired:
            os.killpg(process.pid, signal.SIGKILL)
            process.wait()


@contextlib.contextmanager
def display() -> Iterator[str]:
    reader, writer = os.pipe()
    with running("Xvfb", "-displayfd", str(writer), "-screen", "0", "1280x1024x24", "-nolisten", "tcp", variables={},
                 pass_fds=(writer,)), os.fdopen(reader) as stream:
        os.close(writer)
        if not (number := stream.readline().strip()):
            raise SoakError("Xvfb did not start")
        yield f":{number}"


def holdings(pid: int) -> Counter[str]:
    """Of a process and its descendants. The pages of files are left out: the kernel takes those back at will."""
    folder = Path(f"/proc/{pid}")
    try:
        sizes = re.findall(r"^(?:RssAnon|RssShmem|VmSwap):\s+(\d+)", (folder / "status").read_text(), re.MULTILINE)
        threads = list((folder / "task").iterdir())
        own = Counter(KiB=sum(map(int, sizes)), mappings=(folder / "maps").read_bytes().count(b"\n"),
                      descriptors=len(os.listdir(folder / "fd")), threads=len(threads))
        children = [int(child) for thread in threads for child in (thread / "children").read_text().split()]
    except (FileNotFoundError, ProcessLookupError, PermissionError):  # It has just ended, or a thread has.
        return Counter()
    return sum(map(holdings, children), own)


def watch(program: "subprocess.Popen[bytes]", seconds: float) -> Iterator[Counter[str]]:
    """Yields the peaks of each quarter."""
    for quarter in range(1, 5):
        peaks: Counter[str] = Counter()
        end = time.monotonic() + seconds / 4
        while time.monotonic() < end:
            time.sleep(SAMPLE_SECONDS)
            if program.poll() is not None:
                raise SoakError(f"the program ended early, with status {program.returncode}")
            peaks |= holdings(program.pid)
        print(f"Quarter {quarter}: at most {', '.join(f'{peaks[name]:,} {name}' for name in SLACK)}", flush=True)
        yield peaks


def glmark2_of_unstable(build: Path, folder: Path) -> list[str]:
    """Debian 12's Zink does not stay flat on lavapipe either, and so can tell nothing about the driver."""
    root = UnstableRoot()
    root.prepare("glmark2-x11", "libgl1-mesa-dri")
    (folder / "scenes").write_text("".join(f"{scene}:duration={SCENE_SECONDS}\n" for scene in SCENES))
    return root.command(*GLMARK2, folder / "scenes", shared=[build])


def soak(build: Path, seconds: float, command: list[str]) -> bool:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        if not command:
            command = glmark2_of_unstable(build, folder)
        usage = folder / "usage"
        variables = {"FRISKET_USAGE_FILE": str(usage), "XDG_RUNTIME_DIR": name}
        with (display() as number,
              running(build / "frisket-run", "--quiet", "--", *command,
                      variables={**variables, "DISPLAY": number}) as program):
            *_, before, last = watch(program, seconds)
        if not usage.exists() or "device" not in usage.read_text().splitlines():
            raise SoakError("the program made no device on Frisket")
    grown = [f"{last[name] - before[name]:,} {name}" for name, slack in SLACK.items()
             if last[name] > before[name] + slack]
    print(f"The last quarter took {', '.join(grown)} more than the one before." if grown else "Memory stays flat.")
    return not grown
