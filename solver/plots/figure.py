"""A time-distance diagram as a Plotly figure, in plain dicts, which build far faster than `graph_objects`.

Time is in minutes from the day's midnight. Each trace says in `meta.layer` what it shows. Train labels and minutes
depend on the zoom, so the browser sets them from `meta.trains` (static/js/diagram/labels.js).
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from html import escape
from typing import Any

from solver.model.clock import short_clock
from solver.model.runs import Range
from solver.plots.diagram import WHOLE_DAY, Diagram, TrainPath
from solver.plots.pens import Pen
from solver.text.message import phrase, said

Json = dict[str, Any]

_SHADE = "rgba(128, 136, 150, 0.11)"
_COUPLING = "#646a77"
_CLOSURES = (
    (phrase("Closed"), "/", "rgba(217, 45, 58, 0.55)"),
    (phrase("One track left"), "\\", "rgba(217, 119, 6, 0.45)"),
    (phrase("Slow order"), ".", "rgba(217, 119, 6, 0.55)"),
)
"""By the tracks that stay open: the name, and the hatching's shape and colour."""
_FIRST_VIEW_S = 2 * 3600


def diagram_figure(
    diagram: Diagram, *, swapped: bool = False, view: Range | None = None, beneath: Iterable[Json] = ()
) -> Json:
    """Stations run across and time downward, unless `swapped`. `view` is the time in sight at first.

    `beneath` takes further layers, made with `path_traces` or `area_trace`.
    """
    distance, time = ("y", "x") if swapped else ("x", "y")
    stations, view = diagram.corridor.stations, view or first_view(diagram)
    margin = diagram.corridor.length * 0.025
    distance_range, time_range = [-margin, diagram.corridor.length + margin], [view.low / 60, view.high / 60]
    half_hours = range(WHOLE_DAY.low, WHOLE_DAY.high + 1, 1800)
    layout = {
        f"{distance}axis": {
            "range": distance_range[::-1] if swapped else distance_range,
            "side": "left" if swapped else "top",
            "tickvals": [station.position for station in stations],
            "ticktext": [plain(station.name) for station in stations],
            "fixedrange": True,
            "zeroline": False,
        },
        f"{time}axis": {
            "range": time_range if swapped else time_range[::-1],
            "side": "top" if swapped else "left",
            "tickvals": [time_s // 60 for time_s in half_hours],
            "ticktext": [short_clock(time_s) for time_s in half_hours],
            "zeroline": False,
        },
        "shapes": [
            {"type": "rect", "layer": "below", "fillcolor": _SHADE, "line": {"width": 0}, "name": "single track"}
            | {f"{distance}0": leg.start.position, f"{distance}1": leg.end.position}
            | {f"{time}ref": "paper", f"{time}0": 0, f"{time}1": 1}
            for leg in diagram.corridor.legs
            if leg.single_track
        ],
        "dragmode": "pan",
        "meta": {
            "swapped": swapped,
            "day": diagram.day,
            "corridor": plain(diagram.corridor.name),
            "window": [diagram.window.low / 60, diagram.window.high / 60],
            "stations": [station._asdict() for station in stations],
            "importance": diagram.corridor.importance,
        },
    }
    return {
        "data": [
            *_closure_traces(diagram, swapped),
            *beneath,
            *path_traces(diagram.paths, swapped=swapped),
            *_coupling_traces(diagram, swapped),
        ],
        "layout": layout,
    }


def first_view(diagram: Diagram) -> Range:
    """Two hours from 07:00, if trains run then, or else from the next full hour in which one does."""
    spans = [(path.points[0].time_s, path.points[-1].time_s) for path in diagram.paths]
    morning_s = 7 * 3600
    later = [max(start_s, morning_s) for start_s, end_s in spans if end_s > morning_s]
    start_s = min(later) if later else max((start_s for start_s, _ in spans), default=morning_s)
    start_s = max(start_s // 3600 * 3600, 0)
    return Range(start_s, start_s + _FIRST_VIEW_S)


def path_traces(
    paths: Iterable[TrainPath], *, swapped: bool = False, layer: str = "trains", pen: Pen | None = None
) -> list[Json]:
    """One trace for each line, with gaps between its trains: five times as fast as one for each train."""
    lines: dict[tuple[str, Pen], list[TrainPath]] = defaultdict(list)
    for path in paths:
        lines[path.line, pen or path.pen].append(path)
    traces = []
    for (line, own_pen), members in lines.items():
        strokes = [[(point.position, point.time_s) for point in path.points] for path in members]
        style = {"color": own_pen.color, "width": own_pen.width, "dash": "6px,3px" if own_pen.dashed else "solid"}
        meta = {"layer": layer, "line": line, "trains": list(map(_train, members))}
        traces.append(_trace(strokes, swapped) | {"name": plain(line), "line": style, "meta": meta})
    return traces


def area_trace(outlines: Iterable[Sequence[tuple[float, int]]], *, swapped: bool, layer: str, color: str) -> Json:
    """Filled polygons, each a list of (position, seconds)."""
    style = {"fill": "toself", "fillcolor": color, "line": {"width": 0}, "showlegend": False}
    return _trace(outlines, swapped) | style | {"meta": {"layer": layer}}


def plain(text: str) -> str:
    """Plotly reads HTML and `%{…}` in labels; users' text must stay text."""
    return escape(said(text), quote=False).replace("%{", "&#37;{")


def _train(path: TrainPath) -> Json:
    train = {"run": path.run, "repetition": path.repetition, "label": path.label, "dayBefore": path.from_day_before}
    return train | {"event": path.points[0].event} | ({"platforms": path.platforms} if any(path.platforms) else {})


def _coupling_traces(diagram: Diagram, swapped: bool) -> list[Json]:
    strokes = [[(position, time_s) for time_s in times_s] for position, times_s in diagram.couplings]
    style = {"mode": "lines+markers", "line": {"color": _COUPLING, "width": 3}, "meta": {"layer": "couplings"}}
    marker = {"symbol": "diamond", "size": 7, "color": _COUPLING}
    return (
        [_trace(strokes, swapped) | style | {"name": said(phrase("Splits or joins")), "marker": marker}]
        if strokes
        else []
    )


def _trace(strokes: Iterable[Sequence[tuple[float, int]]], swapped: bool) -> Json:
    positions: list[float | None] = []
    minutes: list[float | None] = []
    for stroke in strokes:
        positions += [*(position for position, _ in stroke), None]
        minutes += [*(round(time_s / 60, 3) for _, time_s in stroke), None]
    x, y = (minutes, positions) if swapped else (positions, minutes)
    return {"type": "scatter", "mode": "lines", "x": x, "y": y, "hoverinfo": "name"}


def _closure_traces(diagram: Diagram, swapped: bool) -> Iterator[Json]:
    for tracks, (name, shape, color) in enumerate(_CLOSURES):
        boxes = [
            [(leg.start.position, start), (leg.end.position, start), (leg.end.position, end), (leg.start.position, end)]
            for _, leg, start, end, left_open in diagram.closures
            if left_open == tracks
        ]
        if boxes:
            trace = area_trace(boxes, swapped=swapped, layer="closures", color="rgba(0, 0, 0, 0)")
            hatch = {"shape": shape, "fgcolor": color, "fgopacity": 1, "size": 7, "solidity": 0.15}
            yield trace | {"name": said(name), "fillpattern": hatch, "meta": trace["meta"] | {"closed": not tracks}}
