"""Reads the files that the driver leaves in FRISKET_INSPECT_DIR (src/inspect/capture.cpp and records.cpp)."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

Json = dict[str, Any]

VERSION = 2


class CaptureError(Exception):
    pass


@dataclass(frozen=True)
class Extent:
    """Some bytes of a file, which are read only if the report has room for them."""

    file: Path
    start: int
    size: int

    def read(self) -> bytes:
        with self.file.open("rb") as stream:
            stream.seek(self.start)
            return stream.read(self.size)


@dataclass(frozen=True)
class Process:
    status: Json
    passes: list[Path]
    shaders: dict[str, Path]  # SPIR-V, by its hash


def read_processes(folder: Path) -> list[Process]:
    """In the order of their first submissions."""
    processes = [Process(json.loads(file.read_bytes()), sorted(folder.glob(f"{file.stem}-*.pass")),
                         {code.stem.rpartition("-")[2]: code for code in folder.glob(f"{file.stem}-*.spv")})
                 for file in sorted(folder.glob("*.status"))]
    if any(process.status["version"] != VERSION for process in processes):
        raise CaptureError("the driver and frisket-inspect are of different versions")
    return processes


def read_pass(file: Path) -> Json:
    """Each picture gets "extents": of its last state, and then of each step. Each draw gets all its state."""
    with file.open("rb") as stream:
        line = stream.readline()
    captured: Json = json.loads(line.decode(errors="replace"))
    start = len(line)
    for picture in captured["pictures"]:
        picture["extents"] = []
        for size in picture["sizes"]:
            picture["extents"].append(Extent(file, start, size))
            start += size
    latest: Json = {}
    for step in captured["steps"]:
        if "newState" in step:
            latest = step.pop("newState") or latest
            step |= latest
    return captured
