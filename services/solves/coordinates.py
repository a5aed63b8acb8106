"""Coordinates change no time, so those that a planner adds after a solve serve its GTFS feed at once."""

from dataclasses import replace

from django.contrib.auth.models import User

from services.errors import NotFoundError
from services.scenarios.parsing import parsed
from services.scenarios.selectors import working_copy
from services.solves.models import Solve
from services.solves.selectors import TimetableView


def with_later_coordinates(*, user: User, solve: Solve, view: TimetableView) -> TimetableView:
    """Stations without any take those of the working copy, if the user may see that."""
    nodes = dict(view.scenario.nodes)
    if not (unplaced := [node for node in nodes.values() if None in (node.lat, node.lon)]):
        return view
    try:
        now = parsed(working_copy(user=user, pk=solve.version.scenario_id).document).nodes
    except NotFoundError:
        return view
    nodes |= {one.id: replace(one, lat=now[one.id].lat, lon=now[one.id].lon) for one in unplaced if one.id in now}
    return replace(view, scenario=replace(view.scenario, nodes=nodes))
