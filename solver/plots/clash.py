"""The diagram of a clash: its corridor and time window, with the clashing trains highlighted."""

from collections.abc import Collection

from solver.model.clock import DAY_S
from solver.model.days import Day
from solver.model.runs import Range
from solver.model.scenario import Scenario
from solver.model.timetable import Conflict
from solver.plots.corridor import Corridor, corridor_of_run, corridor_through, stations_around
from solver.plots.diagram import Diagram
from solver.plots.figure import Json, path_traces
from solver.plots.pens import Pen

CLASHING, REMEDIED = Pen("#e5484d", 11), Pen("#30a46c", 11)
_IN_SIGHT_S = 30 * 60
_NEAR_S = 6 * 60


def corridor_at(scenario: Scenario, conflict: Conflict) -> Corridor:
    """A few stations either side of it; or, if it has no place, the way of its longest run."""
    if stations := stations_around(scenario, conflict.runs, conflict.nodes, conflict.sections):
        return corridor_through(scenario, stations)
    return corridor_of_run(scenario, max(conflict.runs, key=lambda run: len(scenario.runs[run].stops)))


def moment_of(conflict: Conflict) -> tuple[Day, int | None]:
    """A weekday on which it happens, and the time on that day's clock, where the trains of both days are drawn."""
    if conflict.time_s is not None and conflict.time_s >= DAY_S:
        return conflict.days.day_after().first, conflict.time_s - DAY_S
    return conflict.days.first, conflict.time_s


def view_at(time_s: int) -> Range:
    start_s = max(time_s // 300 * 300 - _IN_SIGHT_S, 0)
    return Range(start_s, start_s + 2 * _IN_SIGHT_S + 300)


def glow(diagram: Diagram, runs: Collection[str], pen: Pen, *, near_s: int | None, swapped: bool) -> list[Json]:
    """Under the runs' trains; with `near_s`, under those that are on the corridor at about that time."""
    paths = [
        path
        for path in diagram.paths
        if path.run in runs
        and (near_s is None or path.points[0].time_s - _NEAR_S <= near_s <= path.points[-1].time_s + _NEAR_S)
    ]
    return [trace | {"opacity": 0.25} for trace in path_traces(paths, swapped=swapped, layer="glow", pen=pen)]
