"""Chooses what fits in the report, and says what did not."""

import json
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from . import patches
from .capture import Extent, Json, Process, read_pass
from .checks import add_warnings
from .describe import describe_event, describe_picture, describe_step
from .names import counted
from .pipelines import describe_pipeline
from .saved import FORMAT, VERSION, to_text
from .shaders import decompile_all

# For the page itself, the command and the notes.
RESERVED_BYTES = 128 << 10
MAX_COMMAND_CHARACTERS = 2000
# What gets the room that the text leaves, most useful first.
PICTURE_ORDER = [("stencil", "last"), ("color", "last"), ("stencil", "steps"), ("depth", "last"), ("overdraw", "last"),
                 ("color", "steps"), ("overdraw", "steps"), ("depth", "steps")]


@dataclass(frozen=True)
class Request:
    frames: tuple[int, int] | None  # None for the default: the first frames, or all submissions
    pass_size: str | None
    pixel: tuple[int, int] | None
    layer: int
    sample: int
    max_bytes: int


class Builder:
    def __init__(self, request: Request) -> None:
        self.request = request
        self.room = request.max_bytes - RESERVED_BYTES
        # The text may take half of it. Once something has not fitted nothing later does, so there are no gaps.
        self.text_room = self.room // 2
        self.passes: list[Json] = []
        self.pictures: list[tuple[Json, list[Extent], int]] = []  # with the number of steps in the pass
        self.pipelines: list[Json] = []
        self.pipeline_indices: dict[str, int] = {}  # by the text of what was captured
        self.shader_files: dict[str, Path] = {}
        self.sources: dict[str, Json] = {}
        self.left_out: Counter[str] = Counter()

    def takes_text(self, value: object) -> bool:
        size = len(to_text(value)) + 1
        self.text_room -= size
        if self.text_room >= 0:
            self.room -= size
        return self.text_room >= 0

    def is_chosen(self, captured: Json, process: Process) -> bool:
        if self.request.pass_size not in (None, "{2}x{3}".format(*captured["area"])):
            return False
        number: int = captured["frame" if process.status["presents"] else "submission"]
        return self.request.frames is None or self.request.frames[0] <= number <= self.request.frames[1]

    def add_process(self, process: Process) -> None:
        self.left_out["passes"] += process.status["passesLeftOut"]
        self.shader_files |= process.shaders
        for captured in map(read_pass, process.passes):
            if self.is_chosen(captured, process):
                self.add_pass(captured, process)

    def index_of_pipeline(self, captured: Json) -> int | None:
        key = json.dumps(captured)
        if key not in self.pipeline_indices and self.takes_text(pipeline := describe_pipeline(captured)):
            self.pipeline_indices[key] = len(self.pipelines)
            self.pipelines.append(pipeline)
        return self.pipeline_indices.get(key)

    def add_pass(self, captured: Json, process: Process) -> None:
        described = {"process": process.status["process"], "number": captured["number"],
                     "frame": captured["frame"] if process.status["presents"] else None,
                     "submission": captured["submission"],
                     "area": dict(zip(("x", "y", "width", "height"), captured["area"])), "layers": captured["layers"],
                     "pictures": [describe_picture(picture) for picture in captured["pictures"]],
                     "steps": [], "history": []}
        if not self.takes_text(described):
            self.left_out["passes"] += 1
            return
        events: dict[int, list[Json]] = {}
        for event in captured["events"]:
            events.setdefault(event["step"], []).append(event)
        steps = [describe_step(step) for step in captured["steps"]]
        add_warnings(captured["steps"], steps)
        for index, step in enumerate(steps):
            step["checksums"] = [picture["checksums"][index] for picture in captured["pictures"]]
            if step["kind"] == "draw":
                step["pipeline"] = self.index_of_pipeline(captured["steps"][index]["pipeline"])
            if not self.takes_text(step):
                break
            described["steps"].append(step)
            history = (describe_event(event, step) for event in events.get(index, []))
            described["history"] += filter(self.takes_text, history)
        self.passes.append(described)
        self.pictures += [(picture, source["extents"], len(described["steps"]))
                          for picture, source in zip(described["pictures"], captured["pictures"])]
        self.left_out.update({
            "draws and other steps": captured["stepsLeftOut"] + len(captured["steps"]) - len(described["steps"]),
            "entries of the pixel's history":
                captured["eventsLeftOut"] + len(captured["events"]) - len(described["history"]),
            "passes' pictures": int(captured["picturesLeftOut"])})

    def add_sources(self) -> None:
        """They may take a quarter of the room that the text leaves."""
        room = self.room // 4
        shaders = (shader for pipeline in self.pipelines for shader in pipeline["shaders"])
        for key, source in decompile_all(shaders, self.shader_files).items():
            size = len(to_text({key: source}))
            if size > room:
                self.left_out["shaders"] += 1
                continue
            self.sources[key] = source
            room -= size
            self.room -= size

    def take_patches(self, extent: Extent) -> str | None:
        text = patches.pack(extent.read()) if extent.size else ""
        size = len(text) + len('"",')
        if size > self.room:
            return None
        self.room -= size
        return text

    def add_pictures(self) -> None:
        for kind, part in PICTURE_ORDER:
            for picture, extents, step_count in self.pictures:
                if picture["kind"] != kind:
                    continue
                if part == "last":
                    picture["last"] = self.take_patches(extents[0])
                    self.left_out[f"last {kind} pictures"] += picture["last"] is None
                    continue
                for extent in extents[1:1 + step_count]:
                    if (text := self.take_patches(extent)) is None:
                        break
                    picture["steps"].append(text)
                self.left_out[f"{kind} pictures of single steps"] += step_count - len(picture["steps"])


