"""The connections that passengers make in a timetable, and that nobody has asked for."""

import json
from collections import defaultdict
from contextlib import suppress
from math import lcm
from typing import NamedTuple

from solver.analysis.passengers.common_demand import CommonDemand
from solver.analysis.plan import Plan
from solver.analysis.transfers import LONGEST_WAIT_S
from solver.engine.passengers.routing import Change, assign
from solver.model.links import End, Link, LinkKind
from solver.model.runs import Range, arrival_event, departure_event
from solver.model.scenario import Scenario

MOST_FOUND = 40
_LEAST_SHARE = 0.01
"""Of the passengers of the busiest connection."""


class FoundConnection(NamedTuple):
    link: Link
    """Its gap is the time that the passengers have now."""
    arrival_s: int
    """Of the first train."""
    times_a_day: int
    passengers: float


def found_connections(plan: Plan, common: CommonDemand) -> list[FoundConnection]:
    """The busiest first. A change with a long wait is no connection."""
    scenario, passengers = plan.scenario, defaultdict[Link, float](float)
    for change in assign(scenario, plan.times, common.day, common.in_ids_of(scenario)).changes:
        if change.transfer_s <= scenario.nodes[change.node].min_transfer_s + LONGEST_WAIT_S:
            passengers[_link(scenario, change)] += change.passengers
    required, today = required_meetings(scenario), scenario.calendar.of(common.day)
    found: list[FoundConnection] = []
    for link, count in sorted(passengers.items(), key=lambda entry: -entry[1]):
        if count < _LEAST_SHARE * max(passengers.values()) or len(found) == MOST_FOUND:
            break
        if required.isdisjoint(meetings(scenario, link)):
            feeder, onward = scenario.runs[link.source.run], scenario.runs[link.target.run]
            made = [i for i, j, _ in scenario.occurrences(link) if feeder.days(i) & onward.days(j) & today]
            arrival_s = plan.times[feeder.id][link.source.event] + feeder.shift_s(made[0])
            found.append(FoundConnection(link, arrival_s, len(made), count))
    return found


def connection_key(link: Link) -> str:
    """Names a connection that the scenario does not have yet."""
    ends = ((end.run, end.event, end.repetition) for end in (link.source, link.target))
    return json.dumps([link.source.node, link.gap.low, *ends])


def link_of_key(key: str) -> Link | None:
    with suppress(ValueError, RecursionError):
        match json.loads(key[:10_000]):
            case [str(node), int(gap_s), [str(a), int(arrival), int(i)], [str(b), int(departure), int(j)]]:
                source = End(run=a, node=node, event=arrival, repetition=i)
                target = End(run=b, node=node, event=departure, repetition=j)
                return Link(id="", kind=LinkKind.CONNECTION, source=source, target=target, gap=Range(gap_s, gap_s))
    return None


def meetings(scenario: Scenario, link: Link) -> set[tuple[object, ...]]:
    """Each arrival and departure that it joins."""
    source, target = link.source, link.target
    return {(source.run, source.event, i, target.run, target.event, j) for i, j, _ in scenario.occurrences(link)}


def required_meetings(scenario: Scenario) -> set[tuple[object, ...]]:
    return {one for link in scenario.links_of(LinkKind.CONNECTION) for one in meetings(scenario, link)}


def _link(scenario: Scenario, change: Change) -> Link:
    """From the first two trains of those runs that meet in this way."""
    (feeder, i), (onward, j) = ((scenario.runs[run], n) for run, n in (change.source, change.target))
    if feeder.repeat > 1 and onward.repeat > 1:
        cycle_s = lcm(feeder.every_s, onward.every_s)
        earlier_s = min(feeder.shift_s(i), onward.shift_s(j)) // cycle_s * cycle_s
        i, j = i - earlier_s // feeder.every_s, j - earlier_s // onward.every_s
    return Link(
        id="",
        kind=LinkKind.CONNECTION,
        source=End(run=feeder.id, node=change.node, event=arrival_event(change.source_stop), repetition=i),
        target=End(run=onward.id, node=change.node, event=departure_event(change.target_stop), repetition=j),
        gap=Range(change.transfer_s, change.transfer_s),
    )
