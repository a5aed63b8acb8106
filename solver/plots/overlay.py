"""One timetable drawn over another."""

from dataclasses import replace

from solver.model.runs import Range
from solver.plots.diagram import Diagram, TrainPath
from solver.plots.figure import Json, diagram_figure, path_traces
from solver.plots.pens import Pen

GREY = Pen("#9aa1ad", 1.3, dashed=True)


def overlay_figure(under: Diagram, over: Diagram, *, swapped: bool, view: Range | None = None) -> Json:
    beneath = path_traces(_uncovered(under, over), swapped=swapped, layer="before", pen=GREY)
    return diagram_figure(_with_window_of_both(under, over), swapped=swapped, view=view, beneath=beneath)


def overlaid(under: Diagram, over: Diagram, window: Range | None = None) -> Diagram:
    """For paper, which has no layers."""
    grey = (replace(path, pen=GREY, label="") for path in _uncovered(under, over))
    return replace(over, paths=(*over.paths, *grey), window=window or _with_window_of_both(under, over).window)


def first_difference(under: Diagram, over: Diagram) -> Range | None:
    """Two hours in which the diagrams differ: the first such from 07:00, if there are any."""
    starts = [path.points[0].time_s for path in (*_uncovered(under, over), *_uncovered(over, under))]
    if not starts:
        return None
    start_s = max(0, min(starts, key=lambda time_s: (time_s < 7 * 3600, time_s))) // 1800 * 1800
    return Range(start_s, start_s + 2 * 3600)


def _uncovered(under: Diagram, over: Diagram) -> list[TrainPath]:
    def line(path: TrainPath) -> tuple[tuple[float, int], ...]:
        return tuple((point.position, point.time_s) for point in path.points)

    covering = set(map(line, over.paths))
    return [path for path in under.paths if line(path) not in covering]


def _with_window_of_both(under: Diagram, over: Diagram) -> Diagram:
    window = Range(min(under.window.low, over.window.low), max(under.window.high, over.window.high))
    return replace(over, window=window)
