"""One timetable's day as its passengers make it, and what they gain by another."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any, NamedTuple

from solver.analysis.passengers.common_demand import CommonDemand
from solver.analysis.plan import Plan
from solver.analysis.transfers import NARROWLY_S, Relation
from solver.engine.passengers import routing
from solver.engine.passengers.routing import Change
from solver.model.days import Day
from solver.model.demand import Demand
from solver.model.links import LinkKind
from solver.model.passengers import passenger_stops
from solver.model.runs import stop_of_event
from solver.model.timetable import TrainKey

StationPair = tuple[str, str]


class Travellers(NamedTuple):
    """Sums over some of a day's passengers."""

    passengers: float = 0
    minutes: float = 0
    unserved: float = 0
    """Those who count the demand's limit."""
    changes: float = 0

    @property
    def minutes_each(self) -> float | None:
        return self.minutes / self.passengers if self.passengers else None


class Changers(NamedTuple):
    """Those who change from one line to another at a station, or would like to."""

    passengers: float
    transfer_s: float
    """The mean time from the arrival to the departure."""


@dataclass(frozen=True, kw_only=True)
class PassengerDay:
    """Stations have the ids of the common demand."""

    by_pair: Mapping[StationPair, Travellers]
    loads: Mapping[TrainKey, Sequence[float]]
    """On each leg of each train that carries anybody."""
    changes: Mapping[Relation, Changers]
    missed: Mapping[Relation, Changers]
    """The changes that passengers would choose if they needed a little less time for them."""

    def as_lists(self) -> dict[str, Any]:
        """As JSON can hold it."""
        return {field.name: list(getattr(self, field.name).items()) for field in fields(self)}

    @classmethod
    def from_lists(cls, lists: Mapping[str, Any]) -> "PassengerDay":
        return cls(
            by_pair={(a, b): Travellers(*sums) for (a, b), sums in lists["by_pair"]},
            loads={(run, repetition): tuple(aboard) for (run, repetition), aboard in lists["loads"]},
            changes={Relation(*relation): Changers(*figures) for relation, figures in lists["changes"]},
            missed={Relation(*relation): Changers(*figures) for relation, figures in lists["missed"]},
        )

    @cached_property
    def total(self) -> Travellers:
        return _sum(self.by_pair.values())

    @cached_property
    def by_station(self) -> dict[str, Travellers]:
        """A journey counts half at each of its ends, so the stations add up to the whole."""
        ends = defaultdict(list)
        for pair, travellers in self.by_pair.items():
            for node in pair:
                ends[node].append(travellers)
        return {node: Travellers(*(figure / 2 for figure in _sum(own))) for node, own in ends.items()}

    @property
    def minutes(self) -> float:
        return self.total.minutes

    @property
    def hours(self) -> float:
        return self.total.minutes / 60

    @property
    def passengers(self) -> float:
        return self.total.passengers

    @property
    def unserved(self) -> float:
        return self.total.unserved


class Gains(NamedTuple):
    """Passenger hours saved. A loss is negative."""

    hours: float
    by_station: dict[str, float]
    by_pair: dict[StationPair, float]


def passenger_minutes(plan: Plan, common: CommonDemand, day: Day) -> float:
    return routing.passenger_minutes(plan.scenario, plan.times, day, common.in_ids_of(plan.scenario))


def passenger_day(plan: Plan, common: CommonDemand, day: Day) -> PassengerDay:
    demand, ids = common.in_ids_of(plan.scenario), common.ids_of(plan.scenario)
    routed = routing.assign(plan.scenario, plan.times, day, demand)
    figures = (routed.flow_passengers, routed.flow_minutes, routed.flow_unserved, routed.flow_changes)
    pairs = defaultdict(list)
    for flow, *own in zip(common.demand.flows, *(one.tolist() for one in figures), strict=True):
        if own[0]:
            pairs[flow.origin, flow.destination].append(own)
    return PassengerDay(
        by_pair={pair: _sum(own) for pair, own in pairs.items()},
        loads=dict(routed.loads),
        changes=_by_relation(plan, routed.changes, ids),
        missed=_by_relation(plan, _narrowly_missed(plan, demand, day), ids),
    )


def gains(before: PassengerDay, after: PassengerDay) -> Gains:
    """Both are of one demand, so they have the same stations and pairs."""
    return Gains(
        before.hours - after.hours,
        {node: (was.minutes - after.by_station[node].minutes) / 60 for node, was in before.by_station.items()},
        {pair: (was.minutes - after.by_pair[pair].minutes) / 60 for pair, was in before.by_pair.items()},
    )


def _sum(parts: Iterable[Sequence[float]]) -> Travellers:
    return Travellers(*map(sum, zip(*parts, strict=True)))


def _narrowly_missed(plan: Plan, demand: Demand, day: Day) -> Iterator[Change]:
    """Routes everybody again with shorter transfer times, and looks at who makes use of that."""
    scenario = plan.scenario
    hurried = {
        id_: replace(node, min_transfer_s=max(node.min_transfer_s - NARROWLY_S, 0))
        for id_, node in scenario.nodes.items()
    }
    granted = {
        ((link.source.run, i), stop_of_event(link.source.event), (link.target.run, j), stop_of_event(link.target.event))
        for link in scenario.links_of(LinkKind.CONNECTION)
        for i, j, _ in scenario.occurrences(link)
    }
    for one in routing.assign(replace(scenario, nodes=hurried), plan.times, day, demand).changes:
        is_granted = (one.source, one.source_stop, one.target, one.target_stop) in granted
        if one.transfer_s < scenario.nodes[one.node].min_transfer_s and not is_granted:
            yield one


def _by_relation(plan: Plan, changes: Iterable[Change], ids: Mapping[str, str]) -> dict[Relation, Changers]:
    stops = {run.id: passenger_stops(run) for run in plan.runs}
    found = defaultdict(list)
    for change in changes:
        feeder, onward = (plan.scenario.runs[run] for run, _ in (change.source, change.target))
        last = max((k for k in stops[feeder.id] if k < change.source_stop), default=0)
        next_ = min((k for k in stops[onward.id] if k > change.target_stop), default=-1)
        node, came_from, goes_to = (ids.get(one, one) for one in (change.node, feeder.way[last], onward.way[next_]))
        found[Relation(node, plan.line(feeder), came_from, plan.line(onward), goes_to)].append(change)
    return {
        relation: Changers(passengers, sum(one.passengers * one.transfer_s for one in own) / passengers)
        for relation, own in found.items()
        if (passengers := sum(one.passengers for one in own))
    }
