"""A pattern's times, its ratios, and whether they count."""

import statistics
from dataclasses import dataclass, field

from ..drivers import FRISKET, is_peer
from ..results import Timing, against_faster_peer, ratios_to_frisket

# A pattern is expected to be at least this many times as fast as on the peer.
EXPECTED_RATIO = 2


@dataclass(frozen=True)
class Pattern:
    name: str
    kind: str


@dataclass
class PatternResult:
    pattern: Pattern
    timings: dict[str, Timing] = field(default_factory=dict)
    problems: list[str] = field(default_factory=list)
    # What memcpy took, in each process, for the bytes that the pattern must read and write, if it names them.
    memcpy_ms: list[float] = field(default_factory=list)

    @property
    def peers(self) -> list[Timing]:
        return [timing for driver, timing in self.timings.items() if is_peer(driver)]

    @property
    def ratios(self) -> dict[str, float]:
        """Each other driver's median over Frisket's, if every driver ran and Frisket's result was checked."""
        if self.problems or not self.peers or FRISKET not in self.timings:
            return {}
        return ratios_to_frisket(self.timings)

    @property
    def ratio(self) -> float | None:
        return against_faster_peer(self.ratios)

    @property
    def is_bound_by_bandwidth(self) -> bool:
        """Whether a driver would have to beat memcpy to reach the expected ratio. Frisket's time plays no part."""
        if not self.memcpy_ms or not self.peers:
            return False
        return min(peer.median_ms for peer in self.peers) < EXPECTED_RATIO * statistics.median(self.memcpy_ms)

    @property
    def takes_more_memory(self) -> bool:
        ours = self.timings.get(FRISKET)
        return ours is not None and any(ours.peak_memory_bytes >= peer.peak_memory_bytes for peer in self.peers)
