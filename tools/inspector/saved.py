"""The report as a file: reads any version of it, and brings it up to the current one."""

import json
from pathlib import Path

from .capture import CaptureError, Json
from .describe import ASPECTS, LATE_REASONS, OP_SLOTS, OUTCOMES, PICTURE_KINDS, STEP_KINDS
from .names import size_of

FORMAT = "frisket-inspect"
VERSION = 2

# The members that readers rely on. A list stands for any number of its item, a tuple for a choice, a range for one of
# its numbers, and a string or None for itself. The key `str` stands for every member of an object.
COUNT, WORD, SIDE = range(1 << 64), range(1 << 32), range(1 << 16)
FACE = {"compareOp": str, "compareMask": int, "writeMask": int, "reference": int, **dict.fromkeys(OP_SLOTS, str)}
DRAW = {"vertices": int, "instances": int, "workgroups": int, "pipeline": (COUNT, None),
        "pushConstants": ([WORD], None), "exportsReference": bool, "counts": dict.fromkeys(["covered", *OUTCOMES], int),
        "warnings": [{"kind": str, "message": str}],
        "state": {"stencilTest": bool, "depthTest": bool, "front": FACE, "back": FACE, "samples": int,
                  "frontFace": (str, None)}}
CLEAR = {"attachment": int, "aspect": tuple(ASPECTS.values()), "value": object, "rect": [int]}
OTHER_STEP = {"clears": ([CLEAR], None)}
PICTURE = {"kind": tuple(PICTURE_KINDS), "texelBytes": range(1, 33), "last": (str, None), "steps": [str]}
ATTACHMENT = {"attachment": int, "name": str, "format": str, "samples": int, "sample": int, "loadOp": str,
              "storeOp": str}
PASS = {"process": int, "number": int, "frame": (int, None), "submission": int, "layers": int, "history": list,
        "area": dict.fromkeys(["x", "y", "width", "height"], SIDE), "pictures": [PICTURE],
        "steps": [{"kind": tuple(STEP_KINDS), "labels": [str], "checksums": ([int], None)}]}
SHADER = {"stage": str, "name": str, "entryPoint": str, "hash": str, "constants": {str: COUNT}, "source": str}
REPORT = {"command": str, "exitStatus": int, "layer": int, "sample": int, "notes": [str], "leftOut": dict,
          "pipelines": [{"name": str, "shaders": [SHADER], "colors": [dict]}],
          "sources": {str: {"text": str, "problem": (str, None)}}, "passes": [PASS]}


def to_text(value: object) -> str:
    """JSON that is safe inside a script element."""
    return json.dumps(value, separators=(",", ":")).replace("<", "\\u003c")


def first_misfit(value: object, shape: object) -> str | None:
    """The path to the first member that does not have its shape."""
    if isinstance(shape, dict) and isinstance(value, dict):
        for name, inner in (dict.fromkeys(value, shape[str]) if str in shape else shape).items():
            if (path := first_misfit(value[name], inner) if name in value else "") is not None:
                return f".{name}{path}"
        return None
    if isinstance(shape, list) and isinstance(value, list):
        paths = ((index, first_misfit(item, shape[0])) for index, item in enumerate(value))
        return next((f"[{index}]{path}" for index, path in paths if path is not None), None)
    if isinstance(shape, tuple):
        return None if any(first_misfit(value, choice) is None for choice in shape) else ""
    if isinstance(shape, range):
        return None if type(value) is int and value in shape else ""
    return None if (isinstance(value, shape) if isinstance(shape, type) else value == shape) else ""


def misfit_in_step(step: Json, render_pass: Json, report: Json, detailed: bool) -> str | None:
    is_draw = step["kind"] == "draw"
    if path := first_misfit(step, DRAW if is_draw else OTHER_STEP):
        return path
    if not is_draw and (stray := {"pipeline", "vertices", "counts", "warnings"} & set(step)):
        return f".{min(stray)}"
    if step.get("pipeline") is not None and step["pipeline"] >= len(report["pipelines"]):
        return ".pipeline"
    # What version 1 lacks is null in all steps or in none.
    for name in ("checksums", "pushConstants" if is_draw else "clears"):
        if (step[name] is not None) != detailed:
            return f".{name}"
    return ".checksums" if detailed and len(step["checksums"]) != len(render_pass["pictures"]) else None


