"""The journeys that passengers choose in a timetable, and what these cost them.

Numba loads only when somebody is routed.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from solver.engine.columns import Ints, each_row, ints, select
from solver.engine.passengers.routing.flows import Floats
from solver.model.demand import USUAL_DAY, Demand
from solver.model.runs import stop_of_event
from solver.model.scenario import Scenario
from solver.model.timetable import Times, TrainKey

if TYPE_CHECKING:
    from solver.engine.passengers.routing.router import Router, Traffic


class Change(NamedTuple):
    """Passengers who leave one train for another. Stops go by their position in the run."""

    node: str
    source: TrainKey
    source_stop: int
    target: TrainKey
    target_stop: int
    passengers: float
    transfer_s: int


@dataclass(frozen=True, kw_only=True, eq=False)
class Assignment:
    """One day's passengers on its trains. Each array has a value for each of the demand's flows."""

    flow_passengers: Floats
    """0 for a flow that is not on that day."""
    flow_minutes: Floats
    flow_unserved: Floats
    """The passengers who count the limit, since they have no journey that costs less."""
    flow_changes: Floats
    loads: Mapping[TrainKey, tuple[float, ...]]
    """The passengers on each leg of each train that carries any."""
    changes: tuple[Change, ...]
    """The heaviest first. A coupling is no change."""

    @property
    def minutes(self) -> float:
        return float(self.flow_minutes.sum())

    @property
    def passengers(self) -> float:
        return float(self.flow_passengers.sum())

    @property
    def unserved(self) -> float:
        return float(self.flow_unserved.sum())


def passenger_minutes(scenario: Scenario, times: Times, day: str = USUAL_DAY, demand: Demand | None = None) -> float:
    """By default for the scenario's own demand. A run without times does not run.

    Raises `ValueError` for a day that the calendar does not have.
    """
    router, seconds = _router(scenario, times, day, demand)
    return router.minutes(seconds)


def assign(scenario: Scenario, times: Times, day: str = USUAL_DAY, demand: Demand | None = None) -> Assignment:
    """As `passenger_minutes`, with the trains that they take."""
    router, seconds = _router(scenario, times, day, demand)
    traffic = router.traffic(seconds)
    return Assignment(
        flow_passengers=router.passengers,
        flow_minutes=traffic.minutes,
        flow_unserved=traffic.unserved,
        flow_changes=traffic.changes,
        loads=_loads(router, traffic),
        changes=_changes(router, traffic, seconds),
    )


def _router(scenario: Scenario, times: Times, day: str, demand: Demand | None) -> tuple["Router", Ints]:
    from solver.engine.passengers.routing.router import Router

    runs = [run for run in scenario.runs.values() if run.id in times]
    router = Router(scenario, runs, demand or scenario.demand or Demand(), scenario.calendar.day(day))
    return router, ints(time_s for run in runs for time_s in times[run.id])


def _loads(router: "Router", traffic: "Traffic") -> dict[TrainKey, tuple[float, ...]]:
    hops, used = router.hops.columns, np.flatnonzero(traffic.riding)
    legs: dict[int, list[float]] = {}
    for number, leaves, arrives, passengers in each_row(
        tuple(column[used] for column in (hops.train, hops.leaves, hops.arrives, traffic.riding))
    ):
        run, first, _ = router.trains[number]
        start, end = stop_of_event(leaves - first), stop_of_event(arrives - first)
        legs.setdefault(number, [0.0] * (len(run.stops) - 1))[start:end] = [passengers] * (end - start)
    return {router.keys[number]: tuple(loads) for number, loads in legs.items()}


def _changes(router: "Router", traffic: "Traffic", times: Ints) -> tuple[Change, ...]:
    hops, order = router.hops.columns, np.argsort(-traffic.made.passengers, kind="stable")
    source, target, passengers = select(traffic.made, order)
    arrives, leaves = hops.arrives[source], hops.leaves[target]
    transfer_s = times[leaves] + hops.shift_s[target] - times[arrives] - hops.shift_s[source]
    first = ints(train.first for train in router.trains)
    one, other = hops.train[source], hops.train[target]
    stops = (arrives - first[one] + 1) // 2, (leaves - first[other]) // 2
    return tuple(
        Change(router.trains[i].run.stops[k].node, router.keys[i], k, router.keys[j], m, count, gap_s)
        for i, j, k, m, count, gap_s in each_row((one, other, *stops, passengers, transfer_s))
    )
