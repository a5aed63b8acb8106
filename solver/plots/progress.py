"""A solve's figures over time, as a Plotly figure."""

from collections.abc import Sequence

from solver.plots.figure import Json
from solver.text.message import phrase, said

_History = Sequence[Sequence[float | None]]


def progress_figure(history: _History, elapsed_s: float) -> Json:
    """`history` holds (seconds, objective, bound) for each moment at which one of the two moved."""
    objective = _steps(history, 1, elapsed_s, phrase("Objective"), "--accent")
    return _figure(objective, _steps(history, 2, elapsed_s, phrase("Bound"), "--text-muted"))


def passenger_progress_figure(history: Sequence[tuple[float, float]], elapsed_s: float) -> Json:
    """`history` holds (seconds, passenger minutes)."""
    hours = [(seconds, round(minutes / 60, 1)) for seconds, minutes in history]
    return _figure(_steps(hours, 1, elapsed_s, phrase("Passenger hours"), "--accent"))


def _steps(history: _History, column: int, elapsed_s: float, name: str, token: str) -> Json:
    known = [(entry[0] or 0, entry[column]) for entry in history if entry[column] is not None]
    known += [(max(elapsed_s, seconds), value) for seconds, value in known[-1:]]
    return {
        "type": "scatter",
        "mode": "lines",
        "name": said(name),
        "x": [seconds for seconds, _ in known],
        "y": [value for _, value in known],
        "line": {"shape": "hv", "width": 2},
        "meta": {"token": token},
    }


def _figure(*traces: Json) -> Json:
    return {
        "data": list(traces),
        "layout": {
            "xaxis": {"rangemode": "tozero", "ticksuffix": " s", "nticks": 5, "zeroline": False, "showgrid": False},
            "yaxis": {"tickformat": ",~f", "nticks": 5, "zeroline": False, "automargin": True, "ticksuffix": " "},
            "margin": {"l": 8, "r": 12, "t": 6, "b": 22},
        },
    }
