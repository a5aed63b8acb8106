"""The connections that passengers make in a result, to be adopted as requirements."""

from typing import Any

from django.http import HttpResponse

from psiweb.pages.frame import Frame, scenario_page
from services.comparisons.passengers import Pricing
from services.comparisons.sides import solve_side
from services.teams.rules import SEE_PLANS, require
from solver.analysis.common_days import day_for_all
from solver.analysis.passengers.connections import (
    FoundConnection,
    connection_key,
    found_connections,
    meetings,
    required_meetings,
)
from solver.editing.operations.found_connections import LEEWAY_S
from solver.model.scenario import Scenario
from solver.text.message import value_phrase
from solver.text.words import named_time


@scenario_page
def connections(frame: Frame) -> HttpResponse:
    require(frame.user, SEE_PLANS, frame.scenario.team)
    if frame.shown is None or frame.shown.is_active:
        return frame.render("scenarios/found_connections.html")
    side = solve_side(user=frame.user, pk=frame.shown.pk)
    calendar = side.scenario.calendar
    day = day_for_all([calendar], frame.shown.options.get("day") or "") or frame.day
    common, required = Pricing(frame.user, [side], day).common, required_meetings(frame.draft.scenario)
    rows = [_row(side.scenario, one, required) for one in found_connections(side.plan, common)]
    context = {
        "rows": rows,
        "demand": common,
        "day_name": value_phrase(calendar.name(calendar.day(day))),
        "leeway_s": LEEWAY_S,
    }
    return frame.render("scenarios/found_connections.html", context | {"any_open": any(row["is_open"] for row in rows)})


def _row(scenario: Scenario, found: FoundConnection, required: set[tuple[object, ...]]) -> dict[str, Any]:
    feeder, onward = (scenario.runs[end.run] for end in (found.link.source, found.link.target))
    return {
        "found": found,
        "first": named_time(found.arrival_s),
        "key": connection_key(found.link),
        "station": scenario.nodes[found.link.source.node].name,
        "feeder": feeder,
        "origin": scenario.nodes[feeder.way[0]].name,
        "onward": onward,
        "destination": scenario.nodes[onward.way[-1]].name,
        "is_open": required.isdisjoint(meetings(scenario, found.link)),
    }