def misfit_in(report: Json) -> str | None:
    if path := first_misfit(report, REPORT):
        return path
    for number, each in enumerate(report["passes"]):
        for index, picture in enumerate(each["pictures"]):
            if picture["kind"] != "overdraw" and (path := first_misfit(picture, ATTACHMENT)):
                return f".passes[{number}].pictures[{index}]{path}"
            if picture["kind"] == "overdraw" and (stray := set(ATTACHMENT) & set(picture)):
                return f".passes[{number}].pictures[{index}].{min(stray)}"
        if each["steps"] and each["steps"][0]["kind"] != "begin":
            return f".passes[{number}].steps[0].kind"
        for index, step in enumerate(each["steps"]):
            if path := misfit_in_step(step, each, report, is_detailed(report)):
                return f".passes[{number}].steps[{index}]{path}"
    return None


def is_detailed(report: Json) -> bool:
    """A report that began as version 1 has no checksums, and less state."""
    return next((step["checksums"] is not None for each in report["passes"] for step in each["steps"]), False)


def from_version_1(report: Json) -> None:
    """Version 2 only adds members. What version 1 did not record becomes null."""
    pictures = [picture for each in report["passes"] for picture in each["pictures"] if picture["kind"] != "overdraw"]
    report |= {"version": 2, "rerun": None, "pipelines": [], "sources": {},
               "sample": max((picture["sample"] for picture in pictures), default=0)}
    for picture in pictures:
        picture |= {"name": "", "resolveOf": None}
    for step in (step for each in report["passes"] for step in each["steps"]):
        step["checksums"] = None
        if step["kind"] != "draw":
            step["clears"] = None
            continue
        step.setdefault("workgroups", 0)
        step["state"]["frontFace"] = None
        step |= {"pipeline": None, "pushConstants": None, "cost": None, "exportedReferences": None,
                 "exportsReference": LATE_REASONS["exportsReference"] in step["earlyRejection"]["reasons"]}


def read(file: Path) -> Json:
    try:
        report = json.loads(file.read_bytes())
    except OSError as error:
        raise CaptureError(f"cannot read {file}: {error.strerror}") from error
    except (ValueError, RecursionError) as error:
        hint = " Name the .json beside the page." if file.suffix == ".html" else ""
        raise CaptureError(f"{file} is not JSON: {error}.{hint}") from error
    if not isinstance(report, dict) or report.get("format") != FORMAT:
        raise CaptureError(f"{file} is not a report of frisket-inspect")
    if report.get("version") not in range(1, VERSION + 1):
        raise CaptureError(f"{file} is of version {report.get('version')}, and this frisket-inspect reads 1 to "
                           f"{VERSION}")
    try:
        if report["version"] == 1:
            from_version_1(report)
    except (KeyError, TypeError, AttributeError) as error:
        raise CaptureError(f"{file} is damaged: it lacks a member of version 1 ({error})") from error
    if path := misfit_in(report):
        raise CaptureError(f"{file} is damaged: {path} is missing or wrong")
    return report


def passes_of_size(report: Json, file: Path, size: str | None) -> list[int]:
    """Their indices; of all, if no size is given."""
    sizes = [size_of(each) for each in report["passes"]]
    if size and size not in sizes:
        raise CaptureError(f"{file} has no pass of {size}; it has {', '.join(dict.fromkeys(sizes)) or 'none'}")
    return [index for index, each in enumerate(sizes) if size in (None, each)]


def lacks_steps(report: Json) -> bool:
    return bool(report["leftOut"].get("passes") or report["leftOut"].get("draws and other steps"))


def with_ends(report: Json) -> Json:
    """A pass whose last steps were left out gets an end all the same, because it has its last pictures."""
    def ended(steps: list[Json]) -> list[Json]:
        end: Json = {"kind": "end", "labels": [], "clears": [], "checksums": None}
        return steps if steps and steps[-1]["kind"] == "end" else [*steps, end]

    return {**report, "passes": [{**each, "steps": ended(each["steps"])} for each in report["passes"]]}
