"""Turns captured SPIR-V into source, by SPIRV-Cross. What that cannot translate is shown as assembly."""

import os
import subprocess
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from .capture import Json

STAGE_OPTIONS = {"vertex": "vert", "tessellation control": "tesc", "tessellation evaluation": "tese",
                 "geometry": "geom", "fragment": "frag", "task": "task", "mesh": "mesh"}
TIMEOUT_SECONDS = 30


class TranslationError(Exception):
    pass


def output_of(*command: str | Path) -> str:
    try:
        result = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, text=True, errors="replace",
                                timeout=TIMEOUT_SECONDS)
    except FileNotFoundError as error:
        raise TranslationError(f"{command[0]} is not installed.") from error
    except (OSError, subprocess.TimeoutExpired) as error:
        raise TranslationError(f"{command[0]} did not finish.") from error
    if result.returncode != 0:
        reason = result.stderr.strip().partition("\n")[0][:200] or f"status {result.returncode}"
        raise TranslationError(f"{command[0]} failed: {reason}")
    return result.stdout


def decompile(shader: Json, file: Path | None) -> Json:
    if not file:
        return {"language": None, "text": "", "problem": "The capture had no room for its code."}
    try:
        text = output_of("spirv-cross", file, "--vulkan-semantics", "--version", "460", "--no-es",
                         "--entry", shader["entryPoint"], "--stage", STAGE_OPTIONS[shader["stage"]])
        return {"language": "GLSL", "text": text, "problem": None}
    except TranslationError as error:
        problem = str(error)
    try:
        return {"language": "SPIR-V", "text": output_of("spirv-dis", "--no-color", file), "problem": problem}
    except TranslationError:
        return {"language": None, "text": "", "problem": problem}


def decompile_all(shaders: Iterable[Json], files: dict[str, Path]) -> dict[str, Json]:
    """By the "source" of each shader."""
    distinct = {shader["source"]: shader for shader in shaders}
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        sources = pool.map(lambda shader: decompile(shader, files.get(shader["hash"])), distinct.values())
        return dict(zip(distinct, sources))
