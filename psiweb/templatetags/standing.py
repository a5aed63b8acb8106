"""The Result page's warning of trains that stand where they were to pass."""

from typing import Any

from django import template

from psiweb.pages.frame import Frame
from solver.analysis.standing import unplanned_stands

register = template.Library()

_LISTED = 4


@register.inclusion_tag("scenarios/result/stands.html")
def unplanned_stands_of(frame: Frame) -> dict[str, Any]:
    """For planners, once the times stand still. A stop can be planned while the run is as it was solved."""
    view, offer = frame.view, frame.offer
    if not (frame.plans and frame.has_settled_times and view and view.solution and offer):
        return {}
    found = unplanned_stands(view.scenario, view.solution)
    rows = [
        {
            "stand": stand,
            "station": view.scenario.nodes[stand.run.way[stand.position]].name,
            "can_plan": frame.edits and offer.runs.get(stand.run.id) == stand.run and not stand.run.pinned,
        }
        for stand in found[:_LISTED]
    ]
    return {"stands": rows, "more": len(found) - len(rows)}
