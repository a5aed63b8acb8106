"""A heat map as a Plotly figure. static/js/heat-map.js colours it for the page's theme."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from solver.plots.figure import Json, plain


def heat_figure(
    layers: Sequence[NDArray[np.float64]],
    rows: Sequence[str],
    columns: Sequence[str],
    unit: str,
    top: float | None = None,
) -> Json:
    """One layer is shown as it is. Of two, the difference is; cells that only one of them has are marked apart."""
    values = layers[0] if len(layers) == 1 else layers[1] - layers[0]
    known = np.abs(values[~np.isnan(values)])
    telling = known[known > 0]
    # A few extreme cells would wash out the rest.
    top = top or (max(float(np.percentile(telling, 98)), 1) if telling.size else 1)
    style = {"type": "heatmap", "hoverinfo": "none", "hoverongaps": False}
    data: list[Json] = [style | {"z": cells(values), "zmin": -top * (len(layers) - 1), "zmax": top}]
    if len(layers) == 2:
        lost = np.isnan(layers[1]).astype(float) - np.isnan(layers[0])
        if lost.any():
            data.append(style | {"z": cells(np.where(lost, lost, np.nan)), "zmin": -1, "zmax": 1, "showscale": False})
    layout = {
        f"{axis}axis": {"tickvals": list(range(len(names))), "ticktext": list(map(plain, names))}
        for axis, names in (("x", columns), ("y", rows))
    }
    meta = {"rows": list(rows), "columns": list(columns), "unit": unit, "difference": len(layers) == 2}
    return {"data": data, "layout": layout | {"meta": meta}}


def cells(values: NDArray[np.float64]) -> list[list[float | None]]:
    """As JSON can hold them: NaN becomes null."""
    rows: list[list[float | None]] = np.where(np.isnan(values), np.array(None), values.round(1)).tolist()
    return rows
