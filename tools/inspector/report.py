"""Chooses what fits in the report, says what did not, and writes it."""

import base64
import json
import zlib
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from .capture import Extent, Json, Process, read_pass
from .describe import describe_event, describe_picture, describe_steps

VERSION = 1
HERE = Path(__file__).resolve().parent
# For the page itself, the command and the notes.
RESERVED_BYTES = 64 << 10
MAX_COMMAND_CHARACTERS = 2000
# What gets the room that the text leaves, most useful first.
PICTURE_ORDER = [("stencil", "last"), ("color", "last"), ("stencil", "steps"), ("depth", "last"), ("overdraw", "last"),
                 ("color", "steps"), ("overdraw", "steps"), ("depth", "steps")]


@dataclass(frozen=True)
class Request:
    frames: tuple[int, int] | None  # None for the default: the first frames, or all submissions
    pixel: tuple[int, int] | None
    layer: int
    max_bytes: int


def to_text(value: object) -> str:
    """JSON that is safe inside a script element."""
    return json.dumps(value, separators=(",", ":")).replace("<", "\\u003c")


class Builder:
    def __init__(self, request: Request) -> None:
        self.request = request
        self.room = request.max_bytes - RESERVED_BYTES
        # The text may take half of it. Once something has not fitted nothing later does, so there are no gaps.
        self.text_room = self.room // 2
        self.passes: list[Json] = []
        self.pictures: list[tuple[Json, list[Extent], int]] = []  # with the number of steps in the pass
        self.left_out: Counter[str] = Counter()

    def takes_text(self, value: object) -> bool:
        size = len(to_text(value)) + 1
        self.text_room -= size
        if self.text_room >= 0:
            self.room -= size
        return self.text_room >= 0

    def is_chosen(self, captured: Json, process: Process) -> bool:
        number: int = captured["frame" if process.status["presents"] else "submission"]
        return self.request.frames is None or self.request.frames[0] <= number <= self.request.frames[1]

    def add_process(self, process: Process) -> None:
        self.left_out["passes"] += process.status["passesLeftOut"]
        for captured in map(read_pass, process.passes):
            if self.is_chosen(captured, process):
                self.add_pass(captured, process)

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
        for index, step in enumerate(describe_steps(captured["steps"])):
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

    def take_patches(self, extent: Extent) -> str | None:
        text = base64.b64encode(zlib.compress(extent.read(), 3)).decode() if extent.size else ""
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
               f"{extent}. --frames chooses others.")
    if not passes:
        return
    if request.pixel and not any(holds(each["area"], request.pixel) for each in passes):
        yield "Pixel {},{} is outside every captured pass.".format(*request.pixel)
    if all(request.layer >= each["layers"] for each in passes):
        yield f"No captured pass has a layer {request.layer}, so there are no pictures."


def build(processes: list[Process], request: Request, command: str, status: int, ending: list[str]) -> Json:
    builder = Builder(request)
    for process in processes:
        builder.add_process(process)
    builder.add_pictures()
    notes = [*ending, *notes_on(processes, builder.passes, request)]
    left_out = {what: count for what, count in builder.left_out.items() if count}
    if left_out:
        notes.append(f"Left out to bound the size: {', '.join(f'{count:,} {what}' for what, count in left_out.items())}"
                     ". Choose fewer --frames, or a larger --max-size.")
    return {"format": "frisket-inspect", "version": VERSION, "command": command[:MAX_COMMAND_CHARACTERS],
            "exitStatus": status, "pixel": request.pixel, "layer": request.layer, "notes": notes, "leftOut": left_out,
            "passes": builder.passes}


def write(report: Json, page: Path, data: Path) -> None:
    text = to_text(report)
    data.write_text(text + "\n")
    template = (HERE / "report.html").read_text()
    # The data goes in last, because it may hold anything.
    for mark, contents in (("/*STYLE*/", (HERE / "report.css").read_text()),
                           ("/*SCRIPT*/", (HERE / "report.pictures.js").read_text() + (HERE / "report.js").read_text()),
                           ("/*DATA*/", text)):
        template = template.replace(mark, contents)
    page.write_text(template)
