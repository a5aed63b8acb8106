"""Estimates when trains pass the stations between their calls, so that published times keep a network's rules.

A published timetable says nothing of where an express is between two calls. The even speed that an import assumes
may put it in the way of a train that it really meets in a loop. Here it may run unevenly, and wait at a loop.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

from solver.check import Rule, Violation, check
from solver.engine.cpsat.fewest_clashes import with_fewest_clashes
from solver.engine.events import number_events
from solver.engine.platforms import Effort, with_platforms
from solver.model.clock import DAY_S
from solver.model.rollout import roll_out
from solver.model.runs import NO_TIME, Range, Run, arrival_event, departure_event, stop_of_event
from solver.model.scenario import Scenario
from solver.model.solution import Solution
from solver.model.timetable import Times

_LEAST_SHARE = 0.7
"""A train takes at least this share of the time that a section would take at an even speed."""
_GRID_S = 6
"""A tenth of a minute, so that trips can be written as short decimals."""
_OWN_RULES = (Rule.TRIP, Rule.DWELL, Rule.SLOT, Rule.LINK, Rule.COMPLETENESS)
_PLATFORM_RULES = (Rule.STATION_TRACKS, Rule.PLATFORM, Rule.EXCLUSION)
_ANY_GAP = Range(-2 * DAY_S, 2 * DAY_S)


@dataclass(frozen=True)
class PassingTimes:
    times: Solution
    moved: frozenset[str]
    """The runs whose passing times have changed. Their trips and dwells have to follow."""


class _Hop(NamedTuple):
    """A run between two stops whose times are held, with stations to pass in between."""

    run: str
    start: int
    end: int
    sections: frozenset[str]


def passing_stops(scenario: Scenario) -> dict[str, set[int]]:
    """For each run, the stops where nobody boards, and whose times no slot, wish or link speaks of."""
    linked = {(end.run, stop_of_event(end.event)) for link in scenario.links for end in (link.source, link.target)}
    return {
        run.id: {
            index
            for index, stop in enumerate(run.stops[1:-1], 1)
            if not (stop.boarding or stop.dwell.low or stop.arrival or stop.departure or stop.wanted)
            and (run.id, index) not in linked
        }
        for run in scenario.runs.values()
    }


def estimate_passing_times(
    scenario: Scenario, times: Times, movable: Mapping[str, Collection[int]] | None = None
) -> PassingTimes:
    """Changes the times at the `movable` stops, by default the `passing_stops`, as little as avoids the most clashes.

    `times` holds a first guess for those stops. No other time moves. The runs' own trips, dwells and slots are not
    consulted, and runs without times are ignored. The same input gives the same answer.
    """
    scenario, given = scenario.only(times), Solution.of(times)
    clashes = safety_clashes(scenario, given)
    hops = list(_hops(scenario, passing_stops(scenario) if movable is None else movable))
    estimated = dict(given.times)
    for group in _sharing_track(hops):
        if any(_takes_part(scenario, hop, clash) for hop in group for clash in clashes):
            estimated |= _estimated(scenario, estimated, group)
    moved = frozenset(run for run, events in estimated.items() if list(events) != list(given[run]))
    return PassingTimes(replace(given, times=estimated), moved)


def safety_clashes(scenario: Scenario, times: Times) -> tuple[Violation, ...]:
    """Where the trains are in each other's way or run into a closure, by time of day."""
    found = (one for one in on_free_platforms(scenario, times)[1] if one.rule not in _OWN_RULES)
    return tuple(sorted(found, key=lambda one: one.time_s or 0))


def on_free_platforms(
    scenario: Scenario, times: Times, effort: Effort = Effort.GREEDY
) -> tuple[Solution, Sequence[Violation]]:
    """Trains keep their platforms, but for those of runs that clash there. Also gives the rules that are still broken.

    More `effort` is spent only if a quick choice leaves such a clash.
    """
    solution, movable = Solution.of(times), set[str]()
    for attempt in (Effort.GREEDY, Effort.GREEDY, *{effort} - {Effort.GREEDY}):
        solution = with_platforms(scenario, solution, movable=movable, effort=attempt)
        violations = check(scenario, roll_out(scenario, solution)).violations
        at_platforms = [one for one in violations if one.node and scenario.nodes[one.node].platforms]
        clashing = {run for one in at_platforms if one.rule in _PLATFORM_RULES for run, _ in one.trains}
        if not clashing:
            break
        movable |= clashing
    return solution, violations


