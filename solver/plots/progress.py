"""A solve's objective and bound over time, as a Plotly figure."""

from collections.abc import Sequence

from solver.plots.figure import Json


def progress_figure(history: Sequence[Sequence[float | None]], elapsed_s: float) -> Json:
    """`history` holds (seconds, objective, bound) for each moment at which one of the two moved."""

    def steps(column: int, name: str, token: str) -> Json:
        known = [(entry[0] or 0, entry[column]) for entry in history if entry[column] is not None]
        known += [(max(elapsed_s, seconds), value) for seconds, value in known[-1:]]
        return {
            "type": "scatter",
            "mode": "lines",
            "name": name,
            "x": [seconds for seconds, _ in known],
            "y": [value for _, value in known],
            "line": {"shape": "hv", "width": 2},
            "meta": {"token": token},
        }

    return {
        "data": [steps(1, "Objective", "--accent"), steps(2, "Bound", "--text-muted")],
        "layout": {
            "xaxis": {"rangemode": "tozero", "ticksuffix": " s", "nticks": 5, "zeroline": False, "showgrid": False},
            "yaxis": {"tickformat": ",~f", "nticks": 5, "zeroline": False, "automargin": True, "ticksuffix": " "},
            "margin": {"l": 8, "r": 12, "t": 6, "b": 22},
        },
    }
