"""The time-distance diagram: its page, and the figure that the browser fetches."""

import json
from typing import Any

from django.http import HttpResponse, JsonResponse, QueryDict
from django.urls import path, reverse
from django.views.decorators.gzip import gzip_page

from psiweb.pages.frame import Frame, scenario_page
from services.errors import WrongStateError
from solver.errors import BadInputError
from solver.plots.corridor import Corridor, corridor_of_run, corridor_through, default_corridors, runs_on
from solver.plots.diagram import diagram_of
from solver.plots.figure import diagram_figure
from solver.rollout import roll_out
from solver.scenario import Scenario

WAYPOINTS = ("From", "Via", "To")


@scenario_page
def diagram(frame: Frame) -> HttpResponse:
    return frame.render("scenarios/diagram.html", diagram_panel(frame))


@scenario_page
def figure(frame: Frame) -> HttpResponse:
    view, query = frame.view, frame.request.GET
    if view is None or not view.scenario.runs:
        raise WrongStateError("There is no timetable to draw.")
    corridor = chosen_corridor(view.scenario, query) or default_corridors(view.scenario)[0]
    trains = roll_out(view.scenario.only(runs_on(view.scenario, corridor)), view.require_times())
    drawn = diagram_of(view.scenario, trains, corridor, frame.day)
    compact = {"separators": (",", ":")}
    return JsonResponse(diagram_figure(drawn, swapped=query.get("axes") == "swapped"), json_dumps_params=compact)


def chosen_corridor(scenario: Scenario, query: QueryDict) -> Corridor | None:
    """By `via` stations, by the way of the run named in `corridor`, or by that of the selected `run`."""
    if stations := query.getlist("via"):
        return corridor_through(scenario, stations)
    run = next((query[name] for name in ("corridor", "run") if query.get(name) in scenario.runs), None)
    return None if run is None else corridor_of_run(scenario, str(run))


def corridor_choices(scenario: Scenario, query: QueryDict) -> tuple[Corridor, list[tuple[Corridor, str]], str]:
    """The corridor to draw, all on offer with their labels, and why the one asked for cannot be drawn, if so."""
    corridors, fault = default_corridors(scenario), ""
    try:
        chosen = chosen_corridor(scenario, query) or corridors[0]
    except BadInputError as error:
        chosen, fault = corridors[0], error.faults[0].cause
    if same := [corridor for corridor in corridors if corridor.legs == chosen.legs]:
        chosen = same[0]
    else:
        corridors.insert(0, chosen)
    return chosen, [(corridor, _label(corridor, corridors)) for corridor in corridors], fault


def diagram_panel(frame: Frame) -> dict[str, Any]:
    """The context of components/diagram.html."""
    if frame.shown is None or frame.view is None or not frame.view.scenario.runs:
        return {}
    source = {"solve": frame.shown.pk, "revision": frame.view.revision, "day": frame.day}
    figure_url = reverse("pages:figure", args=[frame.scenario.pk], query=source)
    return corridor_panel(frame.view.scenario, frame.request.GET, figure_url)


def corridor_panel(scenario: Scenario, query: QueryDict, figure_url: str) -> dict[str, Any]:
    """For a figure of something else than the timetable on show, add a `diagram_key` that changes with it."""
    chosen, corridors, fault = corridor_choices(scenario, query)
    waypoints = (chosen.stations[0].node, None, chosen.stations[-1].node)
    return {
        "figure_url": figure_url,
        "corridor": chosen,
        "corridors": corridors,
        "corridor_fault": fault,
        "via": json.dumps(query.getlist("via")),
        "waypoints": list(zip(WAYPOINTS, waypoints, strict=True)),
        "nodes": sorted(scenario.nodes.values(), key=lambda node: node.name.casefold()),
    }


def _label(corridor: Corridor, corridors: list[Corridor]) -> str:
    """Two ways between the same ends are told apart by a station that only one of them has."""
    twins = [other for other in corridors if other is not corridor and other.name == corridor.name]
    elsewhere = {station.node for twin in twins for station in twin.stations}
    own = [station.name for station in corridor.stations if station.node not in elsewhere]
    return f"{corridor.name} via {own[len(own) // 2]}" if twins and own else corridor.name


urlpatterns = [
    path("scenarios/<int:pk>/diagram/", diagram, name="diagram"),
    path("scenarios/<int:pk>/diagram/figure/", gzip_page(figure), name="figure"),
]
