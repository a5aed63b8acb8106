"""Replacement buses, for the passenger stops that a train leaves out.

They have stops and roads of their own, so that no rule of the railway binds them and they hold no platform.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

from solver.model.clock import DAY_S, LAST_S
from solver.model.days import NO_DAYS, Days
from solver.model.passengers import passed_ends, passenger_stations, passenger_stops
from solver.model.running_time import km_between
from solver.model.runs import Run, arrival_event, departure_event
from solver.model.scenario import Scenario
from solver.model.timetable import TrainKey
from solver.works.pieces import Variant

CATEGORY = "Replacement bus"
HEADWAY_S = DWELL_S = 60
_KM_PER_HOUR = 40
_ROAD_PER_LINE = 1.2
_TURNING_IN_S = 120
_SLOWER_THAN_THE_TRAIN = 2
"""Where no distance is known."""


class Bus(NamedTuple):
    variant: Variant
    nodes: tuple[str, ...]
    """The stations at whose bus stops it calls."""
    times: tuple[int, ...]


def plan_buses(scenario: Scenario, usual: Mapping[TrainKey, Variant], changed: Sequence[Variant]) -> list[Bus]:
    """A bus waits for the train that turns. With no train before it, it reaches the one that goes on."""
    trips_s: dict[frozenset[str], int] = {}
    taken: dict[tuple[str, str, int], Days] = {}
    buses = []
    stations = passenger_stations(scenario)
    for variant in (one for one in changed if one.has_buses):
        run, [whole] = scenario.runs[variant.train[0]], usual[variant.train].pieces
        for stops in _gaps(run, variant, sorted([*passenger_stops(run), *passed_ends(run, stations)])):
            steps = []
            for here, there in pairwise(stops):
                train_s = whole.times[arrival_event(there)] - whole.times[departure_event(here)]
                road = frozenset((run.way[here], run.way[there]))
                steps += [trips_s.setdefault(road, _trip_s(scenario, run, here, there, train_s)), DWELL_S]
            times = list(accumulate(steps[:-1], initial=0))
            start_s, step_s = _start_s(scenario, run, variant, stops, times[-1], whole.times[departure_event(stops[0])])
            nodes = tuple(run.way[stop] for stop in stops)
            while any(days & taken.get(key, NO_DAYS) for key, days in _roads(nodes, times, start_s, variant.days)):
                start_s += step_s
            if start_s >= 0 and start_s + times[-1] <= LAST_S:
                for key, days in _roads(nodes, times, start_s, variant.days):
                    taken[key] = taken.get(key, NO_DAYS) | days
                buses.append(Bus(variant, nodes, tuple(start_s + time_s for time_s in times)))
    return buses


def _gaps(run: Run, variant: Variant, stops: Sequence[int]) -> Iterator[list[int]]:
    """Each row of passenger stops between which the train does not run, or of which it misses the inner ones."""
    piece_at = [{origin for origin in piece.origins if origin is not None} for piece in variant.pieces]
    row: list[int] = []
    for here, there in pairwise(stops):
        is_served = any({here, there} <= origins for origins in piece_at)
        if not is_served and run.way[here] != run.way[there]:
            row = [*(row or [here]), there]
        elif row:
            yield row
            row = []
    if row:
        yield row


def _trip_s(scenario: Scenario, run: Run, here: int, there: int, train_s: int) -> int:
    lengths = [scenario.sections[stop.section].km for stop in run.stops[here + 1 : there + 1]]
    km = (
        sum(filter(None, lengths)) if all(lengths) else km_between(*(scenario.nodes[run.way[k]] for k in (here, there)))
    )
    trip_s = km * _ROAD_PER_LINE / _KM_PER_HOUR * 3600 + _TURNING_IN_S if km else train_s * _SLOWER_THAN_THE_TRAIN
    return max(math.ceil(trip_s / 60), 1) * 60


def _start_s(
    scenario: Scenario, run: Run, variant: Variant, stops: list[int], takes_s: int, due_s: int
) -> tuple[int, int]:
    """On a whole minute, and the step by which it makes way for another bus."""

    def time_of(event: int) -> int | None:
        found = ((piece, piece.event_like(event)) for piece in variant.pieces)
        return next((piece.times[own] for piece, own in found if own is not None), None)

    change_first_s, change_last_s = (scenario.nodes[run.way[stop]].min_transfer_s for stop in (stops[0], stops[-1]))
    if (arrival_s := time_of(arrival_event(stops[0])) if stops[0] else None) is not None:
        return math.ceil((arrival_s + change_first_s) / 60) * 60, HEADWAY_S
    if (departure_s := time_of(departure_event(stops[-1]))) is not None and departure_s >= change_last_s + takes_s:
        return (departure_s - change_last_s - takes_s) // 60 * 60, -HEADWAY_S
    return due_s // 60 * 60, HEADWAY_S


def _roads(
    nodes: Sequence[str], times: Sequence[int], start_s: int, days: Days
) -> Iterator[tuple[tuple[str, str, int], Days]]:
    """Each road with the time of day at which the bus takes it, and on which days."""
    for (here, there), time_s in zip(pairwise(nodes), times[::2], strict=True):
        yield (here, there, (start_s + time_s) % DAY_S), days.day_after() if start_s + time_s >= DAY_S else days