def _hops(scenario: Scenario, movable: Mapping[str, Collection[int]]) -> Iterator[_Hop]:
    for run in scenario.runs.values():
        passed = movable.get(run.id, ())
        held = [0, *(index for index in range(1, len(run.stops) - 1) if index not in passed), len(run.stops) - 1]
        for start, end in pairwise(held):
            if end > start + 1:
                yield _Hop(run.id, start, end, frozenset(stop.section for stop in run.stops[start + 1 : end + 1]))


def _sharing_track(hops: Sequence[_Hop]) -> Iterator[list[_Hop]]:
    """The hops in groups that have no section in common. Several small models are solved sooner than a large one."""
    on_section = defaultdict(list)
    for hop in hops:
        for section in hop.sections:
            on_section[section].append(hop)
    left = dict.fromkeys(hops)
    while left:
        group = [left.popitem()[0]]
        for hop in group:
            for other in (other for section in sorted(hop.sections) for other in on_section.pop(section, ())):
                if other in left:
                    del left[other]
                    group.append(other)
        yield group


def _takes_part(scenario: Scenario, hop: _Hop, clash: Violation) -> bool:
    if all(run != hop.run for run, _ in clash.trains):
        return False
    return clash.section in hop.sections or clash.node in scenario.runs[hop.run].way[hop.start + 1 : hop.end]


def _estimated(scenario: Scenario, times: Times, hops: Sequence[_Hop]) -> Times:
    nodes = {node for hop in hops for node in scenario.runs[hop.run].way[hop.start : hop.end + 1]}
    near = scenario.only([run.id for run in scenario.runs.values() if nodes.intersection(run.way)])
    runs = {run.id: _held(run, times[run.id]) for run in near.runs.values()}
    for hop in hops:
        runs[hop.run] = _freed(scenario, runs[hop.run], hop, times[hop.run])
    # Turnarounds stay, since their trains share a track.
    links = tuple(replace(link, gap=_ANY_GAP) for link in near.links)
    events = number_events(replace(near, runs=runs, links=links))
    return events.by_run(with_fewest_clashes(events, events.flatten(times)))


def _held(run: Run, times: Sequence[int]) -> Run:
    """With no freedom at all."""
    steps = [NO_TIME, NO_TIME, *(Range(b - a, b - a) for a, b in pairwise(times)), NO_TIME]
    slots = [None, *(Range(time_s, time_s) for time_s in times), None]
    stops = (
        replace(stop, trip=trip, dwell=dwell, arrival=arrival, departure=departure, wanted=None)
        for stop, trip, dwell, arrival, departure in zip(
            run.stops, steps[::2], steps[1::2], slots[::2], slots[1::2], strict=True
        )
    )
    return replace(run, stops=tuple(stops))


def _freed(scenario: Scenario, run: Run, hop: _Hop, times: Sequence[int]) -> Run:
    """With the freedom to run unevenly on this hop, and to wait at its loops."""
    stops, total_s = list(run.stops), times[arrival_event(hop.end)] - times[departure_event(hop.start)]
    ahead = range(hop.start + 1, hop.end + 1)
    km = [scenario.sections[stops[index].section].km or 0 for index in ahead]
    for index, length in zip(ahead, km, strict=True):
        stop = stops[index]
        even_s = total_s * length / sum(km) if all(km) else stop.trip.low
        least_s = max(int(even_s * _LEAST_SHARE) // _GRID_S, 1) * _GRID_S
        stop = replace(stop, trip=Range(min(least_s, stop.trip.low), total_s))
        if index < hop.end:
            longest_s = total_s if scenario.nodes[stop.node].passing else stop.dwell.high
            stop = replace(stop, dwell=Range(0, longest_s), arrival=None, departure=None)
        stops[index] = stop
    return replace(run, stops=tuple(stops))
