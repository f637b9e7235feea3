"""Decides which passes and steps of two runs belong together."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from .align import Item, Pair, align
from .capture import Json
from .names import label_of
from .saved import is_detailed, passes_of_size, with_ends
from .state import Row, count_facts, differing, facts_of

# The indices of passes that are compared as one. ANGLE, for one, ends a pass early whenever something makes it flush.
Chain = list[int]


class Run:
    def __init__(self, file: Path, report: Json, pass_size: str | None) -> None:
        self.file = file
        self.report = with_ends(report)
        self.passes: list[Json] = self.report["passes"]
        self.chosen = passes_of_size(report, file, pass_size)
        self.is_detailed = is_detailed(report)


class Runs(NamedTuple):
    a: Run
    b: Run


@dataclass
class Position:
    """How far both runs have come."""

    passes: tuple[int, int]
    steps: tuple[int, int]
    only_in: int | None = None  # the run that alone has taken a step to come here
    state: list[Row] = field(default_factory=list)
    counts: list[Row] = field(default_factory=list)


def shape_of(render_pass: Json) -> object:
    """Passes of one shape have pictures that can be compared byte for byte."""
    return render_pass["area"], [(picture["kind"], picture.get("attachment"), picture.get("format"),
                                  picture["texelBytes"]) for picture in render_pass["pictures"]]


def continues(before: Json, after: Json) -> bool:
    """Whether a pass goes on where another ended. Only a resolve may have kept the samples of a multisampled image."""
    ended, begun = before["steps"][-1]["checksums"], after["steps"][0]["checksums"]
    if not (ended and begun) or after["steps"][0]["clears"] or before["frame"] != after["frame"]:
        return False
    return shape_of(before) == shape_of(after) and all(
        old == new for old, new, picture in zip(ended, begun, after["pictures"]) if picture.get("samples") == 1)


def chains_in(run: Run) -> list[Chain]:
    chains: list[Chain] = []
    for index in run.chosen:
        if chains and continues(run.passes[chains[-1][-1]], run.passes[index]):
            chains[-1].append(index)
        else:
            chains.append([index])
    return chains


def pass_items(run: Run) -> list[Item]:
    return [Item("pass", (*each["area"].values(), each["layers"]),
                 {"shape": str(shape_of(each)), "steps": str(len(each["steps"]))})
            for each in (run.passes[index] for index in run.chosen)]


def pair_passes(runs: Runs) -> Iterator[tuple[Chain, Chain]]:
    """A pass that has no partner stands opposite an empty chain."""
    ours, theirs = chains_in(runs.a), chains_in(runs.b)
    is_detailed = runs.a.is_detailed and runs.b.is_detailed
    if is_detailed and len(runs.a.chosen) != len(runs.b.chosen) and len(ours) == len(theirs):
        for first, second in zip(ours, theirs):
            yield from (([a], [b]) for a, b in zip(first, second)) if len(first) == len(second) else [(first, second)]
        return
    for a, b in align(pass_items(runs.a), pass_items(runs.b)):
        yield [] if a is None else [runs.a.chosen[a]], [] if b is None else [runs.b.chosen[b]]


class Place(NamedTuple):
    pass_index: int
    step_index: int
    step: Json


def places_in(run: Run, chain: Chain) -> list[Place]:
    """With only the first beginning and the last end."""
    places = [Place(each, index, step) for each in chain for index, step in enumerate(run.passes[each]["steps"])]
    return [places[0], *(each for each in places[1:-1] if each.step["kind"] not in ("begin", "end")), places[-1]]


def positions_in(runs: Runs, chains: tuple[Chain, Chain]) -> Iterator[Position]:
    is_detailed = runs.a.is_detailed and runs.b.is_detailed

    def item(run: Run, place: Place) -> Item:
        step = place.step
        label = label_of(run.report, step) if is_detailed else tuple(step["labels"])
        return Item(step["kind"], (label, step.get("vertices")),
                    facts_of(run.report, run.passes[place.pass_index], step, is_detailed))

    ours, theirs = places_in(runs.a, chains[0]), places_in(runs.b, chains[1])
    first, second = [item(runs.a, each) for each in ours], [item(runs.b, each) for each in theirs]
    # The beginnings belong together, whatever their labels, and so do the ends.
    middle = [(a if a is None else a + 1, b if b is None else b + 1) for a, b in align(first[1:-1], second[1:-1])]
    pairs: list[Pair] = [(0, 0), *middle, (len(first) - 1, len(second) - 1)]
    here, there = ours[0], theirs[0]
    for a, b in pairs:
        here, there = here if a is None else ours[a], there if b is None else theirs[b]
        counts = differing(count_facts({} if a is None else here.step), count_facts({} if b is None else there.step))
        position = Position((here.pass_index, there.pass_index), (here.step_index, there.step_index), None, [], counts)
        if a is None or b is None:
            position.only_in = int(a is None)
        else:
            position.state = differing(first[a].details, second[b].details)
        yield position
