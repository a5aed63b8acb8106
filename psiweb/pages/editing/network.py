"""A scenario's network: a schematic beside tables, and its thumbnail."""

from collections import Counter
from collections.abc import Iterable
from typing import Any

from django.core.paginator import Paginator
from django.http import HttpResponse
from django.urls import path

from psiweb.pages.editing.stretch import stretch_choices
from psiweb.pages.frame import Frame, scenario_page
from psiweb.pages.results.drawn_times import digest
from psiweb.pages.search.matching import folded
from services.errors import NotFoundError
from services.imports.checking import inferred_ids
from solver.editing.editor import NOUNS
from solver.editing.routing import station_labels
from solver.formats.archive import UPLOAD_BYTES
from solver.model.network import Closure, Node, Section
from solver.model.scenario import Scenario
from solver.plots.pens import pen_of
from solver.plots.schematic import schematic_of, spots_of
from solver.text.message import phrase
from solver.text.names import section_name

TABLES = {"nodes": phrase("Stations"), "sections": phrase("Sections"), "closures": phrase("Closures")}
_ADD = {"nodes": phrase("Add a station"), "sections": phrase("Add a section"), "closures": phrase("Add a closure")}
ROWS_ON_A_PAGE = 40
"""Every cell is a field, and each edit draws the page again."""


@scenario_page
def network(frame: Frame) -> HttpResponse:
    if (offer := frame.offer) is None:
        return frame.render("scenarios/unpublished.html")
    query = frame.request.GET
    kind = asked if (asked := query.get("table", "")) in TABLES else "nodes"
    rows = {
        "nodes": _rows(offer.nodes.values(), (node.name for node in offer.nodes.values())),
        "sections": _rows(offer.sections.values(), (section_name(offer, name) for name in offer.sections)),
        "closures": _rows(offer.closures, (section_name(offer, closure.section) for closure in offer.closures)),
    }
    words = folded(query.get("q", "")).split()
    found = [row for row in rows[kind] if all(w in folded(f"{row['name']} {row['element'].id}") for w in words)]
    chosen = next((row for row in rows[kind] if row["element"].id == query.get("chosen")), None)
    its_page = found.index(chosen) // ROWS_ON_A_PAGE + 1 if chosen in found else 1
    drawing = drawing_of(offer)
    context: dict[str, Any] = {
        "kind": kind,
        "title": TABLES[kind],
        "add_label": _ADD[kind],
        "noun": NOUNS[kind],
        "tabs": [(name, label, len(rows[name])) for name, label in TABLES.items()],
        "page": Paginator(found, ROWS_ON_A_PAGE).get_page(query.get("page") or its_page),
        "chosen": chosen,
        "inferred": inferred_ids(frame.draft.document, kind) if frame.plans else (),
        "drawing": drawing,
        "largest_upload": UPLOAD_BYTES,
        "drawing_key": digest(drawing),
        "last_node": next(reversed(station_labels(offer).values()), ""),
        "last_section": next(reversed(list(offer.sections.values())), None),
    }
    return frame.render("scenarios/network.html", context)


@scenario_page
def thumbnail(frame: Frame) -> HttpResponse:
    """The network, with each section in the colour of the run that has most trains on it."""
    if (offer := frame.offer) is None:
        raise NotFoundError(phrase("Nothing is published."))
    schematic = schematic_of(offer)
    busiest_last = sorted(offer.runs.values(), key=lambda run: len(run.repetitions))
    colors = {stop.section: color for run in busiest_last for color in [pen_of(run).color] for stop in run.stops}
    sections = [
        {
            "section": section,
            "a": schematic.spots[section.a],
            "b": schematic.spots[section.b],
            "color": colors.get(name),
        }
        for name, section in offer.sections.items()
    ]
    response = frame.render("scenarios/thumbnail.svg", {"schematic": schematic, "sections": sections})
    response["Content-Type"] = "image/svg+xml"
    return response


def _rows(elements: Iterable[Node | Section | Closure], names: Iterable[str]) -> list[dict[str, Any]]:
    """Sections between the same stations are told apart by their ids."""
    uses = Counter(names := list(names))
    return [
        {"element": element, "name": name, "has_twin": uses[name] > 1, "key": element.id.encode(errors="replace").hex()}
        for element, name in zip(elements, names, strict=True)
    ]


def drawing_of(offer: Scenario) -> dict[str, Any]:
    """For static/js/network/schematic.js."""
    spots, closed = spots_of(offer), {closure.section for closure in offer.closures}
    return {
        "nodes": [
            {"id": name, "name": node.name, "x": spots[name][0], "y": spots[name][1], "passing": node.passing}
            for name, node in offer.nodes.items()
        ],
        "sections": [
            {"id": name, "a": section.a, "b": section.b, "tracks": section.tracks, "closed": name in closed}
            for name, section in offer.sections.items()
        ],
    }


urlpatterns = [
    path("scenarios/<int:pk>/network/", network, name="network"),
    path("scenarios/<int:pk>/network/stretch/", stretch_choices, name="stretch-choices"),
    path("scenarios/<int:pk>/thumbnail.svg", thumbnail, name="thumbnail"),
]
