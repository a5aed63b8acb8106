"""Departure boards as plain data: what a passenger can board at a station, by time."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from solver.model.days import Day, Days
from solver.model.passengers import passenger_stops
from solver.model.scenario import Run, Scenario
from solver.model.timetable import Train

_MAIN_STOPS = 3


class Reached(NamedTuple):
    node: str
    name: str
    arrival_s: int


@dataclass(frozen=True, kw_only=True, slots=True)
class Departure:
    time_s: int
    """Counts on past 24:00, on the service days `days`."""
    run: str
    repetition: int
    line: str
    number: int | str | None
    days: Days
    destination: Reached
    via: tuple[Reached, ...]
    """The busiest stations on the way, in the order in which the train reaches them."""


def departure_boards(
    scenario: Scenario, trains: Iterable[Train], day: Day | None = None, node: str | None = None
) -> dict[str, list[Departure]]:
    """By node, for a service day (`mon` … `sun`) or the week; only `node`'s if given. Passing trains are not listed."""
    days = scenario.calendar.chosen(day)
    calls: Counter[str] = Counter()
    for run in scenario.runs.values():
        for index in passenger_stops(run):
            calls[run.stops[index].node] += len(run.repetitions)
    ahead: dict[str, dict[int, list[int]]] = {}
    boards = defaultdict(list)
    for train in trains:
        run = scenario.runs[train.run]
        if not run.days(train.repetition) & days:
            continue
        if run.id not in ahead:
            ahead[run.id] = _stops_ahead(run, calls, node)
        for here, later in ahead[run.id].items():
            *via, destination = (
                Reached(call.node, scenario.nodes[call.node].name, call.arrival_s or 0)
                for call in (train.calls[index] for index in later)
            )
            boards[run.stops[here].node].append(
                Departure(
                    time_s=train.calls[here].departure_s or 0,
                    run=run.id,
                    repetition=train.repetition,
                    line=run.line or run.id,
                    number=run.number(train.repetition),
                    days=run.days(train.repetition),
                    destination=destination,
                    via=tuple(via),
                )
            )
    return {at: sorted(board, key=lambda one: (one.time_s, one.line)) for at, board in boards.items()}


def _stops_ahead(run: Run, calls: Counter[str], node: str | None) -> dict[int, list[int]]:
    """For each stop at which one can board: the main stops after it, then the last."""
    halts = passenger_stops(run)
    busiest = sorted(halts[:-1], key=lambda index: -calls[run.stops[index].node])
    return {
        stop: [*sorted([index for index in busiest if index > stop][:_MAIN_STOPS]), halts[-1]]
        for stop in halts[:-1]
        if node in (None, run.stops[stop].node)
    }
