"""The state of a step as a flat list of named values, so that two can be compared."""

import re
import struct
from collections.abc import Iterator
from difflib import SequenceMatcher

from .capture import Json
from .names import picture_name

Facts = dict[str, str]
Row = tuple[str, str, str]  # a name, and its value in each run

NUMBERED_NAME = re.compile(r"[_%]\d+")
MAX_EXACTLY_MATCHED_LINES = 2000
COUNT_NAMES = {"covered": "covered", "discarded": "discarded", "failedBounds": "failed depth bounds",
               "failedStencil": "failed stencil", "failedDepth": "failed depth", "passed": "passed"}


def text_of(name: str, value: object) -> str:
    if isinstance(value, bool) or value is None:
        return "on" if value else "off"
    if isinstance(value, int) and name.endswith("Mask"):
        return f"{value:#04x}"
    return " ".join(map(str, value)) if isinstance(value, list) else str(value) or "none"


def flattened(members: Json, prefix: str = "") -> Iterator[tuple[str, str]]:
    for name, value in members.items():
        if isinstance(value, dict):
            yield from flattened(value, f"{prefix}{name}.")
        else:
            yield prefix + name, text_of(name, value)


def word_text(word: int) -> str:
    """Push constants have no types here. A word that would be a float of an everyday size is taken for one."""
    (number,) = struct.unpack("f", struct.pack("I", word))
    return f"{number:.9g}" if 1e-12 < abs(number) < 1e12 else str(word) if word < 1 << 24 else f"{word:#x}"


def pipeline_facts(pipeline: Json) -> Iterator[tuple[str, str]]:
    yield "pipeline", pipeline["name"] or "unnamed"
    for shader in pipeline["shaders"]:
        stage = f"{shader['stage']} shader"
        yield stage, f"{shader['entryPoint']} of {shader['hash'][:8]}"
        yield from ((f"{stage}, constant {number}", word_text(bits) if bits < 1 << 32 else f"{bits:#x}")
                    for number, bits in shader["constants"].items())
    for index, color in enumerate(pipeline["colors"]):
        yield from flattened(color, f"colour {index}.")
    yield from flattened({name: value for name, value in pipeline.items() if name not in ("name", "shaders", "colors")})


def draw_facts(report: Json, draw: Json, is_detailed: bool) -> Iterator[tuple[str, str]]:
    state = dict(draw["state"])
    if not is_detailed:
        del state["frontFace"]
    # State that is switched off may hold anything.
    for test, members in (("stencilTest", ("front", "back")), ("depthTest", ("depthWrite", "depthCompareOp"))):
        state = {name: value for name, value in state.items() if state[test] or name not in members}
    yield from flattened(state)
    yield from flattened({name: draw[name] for name in ("vertices", "instances", "workgroups")})
    if is_detailed and draw["pipeline"] is not None:
        yield from pipeline_facts(report["pipelines"][draw["pipeline"]])
        yield from ((f"push constant at byte {4 * index}", word_text(word))
                    for index, word in enumerate(draw["pushConstants"]) if word)


def pass_facts(render_pass: Json) -> Iterator[tuple[str, str]]:
    yield "area", "{width}x{height} at {x},{y}".format(**render_pass["area"])
    yield "layers", str(render_pass["layers"])
    for picture in render_pass["pictures"]:
        if picture["kind"] != "overdraw":
            name = picture_name({**picture, "name": ""})
            yield from ((f"{name}.{member}", str(picture[member]))
                        for member in ("format", "samples", "loadOp", "storeOp"))


def facts_of(report: Json, render_pass: Json, step: Json, is_detailed: bool) -> Facts:
    """`is_detailed` adds what reports of version 1 do not record."""
    if step["kind"] == "draw":
        return dict(draw_facts(report, step, is_detailed))
    facts = dict(pass_facts(render_pass)) if step["kind"] == "begin" else {}
    for clear in step["clears"] if is_detailed else []:
        name = picture_name({"kind": clear["aspect"], "attachment": clear["attachment"]})
        facts |= flattened({"value": clear["value"], "rect": clear["rect"]}, f"clear of {name}.")
    return facts


def differing(first: Facts, second: Facts) -> list[Row]:
    def value(facts: Facts, name: str) -> str:
        return facts.get(name, "0" if name.startswith("push constant") else "none")

    if first == second:
        return []
    return [(name, value(first, name), value(second, name)) for name in first | second
            if first.get(name) != second.get(name)]


def count_facts(step: Json) -> Facts:
    return {f"samples {text}": f"{step.get('counts', {}).get(name, 0):,}" for name, text in COUNT_NAMES.items()}


def sources_of(report: Json, step: Json) -> dict[str, str]:
    """By stage."""
    shaders = [] if step.get("pipeline") is None else report["pipelines"][step["pipeline"]]["shaders"]
    return {shader["stage"]: report["sources"].get(shader["source"], {}).get("text", "") for shader in shaders}


def changed_lines(old: list[str], new: list[str]) -> Iterator[str]:
    """As a unified diff. What has no name goes by its SPIR-V id, which any change before it may alter."""
    keys = [[NUMBERED_NAME.sub("_", line) for line in lines] for lines in (old, new)]
    ours, theirs = (old, new) if keys[0] == keys[1] else keys
    matcher = SequenceMatcher(None, ours, theirs, autojunk=len(old) > MAX_EXACTLY_MATCHED_LINES)
    for group in matcher.get_grouped_opcodes(2):
        yield f"@@ line {group[0][3] + 1}"
        for tag, old_start, old_end, new_start, new_end in group:
            yield from (f"-{line}" for line in old[old_start:old_end] if tag != "equal")
            yield from ((" " if tag == "equal" else "+") + line for line in new[new_start:new_end])


def shader_changes(first: dict[str, str], second: dict[str, str]) -> Iterator[Json]:
    for stage, text in reversed(first.items()):
        if text and second.get(stage) and text != second[stage]:
            yield {"stage": stage, "lines": list(changed_lines(text.splitlines(), second[stage].splitlines()))}
