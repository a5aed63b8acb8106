"""The most vehicles that a fleet may need on a day, as constraints for CP-SAT and as links for the search."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from ortools.sat.python.cp_model import IntVar, LinearExpr

from solver.analysis.plan import Plan, Working
from solver.analysis.tours import FleetDay, StockChange, fleet_day, stock_levels
from solver.engine.columns import Ints, ints
from solver.engine.cpsat.model import TimetableModel
from solver.engine.events import Events
from solver.engine.projection.problem import Problem
from solver.engine.propagate import Slots
from solver.model.clock import LAST_S
from solver.model.days import Day
from solver.model.links import End, Link, LinkKind
from solver.model.runs import Range


class VehicleLimit(NamedTuple):
    fleet: FleetDay
    day: Day
    most: int

    def under(self, plan: Plan) -> "VehicleLimit":
        """For other times or other turnarounds of the same runs. The times to turn stay."""
        fleet = fleet_day(plan.only(self.fleet.plan.scenario.runs), self.day, self.fleet.least_turn_s)
        return self._replace(fleet=replace(fleet, stated_turn_s=self.fleet.stated_turn_s))


class _Moment(NamedTuple):
    """So many seconds after an event of a first repetition."""

    event: int
    after_s: int


def offsets_of(events: Events, limits: Iterable[VehicleLimit]) -> Ints:
    """The seconds that a problem's grid must fit."""
    stations = (changes for limit in limits for changes in limit.fleet.stock_changes().values())
    return ints(_moment(events, change).after_s for changes in stations for change in changes)


class VehicleCount:
    """Up to any instant, a station's departures exceed its ready arrivals by the morning's stock at most."""

    def __init__(self, built: TimetableModel, events: Events, problem: Problem) -> None:
        self._built, self._events, self._problem = built, events, problem
        self._orders: dict[tuple[int, int, int], IntVar] = {}
        self._stocks: dict[tuple[tuple[_Moment, ...], ...], IntVar] = {}

    def add(self, limit: VehicleLimit) -> None:
        stocks = map(self._stock, limit.fleet.stock_changes().values())
        self._built.model.add(LinearExpr.sum(list(stocks)) <= limit.most)

    def _stock(self, changes: Sequence[StockChange]) -> IntVar:
        """Days with the same trains at a station share its stock."""
        key = taking, giving = tuple(
            tuple(_moment(self._events, change) for change in changes if change.takes is takes)
            for takes in (True, False)
        )
        if key not in self._stocks:
            stock = self._stocks[key] = self._built.model.new_int_var(0, len(taking), "")
            for departure in set(taking):
                self._built.model.add(self._up_to(taking, departure) - self._up_to(giving, departure) <= stock)
        return self._stocks[key]

    def _up_to(self, moments: Sequence[_Moment], last: _Moment) -> LinearExpr:
        """How many of them are not after `last`."""
        problem = self._problem
        event = ints(moment.event for moment in moments)
        gap = (ints(moment.after_s for moment in moments) - last.after_s) // problem.tick_s
        is_same = event == last.event
        always = np.where(is_same, gap <= 0, problem.latest[event] + gap <= problem.earliest[last.event])
        may = ~is_same & (problem.earliest[event] + gap <= problem.latest[last.event])
        orders = [self._order(int(event[n]), int(gap[n]), last.event) for n in np.flatnonzero(may & ~always)]
        return LinearExpr.sum(orders) + int(always.sum())

    def _order(self, first: int, gap: int, second: int) -> IntVar:
        if (key := (first, gap, second)) not in self._orders:
            model, times = self._built.model, self._built.times
            holds = self._orders[key] = model.new_bool_var("")
            model.add(times[first] + gap <= times[second]).only_enforce_if(holds)
            model.add(times[first] + gap > times[second]).only_enforce_if(~holds)
        return self._orders[key]


def links_that_keep(fleets: Iterable[FleetDay], events: Events, slots: Slots) -> list[Link]:
    """With these, no timetable needs more vehicles than the fleets do now. They hold no track, unlike turnarounds."""
    tightest: dict[tuple[int, int], tuple[int, Link]] = {}
    for fleet in fleets:
        for node, giver, taker in _hand_overs(fleet):
            ready, leaves = _moment(events, giver), _moment(events, taker)
            least_s, pair = ready.after_s - leaves.after_s, (ready.event, leaves.event)
            is_certain = slots.latest[ready.event] + least_s <= slots.earliest[leaves.event]
            if not is_certain and (pair not in tightest or tightest[pair][0] < least_s):
                source, target, gap = _end(giver, node), _end(taker, node), Range(fleet.turn_s(node), LAST_S)
                link = Link(id=f"vehicle {pair}", kind=LinkKind.DEPENDENCY, source=source, target=target, gap=gap)
                tightest[pair] = least_s, link
    return [link for _, link in tightest.values()]


def _hand_overs(fleet: FleetDay) -> Iterator[tuple[str, StockChange, StockChange]]:
    """First in, first out, which leaves the times the most room."""
    for node, changes in fleet.stock_changes().items():
        takers = [change for change in changes if change.takes][stock_levels(changes)[0] :]
        for giver, taker in zip((change for change in changes if not change.takes), takers, strict=False):
            yield node, giver, taker


def _event_of(change: StockChange) -> tuple[Working, int]:
    working = (change.tour.first if change.takes else change.tour.last).working
    return working, 0 if change.takes else working.run.event_count - 1


def _end(change: StockChange, node: str) -> End:
    working, event = _event_of(change)
    return End(run=working.run.id, node=node, event=event, repetition=working.repetition)


def _moment(events: Events, change: StockChange) -> _Moment:
    working, event = _event_of(change)
    after_s = working.run.shift_s(working.repetition) + change.time_s - working.times[event]
    return _Moment(events.at(_end(change, "")), after_s)
