"""Which corridor a page draws: the one in its address, else the user's last choice, else the first on offer."""

from typing import Any

from django.http import HttpResponse, QueryDict
from django.urls import path, reverse
from django.views.decorators.http import require_POST

from psiweb.pages.frame import Frame, scenario_page
from services.scenarios.corridors import last_corridor, remember_corridor
from solver.model.errors import BadInputError
from solver.model.scenario import Scenario
from solver.plots.corridor import Corridor, corridor_named, corridor_of_run, corridor_through, default_corridors
from solver.text.message import phrase

WAYPOINTS = (phrase("From"), phrase("Via"), phrase("To"))


@scenario_page
def remember(frame: Frame) -> HttpResponse:
    """Takes `corridor` or `via`, as in an address."""
    query = frame.request.GET
    remember_corridor(user=frame.user, scenario=frame.scenario, key=query.get("corridor", ""), via=query.getlist("via"))
    return HttpResponse(status=204)


def chosen_corridor(scenario: Scenario, query: QueryDict) -> Corridor | None:
    """By `via` stations, by the saved corridor or the run named in `corridor`, or by the way of the selected `run`."""
    if stations := list(filter(None, query.getlist("via"))):
        return corridor_through(scenario, stations)
    run = query.get("run", "")
    named = corridor_named(scenario, query.get("corridor", ""))
    return named or (corridor_of_run(scenario, run) if run in scenario.runs else None)


def corridor_query(frame: Frame, scenario: Scenario) -> QueryDict:
    """The page's own; or, if that chooses no corridor, one with the user's last choice while it can be drawn."""
    query = frame.request.GET
    if getattr(frame.request, "is_shared", False) or any(query.get(name) for name in ("via", "corridor", "run")):
        return query
    if (last := last_corridor(user=frame.user, scenario=frame.scenario)) is None:
        return query
    recalled = query.copy()
    recalled["corridor"] = last.key
    recalled.setlist("via", last.via)
    try:
        return recalled if chosen_corridor(scenario, recalled) else query
    except BadInputError:
        return query


def corridor_choices(scenario: Scenario, query: QueryDict) -> tuple[Corridor, list[tuple[Corridor, str]], str]:
    """The corridor to draw, all on offer with their labels, and why the one asked for cannot be drawn, if so."""
    corridors, fault = default_corridors(scenario), ""
    try:
        chosen = chosen_corridor(scenario, query) or corridors[0]
    except BadInputError as error:
        chosen, fault = corridors[0], error.faults[0].cause
    if same := [one for one in corridors if one.legs == chosen.legs and chosen.saved in (None, one.saved)]:
        chosen = same[0]
    else:
        corridors.insert(sum(bool(one.saved) for one in corridors), chosen)
    return chosen, [(corridor, _label(corridor, corridors)) for corridor in corridors], fault


def corridor_panel(scenario: Scenario, query: QueryDict, figure_url: str) -> dict[str, Any]:
    """For a figure of something else than the timetable on show, add a `diagram_key` that changes with it."""
    chosen, corridors, fault = corridor_choices(scenario, query)
    waypoints = (chosen.stations[0].node, None, chosen.stations[-1].node)
    return {
        "figure_url": figure_url,
        "corridor": chosen,
        "corridors": corridors,
        "corridor_fault": fault,
        "waypoints": list(zip(WAYPOINTS, waypoints, strict=True)),
        "nodes": sorted(scenario.nodes.values(), key=lambda node: node.name.casefold()),
    }


def remembering(frame: Frame, query: QueryDict) -> dict[str, Any]:
    """For scenarios/corridor_select.html, on a page whose choice is remembered. `query` is from `corridor_query`."""
    url = reverse("pages:remember-corridor", args=[frame.scenario.pk])
    return {"remember_url": url, "is_recalled": query is not frame.request.GET}


def _label(corridor: Corridor, corridors: list[Corridor]) -> str:
    """Two ways between the same ends are told apart by a station that only one of them has."""
    twins = [other for other in corridors if other is not corridor and other.name == corridor.name]
    elsewhere = {station.node for twin in twins for station in twin.stations}
    own = [station.name for station in corridor.stations if station.node not in elsewhere]
    return (
        phrase("{corridor} via {station}", corridor=corridor.name, station=own[len(own) // 2])
        if twins and own and not corridor.saved
        else corridor.name
    )


urlpatterns = [path("scenarios/<int:pk>/corridor/", require_POST(remember), name="remember-corridor")]
