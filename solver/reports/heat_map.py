"""A heat map as a Plotly figure.

static/js/comparing/heat-map.js labels it for the room there is, and colours it by the theme.
"""

import numpy as np

from solver.plots.figure import Json
from solver.reports.report import Grid, Values
from solver.text.message import for_reader


def heat_figure(grid: Grid) -> Json:
    """Of two layers it shows the difference, and in a second trace the cells that only one of them has."""
    style, top, lost = {"type": "heatmap", "hoverinfo": "none", "hoverongaps": False}, grid.strongest, grid.lost
    data: list[Json] = [style | {"z": cells(grid.values), "zmin": -top * grid.is_difference, "zmax": top}]
    if lost.any():
        data.append(style | {"z": cells(np.where(lost, lost, np.nan)), "zmin": -1, "zmax": 1, "showscale": False})
    meta = {"rows": grid.rows, "columns": grid.columns, "unit": grid.unit, "difference": grid.is_difference}
    return {"data": data, "layout": {"meta": for_reader(meta) | {"ids": grid.ids}}}


def cells(values: Values) -> list[list[float | None]]:
    """As JSON can hold them: NaN becomes null."""
    rows: list[list[float | None]] = np.where(np.isnan(values), np.array(None), values.round(2)).tolist()
    return rows
