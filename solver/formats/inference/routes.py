"""Finds the stations that an express passes between two of its stops."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from itertools import pairwise

from solver.formats.inference.published import Hop, Series, Station, TimedCall
from solver.formats.inference.skip_stop import Merger, SkipStops
from solver.formats.inference.tidy import spread
from solver.formats.reading import ImportReport
from solver.model.ways import shortest_way
from solver.text.message import phrase

_DETOUR = 1.3
"""How much longer than the straight line the way through other stations may be."""
_SEEN_DETOUR = 2.0
"""The same, where some train is seen to stop in between."""
_GREATEST_SPEEDUP = 2.6
"""An express that would be faster than this, against the stopping trains, has a line of its own."""
_SKIP_STOP_SPEEDUP = 1.5
"""The same for two services that each call where the other does not."""
_REVERSING_S = 180
"""A train that stands this long may leave the way it came."""
_REVERSING_DETOUR = 1.1
"""A train reverses however short its stop, if the way back is this straight."""
_SHORTEST_KM = 0.01


def distances(stations: Mapping[str, Station], hops: Iterable[Hop]) -> dict[Hop, float]:
    """Kilometres, for the hops whose stations both have coordinates."""
    km = {frozenset((a, b)): stations[a].km_to(stations[b]) for a, b in hops}
    return {hop: length for hop, length in km.items() if length is not None}


def add_passing_points(
    stations: Mapping[str, Station],
    series: Sequence[Series],
    beside: Mapping[Hop, Collection[str]],
    report: ImportReport,
) -> None:
    for mode in dict.fromkeys(one.service.mode for one in series):
        own = [one for one in series if one.service.mode == mode]
        network = _Network(stations, own, beside)
        for a, b in network.merge_skip_stops():
            report.inferred(
                phrase("Sections between stations that lie on one line, though no train calls at both"), f"{a}–{b}"
            )
        for one in own:
            visits = [one.visits[0], *(visit for a, b in pairwise(one.visits) for visit in network.between(a, b))]
            if len(visits) > len(one.visits):
                report.inferred(phrase("Runs that pass through stations which they skip, at estimated times"), one.id)
            one.visits = visits


def _behind(visits: Sequence[TimedCall], index: int) -> set[str]:
    """The stops before and after a hop, which the train cannot pass on it unless it has the time to reverse."""
    ends = ((index, index - 1), (index + 1, index + 2))
    return {
        visits[beyond].node
        for end, beyond in ends
        if 0 <= beyond < len(visits) and visits[end].departure_s - visits[end].arrival_s < _REVERSING_S
    }


class _Network:
    """Built from the shortest hops up: a hop becomes a section unless the sections so far already lead that way."""

    def __init__(
        self, stations: Mapping[str, Station], series: Sequence[Series], beside: Mapping[Hop, Collection[str]]
    ) -> None:
        self.stations, self.beside = stations, beside
        self.fastest_s: dict[Hop, float] = {}
        self.behind: dict[Hop, set[frozenset[str]]] = defaultdict(set)
        for one in series:
            for index, (a, b) in enumerate(pairwise(one.visits)):
                hop, trip_s = frozenset((a.node, b.node)), b.arrival_s - a.departure_s
                self.fastest_s[hop] = min(trip_s, self.fastest_s.get(hop, trip_s))
                self.behind[hop].add(frozenset(_behind(one.visits, index) - hop))
        self.length = self._lengths(distances(stations, self.fastest_s))
        self.neighbours: dict[str, list[str]] = defaultdict(list)
        self.ways: dict[tuple[str, str], list[str]] = {}
        """For each hop that is no section, the stations along it. Their hops may in turn be no sections."""
        skipping = self._seen_skipping({tuple(visit.node for visit in one.visits) for one in series})
        for hop in sorted(self.length, key=lambda hop: (hop in skipping, self.length[hop], sorted(hop))):
            if way := self._way_through(hop, seen=hop in skipping):
                self._lead(way)
            else:
                self._join(*sorted(hop))

    def merge_skip_stops(self) -> list[tuple[str, str]]:
        """Returns the sections that this adds."""
        published = set(self.length)
        skip_stops, forks = SkipStops(self.stations, self.neighbours, self._may_pass), sorted(self.neighbours)
        while forks:
            if merger := next(filter(self._is_one_line, skip_stops.mergers_at(forks.pop())), None):
                self._merge(merger)
                forks += merger.line
        sections = sorted((a, b) for a, others in self.neighbours.items() for b in others if a < b)
        return [ends for ends in sections if frozenset(ends) not in published]

    def between(self, start: TimedCall, end: TimedCall) -> list[TimedCall]:
        """The visits after `start`, up to `end`."""
        way = self._sections_along(start.node, end.node)
        times = spread(start.departure_s, end.arrival_s, [self.length[frozenset(hop)] for hop in pairwise(way)])
        passes = zip(way[1:-1], times, strict=True)
        return [*(TimedCall(node, time_s, time_s, boarding=False, estimated=True) for node, time_s in passes), end]

    def _sections_along(self, start: str, end: str) -> list[str]:
        way, ahead = [start], [end]
        while ahead:
            if through := self.ways.get((way[-1], ahead[-1])):
                ahead += through[-2:0:-1]
            elif (node := ahead.pop()) in way:
                del way[way.index(node) + 1 :]  # It went to a fork and back, which a merger has made needless.
            else:
                way.append(node)
        return way

    def _join(self, a: str, b: str) -> None:
        self.neighbours[a].append(b)
        self.neighbours[b].append(a)
        self.ways.pop((a, b), None)
        self.ways.pop((b, a), None)

    def _lead(self, way: list[str]) -> None:
        self.ways[way[0], way[-1]], self.ways[way[-1], way[0]] = way, way[::-1]

    def _way_through(self, hop: Hop, *, seen: bool) -> list[str] | None:
        """A way on which no train has to reverse is best. If a train is `seen` to stop in between, some may."""
        attempts = [(self._behind_any(hop), _SEEN_DETOUR if seen else _DETOUR)]
        if seen:
            behind = sorted(self.behind[hop], key=lambda nodes: (-len(nodes), sorted(nodes)))
            attempts += [*((nodes, _SEEN_DETOUR) for nodes in behind), (frozenset(), _REVERSING_DETOUR)]
        for avoided, most in dict.fromkeys(attempts):
            way = self._way(hop, avoided, self.length[hop] * most)
            if way and self._time_s(way) <= _GREATEST_SPEEDUP * (self.fastest_s[hop] + 60):
                return way
        return None

    def _behind_any(self, hop: Hop) -> frozenset[str]:
        return frozenset[str]().union(*self.behind[hop])

    def _is_beside(self, hop: Hop, node: str) -> bool:
        return hop not in self.beside or node in self.beside[hop]

    def _may_pass(self, a: str, b: str, node: str) -> bool:
        hop = frozenset((a, b))
        return self._is_beside(hop, node) and node not in self._behind_any(hop)

    def _is_one_line(self, merger: Merger) -> bool:
        """A much faster route is a railway of its own."""
        fast_s, slow_s = sorted(map(self._time_s, merger.routes))
        meet = merger.routes[0][-1] == merger.routes[1][-1]
        return not meet or slow_s <= _SKIP_STOP_SPEEDUP * (fast_s + 60)

    def _merge(self, merger: Merger) -> None:
        position = {node: index for index, node in enumerate(merger.line)}
        for a, b in (ends for route in merger.routes for ends in pairwise(route)):
            way = merger.line[position[a] : position[b] + 1]
            if len(way) > 2:
                self.neighbours[a].remove(b)
                self.neighbours[b].remove(a)
                self._lead(way)
                self._lay(way, frozenset((a, b)))

    def _lay(self, way: Sequence[str], hop: Hop) -> None:
        """Adds the sections that the way still lacks, with their share of the time of the hop that it replaces."""
        for a, b in pairwise(way):
            if b not in self.neighbours[a]:
                section = frozenset((a, b))
                self.length.setdefault(section, max(self.stations[a].km_to(self.stations[b]) or 0, _SHORTEST_KM))
                self.fastest_s.setdefault(section, self.fastest_s[hop] * self.length[section] / self.length[hop])
                self._join(a, b)

    def _lengths(self, km: Mapping[Hop, float]) -> dict[Hop, float]:
        """A hop without coordinates is as long as its time suggests."""
        timed_s = sum(self.fastest_s[hop] for hop in km)
        km_per_s = sum(km.values()) / timed_s if timed_s else 1 / 60
        return {hop: max(km.get(hop, trip_s * km_per_s), _SHORTEST_KM) for hop, trip_s in self.fastest_s.items()}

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

    def _way(self, hop: Hop, avoided: Collection[str], longest: float) -> list[str] | None:
        start, goal = sorted(hop)

        def onward(here: str) -> Iterator[tuple[str, float]]:
            for node in self.neighbours[here]:
                if node not in avoided and (node == goal or self._is_beside(hop, node)):
                    yield node, self.length[frozenset((here, node))]

        way = shortest_way(start, goal, onward, longest)
        return list(way) if way else None

    def _time_s(self, way: Sequence[str]) -> float:
        return sum(self.fastest_s[frozenset(leg)] for leg in pairwise(way))
