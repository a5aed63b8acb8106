"""Where a timetable's excess comes from: the dearest waits on the Result page, and all by line and connection."""

from collections import defaultdict
from collections.abc import Callable
from datetime import datetime
from functools import lru_cache
from typing import Any

from django.http import HttpResponse
from django.urls import path

from psiweb.pages.frame import Frame, scenario_page
from services.solves.models import Solve
from services.solves.selectors import plan_of
from services.teams.rules import SEE_PLANS, require
from solver.diagnose.waits import Wait, costliest_waits, explain_waits
from solver.model.clock import short_clock
from solver.model.scenario import Scenario
from solver.plots.clash import view_at
from solver.text.message import phrase

_ON_RESULT = 4


def waits_panel(frame: Frame) -> dict[str, Any]:
    dearest = _explained(frame, _dearest_of) if frame.has_settled_times else []
    return {"waits": [_entry(frame, frame.view.scenario, [wait]) for wait in dearest if frame.view]}


@scenario_page
def waits(frame: Frame) -> HttpResponse:
    require(frame.user, SEE_PLANS, frame.scenario.team)
    if not (frame.view and (explained := _explained(frame, _waits_of))):
        return frame.render("scenarios/waits.html")
    groups = _grouped(frame, frame.view.scenario, explained)
    largest = max(entry["excess"] for _, entries in groups for entry in entries)
    return frame.render("scenarios/waits.html", {"excess_groups": groups, "largest_excess": largest})


def _explained(frame: Frame, explain: Callable[[int, datetime], list[Wait]]) -> list[Wait]:
    """They name trains of every operator, so only planners get them; and only once the times stand still."""
    if not (frame.plans and frame.shown and frame.view and frame.view.solution) or frame.shown.is_active:
        return []
    return explain(frame.shown.pk, frame.shown.created_at)


@lru_cache(maxsize=64)
def _dearest_of(solve: int, _created_at: datetime) -> list[Wait]:
    """Every open Result page asks again after each edit. A train that is late all along its way is told once."""
    plan = plan_of(Solve.objects.get(pk=solve))
    firsts: dict[tuple[str, str | None], Wait] = {}
    for wait in costliest_waits(plan.scenario, plan.times):
        firsts.setdefault((wait.run, wait.link), wait)
        if len(firsts) == _ON_RESULT:
            break
    return list(firsts.values())


@lru_cache(maxsize=4)
def _waits_of(solve: int, _created_at: datetime) -> list[Wait]:
    plan = plan_of(Solve.objects.get(pk=solve))
    return explain_waits(plan.scenario, plan.times)


def _grouped(frame: Frame, scenario: Scenario, explained: list[Wait]) -> list[tuple[str, list[dict[str, Any]]]]:
    """The dearest first."""
    lines, connections = defaultdict[str, list[Wait]](list), defaultdict[str, list[Wait]](list)
    for wait in explained:
        (connections[wait.link] if wait.link else lines[scenario.runs[wait.run].line or wait.run]).append(wait)
    groups = {phrase("By line"): lines, phrase("By connection"): connections}
    return [
        (title, sorted((_entry(frame, scenario, own) for own in group.values()), key=lambda one: -one["excess"]))
        for title, group in groups.items()
    ]


def _entry(frame: Frame, scenario: Scenario, own: list[Wait]) -> dict[str, Any]:
    """Waits of one line, or of one connection."""
    first = own[0]
    return {
        "runs": [scenario.runs[run] for run in (first.feeder, first.run) if run],
        "place": scenario.nodes[first.node].name if first.link or len(own) == 1 else None,
        "excess": sum(wait.excess for wait in own),
        "causes": [(wait, _in_diagram(frame, wait)) for wait in own],
    }


def _in_diagram(frame: Frame, wait: Wait) -> str:
    window = dict(zip(("from", "to"), map(short_clock, view_at(wait.time_s)), strict=True))
    return frame.url("pages:diagram", run=wait.run, corridor=wait.run, via=None, **window)


urlpatterns = [path("scenarios/<int:pk>/waits/", waits, name="waits")]
