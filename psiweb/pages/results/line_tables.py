"""One line's tables for the chosen day."""

from dataclasses import replace

from django.http import HttpResponse
from django.urls import path

from psiweb.pages.frame import Frame, scenario_page
from solver.analysis.line_tables import LineTable, line_tables, runs_by_line
from solver.model.rollout import roll_out

TRAINS_ON_A_SHEET = 18


@scenario_page
def tables(frame: Frame) -> HttpResponse:
    view = frame.view
    if view is None or view.solution is None or not view.scenario.runs:
        return frame.render("scenarios/line_tables.html")
    lines = list(runs_by_line(view.scenario).values())
    selected = frame.request.GET.get("run")
    runs = next((runs for runs in lines if any(run.id == selected for run in runs)), lines[0])
    line = view.scenario.only([run.id for run in runs])
    directions = line_tables(line, roll_out(line, view.solution), frame.day)
    context = {
        "lines": [runs[0] for runs in lines],
        "chosen": runs[0],
        "tables": [(table, _sheets(table)) for table in directions],
    }
    return frame.render("scenarios/line_tables.html", context)


def _sheets(table: LineTable) -> list[LineTable]:
    """Paper cannot scroll sideways, so a table is printed in parts."""
    parts = [slice(start, start + TRAINS_ON_A_SHEET) for start in range(0, len(table.columns), TRAINS_ON_A_SHEET)]
    return [
        replace(table, columns=table.columns[part], rows=tuple(r._replace(cells=r.cells[part]) for r in table.rows))
        for part in parts
    ]


urlpatterns = [path("scenarios/<int:pk>/tables/", tables, name="line-tables")]
