"""Platforms for trains whose times are given.

In order of importance: no clash, wishes met, earlier platforms kept, each run on one platform all day, and heavy
connections side by side.
"""

from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import replace

import numpy as np

from solver.engine.columns import Ints, each_row
from solver.engine.events import Events, number_events
from solver.engine.monitor import Monitor
from solver.engine.platforms.choosing import Effort, choose_platforms
from solver.engine.platforms.puzzle import Transfer
from solver.engine.projection.platforms import NO_PLATFORM, PlatformPairs, Visits, find_visits
from solver.engine.projection.station_pairs import find_station_pairs
from solver.engine.projection.stations import survey_stations
from solver.engine.propagate import Slots
from solver.engine.states import platforms_by_train, platforms_by_visit
from solver.model.links import End, LinkKind
from solver.model.runs import Run, arrival_event, stop_of_event
from solver.model.scenario import Scenario
from solver.model.solution import Solution
from solver.model.timetable import Platforms, Times, Train, TrainKey

__all__ = ["Effort", "earlier_platforms", "has_platforms", "tidied", "with_platforms"]

_SCALE = 10**6
"""Makes the weights whole numbers."""


def has_platforms(scenario: Scenario) -> bool:
    return any(node.platforms for node in scenario.nodes.values())


def with_platforms(
    scenario: Scenario, times: Times, *, movable: Collection[str] = (), effort: Effort = Effort.UNTIL_CLEAR
) -> Solution:
    """The same times, with a platform for every train that can take one.

    A train keeps a platform that it has and still can take. Those of the `movable` runs give it up to avoid a clash or
    to meet a wish. Where the times leave no platform free, two trains get the same, and the check says so.
    """
    given = Solution.of(times)
    if not has_platforms(scenario):
        return given
    events, visits, pairs = _at_times(scenario, given)
    kept = platforms_by_visit(events, visits, given.platforms)
    is_movable = np.array([run.id in movable for run in events.runs], bool)[events.run_of[visits.event]]
    visits = visits.fixed_at(np.where(is_movable, NO_PLATFORM, kept))
    chosen = choose_platforms(visits, pairs, effort, start=kept, kept=kept, transfers=_transfers(events, visits))
    return replace(given, platforms=platforms_by_train(events, visits, chosen))


def tidied(
    scenario: Scenario, solution: Solution, earlier: Iterable[Train], effort: Effort, monitor: Monitor
) -> Solution:
    """With the best of the platforms that its times allow. If its own keep every rule, these do, and cost no more."""
    if not has_platforms(scenario):
        return solution
    events, visits, pairs = _at_times(scenario, solution)
    start, kept = (
        platforms_by_visit(events, visits, of) for of in (solution.platforms, earlier_platforms(scenario, earlier))
    )
    chosen = choose_platforms(visits, pairs, effort, start, kept, _transfers(events, visits), monitor)
    return replace(solution, platforms=platforms_by_train(events, visits, chosen))


def earlier_platforms(scenario: Scenario, trains: Iterable[Train]) -> dict[TrainKey, Platforms]:
    """Those of an earlier timetable, matched by node and visit, so a route may have changed."""

    def along(run: Run, train: Train) -> Iterator[str | None]:
        known: dict[str, list[str | None]] = {}
        for call, platform in zip(train.calls, train.platforms, strict=False):
            known.setdefault(call.node, []).append(platform)
        return (known[node].pop(0) if known.get(node) else None for node in run.way)

    runs = scenario.runs
    return {one.key: tuple(along(runs[one.run], one)) for one in trains if one.platforms and one.run in runs}


def _at_times(scenario: Scenario, times: Times) -> tuple[Events, Visits, PlatformPairs]:
    """Of the runs that have times, with just the pairs that overlap."""
    timed = [run.id for run in scenario.runs.values() if len(times.get(run.id, ())) == run.event_count]
    events = number_events(scenario.only(timed))
    flat, survey = events.flatten(times), survey_stations(events)
    visits = find_visits(survey, _SCALE)
    _, pairs = find_station_pairs(survey, visits, Slots(flat, flat))
    return events, visits.table, pairs.keep(pairs.overlap(flat))


def _transfers(events: Events, visits: Visits) -> list[Transfer]:
    scenario = events.scenario
    links = [one for one in scenario.links_of(LinkKind.CONNECTION) if scenario.nodes[one.source.node].platforms]
    row_of: Mapping[tuple[int, ...], int] = _rows(visits.event, visits.repetition) if links else {}

    def visit(end: End, repetition: int) -> int:
        first = events.at(end) - end.event
        return row_of[first + max(arrival_event(stop_of_event(end.event)), 0), repetition]

    return [
        Transfer(visit(link.source, i), visit(link.target, j), round(link.weight * _SCALE))
        for link in links
        for i, j, lapsed in scenario.occurrences(link)
        if not lapsed
    ]


def _rows(*columns: Ints) -> dict[tuple[int, ...], int]:
    return {key: row for row, key in enumerate(each_row(columns))}
