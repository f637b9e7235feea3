"""Runs frisket-inspect for the tests, and reads its pictures."""

import base64
import json
import struct
import subprocess
import zlib
from dataclasses import dataclass
from pathlib import Path

from programs import BUILD, environment

GALLERY = BUILD / "frisket-gallery"
TOOL = BUILD / "frisket-inspect"
# The case Window with --pixel 65,30, as the program frisket-inspect of release 0.1.0 writes it.
VERSION_1 = Path(__file__).resolve().parent / "window_version_1.json"


@dataclass
class Inspection:
    status: int
    stdout: str
    stderr: str
    page: Path
    report: dict

    @property
    def draws(self):
        return [step for each in self.report["passes"] for step in each["steps"] if step["kind"] == "draw"]


def program(case):
    return [BUILD / "tests/bin/inspected_program", f"--gtest_filter=Program.{case}", "--gtest_brief=1"]


def run_tool(*arguments, status=0, tool=TOOL, cwd=None, **variables):
    result = subprocess.run([tool, *arguments], env=environment(**variables), cwd=cwd, capture_output=True, text=True,
                            errors="replace", timeout=500)
    if result.returncode != status or "Traceback" in result.stderr:
        raise AssertionError(f"status {result.returncode}, not {status}\n{result.stdout[-3000:]}\n{result.stderr}")
    return result


def inspect(folder, command, *options, name="report", **arguments):
    page = folder / f"{name}.html"
    result = run_tool("-o", page, *options, "--", *command, **arguments)
    data = page.with_suffix(".json")
    report = json.loads(data.read_text()) if data.exists() else None
    return Inspection(result.returncode, result.stdout, result.stderr, page, report)


def diff(folder, first, second, status=1):
    """Of the reports with those names. Gives what it prints; its page is frisket-diff.html."""
    return run_tool("--diff", f"{first}.json", f"{second}.json", status=status, cwd=folder).stdout


def scene(name, size, folder):
    return [GALLERY, "render", name, "--size", size, "-o", folder]


def picture_of(render_pass, kind):
    return next((picture for picture in render_pass["pictures"] if picture["kind"] == kind), None)


def patched(texels, text, area):
    """Applies patches to a picture of one byte a texel, as docs/inspector.md describes them."""
    patches = zlib.decompress(base64.b64decode(text)) if text else b""
    start = 0
    while start < len(patches):
        left, top, width, height = struct.unpack_from("<4H", patches, start)
        start += 8
        for y in range(top - area["y"], top - area["y"] + height):
            first = y * area["width"] + left - area["x"]
            row = int.from_bytes(texels[first:first + width]) ^ int.from_bytes(patches[start:start + width])
            texels[first:first + width] = row.to_bytes(width)
            start += width
    return texels


def stencil_steps(render_pass):
    """Yields the stencil after each step."""
    area = render_pass["area"]
    texels = bytearray(area["width"] * area["height"])
    for text in picture_of(render_pass, "stencil")["steps"]:
        yield bytes(patched(texels, text, area))
