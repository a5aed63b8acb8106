"""On the Result page: the trains that gave way, and the question how many more paths fit."""

from collections import defaultdict
from typing import Any, NamedTuple

from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import path, reverse
from django.views.decorators.http import require_POST

from psiweb.pages.forms import refusals_as_toasts
from psiweb.pages.frame import Frame, scenario_page
from services.scenarios.parsing import parsed_version
from services.solves.models import Solve
from services.solves.spare_paths import count_spare_paths
from solver.model.clock import LAST_S, short_clock
from solver.model.runs import Run

_OF_THE_PATHS = ("origin", "destination", "via", "first", "last", "most", "both_ways")


class OptionalLine(NamedTuple):
    """Of a line, the trains that may give way."""

    run: Run
    trains: int
    running: int
    dropped: list[str]


def giving_way_panel(frame: Frame) -> dict[str, Any]:
    """Members who are no planners learn only of runs that gave way, and an operator only of its own."""
    if frame.view is None or frame.shown != frame.solve:
        return {}
    lines: dict[str, list[Run]] = defaultdict(list)
    optional = (run for run in frame.view.scenario.runs.values() if run.drop_cost is not None)
    for run in (*frame.view.dropped, *optional):
        lines[run.line or run.id].append(run)
    dropped = {run.id for run in frame.view.dropped}
    return {
        "optional_lines": [
            OptionalLine(
                runs[0],
                sum(len(run.repetitions) for run in runs),
                sum(len(run.repetitions) for run in runs if run.id not in dropped),
                [run.id for run in runs if run.id in dropped],
            )
            for runs in lines.values()
        ]
    }


@scenario_page
def spare_paths(frame: Frame) -> HttpResponse:
    posted = frame.request.POST
    with refusals_as_toasts(frame.request):
        paths = {name: posted.get(name) for name in _OF_THE_PATHS}
        solve = count_spare_paths(
            user=frame.user, scenario=frame.scenario, paths=paths, others_move="others_move" in posted
        )
        return redirect(_where_they_run(solve))
    return redirect(frame.url("pages:result"))


def _where_they_run(solve: Solve) -> str:
    """Its Result page, with the diagram on the spare paths' way and hours."""
    run = next(run for run in parsed_version(solve.version).runs.values() if run.drop_cost is not None)
    start_s, end_s = run.stops[0].departure or (0, 0)
    query = {"corridor": run.id, "from": short_clock(start_s), "to": short_clock(min(end_s + 3600, LAST_S))}
    return reverse("pages:result", args=[solve.version.scenario_id], query=query)


urlpatterns = [path("scenarios/<int:pk>/spare-paths/", require_POST(spare_paths), name="spare-paths")]
