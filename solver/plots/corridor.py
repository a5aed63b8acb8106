"""The stretch of railway along a time-distance diagram's axis."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from heapq import heappop, heappush
from itertools import accumulate, pairwise
from typing import NamedTuple

from solver.model.errors import BadInputError
from solver.model.network import Section
from solver.model.runs import Run
from solver.model.scenario import Scenario
from solver.model.ways import shortest_way
from solver.text.message import phrase

_Pair = frozenset[str]
_UNTRAVELLED_TRIP_S = 300
_AROUND = 2
_SAVED = "saved:"


class CorridorStation(NamedTuple):
    node: str
    name: str
    position: float


@dataclass(frozen=True, slots=True)
class Leg:
    """Every section between two neighbouring stations of a corridor."""

    start: CorridorStation
    end: CorridorStation
    sections: tuple[Section, ...]

    @property
    def single_track(self) -> bool:
        """Whether opposing trains can never meet here. On parallel sections they can."""
        return sum(section.tracks for section in self.sections) == 1


@dataclass(frozen=True, kw_only=True)
class Corridor:
    """Stations in a row. No node comes twice, except that a ring ends where it began."""

    legs: tuple[Leg, ...]
    in_km: bool
    """Positions are kilometres, or else minutes of the fastest trip."""
    run: str | None = None
    """The run whose way this is, if it was chosen by one."""
    saved: str | None = None
    """Its name, if the scenario holds it."""
    importance: tuple[int, ...] = ()
    """Of each station. Where two names have no room side by side, the more important one is shown."""

    @property
    def stations(self) -> tuple[CorridorStation, ...]:
        return (self.legs[0].start, *(leg.end for leg in self.legs))

    @property
    def nodes(self) -> tuple[str, ...]:
        return tuple(station.node for station in self.stations)

    @property
    def is_saved(self) -> bool:
        return self.saved is not None

    @property
    def length(self) -> float:
        return self.legs[-1].end.position

    @property
    def key(self) -> str:
        """What names it in an address or an option: see `corridor_named`. Empty if it was chosen by its stations."""
        return _SAVED + self.saved if self.saved else self.run or ""

    @property
    def name(self) -> str:
        if self.saved:
            return self.saved
        first, last = self.legs[0].start, self.legs[-1].end
        if first.node == last.node:
            return f"{first.name} – {self.legs[len(self.legs) // 2].start.name} – {last.name}"
        return f"{first.name} – {last.name}"


def corridor_of_run(scenario: Scenario, run_id: str) -> Corridor:
    """The run's way; where it doubles back or visits a node twice, the longest stretch on which it does not."""
    if run_id not in scenario.runs:
        raise BadInputError.at("corridor", phrase("there is no run “{run_id}”", run_id=run_id))
    return _Distances(scenario).corridor(_without_doubling_back(scenario.runs[run_id].way), run_id)


def corridor_named(scenario: Scenario, key: str) -> Corridor | None:
    """By a run's id, or by a saved corridor's name. With `saved:` before it, that name cannot be taken for a run's."""
    if key in scenario.runs:
        return corridor_of_run(scenario, key)
    return next((one for one in saved_corridors(scenario) if key in (one.key, one.saved)), None)


def saved_corridors(scenario: Scenario) -> list[Corridor]:
    """Of one whose track has been broken since, the longest part that is left."""
    if not scenario.corridors:
        return []
    network = _Distances(scenario)
    ways = ((saved.id, network.longest_way(saved.stations)) for saved in scenario.corridors)
    return [replace(network.corridor(way), saved=name) for name, way in ways if len(way) > 1]


def corridor_through(scenario: Scenario, nodes: Sequence[str]) -> Corridor:
    """The quickest way through these nodes in turn that uses no node twice. End on the first node for a ring."""
    if unknown := [node for node in nodes if node not in scenario.nodes]:
        raise BadInputError.at("corridor", phrase("there is no station “{station}”", station=unknown[0]))
    if len(set(nodes)) < 2:
        raise BadInputError.at("corridor", phrase("choose two different stations"))
    network, way = _Distances(scenario), [nodes[0]]
    for goal in nodes[1:]:
        if goal != way[-1]:
            way += network.way_on(way, goal)
    return network.corridor(way)


def default_corridors(scenario: Scenario) -> list[Corridor]:
    """Those to offer: the saved ones, and then ways of runs that together show every section with trains on it."""
    saved = saved_corridors(scenario)
    taken = {stations for one in saved for stations in (one.nodes, one.nodes[::-1])}
    return saved + [corridor for corridor in _busiest_ways(scenario) if corridor.nodes not in taken]


def stations_around(
    scenario: Scenario, runs: Sequence[str], nodes: Collection[str | None], sections: Collection[str | None]
) -> tuple[str, ...]:
    """A few stations either side of these nodes and sections, along the run that sees most of them."""

    def seen(run_id: str) -> list[int]:
        stops = list(enumerate(scenario.runs[run_id].stops))
        ends = [end for k, stop in stops if k and stop.section in sections for end in (k - 1, k)]
        return ends + [k for k, stop in stops if stop.node in nodes]

    run = max(runs, key=lambda run_id: (len(seen(run_id)), len(scenario.runs[run_id].stops)), default=None)
    if run is None or not (at := seen(run)):
        return ()
    return _without_doubling_back(scenario.runs[run].way[max(min(at) - _AROUND, 0) : max(at) + _AROUND + 1])