def holds(area: Json, pixel: tuple[int, int]) -> bool:
    return bool(0 <= pixel[0] - area["x"] < area["width"] and 0 <= pixel[1] - area["y"] < area["height"])


def notes_on(processes: list[Process], passes: list[Json], request: Request) -> Iterator[str]:
    if not processes:
        yield "The program never used Frisket: it submitted no work to it."
        yield "OpenGL needs --zink. A program that refuses the device may need --claim-conformance or --device-type."
        return
    total: Counter[str] = sum((Counter(process.status) for process in processes), Counter())
    if total["unfinished"]:
        yield "The program ended in the middle of a render pass, which is missing."
    extent = f"{total['presents']:,} frames" if total["presents"] else f"{total['submissions']:,} submissions"
    if not total["passes"]:
        yield "The program used Frisket, but began no render pass."
    elif len(passes) < total["passes"]:
        yield (f"This report has {len(passes):,} of the program's {total['passes']:,} render passes, which were in "
               f"{extent}. --frames{' or --pass-size' if request.pass_size else ''} chooses others.")
    if not passes:
        return
    if request.pixel and not any(holds(each["area"], request.pixel) for each in passes):
        yield "Pixel {},{} is outside every captured pass.".format(*request.pixel)
    if all(request.layer >= each["layers"] for each in passes):
        yield f"No captured pass has a layer {request.layer}, so there are no pictures."
    sample_counts = Counter(max((picture.get("samples", 1) for picture in each["pictures"]), default=0)
                            for each in passes)
    for samples, count in sorted(sample_counts.items()):
        if 0 < samples <= request.sample:
            yield (f"There is no sample {request.sample} in {counted(count, 'pass', 'passes')} of "
                   f"{counted(samples, 'sample')}, so the pictures there show sample {samples - 1}.")


def build(processes: list[Process], request: Request, command: str, rerun: Json, status: int,
          ending: list[str]) -> Json:
    builder = Builder(request)
    for process in processes:
        builder.add_process(process)
    builder.add_sources()
    builder.add_pictures()
    notes = [*ending, *notes_on(processes, builder.passes, request)]
    left_out = {what: count for what, count in builder.left_out.items() if count}
    if left_out:
        notes.append(f"Left out to bound the size: {', '.join(f'{count:,} {what}' for what, count in left_out.items())}"
                     ". Choose fewer --frames, or a larger --max-size.")
    return {"format": FORMAT, "version": VERSION, "command": command[:MAX_COMMAND_CHARACTERS],
            "rerun": rerun if len(command) <= MAX_COMMAND_CHARACTERS else None, "exitStatus": status,
            "pixel": request.pixel, "layer": request.layer, "sample": request.sample, "notes": notes,
            "leftOut": left_out, "pipelines": builder.pipelines, "sources": builder.sources, "passes": builder.passes}
