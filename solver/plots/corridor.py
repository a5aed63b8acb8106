"""The stretch of railway along a time-distance diagram's axis."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise
from typing import NamedTuple

from solver.model.errors import BadInputError
from solver.model.scenario import Run, Scenario, Section
from solver.model.ways import shortest_way

_Pair = frozenset[str]
_UNTRAVELLED_TRIP_S = 300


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
    importance: tuple[int, ...] = ()
    """Of each station. Where two names have no room side by side, the more important one is shown."""

    @property
    def stations(self) -> tuple[CorridorStation, ...]:
        return (self.legs[0].start, *(leg.end for leg in self.legs))

    @property
    def length(self) -> float:
        return self.legs[-1].end.position

    @property
    def name(self) -> str:
        first, last = self.legs[0].start, self.legs[-1].end
        if first.node == last.node:
            return f"{first.name} – {self.legs[len(self.legs) // 2].start.name} – {last.name}"
        return f"{first.name} – {last.name}"


def corridor_of_run(scenario: Scenario, run_id: str) -> Corridor:
    """The run's way; where it doubles back or visits a node twice, the longest stretch on which it does not."""
    if run_id not in scenario.runs:
        raise BadInputError.at("corridor", f"there is no run “{run_id}”")
    return _Distances(scenario).corridor(_way_of(scenario.runs[run_id]), run_id)


def corridor_through(scenario: Scenario, nodes: Sequence[str]) -> Corridor:
    """The quickest way through these nodes in turn that uses no node twice. End on the first node for a ring."""
    if unknown := [node for node in nodes if node not in scenario.nodes]:
        raise BadInputError.at("corridor", f"there is no station “{unknown[0]}”")
    if len(set(nodes)) < 2:
        raise BadInputError.at("corridor", "choose two different stations")
    network, way = _Distances(scenario), [nodes[0]]
    for goal in nodes[1:]:
        if goal != way[-1]:
            way += network.way_on(way, goal)
    return network.corridor(way)


def default_corridors(scenario: Scenario) -> list[Corridor]:
    """Ways of runs that together show every section with trains on it, busiest first."""
    trains: Counter[_Pair] = Counter()
    ways: dict[tuple[str, ...], str] = {}
    for run in scenario.runs.values():
        ways.setdefault(_way_of(run), run.id)
        for pair in _pairs([stop.node for stop in run.stops]):
            trains[pair] += len(run.repetitions)
    pairs = {way: list(_pairs(way)) for way in ways}
    network, corridors = _Distances(scenario), []
    while pairs:
        way = max(pairs, key=lambda way: (sum(trains[pair] for pair in pairs[way]), len(way)))
        corridors.append(network.corridor(way, ways[way]))
        for pair in pairs[way]:
            del trains[pair]
        pairs = {way: own for way, own in pairs.items() if any(pair in trains for pair in own)}
    return corridors


def runs_on(scenario: Scenario, corridor: Corridor) -> list[str]:
    """The ids of the runs that use a section of the corridor."""
    sections = {section.id for leg in corridor.legs for section in leg.sections}
    return [run.id for run in scenario.runs.values() if any(stop.section in sections for stop in run.stops)]


def _pairs(nodes: Sequence[str]) -> Iterator[_Pair]:
    return map(frozenset, pairwise(nodes))


def _way_of(run: Run) -> tuple[str, ...]:
    nodes = run.way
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
        ends = f"from {self.nodes[way[-1]].name} to {self.nodes[goal].name}"
        raise BadInputError.at("corridor", f"no line leads {ends}" + " without doubling back" * (len(way) > 1))
