"""Pairs the passes, or the steps, of two runs, of which either may have some that the other lacks."""

from collections.abc import Hashable, Sequence
from difflib import SequenceMatcher
from itertools import takewhile
from typing import NamedTuple


class Item(NamedTuple):
    kind: Hashable      # only items of one kind are paired
    identity: Hashable  # what usually survives a change to the program, such as a label
    details: dict[str, str]


Pair = tuple[int | None, int | None]


def pair_in_order(first: Sequence[Item], second: Sequence[Item], ours: range, theirs: range) -> list[Pair]:
    common = len(list(takewhile(lambda pair: first[pair[0]].kind == second[pair[1]].kind, zip(ours, theirs))))
    return [*zip(ours[:common], theirs), *((index, None) for index in ours[common:]),
            *((None, index) for index in theirs[common:])]


def count_equal(first: Sequence[Item], second: Sequence[Item]) -> int:
    return len(list(takewhile(lambda pair: pair[0] == pair[1], zip(first, second))))


def align(first: Sequence[Item], second: Sequence[Item]) -> list[Pair]:
    """Every index of each appears once, in order. None stands opposite an item that has no partner."""
    identities = [(item.kind, item.identity) for item in first], [(item.kind, item.identity) for item in second]
    if identities[0] == identities[1]:
        return [(index, index) for index in range(len(first))]
    # Among many draws of one identity, only the details tell which one was added.
    head = count_equal(first, second)
    tail = count_equal(first[head:][::-1], second[head:][::-1])
    ours, theirs = range(head, len(first) - tail), range(head, len(second) - tail)
    pairs: list[Pair] = [(index, index) for index in range(head)]
    matcher = SequenceMatcher(None, identities[0][head:ours.stop], identities[1][head:theirs.stop])
    for _, our_start, our_end, their_start, their_end in matcher.get_opcodes():
        pairs += pair_in_order(first, second, ours[our_start:our_end], theirs[their_start:their_end])
    return [*pairs, *zip(range(ours.stop, len(first)), range(theirs.stop, len(second)))]
