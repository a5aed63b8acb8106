"""The tables of one line or of one corridor, for the chosen day or for all."""

from collections.abc import Sequence
from typing import Any

from django.http import HttpResponse
from django.urls import path, reverse

from psiweb.pages.frame import Frame, scenario_page
from psiweb.pages.results.corridors import corridor_panel, corridor_query, remembering
from solver.analysis.handouts.footnotes import Footnotes, holiday_notes
from solver.analysis.handouts.printed import explained, printed
from solver.analysis.handouts.public_times import public_trains, short_connections
from solver.analysis.handouts.table import LineTable
from solver.analysis.handouts.through_trains import with_coupled
from solver.analysis.line_tables import line_tables, runs_by_line
from solver.formats.chosen_tables import tables_along
from solver.formats.extract import all_days
from solver.model.days import Days
from solver.model.links import LinkKind
from solver.model.rollout import roll_out
from solver.model.scenario import Scenario
from solver.plots.corridor import runs_on
from solver.text.message import phrase

TRAINS_ON_A_SHEET = 18
_FILES = {"pdf": phrase("These tables as PDF"), "xlsx": phrase("These tables as Excel workbook")}


@scenario_page
def tables(frame: Frame) -> HttpResponse:
    view, query = frame.view, frame.request.GET
    if view is None or view.solution is None or not view.scenario.runs:
        return frame.render("scenarios/line_tables.html")
    scenario, day = view.scenario, None if query.get("days") == "all" else frame.day
    times = "working" if query.get("times") == "working" else "public"
    context = (_corridors if query.get("tables") == "corridors" else _lines)(frame, scenario)
    corridor = context.get("corridor")
    runs = runs_on(scenario, corridor) if corridor else [run.id for run in context["runs"]]
    working = roll_out(with_coupled(scenario, _with_connected(scenario, runs)), view.solution)
    trains = public_trains(working) if times == "public" else working
    choice: dict[str, Any] = {"day": day or "", "times": times, "part": "tables"}
    if corridor:
        found = tables_along(scenario, trains, corridor, day)
        choice |= {"corridor": corridor.key} if corridor.is_saved else {"via": corridor.nodes}
    else:
        found = line_tables(scenario, trains, day, runs=runs)
        choice["line"] = context["chosen"].line or context["chosen"].id
    context |= printed_tables(found, scenario.calendar.chosen(day)) | {
        "has_tables": True,
        "when": frame.day_name if day else all_days(scenario.calendar),
        "shows_all_days": day is None,
        "is_public": times == "public",
        "holiday_notes": [] if day else holiday_notes(scenario.calendar),
        "short_connections": short_connections(scenario, working, day, runs) if times == "public" else [],
        "own_downloads": _downloads(frame, choice) if found else [],
    }
    return frame.render("scenarios/line_tables.html", context)


def printed_tables(found: Sequence[LineTable], shown: Days) -> dict[str, Any]:
    """Each table whole and in parts for paper, and the footnotes of them all."""
    footnotes = Footnotes(shown)
    whole = [printed(table, footnotes) for table in found]
    return {
        "tables": [(table.compact(), table.parts(TRAINS_ON_A_SHEET)) for table in whole],
        "footnotes": explained(whole),
    }


def _corridors(frame: Frame, scenario: Scenario) -> dict[str, Any]:
    query = corridor_query(frame, scenario)
    return corridor_panel(scenario, query, "") | remembering(frame, query)


def _lines(frame: Frame, scenario: Scenario) -> dict[str, Any]:
    lines, selected = list(runs_by_line(scenario).values()), frame.request.GET.get("run")
    runs = next((runs for runs in lines if any(run.id == selected for run in runs)), lines[0])
    return {"lines": [runs[0] for runs in lines], "chosen": runs[0], "runs": runs}


def _with_connected(scenario: Scenario, runs: Sequence[str]) -> set[str]:
    pairs = ({link.source.run, link.target.run} for link in scenario.links_of(LinkKind.CONNECTION))
    return set(runs).union(*(pair for pair in pairs if not pair.isdisjoint(runs)))


def _downloads(frame: Frame, choice: dict[str, Any]) -> list[tuple[str, str]]:
    pk = frame.shown and frame.shown.pk
    return [(label, reverse("api:timetable", args=[pk, name], query=choice)) for name, label in _FILES.items()]


urlpatterns = [path("scenarios/<int:pk>/tables/", tables, name="line-tables")]
