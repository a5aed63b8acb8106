"""The Rosters page: for planners those of the working copy, for everybody else those of the published timetable."""

from collections import defaultdict
from typing import Any

from django.http import HttpResponse
from django.urls import path
from django.views.decorators.gzip import gzip_page

from psiweb.api.timetables import attachment
from psiweb.downloads import asked_language, by_worker, is_long
from psiweb.pages.comparing.fields import Choices, least_turn_field, one_of
from psiweb.pages.comparing.topic import in_order
from psiweb.pages.frame import Frame, scenario_page
from psiweb.pages.results.drawn_times import drawn_for, shows_draft
from psiweb.pages.vehicles.charts import common_span, shown_chart
from services.errors import NotFoundError
from solver.analysis.empty_runs import with_empty_runs
from solver.analysis.fleet import Fleet, counted, fleets
from solver.analysis.plan import Plan
from solver.analysis.rosters import rosters
from solver.analysis.turnarounds import open_turns
from solver.model.runs import Range
from solver.reports.roster_files import ROSTER_FORMATS, roster_file, roster_scope
from solver.text.languages import reading_in
from solver.text.message import phrase

MOST_TRAINS_DRAWN = 1000
"""Beyond that, only a fleet that is chosen gets its chart."""


@scenario_page
def page(frame: Frame) -> HttpResponse:
    drawn, query = drawn_for(frame), frame.request.GET
    if drawn is None:
        return frame.render("vehicles/rosters.html")
    if (
        "download" in query
        and is_long("", drawn.scenario)
        and (answer := by_worker(frame.request, frame.scenario, frame.shown))
    ):
        return answer
    plan = Plan(drawn.scenario, drawn.times, frame.view.anonymous if frame.view else frozenset())
    least_turn_s = Choices(query, {"turn": least_turn_field()}).value("turn")
    by_name = {fleet.name: fleet for fleet in fleets(plan, frame.day, least_turn_s)}
    names = in_order(by_name)
    fields = {
        "fleet": one_of(phrase("Fleet"), [("", phrase("All")), *((name, name) for name in names)]),
        "empty": one_of(
            phrase("Empty runs"), [("", phrase("Allowed")), ("none", phrase("None", context="empty runs"))]
        ),
        "turn": least_turn_field(),
    }
    choices = Choices(query, fields)
    plain = [by_name[name] for name in names if choices.value("fleet") in ("", name)]
    chosen = plain if choices.value("empty") else [counted(one.name, with_empty_runs(one.day)) for one in plain]
    if "download" in query:
        return _download(frame, chosen, least_turn_s)
    is_drawn = len(chosen) == 1 or sum(fleet.trains for fleet in chosen) <= MOST_TRAINS_DRAWN
    span = common_span(chosen) if chosen and is_drawn else None
    context = {
        "choices": choices,
        "is_draft": shows_draft(frame),
        "edits": shows_draft(frame) and frame.edits,
        "fleets": [_shown(fleet, without, span, len(chosen)) for fleet, without in zip(chosen, plain, strict=True)],
        "totals": {key: sum(getattr(one, key) for one in chosen) for key in ("vehicles", "trains", "empty_runs")},
        "without_empty_runs": sum(fleet.vehicles for fleet in plain),
        "asked": {"fleet": choices.value("fleet"), "turn_s": least_turn_s, "empty_runs": not choices.value("empty")},
        "lines": _lines(plan),
    }
    return frame.render("vehicles/rosters.html", context)


def _shown(fleet: Fleet, without_empty_runs: Fleet, span: Range | None, among: int) -> dict[str, Any]:
    return {
        "fleet": fleet,
        "without_empty_runs": without_empty_runs.vehicles,
        "has_own_name": list(fleet.lines) != fleet.name.split(" + "),
        "is_open": bool(open_turns(rosters(fleet.day))),
        "chart": span and shown_chart(fleet, span, is_alone=among == 1),
    }


def _lines(plan: Plan) -> list[tuple[str, list[str]]]:
    """Each with the fleets that its runs name."""
    named: dict[str, set[str]] = defaultdict(set)
    for run in plan.named_only().runs:
        if run.line or not (run.fleet and run.passengers is False):
            named[plan.line(run)].update(filter(None, [run.fleet]))
    return [(line, sorted(named[line])) for line in in_order(named)]


def _download(frame: Frame, chosen: list[Fleet], least_turn_s: int) -> HttpResponse:
    if (format := frame.request.GET.get("download", "")) not in ROSTER_FORMATS:
        raise NotFoundError(phrase("There is no such format."))
    if frame.shown and frame.view and not (shows_draft(frame) and frame.is_outdated):
        caption = phrase(
            "{scenario} · {version} · result {number}",
            scenario=frame.view.scenario.name,
            version=frame.shown.version.caption,
            number=frame.shown.pk,
        )
    else:
        caption = phrase("{scenario} · working copy, not solved", scenario=frame.scenario.name)
    with reading_in(asked_language(frame.request)):
        file = roster_file(chosen, format, caption, roster_scope(frame.day_name, least_turn_s))
    return attachment(file, f"{caption.partition(' · ')[0][:60]} rosters {frame.day}")


urlpatterns = [path("scenarios/<int:pk>/rosters/", gzip_page(page), name="rosters")]
