"""Symmetry, hubs and even intervals on the screens: the same controls in Lines and beside the network graphic."""

from itertools import pairwise
from typing import Any

from django import template

from psiweb.pages.frame import Frame
from solver.analysis.intervals import lopsided_intervals
from solver.editing.clock_face import tied_to
from solver.editing.line import line_name_of, runs_of_line
from solver.editing.symmetry import symmetries_of
from solver.editing.trains import busiest_first
from solver.model.clock import short_clock
from solver.model.runs import Run
from solver.model.scenario import Scenario
from solver.text.message import value_phrase
from solver.text.names import symmetry_minute

register = template.Library()

_LISTED = 3
_MOST_TICKED = 6


@register.inclusion_tag("editing/patterns/line.html")
def patterns_of(scenario: Scenario, run: Run, *, editable: bool) -> dict[str, Any]:
    """For the run's line: whether it is symmetric, and whom it is, or could be, spread evenly with."""
    line = line_name_of(run)
    runs, symmetries = runs_of_line(scenario, line), symmetries_of(scenario, line)
    main, tied = busiest_first(runs)[0], tied_to(scenario, (one.id for one in runs))
    legs = set(pairwise(main.way))
    beside = {line: True}
    for other in scenario.runs.values():
        if other.repeat > 1 and not legs.isdisjoint(pairwise(other.way)):
            is_alike = (other.category, other.every_s) == (main.category, main.every_s)
            beside[line_name_of(other)] = beside.get(line_name_of(other), False) or is_alike
    return {
        "line": line,
        "editable": editable,
        "scenario": scenario,
        "symmetry": next(iter(symmetries), None),
        "minute": symmetry_minute(symmetries[0].minute_s if symmetries else scenario.symmetry_minute_s),
        "spread_with": sorted({line_name_of(scenario.runs[one]) for one in tied} - {line}),
        "beside": beside.items(),
        "stops": [scenario.nodes[stop.node] for stop in main.stops if stop.boarding],
    }


@register.inclusion_tag("editing/patterns/hub.html")
def hub_dialog(scenario: Scenario, *, station: str = "", run: Run | None = None) -> dict[str, Any]:
    """At one station, with all its lines ticked; or at any stop of a run, with its own."""
    nodes = dict.fromkeys([stop.node for stop in run.stops if stop.boarding] if run else [station])
    calling = (one for one in scenario.runs.values() if any(stop.boarding and stop.node in nodes for stop in one.stops))
    lines = list(dict.fromkeys(map(line_name_of, calling)))
    minutes = [symmetry_minute(scenario.symmetry_minute_s + later_s) for later_s in (0, 1800)]
    return {
        "stations": [scenario.nodes[node] for node in nodes if node in scenario.nodes],
        "lines": [(line, line == line_name_of(run) if run else len(lines) <= _MOST_TICKED) for line in lines],
        "minutes": value_phrase(" and ".join(minutes)),
    }


@register.inclusion_tag("scenarios/result/lopsided.html")
def lopsided_intervals_of(frame: Frame) -> dict[str, Any]:
    """For planners, once the times stand still. An interval can be mended while its runs are as they were solved."""
    view, offer = frame.view, frame.offer
    if not (frame.plans and frame.has_settled_times and view and view.solution and offer):
        return {}
    found, nodes = lopsided_intervals(view.scenario, view.solution), view.scenario.nodes
    rows = [
        {
            "interval": one,
            "origin": nodes[one.origin].name,
            "destination": nodes[one.destination].name,
            "minutes": [symmetry_minute(minute_s - minute_s % 60) for minute_s in one.minutes_s],
            "time": short_clock(one.time_s),
            "can_mend": frame.edits and all(offer.runs.get(run.id) == run and not run.pinned for run in one.runs),
        }
        for one in found[:_LISTED]
    ]
    return {"intervals": rows, "more": len(found) - len(rows)}
