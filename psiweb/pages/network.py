"""A scenario's network: a schematic beside tables, and its thumbnail."""

from collections import Counter
from typing import Any

from django.http import HttpResponse
from django.urls import path

from psiweb.pages.frame import Frame, scenario_page
from services.errors import NotFoundError
from solver.names import section_name
from solver.plots.pens import pen_of
from solver.plots.schematic import Schematic, schematic_of
from solver.scenario import Scenario, Section

TABLES = ("stations", "sections", "closures")


@scenario_page
def network(frame: Frame) -> HttpResponse:
    if (offer := frame.offer) is None:
        return frame.render("scenarios/unpublished.html")
    schematic, table = schematic_of(offer), frame.request.GET.get("table")
    degrees = Counter(node for section in offer.sections.values() for node in (section.a, section.b))
    closed = {closure.section for closure in offer.closures}
    stations: list[dict[str, Any]] = [
        {"node": node, "spot": schematic.spots[node.id], "degree": degrees[node.id], "row": row}
        for row, node in enumerate(offer.nodes.values(), 1)
    ]
    context = {
        "table": table if table in TABLES else TABLES[0],
        "tabs": dict(zip(TABLES, map(len, (offer.nodes, offer.sections, offer.closures)), strict=True)),
        "schematic": schematic,
        "stations": stations,
        # Names are placed in this order for as long as there is room: junctions, then ends, then the rest.
        "marks": sorted(stations, key=lambda station: (station["degree"] == 2, -station["degree"])),
        "sections": [_track(offer, schematic, s) | {"closed": s.id in closed} for s in offer.sections.values()],
        "closures": [(closure, section_name(offer, closure.section)) for closure in offer.closures],
    }
    return frame.render("scenarios/network.html", context)


@scenario_page
def thumbnail(frame: Frame) -> HttpResponse:
    """The network, with each section in the colour of the run that has most trains on it."""
    if (offer := frame.offer) is None:
        raise NotFoundError("Nothing is published.")
    schematic = schematic_of(offer)
    busiest_last = sorted(offer.runs.values(), key=lambda run: len(run.repetitions))
    colors = {stop.section: color for run in busiest_last for color in [pen_of(run).color] for stop in run.stops}
    sections = [_track(offer, schematic, s) | {"color": colors.get(s.id)} for s in offer.sections.values()]
    response = frame.render("scenarios/thumbnail.svg", {"schematic": schematic, "sections": sections})
    response["Content-Type"] = "image/svg+xml"
    return response


def _track(offer: Scenario, schematic: Schematic, section: Section) -> dict[str, Any]:
    ends = {"a": schematic.spots[section.a], "b": schematic.spots[section.b]}
    return {"section": section, "name": section_name(offer, section.id), **ends}


urlpatterns = [
    path("scenarios/<int:pk>/network/", network, name="network"),
    path("scenarios/<int:pk>/thumbnail.svg", thumbnail, name="thumbnail"),
]
