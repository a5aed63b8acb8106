"""The Demand tab: the passengers' flows, or the station weights from which they are estimated."""

from collections import defaultdict
from typing import Any

from django.core.paginator import Paginator
from django.http import HttpResponse

from psiweb.pages.editing.network import ROWS_ON_A_PAGE
from psiweb.pages.frame import Frame, scenario_page
from services.teams.rules import SEE_PLANS, require
from solver.analysis.passengers import demand_for
from solver.analysis.passengers.estimate import BOARDING_EACH_TRAIN, usual_weights
from solver.analysis.passengers.service import Service
from solver.formats.spreadsheets.words import plain
from solver.model.days import Days
from solver.model.demand import Demand, Flow
from solver.model.passengers import has_flows
from solver.model.runs import Range
from solver.model.scenario import Scenario
from solver.text.words import clock_range

LARGEST_FILE = 2_900_000
"""In Base64 it still fits the body of an operation."""
_BANDS_LISTED = 12


@scenario_page
def demand(frame: Frame) -> HttpResponse:
    require(frame.user, SEE_PLANS, frame.scenario.team)
    scenario, words = frame.draft.scenario, plain(frame.request.GET.get("q", "")).split()
    service, terms = Service().add(scenario, frame.day), scenario.demand or Demand()
    context: dict[str, Any] = {
        "offer": scenario,
        "terms": terms,
        "has_flows": has_flows(scenario),
        "is_estimate": demand_for([scenario], frame.day).is_estimate,
        "usual_hours": clock_range(service.usual_hours),
        "largest_file": LARGEST_FILE,
        "boarding_each_train": BOARDING_EACH_TRAIN,
    }
    if terms.flows:
        rows, bands = _flows(scenario, terms, words), _bands(terms)
        context |= {"bands": bands[:_BANDS_LISTED], "more_bands": len(bands[_BANDS_LISTED:])}
        context["passengers"] = terms.passengers_on(scenario.calendar.weekday(frame.day))
    else:
        weights = _weights(scenario, service)
        rows = [row for row in weights if all(word in plain(f"{row['node'].name} {row['node'].id}") for word in words)]
        context["passengers"] = sum(row["counted"] for row in weights)
    page = Paginator(rows, ROWS_ON_A_PAGE).get_page(frame.request.GET.get("page"))
    shown = [_flow_row(scenario, flow) for flow in page] if terms.flows else list(page)
    return frame.render("scenarios/demand.html", context | {"page": page, "rows": shown})


def _flows(scenario: Scenario, terms: Demand, words: list[str]) -> list[Any]:
    """By name, so that no row moves when its figure is changed. Flows of one pair, time band and days are one row."""
    names = {node.id: plain(f"{node.name} {node.id}") for node in scenario.nodes.values()}
    sums = defaultdict[tuple[str, str, Range, Days], float](float)
    for flow in terms.flows:
        if all(word in names[flow.origin] or word in names[flow.destination] for word in words):
            sums[flow.origin, flow.destination, flow.between, flow.days] += flow.passengers
    in_order = sorted(sums, key=lambda key: (names[key[0]], names[key[1]], key[2]))
    return [Flow(a, b, sums[a, b, between, days], between, days) for a, b, between, days in in_order]


def _flow_row(scenario: Scenario, flow: Flow) -> dict[str, Any]:
    between, days = clock_range(flow.between), ",".join(flow.days.written())
    return {
        "flow": flow,
        "origin": scenario.nodes[flow.origin].name,
        "destination": scenario.nodes[flow.destination].name,
        "between": between,
        "days": days,
        "passengers": f"{flow.passengers:.10g}",
        "key": repr((flow.origin, flow.destination, between, days)).encode().hex(),
    }


def _bands(terms: Demand) -> list[tuple[Range, Days, float]]:
    sums = defaultdict[tuple[Range, Days], float](float)
    for flow in terms.flows:
        sums[flow.between, flow.days] += flow.passengers
    return [(*band, sums[band]) for band in sorted(sums, key=lambda band: (band[1].written(), band[0]))]


def _weights(scenario: Scenario, service: Service) -> list[dict[str, Any]]:
    """Of the stations that are served on the day, or have a weight."""
    usual = usual_weights(service)
    return [
        {
            "node": node,
            "trains": service.calls[node.id],
            "usual": usual.get(node.id, 0),
            "own": "" if node.weight is None else f"{node.weight:.10g}",
            "counted": (usual[node.id] if node.weight is None else node.weight) if node.id in usual else 0,
            "key": node.id.encode(errors="replace").hex(),
        }
        for node in sorted(scenario.nodes.values(), key=lambda node: plain(node.name))
        if node.id in usual or node.weight is not None
    ]
