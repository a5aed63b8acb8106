"""The diagram of a request: its trains among those of others, which have no names."""

from dataclasses import replace
from typing import Any

from django.http import HttpResponse, JsonResponse
from django.urls import reverse

from psiweb.pages.requests.frame import RequestFrame, request_page
from psiweb.pages.results.corridors import chosen_corridor, corridor_panel
from services.errors import WrongStateError
from services.offers.trials import paths_in_the_way
from services.offers.views import on_shared_sections, solved_view
from services.offers.wishes import requested_times
from services.scenarios.parsing import parsed
from solver.model.rollout import roll_out
from solver.model.runs import Range
from solver.model.scenario import Scenario
from solver.model.timetable import Times
from solver.plots.corridor import default_corridors
from solver.plots.diagram import diagram_of
from solver.plots.figure import area_trace, diagram_figure, path_traces
from solver.plots.pens import Pen
from solver.text.message import phrase, said

_REQUESTED, _EARLIER = Pen("#d6409f", 1.2, dashed=True), Pen("#c08a1e", 1.2, dashed=True)
_FREE = "rgba(38, 166, 99, 0.16)"
_LEAD_S, _FIRST_VIEW_S = 1200, 2 * 3600


def diagram_panel(frame: RequestFrame) -> dict[str, Any]:
    if not frame.row.asked.runs:
        return {}
    solved = frame.solved and frame.solve and f"{frame.solve.pk}.{frame.solve.result.revision}"
    drawn = f"{frame.row.revision} {bool(frame.outcome)} {solved or ''}"
    query = {"day": frame.day, "drawn": drawn} | {name: frame.http.GET[name] for name in {"offer"} & {*frame.http.GET}}
    url = reverse("pages:request-figure", args=[frame.row.pk], query=query)
    return corridor_panel(frame.row.asked, frame.http.GET, url) | {"diagram_key": frame.row.revision}


@request_page
def figure(frame: RequestFrame) -> HttpResponse:
    asked, query = frame.row.asked, frame.http.GET
    if not asked.runs:
        raise WrongStateError(phrase("This request has no runs to draw."))
    corridor, swapped = chosen_corridor(asked, query) or default_corridors(asked)[0], query.get("axes") == "swapped"
    requested = requested_times(parsed(frame.row.document))
    scenario, times = _surrounded(frame, requested)
    runs = {
        name: run if name in asked.runs else replace(run, line=said(phrase("Other")))
        for name, run in scenario.runs.items()
    }
    drawn = diagram_of(replace(scenario, runs=runs), roll_out(scenario, times), corridor, frame.day)

    def paths(times: Times) -> Any:
        return diagram_of(asked, roll_out(asked, times), corridor, frame.day).paths

    beneath = []
    if frame.outcome:
        outlines = [
            [(point.position, point.time_s + 60 * low) for point in path.points]
            + [(point.position, point.time_s + 60 * high) for point in reversed(path.points)]
            for path in paths(requested)
            for low, high in (frame.outcome["gaps"].get(path.run) or {"free": ()})["free"]
        ]
        beneath.append(area_trace(outlines, swapped=swapped, layer="gaps", color=_FREE))
    if frame.takes_part and frame.present[1]:
        beneath += path_traces(paths(requested), swapped=swapped, layer="requested", pen=_REQUESTED)
    if frame.earlier:
        earlier = diagram_of(frame.earlier.own, frame.earlier.trains, corridor, frame.day).paths
        beneath += path_traces(earlier, swapped=swapped, layer="earlier", pen=_EARLIER)
    first_s = min((path.points[0].time_s for path in drawn.paths if path.run in asked.runs), default=6 * 3600)
    start_s = max(first_s - _LEAD_S, 0) // 600 * 600
    view = Range(start_s, start_s + _FIRST_VIEW_S)
    return JsonResponse(diagram_figure(drawn, swapped=swapped, view=view, beneath=beneath))


def _surrounded(frame: RequestFrame, requested: Times) -> tuple[Scenario, Times]:
    if frame.solved and frame.solve:
        return solved_view(user=frame.user, request=frame.row, solve=frame.solve)
    if frame.offer:
        return frame.offer.surrounded
    asked = frame.row.asked
    times = {name: requested[name] for name in asked.runs} | {one.run.id: one.present for one in frame.present[1]}
    return on_shared_sections(asked, times, paths_in_the_way(frame.row, asked))