def _busiest_ways(scenario: Scenario) -> list[Corridor]:
    """The first is the one to open on. A way that is long but mostly empty would show its busy part too small."""
    trains: Counter[_Pair] = Counter()
    ways: dict[tuple[str, ...], str] = {}
    by_way: dict[tuple[str, ...], list[Run]] = defaultdict(list)
    for run in scenario.runs.values():
        by_way[run.way].append(run)
    for way, runs in by_way.items():
        ways.setdefault(_without_doubling_back(way), runs[0].id)
        count = sum(len(run.repetitions) for run in runs)
        for pair in _pairs(way):
            trains[pair] += count
    pairs = {way: list(_pairs(way)) for way in ways}
    network = _Distances(scenario)
    corridors: list[Corridor] = []

    def shown(way: tuple[str, ...]) -> int:
        return sum(map(trains.__getitem__, pairs[way]))

    def take(way: tuple[str, ...]) -> None:
        corridors.append(network.corridor(way, ways[way]))
        for pair in pairs[way]:
            del trains[pair]

    if pairs:
        take(max(pairs, key=lambda way: (shown(way) / len(way) ** 0.6, len(way))))
    # A way's merit only falls, so the best one is known as soon as its merit turns out to be still true.
    queue = sorted((-shown(way), -len(way), position, way) for position, way in enumerate(pairs))
    while queue:
        merit, *rest, way = heappop(queue)
        if any(pair in trains for pair in pairs[way]):
            if (now := -shown(way)) == merit:
                take(way)
            else:
                heappush(queue, (now, rest[0], rest[1], way))
    return corridors


def runs_on(scenario: Scenario, corridor: Corridor) -> list[str]:
    """The ids of the runs that use a section of the corridor."""
    sections = {section.id for leg in corridor.legs for section in leg.sections}
    return [run.id for run in scenario.runs.values() if any(stop.section in sections for stop in run.stops)]


def _pairs(nodes: Sequence[str]) -> Iterator[_Pair]:
    return map(frozenset, pairwise(nodes))


def _without_doubling_back(nodes: tuple[str, ...]) -> tuple[str, ...]:
    start, longest, seen = 0, nodes[:2], dict[str, int]()
    for index, node in enumerate(nodes):
        earlier = seen.get(node, -1)
        closes_ring = earlier == start and index - start > 2
        if closes_ring:
            longest = max(longest, nodes[start : index + 1], key=len)
        start, seen[node] = max(start, earlier + 1), index
        longest = max(longest, nodes[start : index + 1], key=len)
    return longest


class _Distances:
    """Who neighbours whom, and how far away."""

    def __init__(self, scenario: Scenario) -> None:
        self.nodes = scenario.nodes
        self.sections: dict[_Pair, list[Section]] = defaultdict(list)
        self.neighbours: dict[str, set[str]] = defaultdict(set)
        for section in scenario.sections.values():
            self.sections[frozenset((section.a, section.b))].append(section)
            self.neighbours[section.a].add(section.b)
            self.neighbours[section.b].add(section.a)
        self.fastest_s: dict[_Pair, int] = {}
        self.calls: Counter[str] = Counter()
        for run in scenario.runs.values():
            trains = sum(map(len, run.train_days))
            # A train counts twice where it starts or ends.
            for stop in (run.stops[0], run.stops[-1], *(stop for stop in run.stops if stop.boarding)):
                self.calls[stop.node] += trains
            for before, stop in pairwise(run.stops):
                pair = frozenset((before.node, stop.node))
                self.fastest_s[pair] = min(stop.trip.low, self.fastest_s.get(pair, stop.trip.low))

    def minutes(self, pair: _Pair) -> float:
        # Two stations must never share a place on the axis, however short the trip.
        return max(self.fastest_s.get(pair, _UNTRAVELLED_TRIP_S), 30) / 60

    def corridor(self, way: Sequence[str], run: str | None = None) -> Corridor:
        pairs = list(_pairs(way))
        km = [min((section.km for section in self.sections[pair] if section.km), default=0) for pair in pairs]
        positions = accumulate(km if all(km) else map(self.minutes, pairs), initial=0.0)
        stations = [
            CorridorStation(node, self.nodes[node].name, round(at, 3)) for node, at in zip(way, positions, strict=True)
        ]
        legs = (Leg(a, b, tuple(self.sections[frozenset((a.node, b.node))])) for a, b in pairwise(stations))
        importance = tuple(self.calls[node] * max(len(self.neighbours[node]), 2) for node in way)
        return Corridor(legs=tuple(legs), in_km=all(km), run=run, importance=importance)

    def longest_way(self, stations: Sequence[str]) -> list[str]:
        """Through as many of these in turn as the track allows."""
        parts = [[stations[0]]]
        for goal in stations[1:]:
            try:
                parts[-1] += self.way_on(parts[-1], goal)
            except BadInputError:
                parts.append([goal])
        return max(parts, key=len)

    def way_on(self, way: Sequence[str], goal: str) -> tuple[str, ...]:
        """The nodes that take `way` on to `goal`. It may close a ring, but not double back."""
        closed = len(way) > 1 and way[0] == way[-1]
        visited, travelled = set(way[1:] if goal == way[0] else way), set(_pairs(way))

        def onward(here: str) -> Iterator[tuple[str, float]]:
            for node in self.neighbours[here] - visited:
                if (pair := frozenset((here, node))) not in travelled:
                    yield node, self.minutes(pair)

        if not closed and (found := shortest_way(way[-1], goal, onward)):
            return found[1:]
        start, end = self.nodes[way[-1]].name, self.nodes[goal].name
        if len(way) > 1:
            raise BadInputError.at(
                "corridor", phrase("no line leads from {start} to {end} without doubling back", start=start, end=end)
            )
        raise BadInputError.at("corridor", phrase("no line leads from {start} to {end}", start=start, end=end))
