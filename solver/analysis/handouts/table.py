"""A table of one direction as plain data: stations as rows and trains as columns."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from solver.analysis.handouts.footnotes import Mark
from solver.model.days import Days

Cell = int | Mark | None
"""Seconds from midnight, a mark, or nothing before the train starts and after it ends."""


class TrainColumn(NamedTuple):
    run: str
    repetition: int
    number: int | str | None
    days: Days
    line: str = ""
    origin: str = ""
    """The name of the station where it starts, if that is not in the table."""
    destination: str = ""
    remarks: tuple[str, ...] = ()


class StationRow(NamedTuple):
    node: str
    name: str
    event: Literal["arr", "dep"]
    cells: tuple[Cell, ...]
    marks: tuple[str, ...] = ()
    """For each cell, its `StopMark` letters."""
    platforms: tuple[str, ...] = ()
    """For each cell, but only in a station's last row, and only if a train has a platform there."""
    km: float | None = None


@dataclass(frozen=True, kw_only=True)
class LineTable:
    line: str
    """Or the corridor's name."""
    columns: tuple[TrainColumn, ...]
    rows: tuple[StationRow, ...]
    is_corridor: bool = False

    @property
    def direction(self) -> str:
        return f"{self.rows[0].name} → {self.rows[-1].name}"
