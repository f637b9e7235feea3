"""Puts a comparison into words and pictures, for the page and the terminal."""

import os
import re
from collections.abc import Iterator
from pathlib import Path
from statistics import median_low
from urllib.parse import quote

from . import state
from .capture import Json
from .diff import Comparison, Span
from .names import address_of, counted, picture_name, place_name, size_of, step_name
from .pairing import Position, Run, Runs, shape_of
from .patches import picture_after


def name_of(position: Position, runs: Runs) -> str:
    if position.only_in is not None:
        side = position.only_in
        return (f"{place_name(runs[side].report, position.passes[side], position.steps[side])}, which only "
                f"{runs[side].file} has")
    names = [place_name(run.report, *place) for run, place in zip(runs, zip(position.passes, position.steps))]
    # Processes have new numbers in each run.
    is_same = len({re.sub(r"^process \d+, ", "", name) for name in names}) == 1
    return names[1] if is_same else f"{names[0]} [in {runs.b.file}: {names[1]}]"


def compare_pictures(passes: list[Json], steps: tuple[int, int]) -> Iterator[tuple[Json, bytes]]:
    """Each picture in both runs, and the mask of the pixels that differ, which is empty if either was left out."""
    for index, picture in enumerate(passes[0]["pictures"] if shape_of(passes[0]) == shape_of(passes[1]) else []):
        ours, theirs = (picture_after(each, index, step) for each, step in zip(passes, steps))
        mask = ours.mask_of_differences(theirs) if ours and theirs else b""
        yield {**picture, "last": None, "steps": None, "runs": [each and each.as_patch() for each in (ours, theirs)],
               "differing": mask.count(1) if mask else None}, mask


def pixel_within(mask: bytes, area: Json) -> tuple[int, int]:
    """One that lies well inside what is marked: in the middle of the longest stretch of the fullest row."""
    width = area["width"]
    counts = [mask.count(1, start, start + width) for start in range(0, len(mask), width)]
    most = max(counts)
    y = median_low(row for row, count in enumerate(counts) if count == most)
    stretch = max(re.finditer(b"\1+", mask[y * width:(y + 1) * width]), key=lambda found: len(found[0]))
    return area["x"] + (stretch.start() + stretch.end()) // 2, area["y"] + y


def choose_pixel(masks: list[bytes], final_masks: list[bytes], area: Json) -> tuple[int, int] | None:
    """Prefers one whose colour differs at the end of the pass too, because that is what an image test saw."""
    both = ((int.from_bytes(mask) & int.from_bytes(final)).to_bytes(len(mask)) for mask in masks
            for final in final_masks)
    return next((pixel_within(mask, area) for mask in (*both, *masks) if 1 in mask), None)


class Describer:
    def __init__(self, runs: Runs, page: Path) -> None:
        self.runs = runs
        self.page = page
        self.pictures: dict[tuple[int, ...], list[tuple[Json, bytes]]] = {}

    def passes_at(self, position: Position) -> list[Json]:
        return [run.passes[index] for run, index in zip(self.runs, position.passes)]

    def pictures_at(self, position: Position) -> list[tuple[Json, bytes]]:
        key = position.passes + position.steps
        if key not in self.pictures:
            self.pictures[key] = list(compare_pictures(self.passes_at(position), position.steps))
        return self.pictures[key]

    def link_to(self, side: int, position: Position) -> str | None:
        page = self.runs[side].file.with_suffix(".html")
        address = address_of(position.passes[side], position.steps[side])
        return quote(os.fsencode(os.path.relpath(page, self.page.parent))) + address if page.is_file() else None

    def moment(self, title: str, tab: str, position: Position, last: Position, is_finding: bool = True) -> Json:
        """`last` is the end of the pass."""
        passes = self.passes_at(position)
        pictures = self.pictures_at(position)
        changed = [(each, mask) for each, mask in pictures if each["differing"] and each["kind"] != "overdraw"]
        final = [mask for each, mask in self.pictures_at(last) if each["kind"] == "color" and mask]
        pixel = choose_pixel([mask for _, mask in changed], final, passes[0]["area"])
        amounts = [f"{picture_name(each)} on {counted(each['differing'], 'pixel')}" for each, _ in changed]
        lines = ["Different: {}, such as {},{}.".format(", ".join(amounts), *pixel)] if pixel else []
        if any(each["differing"] is None and each["kind"] != "overdraw" for each, _ in pictures):
            lines.append("Some pictures of this step were left out: choose fewer --frames, or a larger --max-size.")
        steps = [each["steps"][index] for each, index in zip(passes, position.steps)]
        sources = [state.sources_of(run.report, step) for run, step in zip(self.runs, steps)]
        return {"title": title, "tab": tab, "isFinding": is_finding, "lines": lines, "state": position.state,
                "counts": position.counts, "area": passes[0]["area"], "pictures": [each for each, _ in pictures],
                "shaders": list(state.shader_changes(*sources)) if position.only_in is None else [],
                "pixel": pixel, "links": [self.link_to(side, position) for side in (0, 1)]}

    def finding(self, opening: str, tab: str, span: Span, is_first: bool) -> Json:
        position = span.start
        moment = self.moment(f"{opening} {name_of(position, self.runs)}.", tab, position, span.last)
        step = self.passes_at(position)[0]["steps"][position.steps[0]]
        if not span.is_exact:
            moment["lines"].append("It may begin sooner: the pictures of the steps before were left out.")
        elif position.only_in is None and not position.state:
            moment["lines"].append(self.reason_without_state(step["kind"], is_first))
        if span.end:
            name = step_name(self.runs.a.report, span.end.passes[0], span.end.steps[0])
            moment["lines"].append(f"That difference ends with {name}.")
        return moment

    def reason_without_state(self, kind: str, is_first: bool) -> str:
        if not is_first:
            return "Its state is the same, so it may only carry on the difference before it."
        if kind == "begin":
            return ("They differ before the pass draws: a copy, a compute shader or a pass that was not captured wrote "
                    "the attachment, or nothing did.")
        if not (self.runs.a.is_detailed and self.runs.b.is_detailed):
            return "No state differs that version 1 of the report records. It has no shaders, blending or clear values."
        if kind != "draw":
            return "No state differs. A resolve may be showing a difference in another sample: try --sample."
        return "No state differs, so look at what the draw reads: its vertices, buffers and textures."


