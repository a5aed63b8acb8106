"""Which runs take passengers, where these get on and off, and what a scenario knows of them."""

import re
from collections import Counter
from collections.abc import Collection
from dataclasses import replace

from solver.model.demand import Demand
from solver.model.runs import Run
from solver.model.scenario import Scenario

_FREIGHT = re.compile(r"^(g|gex)$|freight|cargo|goods|güter|\b(fret|merci)\b", re.IGNORECASE)


def is_freight_category(category: str | None) -> bool:
    return bool(_FREIGHT.search((category or "").strip()))


def takes_passengers(category: str | None, stated: bool | None = None) -> bool:
    """What a run's `passengers` says, or else the default of its category."""
    return not is_freight_category(category) if stated is None else stated


def carries_passengers(run: Run) -> bool:
    return takes_passengers(run.category, run.passengers)


def passenger_stops(run: Run) -> list[int]:
    """The positions of those stops. A run without passengers has none, though it stops at its two ends."""
    if not carries_passengers(run):
        return []
    return [index for index, stop in enumerate(run.stops) if stop.boarding]


def passenger_stations(scenario: Scenario) -> set[str]:
    return {run.stops[index].node for run in scenario.runs.values() for index in passenger_stops(run)}


def passed_ends(run: Run, stations: Collection[str]) -> list[int]:
    """The ends at which it passes one of the stations with passengers aboard, as at the border of a study."""
    ends = (0, len(run.stops) - 1) if carries_passengers(run) else ()
    return [end for end in ends if not run.stops[end].boarding and run.stops[end].node in stations]


def has_flows(scenario: Scenario) -> bool:
    return bool(scenario.demand and scenario.demand.flows)


def demand_basis(scenario: Scenario) -> object:
    """Equal for two scenarios with the same demand, or with the same weights for an estimate."""
    nodes = () if has_flows(scenario) else scenario.nodes.values()
    demand = scenario.demand or Demand()
    weights = {node.id: node.weight for node in nodes if node.weight is not None}
    return replace(demand, flows=()), Counter(demand.flows), weights


def without_demand(scenario: Scenario) -> Scenario:
    """And without the stations' weights, which may be counts too."""
    weighed = {node.id: replace(node, weight=None) for node in scenario.nodes.values() if node.weight is not None}
    if scenario.demand is None and not weighed:
        return scenario
    return replace(scenario, demand=None, nodes={**scenario.nodes, **weighed})
