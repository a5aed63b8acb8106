"""The time-distance diagram: its page, and the figure that the browser fetches."""

from typing import Any

from django.http import HttpResponse, JsonResponse
from django.urls import path, reverse
from django.views.decorators.gzip import gzip_page

from psiweb.pages.frame import Frame, scenario_page
from psiweb.pages.results.corridors import chosen_corridor, corridor_panel, corridor_query, remembering
from psiweb.pages.results.drawn_times import digest, earlier_drawn, shows_draft, solved_times, working_times
from services.errors import NotFoundError, WrongStateError
from services.scenarios.parsing import parsed_version
from services.teams.rules import SEE_PLANS, require
from solver.editing import typed
from solver.editing.keys import read_all
from solver.model.clock import LAST_S
from solver.model.rollout import roll_out
from solver.model.runs import Range
from solver.plots.corridor import corridor_of_run, default_corridors, runs_on
from solver.plots.diagram import diagram_of
from solver.plots.figure import diagram_figure
from solver.plots.layers import clash_marks, dropped_traces, earlier_traces, handles
from solver.text.message import for_reader, phrase


@scenario_page
def diagram(frame: Frame) -> HttpResponse:
    return frame.render("scenarios/diagram.html", diagram_panel(frame, draft=shows_draft(frame)))


@scenario_page
def figure(frame: Frame) -> HttpResponse:
    """With `draft`, of the working copy, and with what it takes to move its trains."""
    query = frame.request.GET
    is_draft, swapped = "draft" in query and shows_draft(frame), query.get("axes") == "swapped"
    drawn = working_times(frame) if is_draft else solved_times(frame)
    if drawn is None or not drawn.scenario.runs:
        raise WrongStateError(phrase("There is no timetable to draw."))
    scenario = drawn.scenario
    corridor = chosen_corridor(scenario, query) or default_corridors(scenario)[0]
    present = scenario.only(runs_on(scenario, corridor))
    picture = diagram_of(scenario, roll_out(present, drawn.times), corridor, frame.day)
    earlier = earlier_drawn(frame, drawn if is_draft else None, even_if_solved="earlier" in query)
    beneath = earlier_traces(picture, earlier, swapped=swapped) if earlier else []
    if frame.plans and frame.shown and frame.view and frame.view.dropped:
        asked = frame.draft.scenario if is_draft else parsed_version(frame.shown.version)
        beneath += dropped_traces(picture, asked, asked.runs.keys() - scenario.runs.keys(), swapped=swapped)
    plotted = diagram_figure(picture, swapped=swapped, beneath=beneath)
    if is_draft:
        plotted["layout"]["meta"] |= {
            "revision": frame.scenario.revision,
            "runs": handles(drawn, present.runs),
            "clashes": for_reader(clash_marks(drawn.clashes(), corridor, drawn.scenario, frame.day)),
        }
    return JsonResponse(plotted, json_dumps_params={"separators": (",", ":")})


@scenario_page
def trial(frame: Frame) -> HttpResponse:
    """The clashes that a run, or one `repetition`, would have between `start` and `end` if moved `by` seconds."""
    require(frame.user, SEE_PLANS, frame.scenario.team)
    query, drawn = frame.request.GET, working_times(frame)
    names = ("by", "repetition", "start", "end")
    given = read_all({name: query.get(name) for name in names}, dict.fromkeys(names, typed.whole))
    if (run := query.get("run", "")) not in drawn.scenario.runs:
        raise NotFoundError(phrase("There is no such run."))
    window = Range(given["start"] or 0, given["end"] or LAST_S)
    clashes = drawn.clashes_if_moved(run, given["repetition"], given["by"] or 0, window)
    corridor = chosen_corridor(drawn.scenario, query) or corridor_of_run(drawn.scenario, run)
    return JsonResponse(for_reader(clash_marks(clashes, corridor, drawn.scenario, frame.day)))


def diagram_panel(frame: Frame, *, draft: bool = False) -> dict[str, Any]:
    """The context of components/diagram.html: for the timetable on show, or for the working copy's `draft`."""
    view = frame.view
    scenario = frame.offer if draft else view and view.scenario
    if not (scenario and scenario.runs):
        return {}
    # What the figure is drawn from is part of its address, so the browser can tell when to fetch it again.
    shown = frame.shown.pk if frame.shown else 0
    source: dict[str, Any] = {"draft": frame.scenario.revision, "shown": shown} if draft else {"solve": shown}
    source |= {"revision": view.revision if view else 0, "day": frame.day}
    if frame.shown and view and view.is_amended:
        source["amended"] = frame.shown.revision
    query = corridor_query(frame, scenario)
    panel = corridor_panel(scenario, query, reverse("pages:figure", args=[frame.scenario.pk], query=source))
    ways = {run.way: run.id for run in reversed(list(scenario.runs.values()))}
    key = digest(sorted(ways.items()), [node.name for node in panel["nodes"]], scenario.corridors)
    return panel | remembering(frame, query) | {"is_draft": draft, "toolbar_key": key}


urlpatterns = [
    path("scenarios/<int:pk>/diagram/", diagram, name="diagram"),
    path("scenarios/<int:pk>/diagram/figure/", gzip_page(figure), name="figure"),
    path("scenarios/<int:pk>/diagram/trial/", trial, name="trial"),
]
