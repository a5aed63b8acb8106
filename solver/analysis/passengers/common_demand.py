"""The one demand that prices several timetables. With each one's own, fewer passengers would pass for a gain."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from solver.analysis.passengers.estimate import estimated_flows
from solver.analysis.passengers.same_stations import other_ids
from solver.analysis.passengers.service import Service
from solver.model.days import Day
from solver.model.demand import Demand
from solver.model.passengers import has_flows
from solver.model.scenario import Scenario
from solver.text import demand as words
from solver.text.message import Message


@dataclass(frozen=True, eq=False)
class CommonDemand:
    """That of `source`, or without flows there an estimate from its weights. Stations have the last scenario's ids."""

    source: Scenario
    scenarios: Sequence[Scenario]
    day: Day
    owner: str
    """What to call the source."""

    @property
    def is_estimate(self) -> bool:
        return not has_flows(self.source) or self.terms.estimated

    @property
    def terms(self) -> Demand:
        """How the passengers weigh their journeys. To read that, nothing needs to be estimated."""
        return self.source.demand or Demand()

    @property
    def caption(self) -> Message:
        captions = words.ESTIMATED_BY if self.is_estimate else words.COUNTED_BY
        return captions(count=len(self.scenarios), owner=self.owner)

    @cached_property
    def demand(self) -> Demand:
        ids = self.ids_of(self.source)
        if has_flows(self.source):
            return _with_ids(self.terms, ids)
        service = Service()
        for scenario in self.scenarios:
            service.add(scenario, self.day, self.ids_of(scenario))
        weights = {ids.get(node.id, node.id): node.weight for node in self.source.nodes.values()}
        return replace(self.terms, flows=estimated_flows(service, weights), estimated=True)

    @cached_property
    def names(self) -> dict[str, str]:
        return {node.id: node.name for one in (self.source, *self.scenarios) for node in one.nodes.values()}

    def ids_of(self, scenario: Scenario) -> dict[str, str]:
        """From its own id to the common one, for each station where they differ."""
        return other_ids(scenario, self.scenarios[-1])

    def in_ids_of(self, scenario: Scenario) -> Demand:
        return _with_ids(self.demand, {common: own for own, common in self.ids_of(scenario).items()})


def demand_for(scenarios: Sequence[Scenario], day: Day) -> CommonDemand:
    """That of the last one that has flows; else an estimate for all the trains that any of them has on that day."""
    source = next(filter(has_flows, reversed(scenarios)), scenarios[-1])
    return CommonDemand(source, scenarios, day, source.name)


def with_demand(scenario: Scenario, day: Day) -> Scenario:
    """With an estimate, unless it has flows."""
    return replace(scenario, demand=demand_for([scenario], day).demand)


def _with_ids(demand: Demand, ids: Mapping[str, str]) -> Demand:
    if not ids:
        return demand
    flows = (
        replace(flow, origin=ids.get(flow.origin, flow.origin), destination=ids.get(flow.destination, flow.destination))
        for flow in demand.flows
    )
    return replace(demand, flows=tuple(flows))
