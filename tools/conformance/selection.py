"""Choosing the cases of a run: patterns, then the sample, then the shard."""

import hashlib
from collections import defaultdict
from dataclasses import dataclass

from conformance import UsageError
from conformance.lists import Pattern
from conformance.suite import Suite, group_of


class Matcher:
    """Matches a million cases against patterns, which may be as many, and remembers which were of use."""

    def __init__(self, patterns: list[Pattern]) -> None:
        self._patterns = patterns
        self._globs = [pattern for pattern in patterns if not pattern.is_literal]
        self._literals = {pattern.text.lower() for pattern in patterns if pattern.is_literal}
        self._literal_groups = {group_of(literal, 2) for literal in self._literals}
        self._used: set[str] = set()

    def may_match(self, group: str) -> bool:
        group = group.lower()
        return (group in self._literal_groups or any(name in self._literals for name in _lineage(group))
                or any(_share_a_start(pattern.pieces[0], group) for pattern in self._globs))

    def matching(self, group: str, cases: list[str]) -> set[str]:
        lowered = [case.lower() for case in cases]
        found = self._matching_literals(cases, lowered) if self._literals else set()
        for pattern in self._globs:
            if not _share_a_start(pattern.pieces[0], group.lower()):
                continue
            # Searching for a plain piece first is many times faster than the regular expression alone.
            piece = max(pattern.pieces, key=len)
            hits = [case for case, lower in zip(cases, lowered) if piece in lower and pattern.matches(case)]
            if hits:
                self._used.add(pattern.text.lower())
                found.update(hits)
        return found

    def _matching_literals(self, cases: list[str], lowered: list[str]) -> set[str]:
        parents = {lower.rpartition(".")[0] for lower in lowered}
        named_groups = {parent: self._literals.intersection(_lineage(parent)) for parent in parents}
        self._used.update(self._literals.intersection(lowered), *named_groups.values())
        return {case for case, lower in zip(cases, lowered)
                if lower in self._literals or named_groups[lower.rpartition(".")[0]]}

    def unused(self) -> list[Pattern]:
        return [pattern for pattern in self._patterns if self._used.isdisjoint(map(str.lower, pattern.alternatives))]


def _lineage(name: str) -> list[str]:
    parts = name.split(".")
    return [".".join(parts[:count]) for count in range(1, len(parts) + 1)]


def _share_a_start(first: str, second: str) -> bool:
    return first.startswith(second) or second.startswith(first)


def select(suite: Suite, patterns: list[Pattern], ignore_missing: bool) -> list[str]:
    """The cases that some pattern includes and none excludes."""
    included = Matcher([pattern for pattern in patterns if not pattern.excludes])
    excluded = Matcher([pattern for pattern in patterns if pattern.excludes])
    selected = []
    for group, cases in suite.groups(lambda group: included.may_match(group) or excluded.may_match(group)):
        wanted = included.matching(group, cases) - excluded.matching(group, cases)
        selected += [case for case in cases if case in wanted]
    unused = included.unused() + excluded.unused()
    if unused and not ignore_missing:
        others = f", nor do {len(unused) - 1} more" if len(unused) > 1 else ""
        raise UsageError(f"{unused[0].origin}: {unused[0].text} matches no case of {suite.program}{others}. "
                         "For a list from another version of the suite, give --ignore-missing")
    if not selected:
        raise UsageError("the patterns leave no case to run")
    return selected


@dataclass(frozen=True)
class Sample:
    one_in: int
    seed: int
    at_least: int

    def draw(self, cases: list[str]) -> list[str]:
        """A case's lot depends on its name and the seed alone, so it is the same in any list and on any machine."""
        if self.one_in == 1:
            return cases
        lots_by_group = defaultdict(list)
        for case in cases:
            lot = hashlib.blake2b(f"{self.seed} {case}".encode(), digest_size=8).digest()
            lots_by_group[group_of(case, 2)].append((int.from_bytes(lot, "big"), case))
        threshold = 2**64 // self.one_in
        drawn: set[str] = set()
        for lots in lots_by_group.values():
            winners = [entry for entry in lots if entry[0] < threshold]
            if len(winners) < self.at_least:
                winners = sorted(lots)[:self.at_least]
            drawn.update(case for _, case in winners)
        if not drawn:
            raise UsageError(f"one in {self.one_in} of {len(cases)} cases leaves none; add --at-least 1")
        return [case for case in cases if case in drawn]


@dataclass(frozen=True)
class Shard:
    number: int
    count: int

    def take(self, cases: list[str]) -> list[str]:
        """Neighbours take about as long as each other, so dealing them out in turn evens the shards."""
        return cases[self.number - 1::self.count]
