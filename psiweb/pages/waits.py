"""Where a timetable's excess comes from: the dearest waits on the Result page, and a page with all of them."""

from collections import Counter
from typing import Any

from django.http import HttpResponse
from django.urls import path

from psiweb.pages.frame import Frame, scenario_page
from services.teams.rules import SEE_PLANS, require
from solver.clock import short_clock
from solver.diagnose.waits import Wait, explain_waits
from solver.plots.clash import view_at

CONNECTIONS = "Connections"
_ON_RESULT, _MOST_LISTED = 4, 300


def waits_panel(frame: Frame, most: int = _ON_RESULT, line: str = "") -> dict[str, Any]:
    """They name trains of every operator, so only planners get them; and only once the times stand still."""
    if not (frame.plans and frame.shown and frame.view and frame.view.times) or frame.shown.is_active:
        return {}
    runs, waits = frame.view.scenario.runs, explain_waits(frame.view.scenario, frame.view.times)

    def line_of(wait: Wait) -> str:
        return CONNECTIONS if wait.link else runs[wait.run].line or wait.run

    def in_diagram(wait: Wait) -> str:
        window = dict(zip(("from", "to"), map(short_clock, view_at(wait.time_s)), strict=True))
        return frame.url("pages:diagram", run=wait.run, corridor=wait.run, via=None, **window)

    by_line: Counter[str] = Counter()
    for wait in waits:
        by_line[line_of(wait)] += wait.excess  # type: ignore[assignment]
    chosen = [wait for wait in waits if line in ("", line_of(wait))]
    return {
        "waits": [(wait, in_diagram(wait)) for wait in chosen[:most]],
        "wait_count": len(chosen),
        "excess_by_line": by_line.most_common(),
    }


@scenario_page
def waits(frame: Frame) -> HttpResponse:
    require(frame.user, SEE_PLANS, frame.scenario.team)
    line = frame.request.GET.get("line", "")
    return frame.render("scenarios/waits.html", waits_panel(frame, _MOST_LISTED, line) | {"line": line})


urlpatterns = [path("scenarios/<int:pk>/waits/", waits, name="waits")]
