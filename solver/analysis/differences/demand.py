"""The passengers' demand. It may have tens of thousands of flows, so only the largest changes are told singly."""

from collections import defaultdict
from collections.abc import Iterator
from heapq import nlargest

from solver.analysis.differences.difference import Detail, Difference, Verb, describe, unlike
from solver.model.days import Days
from solver.model.demand import Demand
from solver.model.runs import Range
from solver.model.scenario import Scenario
from solver.schema.demand import DEMAND
from solver.text import differences as words
from solver.text import passengers as told
from solver.text.message import phrase

_TOLD_SINGLY = 5

_FlowKey = tuple[str, str, Range, Days]


def demand_differences(before: Scenario, after: Scenario) -> Iterator[Difference]:
    old, new = before.demand, after.demand
    if old and new:
        details = (*unlike(describe(DEMAND, old), describe(DEMAND, new)), *_flow_details(before, after, old, new))
        if details:
            yield Difference(kind="demand", id="", verb=Verb.CHANGED, subject=words.DEMAND(), details=details)
    elif only := old or new:
        verb = Verb.REMOVED if old else Verb.ADDED
        yield Difference(kind="demand", id="", verb=verb, subject=words.DEMAND(), summary=_size(only))


def _flow_details(before: Scenario, after: Scenario, old: Demand, new: Demand) -> Iterator[Detail]:
    if old.flows == new.flows:
        return
    names = {node.id: node.name for side in (before, after) for node in side.nodes.values()}
    was, now = _by_key(old), _by_key(new)
    changed = [key for key in was | now if round(was.get(key, 0) - now.get(key, 0), 6)]
    if len(changed) > _TOLD_SINGLY:
        yield Detail(told.FLOWS_CHANGED(count=len(changed)), _size(old), _size(new))
    for key in nlargest(_TOLD_SINGLY, changed, key=lambda key: abs(was.get(key, 0) - now.get(key, 0))):
        origin, destination, between, days = key
        label = (told.FLOW if days.is_every_day else told.FLOW_ON_DAYS).filled_from(
            origin=names[origin], destination=names[destination], between=between, days=days
        )
        yield Detail(
            label, *(phrase("{passengers:decimal}", passengers=round(side.get(key, 0), 6)) for side in (was, now))
        )


def _by_key(demand: Demand) -> dict[_FlowKey, float]:
    passengers: dict[_FlowKey, float] = defaultdict(float)
    for flow in demand.flows:
        passengers[flow.origin, flow.destination, flow.between, flow.days] += flow.passengers
    return dict(passengers)


def _size(demand: Demand) -> str:
    size = told.ESTIMATED_SIZE if demand.estimated else told.SIZE
    return size(passengers=round(demand.passengers), count=len(demand.flows))
