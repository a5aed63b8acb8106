"""Where a timetable loses time against the least conceivable, by line and by connection, and why."""

from collections import defaultdict
from typing import Any

from psiweb.pages.frame import Frame
from solver.clock import short_clock
from solver.diagnose.waits import Wait, explain_waits
from solver.scenario import LinkKind

_CAUSES_LISTED = 8


def excess_panel(frame: Frame) -> dict[str, Any]:
    """The context of scenarios/result/excess.html. Causes name other trains, so it is for planners only."""
    view = frame.view
    if view is None or view.times is None or not view.scenario.runs:
        return {}
    scenario, waits = view.scenario, explain_waits(view.scenario, view.times)
    lines, connections = defaultdict[str, list[Wait]](list), defaultdict[str, list[Wait]](list)
    for wait in waits:
        (connections[wait.link] if wait.link else lines[scenario.runs[wait.run].line or wait.run]).append(wait)
    links = {link.id: link for link in scenario.links_of(LinkKind.CONNECTION)}
    by_line = [_entry(frame, own) | {"runs": [scenario.runs[own[0].run]]} for own in lines.values()]
    by_connection = [
        _entry(frame, own)
        | {"runs": [scenario.runs[end.run] for end in (links[name].source, links[name].target)]}
        | {"place": scenario.nodes[own[0].node].name}
        for name, own in connections.items()
    ]
    groups = {"By line": by_line, "By connection": by_connection}
    return {
        "excess_groups": [(title, sorted(group, key=lambda one: -one["excess"])) for title, group in groups.items()],
        "largest_excess": max((entry["excess"] for entry in (*by_line, *by_connection)), default=0),
    }


def _entry(frame: Frame, waits: list[Wait]) -> dict[str, Any]:
    return {
        "excess": sum(wait.excess for wait in waits),
        "causes": [(wait, _in_diagram(frame, wait)) for wait in waits[:_CAUSES_LISTED]],
        "more": len(waits[_CAUSES_LISTED:]),
        "more_excess": sum(wait.excess for wait in waits[_CAUSES_LISTED:]),
    }


def _in_diagram(frame: Frame, wait: Wait) -> str:
    start_s = max(wait.time_s // 300 * 300 - 1800, 0)
    window = {"from": short_clock(start_s), "to": short_clock(start_s + 3600)}
    return frame.url("pages:diagram", run=wait.run, corridor=None, via=None, **window)
