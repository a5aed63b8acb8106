"""Which train that ends at a station would turn into which that starts there, where the scenario does not say."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain, islice, pairwise
from math import gcd
from typing import NamedTuple

from solver.analysis.pools import pool_name
from solver.analysis.rosters import LONGEST_TURN_S, Roster
from solver.analysis.tours import LEAST_TURN_S, FleetDay, Trip, alike_days, fleet_day
from solver.model.days import NO_DAYS, Day, Days
from solver.model.links import End, Link, LinkKind, occurrences
from solver.model.passengers import carries_passengers
from solver.model.runs import Range, Run
from solver.model.scenario import Scenario
from solver.model.timetable import Times

_MOST_PAIRS, _NEXT_TRAINS = 20_000, 30
_TrainEnd = tuple[str, int, int]
"""A run, one of its events, and a repetition."""


class Turn(NamedTuple):
    """A proposed turnaround. Its link allows just the time that it takes now."""

    link: Link
    trains: int
    first_s: int
    """The arrival of the first."""
    least_s: int = LEAST_TURN_S


def proposed_turns(scenario: Scenario, times: Times, node: str) -> list[Turn]:
    """A vehicle takes the next train of its fleet or line, or else of its category, and never another operator's."""
    runs = [run for run in scenario.runs.values() if run.id in times and run.repetitions]
    ending = [run for run in runs if run.stops[-1].node == node and not run.stops[-1].siding]
    starting = [run for run in runs if run.stops[0].node == node and not run.stops[0].siding]
    if len(ending) * len(starting) > _MOST_PAIRS:
        starting.sort(key=lambda run: times[run.id][0] if run.repeat == 1 else -1)
    taken = _stated(scenario)
    candidates = [
        (not _are_pooled(source, target), link.gap.low, link)
        for source in ending
        for target in _partners(source, starting, times, every=len(ending) * len(starting) <= _MOST_PAIRS)
        for link in _links(source, target, times)
    ]
    turns: list[Turn] = []
    for *_, link in sorted(candidates, key=lambda candidate: candidate[:2]):
        if free := _free_part(taken, scenario, link):
            source = scenario.runs[link.source.run]
            first_s = times[source.id][-1] + source.shift_s(free.source.repetition)
            turns.append(Turn(replace(free, id=f"proposed {len(turns)}"), _take(taken, scenario, free), first_s))
    return sorted(turns, key=lambda turn: turn.first_s)


def _partners(source: Run, starting: list[Run], times: Times, *, every: bool) -> Iterator[Run]:
    """Unless `every`, the repeated runs come first and the single trains by time. Of those, only the next few count."""
    if every or source.repeat > 1:
        return (target for target in starting if _share_vehicles(source, target))
    single, first, last = (
        bisect_left(starting, time_s, key=lambda run: times[run.id][0] if run.repeat == 1 else -1)
        for time_s in (0, times[source.id][-1] + LEAST_TURN_S, times[source.id][-1] + LONGEST_TURN_S + 1)
    )
    repeated, later = (
        (target for target in own if _share_vehicles(source, target))
        for own in (starting[:single], starting[first:last])
    )
    return chain(repeated, islice(later, _NEXT_TRAINS))


def open_turns(rosters: Iterable[Roster]) -> list[tuple[Trip, Trip]]:
    """Where a vehicle turns at the platform and no turnaround says so, the earliest first."""
    pairs = ((before.last, after.first) for roster in rosters for before, after in pairwise(roster))
    at_platform = (
        (one, other)
        for one, other in pairs
        if other.departure_s - one.arrival_s <= LONGEST_TURN_S
        and not (one.working.run.stops[-1].siding or other.working.run.stops[0].siding)
    )
    return sorted(at_platform, key=lambda pair: pair[0].arrival_s)


def turns_of_rosters(fleet: FleetDay, day: Day, rosters: Iterable[Roster]) -> list[Turn]:
    """The turnarounds that state these rosters.

    A turnaround goes on to the end of its runs, on all days. So a turn is left out if the rosters do not repeat it
    that long, or if it would cost a vehicle on another day.
    """
    scenario, pairs = fleet.plan.scenario, open_turns(rosters)
    wanted = {(one.working.key, other.working.key) for one, other in pairs}
    taken, turns = _stated(scenario), []
    for one, other in pairs:
        link = _link(*one.working[:2], *other.working[:2], other.departure_s - one.arrival_s)
        on_the_day = {(a[::2], b[::2]) for a, b, days in _pairs(scenario, link) if day in days}
        if on_the_day <= wanted and _free_part(taken, scenario, link) == link:
            turns.append(Turn(link, _take(taken, scenario, link), one.arrival_s, fleet.turn_s(one.destination)))
    return _at_no_cost(fleet, turns)


