"""A network as stations with their neighbours, to find ways and measure them."""

import math
from collections.abc import Collection, Iterable, Iterator, Sequence
from heapq import heappop, heappush
from itertools import pairwise
from statistics import fmean

from solver.model.scenario import Scenario
from solver.model.ways import shortest_way

_PREFERRED_SHARE = 0.5


class TrackMap:
    """Lengths are kilometres. A section without one counts as the average of the others, or as 1."""

    def __init__(self, network: Scenario) -> None:
        usual = fmean([section.km for section in network.sections.values() if section.km] or [1])
        self.neighbours: dict[str, dict[str, float]] = {node: {} for node in network.nodes}
        for section in network.sections.values():
            km = min(section.km or usual, self.neighbours[section.a].get(section.b, math.inf))
            self.neighbours[section.a][section.b] = self.neighbours[section.b][section.a] = km

    def way(
        self,
        start: str,
        goal: str,
        *,
        avoid: Collection[str] = (),
        prefer: Collection[str] = (),
        longest: float = math.inf,
    ) -> tuple[str, ...] | None:
        """The shortest way, in which a step to a preferred station counts half."""

        def onward(here: str) -> Iterator[tuple[str, float]]:
            for node, km in self.neighbours[here].items():
                if node not in avoid:
                    yield node, km * (_PREFERRED_SHARE if node in prefer else 1)

        return shortest_way(start, goal, onward, longest)

    def steps(self, way: Sequence[str]) -> list[float]:
        return [self.neighbours[a][b] for a, b in pairwise(way)]

    def length(self, way: Sequence[str]) -> float:
        return sum(self.steps(way))

    def within(self, starts: Iterable[str], reach: float) -> set[str]:
        """The stations that are at most this far from one of `starts`."""
        reached: set[str] = set()
        queue = [(0.0, node) for node in sorted(starts)]
        while queue:
            length, here = heappop(queue)
            if length <= reach and here not in reached:
                reached.add(here)
                for node, km in self.neighbours[here].items():
                    heappush(queue, (length + km, node))
        return reached
