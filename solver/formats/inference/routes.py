"""Finds the stations that an express passes between two of its stops."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from heapq import heappop, heappush
from itertools import pairwise

from solver.formats.inference.published import Series, Station, Visit
from solver.formats.inference.tidy import spread
from solver.formats.reading import Report

Hop = frozenset[str]

_DETOUR = 1.3
"""How much longer than the straight line the way through other stations may be."""
_SEEN_DETOUR = 2.0
"""The same, where some train is seen to stop in between."""
_GREATEST_SPEEDUP = 2.6
"""An express that would be faster than this, against the stopping trains, has a line of its own."""


def distances(stations: Mapping[str, Station], hops: Iterable[Hop]) -> dict[Hop, float]:
    """Kilometres, for the hops whose stations both have coordinates."""
    km = {frozenset((a, b)): stations[a].km_to(stations[b]) for a, b in hops}
    return {hop: length for hop, length in km.items() if length is not None}


def add_passing_points(stations: Mapping[str, Station], series: Sequence[Series], report: Report) -> None:
    for mode in dict.fromkeys(one.service.mode for one in series):
        own = [one for one in series if one.service.mode == mode]
        network = _Network(stations, own)
        for one in own:
            visits = [one.visits[0], *(visit for a, b in pairwise(one.visits) for visit in network.between(a, b))]
            if len(visits) > len(one.visits):
                report.inferred("Runs that pass through stations which they skip, at estimated times", one.id)
            one.visits = visits


class _Network:
    """Built from the shortest hops up: a hop becomes a section unless the sections so far already lead that way."""

    def __init__(self, stations: Mapping[str, Station], series: Sequence[Series]) -> None:
        self.fastest_s: dict[Hop, int] = {}
        self.around: dict[Hop, set[str]] = defaultdict(set)
        for one in series:
            for index, (a, b) in enumerate(pairwise(one.visits)):
                hop, trip_s = frozenset((a.node, b.node)), b.arrival_s - a.departure_s
                self.fastest_s[hop] = min(trip_s, self.fastest_s.get(hop, trip_s))
                self.around[hop].update(visit.node for visit in one.visits[max(0, index - 1) : index + 3])
        self.length = self._lengths(distances(stations, self.fastest_s))
        self.neighbours: dict[str, list[str]] = defaultdict(list)
        self.ways: dict[tuple[str, str], list[str]] = {}
        skipping = self._seen_skipping({tuple(visit.node for visit in one.visits) for one in series})
        for hop in sorted(self.length, key=lambda hop: (hop in skipping, self.length[hop], sorted(hop))):
            self._add(hop, _SEEN_DETOUR if hop in skipping else _DETOUR)

    def _add(self, hop: Hop, detour: float) -> None:
        a, b = sorted(hop)
        way = self._way(a, b, self.length[hop] * detour)
        if not way or not self._fast_enough(way, hop):
            way = [a, b]
            self.neighbours[a].append(b)
            self.neighbours[b].append(a)
        self.ways[a, b], self.ways[b, a] = way, way[::-1]

    def between(self, start: Visit, end: Visit) -> list[Visit]:
        """The visits after `start`, up to `end`."""
        way = self.ways[start.node, end.node]
        times = spread(start.departure_s, end.arrival_s, [self.length[frozenset(hop)] for hop in pairwise(way)])
        passes = zip(way[1:-1], times, strict=True)
        return [*(Visit(node, time_s, time_s, boarding=False, estimated=True) for node, time_s in passes), end]

    def _lengths(self, km: Mapping[Hop, float]) -> dict[Hop, float]:
        """A hop without coordinates is as long as its time suggests."""
        timed_s = sum(self.fastest_s[hop] for hop in km)
        km_per_s = sum(km.values()) / timed_s if timed_s else 1 / 60
        return {hop: max(km.get(hop, trip_s * km_per_s), 0.01) for hop, trip_s in self.fastest_s.items()}

    def _seen_skipping(self, patterns: Iterable[Sequence[str]]) -> set[Hop]:
        """The hops between whose ends some other train stops, without going far out of its way."""
        partners = defaultdict(list)
        for a, b in self.length:
            partners[a].append(b)
            partners[b].append(a)
        skipping = set()
        for nodes in patterns:
            seen: dict[str, tuple[int, float]] = {}
            travelled = 0.0
            for index, node in enumerate(nodes):
                travelled += self.length[frozenset(nodes[index - 1 : index + 1])] if index else 0
                for partner in partners[node]:
                    if partner in seen and seen[partner][0] < index - 1:
                        hop = frozenset((node, partner))
                        if travelled - seen[partner][1] <= _SEEN_DETOUR * self.length[hop]:
                            skipping.add(hop)
                seen[node] = index, travelled
        return skipping

    def _way(self, start: str, goal: str, longest: float) -> list[str] | None:
        # A train does not pass the station at which it has just stopped, or is about to.
        visited = self.around[frozenset((start, goal))] - {start, goal}
        queue = [(0.0, [start])]
        while queue:
            length, way = heappop(queue)
            if way[-1] == goal:
                return way
            if way[-1] not in visited:
                visited.add(way[-1])
                for node in self.neighbours[way[-1]]:
                    further = length + self.length[frozenset((way[-1], node))]
                    if node not in visited and further <= longest:
                        heappush(queue, (further, [*way, node]))
        return None

    def _fast_enough(self, way: Sequence[str], hop: Hop) -> bool:
        stopping_s = sum(self.fastest_s[frozenset(leg)] for leg in pairwise(way))
        return stopping_s <= _GREATEST_SPEEDUP * (self.fastest_s[hop] + 60)
