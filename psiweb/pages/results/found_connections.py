"""The connections that passengers make in a result, to be adopted as requirements."""

from functools import partial
from typing import Any

from django.http import HttpResponse

from psiweb.pages.by_worker import render_by_worker
from psiweb.pages.frame import Frame, scenario_page
from psiweb.pages.results.drawn_times import digest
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
    page = "scenarios/found_connections.html"
    if frame.shown is None or frame.shown.is_active:
        return frame.render(page)
    side = solve_side(user=frame.user, pk=frame.shown.pk)
    day = day_for_all([side.scenario.calendar], frame.shown.options.get("day") or "") or frame.day
    pricing, required = Pricing(frame.user, [side], day), required_meetings(frame.draft.scenario)
    work_out = partial(_found, pricing, required)
    if not pricing.is_slow:
        return frame.render(page, work_out())
    # Most edits change nothing here, and must not take a planner's ticks away.
    seen = digest(sorted(map(ascii, required)), pricing.sources[pricing.chosen].revision, frame.edits)
    part = "scenarios/result/found_connections.html"
    return render_by_worker(frame, page, part, work_out, seen=seen, sides=[side], context={"seen": seen})


def _found(pricing: Pricing, required: set[tuple[object, ...]]) -> dict[str, Any]:
    side = pricing.sides[0]
    calendar = side.scenario.calendar
    rows = [_row(side.scenario, one, required) for one in found_connections(side.plan, pricing.common)]
    return {
        "rows": rows,
        "any_open": any(row["is_open"] for row in rows),
        "demand": pricing.common,
        "day_name": value_phrase(calendar.name(calendar.day(pricing.day))),
        "leeway_s": LEEWAY_S,
    }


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
