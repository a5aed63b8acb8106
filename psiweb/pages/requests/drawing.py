"""The diagram of a request: its trains among those of others, which have no names."""

from dataclasses import replace
from typing import Any

from django.http import HttpResponse, JsonResponse
from django.urls import reverse

from psiweb.pages.requests.sheet import Sheet, request_page
from psiweb.pages.results.diagram import chosen_corridor, corridor_panel
from services.errors import WrongStateError
from services.offers.trials import paths_in_the_way
from services.offers.views import on_shared_sections, solved_view
from services.offers.wishes import requested_times
from services.scenarios.parsing import parsed
from solver.model.rollout import roll_out
from solver.model.scenario import Range, Scenario
from solver.model.timetable import Times
from solver.plots.corridor import default_corridors
from solver.plots.diagram import diagram_of
from solver.plots.figure import area_trace, diagram_figure, path_traces
from solver.plots.pens import Pen

_REQUESTED, _EARLIER = Pen("#d6409f", 1.2, dashed=True), Pen("#c08a1e", 1.2, dashed=True)
_FREE = "rgba(38, 166, 99, 0.16)"
_LEAD_S, _FIRST_VIEW_S = 1200, 2 * 3600


def diagram_panel(sheet: Sheet) -> dict[str, Any]:
    if not sheet.row.asked.runs:
        return {}
    solved = sheet.solved and sheet.solve and f"{sheet.solve.pk}.{sheet.solve.result.revision}"
    drawn = f"{sheet.row.revision} {bool(sheet.outcome)} {solved or ''}"
    query = {"day": sheet.day, "drawn": drawn} | {name: sheet.http.GET[name] for name in {"offer"} & {*sheet.http.GET}}
    url = reverse("pages:request-figure", args=[sheet.row.pk], query=query)
    return corridor_panel(sheet.row.asked, sheet.http.GET, url) | {"diagram_key": sheet.row.revision}


@request_page
def figure(sheet: Sheet) -> HttpResponse:
    asked, query = sheet.row.asked, sheet.http.GET
    if not asked.runs:
        raise WrongStateError("This request has no runs to draw.")
    corridor, swapped = chosen_corridor(asked, query) or default_corridors(asked)[0], query.get("axes") == "swapped"
    requested = requested_times(parsed(sheet.row.document))
    scenario, times = _surrounded(sheet, requested)
    runs = {name: run if name in asked.runs else replace(run, line="Other") for name, run in scenario.runs.items()}
    drawn = diagram_of(replace(scenario, runs=runs), roll_out(scenario, times), corridor, sheet.day)

    def paths(times: Times) -> Any:
        return diagram_of(asked, roll_out(asked, times), corridor, sheet.day).paths

    beneath = []
    if sheet.outcome:
        outlines = [
            [(point.position, point.time_s + 60 * low) for point in path.points]
            + [(point.position, point.time_s + 60 * high) for point in reversed(path.points)]
            for path in paths(requested)
            for low, high in (sheet.outcome["gaps"].get(path.run) or {"free": ()})["free"]
        ]
        beneath.append(area_trace(outlines, swapped=swapped, layer="gaps", color=_FREE))
    if sheet.takes_part and sheet.present[1]:
        beneath += path_traces(paths(requested), swapped=swapped, layer="requested", pen=_REQUESTED)
    if sheet.earlier:
        earlier = diagram_of(sheet.earlier.own, sheet.earlier.trains, corridor, sheet.day).paths
        beneath += path_traces(earlier, swapped=swapped, layer="earlier", pen=_EARLIER)
    first_s = min((path.points[0].time_s for path in drawn.paths if path.run in asked.runs), default=6 * 3600)
    start_s = max(first_s - _LEAD_S, 0) // 600 * 600
    view = Range(start_s, start_s + _FIRST_VIEW_S)
    return JsonResponse(diagram_figure(drawn, swapped=swapped, view=view, beneath=beneath))


def _surrounded(sheet: Sheet, requested: Times) -> tuple[Scenario, Times]:
    if sheet.solved and sheet.solve:
        return solved_view(user=sheet.user, request=sheet.row, solve=sheet.solve)
    if sheet.offer:
        return sheet.offer.surrounded
    asked = sheet.row.asked
    times = {name: requested[name] for name in asked.runs} | {one.run.id: one.present for one in sheet.present[1]}
    return on_shared_sections(asked, times, paths_in_the_way(sheet.row, asked))