def advice_on_sizes(comparison: Comparison, run: Run) -> Iterator[str]:
    """A browser draws its own window too, with no depth, and never twice alike."""
    passes = [run.passes[index] for index in run.chosen]
    sizes = list(dict.fromkeys(size_of(each) for each in passes
                               if any(picture["kind"] == "depth" for picture in each["pictures"])))
    suspect = size_of(run.passes[comparison.first.start.passes[0]]) if comparison.first else None
    if sizes and suspect not in sizes and comparison.lone_passes and len(set(map(size_of, passes))) > 1:
        yield ("If these are a browser's or a toolkit's own passes, compare only the scene's. Those with depth: "
               + " or ".join(f"--pass-size {size}" for size in sizes[:3]))


def notes_on(comparison: Comparison, runs: Runs) -> Iterator[str]:
    change, first = comparison.first_change, comparison.first
    if change and change is not (first.start if first else comparison.unseen):
        names = ", ".join(name for name, _, _ in (change.state or change.counts)[:4])
        yield f"State or counts first differ at {name_of(change, runs)}{': ' if names else ''}{names}."
    yield from comparison.lone_passes
    yield from advice_on_sizes(comparison, runs.a)
    yield from dict.fromkeys(comparison.gaps)
    if comparison.is_partial and not first:
        report = runs.a.report
        yield f"The pictures are of layer {report['layer']} and sample {report['sample']}; the counts are of all."
    if runs.a.report["exitStatus"] != runs.b.report["exitStatus"]:
        yield "The programs ended with the statuses {} and {}.".format(*(run.report["exitStatus"] for run in runs))


def describe(comparison: Comparison, runs: Runs, page: Path) -> Json:
    describer = Describer(runs, page)
    first, lasting, unseen = comparison.first, comparison.lasting, comparison.unseen
    moments = []
    if first:
        moments.append(describer.finding("The runs first differ after", "First difference", first, is_first=True))
        if lasting and lasting.start is not first.start:
            moments.append(describer.finding("The first difference that lasts to the end of its pass comes after",
                                             "First that lasts", lasting, is_first=False))
        end = (lasting or first).last
        moments.append(describer.moment(f"After {name_of(end, runs)}.", "End of the pass", end, end, is_finding=False))
    elif unseen:
        title = f"The counts first differ in {name_of(unseen, runs)}."
        moments.append(describer.moment(title, "Counts", unseen, unseen))
        moments[0]["lines"].append("The pictures do not show it: try another --layer or --sample.")
    if comparison.differs:
        verdict = "The runs differ." if moments else "The runs differ in their passes. Those that both have agree."
    elif comparison.gaps:
        verdict = "No difference was found, but not everything could be compared."
    else:
        verdict = f"The runs have the same pictures, in {counted(len(runs.a.chosen), 'pass', 'passes')}."
    return {"runs": [{"file": str(run.file), "command": run.report["command"]} for run in runs], "verdict": verdict,
            "moments": moments, "notes": list(notes_on(comparison, runs))}
