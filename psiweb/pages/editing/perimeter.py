"""What a choice of border stations takes in, for the schematic on which it is made."""

from typing import Any

from django.http import HttpResponse, JsonResponse, QueryDict
from django.urls import path

from psiweb.pages.editing.network import drawing_of
from psiweb.pages.frame import Frame, scenario_page
from services.teams.rules import SEE_PLANS, require
from solver.editing.routing import station_labels
from solver.formats.perimeter import PERIMETER_LISTS, choose_perimeter, listed_stations
from solver.model.errors import BadInputError
from solver.model.scenario import Scenario


@scenario_page
def perimeter(frame: Frame) -> HttpResponse:
    require(frame.user, SEE_PLANS, frame.scenario.team)
    return perimeter_answer(frame.draft.scenario, frame.request.GET)


def perimeter_answer(network: Scenario, query: QueryDict) -> JsonResponse:
    """For static/js/network/perimeter.js. `named` holds the ids in each of the lists that can be read."""
    answer: dict[str, Any] = {"drawing": drawing_of(network), "labels": station_labels(network), "named": {}}
    lists = {name: query.getlist(name) for name in PERIMETER_LISTS}
    try:
        for name, texts in lists.items():
            answer["named"][name] = listed_stations(network, texts, name)
        if any(answer["named"].values()):
            answer["inside"] = sorted(choose_perimeter(network, **lists).stations)
    except BadInputError as error:
        answer["fault"] = error.faults[0].cause
    return JsonResponse(answer)


urlpatterns = [path("scenarios/<int:pk>/network/perimeter/", perimeter, name="perimeter")]
