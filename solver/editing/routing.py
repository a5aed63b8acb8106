"""Fills in a route, its stops and its times: as runs of the same category have them, or else by rule of thumb."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import chain, pairwise
from statistics import median_low
from typing import NamedTuple

from solver.editing.editor import refuse
from solver.editing.trains import busiest_first
from solver.editing.typed import written_range
from solver.formats.documents import Document
from solver.model.network import Section
from solver.model.passengers import is_freight_category, takes_passengers
from solver.model.running_time import length_km
from solver.model.runs import Range, Run, Stop
from solver.model.scenario import Scenario
from solver.model.ways import shortest_way
from solver.text.message import phrase
from solver.text.phrases import alternatives
from solver.text.stations import full_name, matching_stations


class Habit(NamedTuple):
    km_per_hour: int
    stops_at: str


_HABITS = (
    (Habit(110, "junctions"), r"ic[en]?|ec|en|nj|rjx?|tgv|inter ?city|long.?distance|high.?speed"),
    (Habit(90, "junctions"), r"ire?|rex?|rv|pe|inter ?regio(nal)?|(regio(nal)?.?)?express|limited"),
)
_LOCAL = Habit(65, "everything")
_FREIGHT = Habit(60, "nothing")
_UNKNOWN_KM = 4
_DWELL = Range(60, 180)
_WAIT_AT_A_LOOP_S = 600
_DETOUR_TO_STAY_ON_KNOWN_WAYS = 1.3


def station_labels(scenario: Scenario) -> dict[str, str]:
    """By id: the name, and the id too where two share a name."""
    uses = Counter(node.name for node in scenario.nodes.values())
    return {n.id: n.name if uses[n.name] == 1 else full_name(n.name, n.id) for n in scenario.nodes.values()}


def find_station(scenario: Scenario, typed: str, argument: str) -> str:
    """For a field that a planner types in: by its name or its id, or by the beginning of just one name."""
    found = matching_stations({node.id: node.name for node in scenario.nodes.values()}, typed, is_typed=True)
    if len(found) != 1:
        labels = station_labels(scenario)
        candidates = [labels[id_] for id_ in found[:4]]
        refuse(
            argument,
            phrase("could be {stations}", stations=alternatives(candidates))
            if found
            else phrase("there is no station “{typed}”", typed=f"{typed:.60}"),
        )
    return found[0]


def _habit(category: str | None, passengers: bool | None) -> Habit:
    if is_freight_category(category) and not passengers:
        return _FREIGHT
    kind = (category or "").casefold()
    habit = next((habit for habit, names in _HABITS if re.match(rf"({names})(?![^\W\d_])", kind)), _LOCAL)
    return habit if takes_passengers(category, passengers) else habit._replace(stops_at="nothing")


def _kind(category: str | None, passengers: bool | None) -> tuple[str, bool]:
    """Runs of one kind are patterns for each other. Freight is one kind, in whatever language."""
    name = "freight" if is_freight_category(category) else (category or "").casefold()
    return name, takes_passengers(category, passengers)


class Router:
    def __init__(
        self, scenario: Scenario, category: str | None, passengers: bool | None = None, line: str | None = None
    ) -> None:
        """With `line`, what that line's busiest run does counts before anything else."""
        self.scenario, self.habit, kind = scenario, _habit(category, passengers), _kind(category, passengers)
        self.sections: dict[str, list[Section]] = defaultdict(list)
        for section in scenario.sections.values():
            self.sections[section.a].append(section)
            self.sections[section.b].append(section)
        # What runs do, first those of this category (True) and then the others.
        self.trips: dict[tuple[bool, str], list[Range]] = defaultdict(list)
        self.dwells: dict[tuple[bool, str], list[Range | None]] = defaultdict(list)
        for run in scenario.runs.values():
            alike = _kind(run.category, run.passengers) == kind
            for stop in run.stops[1:]:
                self.trips[alike, stop.section].append(stop.trip)
            for stop in run.stops[1:-1]:
                self.dwells[alike, stop.node].append(stop.dwell if stop.boarding else None)
        own = [run for run in scenario.runs.values() if line == (run.line or run.id)]
        self.own_trips: dict[str, list[tuple[Run, int]]] = defaultdict(list)
        self.own_stops: dict[str, list[Stop]] = defaultdict(list)
        for run in busiest_first(own):
            for position, stop in enumerate(run.stops[1:], 1):
                self.own_trips[stop.section].append((run, position))
                self.own_stops[stop.node] += [stop] if position < len(run.stops) - 1 else []

    def stops(self, stations: Sequence[str], argument: str) -> list[Document]:
        """Along the quickest way through these stations."""
        stops: list[Document] = [{"node": stations[0]}]
        for origin, goal in pairwise(stations):
            for section, node in self._way(origin, goal, argument):
                if len(stops) > 1:
                    stops[-1] |= self.halt(stops[-1]["node"])
                stops.append({"node": node, "trip": written_range(self.trip(section, node))})
                if sum({one.a, one.b} == {section.a, section.b} for one in self.sections[node]) > 1:
                    stops[-1]["via"] = section.id
        if len(stops) < 2:
            refuse(argument, phrase("the run would end where it starts; name a station on its way"))
        return stops

    def halt(self, node: str, stops: bool | None = None) -> Document:
        """The `dwell` and `stop` of a stop or a pass."""
        if stops is None and (own := self.own_stops[node]):
            stops = own[0].boarding
        elif stops is None:
            alike = self.dwells[True, node]
            stops = 2 * len(list(filter(None, alike))) >= len(alike) if alike else self._stops_by_habit(node)
        dwell = self.dwell(node, stops)
        flag = {"stop": stops} if stops != (dwell.low > 0) else {}
        return ({"dwell": written_range(dwell)} if dwell.high else {}) | flag

    def dwell(self, node: str, stops: bool) -> Range:
        """A loop on single track leaves time for a crossing."""
        if own := [stop.dwell for stop in self.own_stops[node] if stop.boarding == stops]:
            return own[0]
        known = [dwell for dwell in self.dwells[True, node] if dwell]
        dwell = (median_low(known) if known else _DWELL) if stops else Range(0, 0)
        if self.scenario.nodes[node].passing and any(section.tracks == 1 for section in self.sections[node]):
            dwell = Range(dwell.low, max(dwell.high, _WAIT_AT_A_LOOP_S))
        return dwell

    def _stops_by_habit(self, node: str) -> bool:
        others = self.dwells[False, node]
        if self.habit.stops_at == "nothing" or (self.habit.stops_at == "junctions" and len(self.sections[node]) < 3):
            return False
        return (self.habit is _LOCAL and len(others) < 4) or not others or any(others)

    def is_own(self, section: str) -> bool:
        return bool(self.own_trips[section])

    def sample(self, section: str, towards: str) -> tuple[Run, int] | None:
        """A run from which `trip` has its answer, with the position of the stop to which that trip leads."""
        trip = self.trip(self.scenario.sections[section], towards)
        others = ((run, k) for run in self.scenario.runs.values() for k in range(1, len(run.stops)))
        found = chain(self.own_trips[section], others)
        return next(
            ((run, k) for run, k in found if (run.stops[k].section, run.stops[k].trip) == (section, trip)), None
        )

    def trip(self, section: Section, towards: str | None = None) -> Range:
        if own := [run.stops[position] for run, position in self.own_trips[section.id]]:
            return next((stop for stop in own if stop.node == towards), own[0]).trip
        if known := self.trips[True, section.id] or self.trips[False, section.id]:
            return median_low(known)
        km = length_km(self.scenario, section) or _UNKNOWN_KM
        low_s = 30 * math.ceil(km / self.habit.km_per_hour * 120)
        return Range(low_s, low_s + max(60, 30 * round(low_s / 200)))

    def _way(self, origin: str, goal: str, argument: str) -> list[tuple[Section, str]]:
        nodes = shortest_way(origin, goal, lambda here: ((n, self._cost(s)) for s, n in self._leaving(here)))
        if nodes is None:
            start, end = (self.scenario.nodes[node].name for node in (origin, goal))
            refuse(
                argument,
                phrase("no track leads from {start} to {end}; join them in the network first", start=start, end=end),
            )
        return [(self._best_section(before, node), node) for before, node in pairwise(nodes)]

    def _leaving(self, node: str) -> list[tuple[Section, str]]:
        return [(section, section.b if section.a == node else section.a) for section in self.sections[node]]

    def _best_section(self, start: str, end: str) -> Section:
        parallel = (section for section, node in self._leaving(start) if node == end)
        return min(parallel, key=lambda section: (self._cost(section), section.id))

    def _cost(self, section: Section) -> float:
        factor = 1 if self.trips[True, section.id] or self.is_own(section.id) else _DETOUR_TO_STAY_ON_KNOWN_WAYS
        return factor * (self.trip(section).low + 1)
