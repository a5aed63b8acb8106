"""Prepares a fleet's bar chart for the templates."""

from collections.abc import Sequence
from typing import Any

from solver.analysis.fleet import Fleet
from solver.analysis.rosters import rosters
from solver.model.runs import Range
from solver.plots.rosters import letters_wanted, roster_chart, span_of

_LETTER_PX, _NARROWEST_PX, _WIDEST_PX = 5.6, 1150, 1700


def common_span(fleets: Sequence[Fleet]) -> Range:
    return span_of([tour] for fleet in fleets for tour in fleet.day.tours)


def shown_chart(fleet: Fleet, span: Range, *, is_alone: bool = False) -> dict[str, Any]:
    """Charts below each other have one scale. One that stands alone widens until its short trips can be read."""
    found, plan = rosters(fleet.day), fleet.day.plan
    wanted = _LETTER_PX * letters_wanted(found, span) if is_alone else 0
    width = round(min(max(wanted, _NARROWEST_PX), _WIDEST_PX))
    chart = roster_chart(plan, found, span, width / _LETTER_PX)
    rows = [
        (row, [(bar, plan.place(bar.trip.origin), plan.place(bar.trip.destination)) for bar in row.bars])
        for row in chart.rows
    ]
    return {"name": fleet.name, "width": width, "hours": chart.hours, "rows": rows, "stations": chart.stations}