def _at_no_cost(fleet: FleetDay, turns: list[Turn]) -> list[Turn]:
    days = [alike.first for alike in alike_days(fleet.plan)]
    needed = {day: fleet_day(fleet.plan, day, fleet.least_turn_s).vehicles for day in days}

    def added(kept: list[Turn], more: list[Turn]) -> list[Turn]:
        links = [replace(turn.link, gap=Range(turn.least_s, turn.link.gap.high)) for turn in (*kept, *more)]
        plan = replace(fleet.plan, scenario=replace(fleet.plan.scenario, links=(*fleet.plan.scenario.links, *links)))
        if all(fleet_day(plan, day, fleet.least_turn_s).vehicles <= needed[day] for day in days):
            return [*kept, *more]
        half = len(more) // 2
        return added(added(kept, more[:half]), more[half:]) if half else kept

    return added([], turns)


def as_if_turning(scenario: Scenario, turns: list[Turn]) -> Scenario:
    return replace(scenario, links=(*scenario.links, *(turn.link for turn in turns)))


def _share_vehicles(source: Run, target: Run) -> bool:
    if source.operator != target.operator or not source.running_days & target.running_days:
        return False
    if source.fleet or target.fleet or _are_pooled(source, target):
        return _are_pooled(source, target)
    return source.category == target.category and carries_passengers(source) and carries_passengers(target)


def _are_pooled(source: Run, target: Run) -> bool:
    return bool(source.fleet or source.line or target.fleet) and pool_name(source) == pool_name(target)


def _links(source: Run, target: Run, times: Times) -> Iterator[Link]:
    """One for each series of pairs that are the same time apart, from its first pair."""
    apart_s = times[target.id][0] - times[source.id][-1]
    repeats = source.repeat > 1 and target.repeat > 1
    common_s = gcd(source.every_s, target.every_s)
    for i in range(1, source.repeat + 1):
        wait_s = LEAST_TURN_S + source.shift_s(i) - apart_s
        first = max(-(-wait_s // target.every_s), 0) + 1 if target.every_s else 1
        for j in range(first, target.repeat + 1):
            if not LEAST_TURN_S <= (gap_s := apart_s + target.shift_s(j) - source.shift_s(i)) <= LONGEST_TURN_S:
                break
            if not (repeats and i > target.every_s // common_s and j > source.every_s // common_s):
                yield _link(source, i, target, j, gap_s)


def _link(source: Run, i: int, target: Run, j: int, gap_s: int) -> Link:
    node = target.stops[0].node
    return Link(
        id="",
        kind=LinkKind.TURNAROUND,
        source=End(run=source.id, node=node, event=source.event_count - 1, repetition=i),
        target=End(run=target.id, node=node, event=0, repetition=j),
        gap=Range(gap_s, gap_s),
    )


def _stated(scenario: Scenario) -> dict[_TrainEnd, Days]:
    """The days on which a turnaround or coupling holds each end of a train."""
    taken: dict[_TrainEnd, Days] = defaultdict(lambda: NO_DAYS)
    for link in scenario.links:
        if link.kind.shares_track:
            _take(taken, scenario, link)
    return taken


def _pairs(scenario: Scenario, link: Link) -> Iterator[tuple[_TrainEnd, _TrainEnd, Days]]:
    source, target = scenario.runs[link.source.run], scenario.runs[link.target.run]
    for i, j, _ in occurrences(link, source, target):
        if days := source.days(i) & target.days(j):
            yield (source.id, link.source.event, i), (target.id, link.target.event, j), days


def _take(taken: dict[_TrainEnd, Days], scenario: Scenario, link: Link) -> int:
    """Returns how many pairs of trains it joins."""
    pairs = list(_pairs(scenario, link))
    for source, target, days in pairs:
        taken[source] |= days
        taken[target] |= days
    return len(pairs)


def _free_part(taken: dict[_TrainEnd, Days], scenario: Scenario, link: Link) -> Link | None:
    """A link can begin later, but not end sooner. So it begins after its last pair with a train that turns already."""
    first = None
    for source, target, days in reversed(list(_pairs(scenario, link))):
        if days & taken[source] or days & taken[target]:
            break
        first = source[2], target[2]
    if first is None:
        return None
    return replace(
        link, source=replace(link.source, repetition=first[0]), target=replace(link.target, repetition=first[1])
    )
