"""The contents of a downloaded comparison or analysis, whatever its file format."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from solver.plots.diagram import Diagram
from solver.plots.network_map import NetworkMap
from solver.reports.table import ReportTable
from solver.text.message import phrase

Values = NDArray[np.float64]


@dataclass(frozen=True, kw_only=True)
class Grid:
    """Figures for a heat map, NaN where there is none. It has one layer, or one before and one after."""

    title: str
    rows: Sequence[str]
    columns: Sequence[str]
    layers: Sequence[Values]
    unit: str
    note: str = ""
    ids: Sequence[str] = ()
    """Of the nodes, where rows and columns are stations."""
    full: float | None = None
    """The figure of one layer that takes the strongest colour, where the scale has a natural end."""

    @property
    def is_difference(self) -> bool:
        return len(self.layers) == 2

    @property
    def values(self) -> Values:
        return self.layers[1] - self.layers[0] if self.is_difference else self.layers[0]

    @property
    def lost(self) -> Values:
        """1 where only the layer before has a figure, −1 where only the one after has, and else 0."""
        lost: Values = np.isnan(self.layers[-1]).astype(float) - np.isnan(self.layers[0])
        return lost

    @property
    def strongest(self) -> float:
        """Short of the largest figure, since a few extreme cells would wash out the rest."""
        if self.full and not self.is_difference:
            return self.full
        sizes = np.abs(np.nan_to_num(self.values))
        return max(float(np.percentile(sizes[sizes > 0], 95)), 1) if sizes.any() else 1


Block = ReportTable | Grid | NetworkMap


@dataclass(frozen=True, kw_only=True)
class Report:
    """What a download holds."""

    title: str
    captions: Sequence[str]
    """Scenario, version and result: of one timetable, or of the one before and the one after."""
    scope: str
    blocks: Sequence[Block]
    diagram: Diagram | None = None

    @property
    def facts(self) -> list[tuple[str, str]]:
        labels = (phrase("Before"), phrase("After")) if len(self.captions) == 2 else (phrase("Timetable"),)
        return [*zip(labels, self.captions, strict=True), (phrase("Scope"), self.scope)]
