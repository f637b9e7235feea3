"""What the terminal is told about a report, and about the differences of two."""

from collections.abc import Iterator
from pathlib import Path

from .capture import Json
from .names import address_of, counted, place_name, printable

MAX_ROWS = 12
MAX_SHADER_LINES = 12


def warnings_by_kind(report: Json) -> dict[str, list[tuple[int, int]]]:
    """The pass and the step of each draw that has one."""
    found: dict[str, list[tuple[int, int]]] = {}
    for pass_index, each in enumerate(report["passes"]):
        for index, step in enumerate(each["steps"]):
            for kind in dict.fromkeys(warning["kind"] for warning in step.get("warnings", [])):
                found.setdefault(kind, []).append((pass_index, index))
    return found


def lines_on(report: Json, page: Path) -> Iterator[str]:
    yield from map(printable, report["notes"])
    problems = [source["problem"] for source in report["sources"].values() if source["problem"]]
    if problems:
        yield f"There is no GLSL for {counted(len(problems), 'shader')}: {printable(problems[0])}"
    draws = sum(step["kind"] == "draw" for each in report["passes"] for step in each["steps"])
    kinds = warnings_by_kind(report)
    warnings = ", ".join(f"{len(places):,} {kind}" for kind, places in kinds.items()) or "none"
    yield f"passes: {len(report['passes']):,}; draws: {draws:,}; warnings: {warnings}"
    for kind, (first, *_) in kinds.items():
        yield f"{kind}: first at {place_name(report, *first)}: {page}{address_of(*first)}"


def lines_on_moment(moment: Json) -> Iterator[str]:
    yield moment["title"]
    yield from (f"  {line}" for line in moment["lines"])
    rows = moment["state"] + moment["counts"]
    yield from (printable(f"  {name}: {first} -> {second}") for name, first, second in rows[:MAX_ROWS])
    if len(rows) > MAX_ROWS:
        yield f"  and {len(rows) - MAX_ROWS:,} more, on the page"
    for shader in moment["shaders"]:
        changed = [line for line in shader["lines"] if line[0] in "+-"]
        yield f"  in the {shader['stage']} shader:"
        yield from (f"    {printable(line)}" for line in changed[:MAX_SHADER_LINES])
        if len(changed) > MAX_SHADER_LINES:
            yield f"    and {counted(len(changed) - MAX_SHADER_LINES, 'more line')}, on the page"


def lines_on_diff(described: Json) -> Iterator[str]:
    if not described["moments"]:
        yield described["verdict"]
    for moment in described["moments"]:
        if moment["isFinding"]:
            yield from lines_on_moment(moment)
    yield from described["notes"]
