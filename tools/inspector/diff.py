"""Walks two runs side by side, and finds the steps after which their pictures differ."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from .capture import CaptureError
from .names import counted, pass_name
from .pairing import Chain, Position, Runs, pair_passes, positions_in, shape_of
from .patches import Planes
from .saved import lacks_steps

MAX_NAMED_PASSES = 3


@dataclass
class Span:
    """The positions of one pass for which one picture differs."""

    start: Position
    last: Position  # of the pass
    is_exact: bool  # whether it is known to be the same just before
    end: Position | None = None  # where it is the same again


@dataclass
class Comparison:
    first: Span | None = None
    lasting: Span | None = None  # the first that reaches the end of its pass
    first_change: Position | None = None  # of state or counts, whatever came of it
    unseen: Position | None = None  # counts differ in a pass of which the pictures show only a part
    lone_passes: list[str] = field(default_factory=list)
    gaps: list[str] = field(default_factory=list)  # why equal pictures do not prove the runs equal
    is_partial: bool = False  # some pass has layers or samples that the pictures do not show

    @property
    def differs(self) -> bool:
        return bool(self.first or self.unseen or self.lone_passes)


class PictureWatch:
    """Follows one picture through a pass of both runs."""

    def __init__(self, runs: Runs, chains: tuple[Chain, Chain], index: int) -> None:
        self.runs = runs
        self.index = index
        self.area = runs.a.passes[chains[0][-1]]["area"]
        self.pictures = [run.passes[chain[-1]]["pictures"][index] for run, chain in zip(runs, chains)]
        self.difference: Planes | None = None  # the exclusive or of the two, once their patches have differed
        self.is_same = True

    def apply(self, texts: list[str]) -> bool:
        if texts[0] != texts[1]:
            self.difference = self.difference or Planes(self.area, self.pictures[0]["texelBytes"])
            for text in texts:
                self.difference.apply(text)
            self.is_same = self.difference.is_zero()
        return self.is_same

    def is_same_at(self, position: Position) -> bool | None:
        """None if that was left out. Call it for each position in turn."""
        steps = [run.passes[each]["steps"][index]
                 for run, each, index in zip(self.runs, position.passes, position.steps)]
        if all(step["checksums"] for step in steps):
            return bool(steps[0]["checksums"][self.index] == steps[1]["checksums"][self.index])
        if all(step["kind"] == "end" for step in steps) and all(each["last"] is not None for each in self.pictures):
            self.difference, self.is_same = None, True
            return self.apply([each["last"] for each in self.pictures])
        if any(index >= len(each["steps"]) for each, index in zip(self.pictures, position.steps)):
            return None
        return self.apply([each["steps"][index] if position.only_in in (None, side) else ""
                           for side, (each, index) in enumerate(zip(self.pictures, position.steps))])


def spans_of(watch: PictureWatch, positions: list[Position], gaps: list[str]) -> Iterator[Span]:
    span = None
    same: bool | None = True
    for position in positions:
        before, same = same, watch.is_same_at(position)
        if same is False and not span:
            span = Span(position, positions[-1], is_exact=before is not None)
        elif same and span:
            span.end = position
            # What a pass finds in an attachment does not matter if it replaces all of it.
            if span.start is not positions[0] or span.start.state:
                yield span
            span = None
    if span:
        yield span
    elif same is None:
        gaps.append("Some last pictures were left out of a report.")


def compare_passes(runs: Runs, chains: tuple[Chain, Chain], result: Comparison) -> None:
    passes = runs.a.passes[chains[0][0]], runs.b.passes[chains[1][0]]
    positions = list(positions_in(runs, chains))
    spans: list[Span] = []
    if not all(each["pictures"] for each in passes):
        result.gaps.append("Some passes have no pictures.")
        positions[0].state = []
    elif shape_of(passes[0]) != shape_of(passes[1]):
        spans = [Span(positions[0], positions[-1], is_exact=True)]
    else:
        for index, picture in enumerate(passes[0]["pictures"]):
            # A pass that was split has resolved on the way.
            is_early = picture.get("resolveOf") is not None and len(chains[0]) != len(chains[1])
            watched = [positions[0], positions[-1]] if is_early else positions
            if picture["kind"] != "overdraw":
                spans += spans_of(PictureWatch(runs, chains, index), watched, result.gaps)
    spans.sort(key=lambda span: (span.start.passes, span.start.steps, span.end is not None))
    result.first = result.first or next(iter(spans), None)
    result.lasting = next((span for span in spans if not span.end), None)
    changes = (each for each in positions if each.state or each.counts or each.only_in is not None)
    result.first_change = result.first_change or next(changes, None)
    if passes[0]["layers"] > 1 or any(picture.get("samples", 1) > 1 for picture in passes[0]["pictures"]):
        result.is_partial = True
        result.unseen = result.unseen or next((each for each in positions if each.counts), None)


def compare(runs: Runs) -> Comparison:
    for option in ("layer", "sample"):
        shown = [max((picture.get("sample", 0) for each in run.passes for picture in each["pictures"]), default=0)
                 if option == "sample" else run.report["layer"] for run in runs]
        if shown[0] != shown[1] and runs.a.report[option] != runs.b.report[option]:
            raise CaptureError(f"{runs.a.file} shows {option} {shown[0]}, and {runs.b.file} shows {option} {shown[1]}: "
                               f"capture both with the same --{option}")
    result = Comparison()
    pairs = list(pair_passes(runs))
    for chains in pairs:
        if all(chains) and not result.lasting:
            compare_passes(runs, chains, result)
    for side, run in enumerate(runs):
        lone = [index for pair in pairs if not pair[1 - side] for index in pair[side]]
        names = "; ".join(pass_name(run.report, index) for index in lone[:MAX_NAMED_PASSES])
        note = (f"Only {run.file} has {counted(len(lone), 'pass', 'passes')}: {names}"
                f"{'; ...' if len(lone) > MAX_NAMED_PASSES else '.'}")
        if lone:
            # The other run may have had them too.
            (result.gaps if runs[1 - side].report["leftOut"].get("passes") else result.lone_passes).append(note)
        if lacks_steps(run.report):
            result.gaps.append(f"Some passes or draws were left out of {run.file}.")
        if not run.passes:
            result.gaps.append(f"{run.file} has no passes.")
    return result
