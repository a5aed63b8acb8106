"""Which train that ends at a station would turn into which that starts there, where the scenario does not say."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from math import gcd
from typing import NamedTuple

from solver.analysis.fleet import LEAST_TURN_S
from solver.model.days import NO_DAYS, Days
from solver.model.passengers import carries_passengers
from solver.model.scenario import End, Link, LinkKind, Range, Run, Scenario, occurrences
from solver.model.timetable import Times

LONGEST_TURN_S = 90 * 60
"""A vehicle that would wait longer is taken to leave for a siding."""

_TrainEnd = tuple[str, int, int]
"""A run, one of its events, and a repetition."""


class Turn(NamedTuple):
    """A proposed turnaround. Its link allows just the time that it takes now."""

    link: Link
    trains: int
    first_s: int
    """The arrival of the first."""


def proposed_turns(scenario: Scenario, times: Times, node: str) -> list[Turn]:
    """A vehicle takes the next train of its own line, or else of its category, and never another operator's."""
    runs = [run for run in scenario.runs.values() if run.id in times and run.repetitions]
    ending = [run for run in runs if run.stops[-1].node == node and not run.stops[-1].siding]
    starting = [run for run in runs if run.stops[0].node == node and not run.stops[0].siding]
    taken: dict[_TrainEnd, Days] = defaultdict(lambda: NO_DAYS)
    for link in scenario.links:
        if link.kind.shares_track and link.source.node == node:
            _take(taken, scenario, link)
    candidates = [
        (source.line is None or source.line != target.line, link.gap.low, link)
        for source in ending
        for target in starting
        if _share_vehicles(source, target)
        for link in _links(source, target, times)
    ]
    turns: list[Turn] = []
    for *_, link in sorted(candidates, key=lambda candidate: candidate[:2]):
        if free := _free_part(taken, scenario, link):
            source = scenario.runs[link.source.run]
            first_s = times[source.id][-1] + source.shift_s(free.source.repetition)
            turns.append(Turn(replace(free, id=f"proposed {len(turns)}"), _take(taken, scenario, free), first_s))
    return sorted(turns, key=lambda turn: turn.first_s)


def as_if_turning(scenario: Scenario, turns: list[Turn]) -> Scenario:
    return replace(scenario, links=(*scenario.links, *(turn.link for turn in turns)))


def _share_vehicles(source: Run, target: Run) -> bool:
    if source.operator != target.operator or not source.running_days & target.running_days:
        return False
    if source.line is not None and source.line == target.line:
        return True
    return source.category == target.category and carries_passengers(source) and carries_passengers(target)


def _links(source: Run, target: Run, times: Times) -> Iterator[Link]:
    """One for each series of pairs that are the same time apart, from its first pair."""
    node, apart_s = target.stops[0].node, times[target.id][0] - times[source.id][-1]
    repeats = source.repeat > 1 and target.repeat > 1
    common_s = gcd(source.every_s, target.every_s)
    for i in range(1, source.repeat + 1):
        wait_s = LEAST_TURN_S + source.shift_s(i) - apart_s
        first = max(-(-wait_s // target.every_s), 0) + 1 if target.every_s else 1
        for j in range(first, target.repeat + 1):
            if not LEAST_TURN_S <= (gap_s := apart_s + target.shift_s(j) - source.shift_s(i)) <= LONGEST_TURN_S:
                break
            if not (repeats and i > target.every_s // common_s and j > source.every_s // common_s):
                yield Link(
                    id="",
                    kind=LinkKind.TURNAROUND,
                    source=End(run=source.id, node=node, event=source.event_count - 1, repetition=i),
                    target=End(run=target.id, node=node, event=0, repetition=j),
                    gap=Range(gap_s, gap_s),
                )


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
