"""A report's tables, for one timetable or for a before and an after."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import Enum, IntEnum, auto
from typing import NamedTuple

from solver.model.clock import format_duration, short_clock
from solver.text.message import joined, paragraph, phrase
from solver.text.numbers import figure
from solver.text.values import NOTHING

Value = str | float | None


class Unit(Enum):
    TEXT = auto()
    PROSE = auto()
    """Text that may take several lines."""
    NUMBER = auto()
    SHARE = auto()
    CLOCK = auto()
    DURATION = auto()
    """Held in seconds, shown in minutes."""
    SHIFT = auto()
    """A duration with its sign."""


class Better(IntEnum):
    LESS = -1
    NEITHER = 0
    MORE = 1


class ReportColumn(NamedTuple):
    heading: str
    unit: Unit = Unit.TEXT
    better: Better = Better.NEITHER

    @property
    def is_figure(self) -> bool:
        return self.unit not in (Unit.TEXT, Unit.PROSE)


class BeforeAfter(NamedTuple):
    """A cell of two timetables. None stands for what one of them lacks."""

    before: Value
    after: Value

    @property
    def difference(self) -> float | None:
        if isinstance(self.before, int | float) and isinstance(self.after, int | float):
            return self.after - self.before
        return None


Cell = Value | BeforeAfter
Row = Sequence[Cell]


@dataclass(frozen=True, kw_only=True)
class ReportTable:
    title: str
    columns: Sequence[ReportColumn]
    rows: Sequence[Row]
    keys: int = 1
    """How many of the first columns tell what a row is about."""
    note: str = ""
    empty: str = phrase("None.")
    warning: str = ""
    tone: str = ""
    """`bad` for a table whose every row is a loss."""
    leading: int | None = None
    """Of a ranking: a page opens with so many rows, and a PDF has twice as many."""


def written(value: Value, unit: Unit) -> str:
    if value is None:
        return "–"
    if isinstance(value, str):
        return value
    if unit is Unit.CLOCK:
        return short_clock(round(value))
    if unit in (Unit.DURATION, Unit.SHIFT):
        return "+" * (unit is Unit.SHIFT and round(value) > 0) + format_duration(round(value))
    text = figure(value * 100 if unit is Unit.SHARE else value).replace("-", "−")
    return f"{text}%" if unit is Unit.SHARE else text


def differs(change: BeforeAfter, unit: Unit) -> bool:
    """Only what a reader can see counts."""
    return written(change.before, unit) != written(change.after, unit)


def written_difference(change: BeforeAfter, unit: Unit) -> str:
    if (difference := change.difference) is None or not differs(change, unit):
        return ""
    if unit in (Unit.CLOCK, Unit.DURATION, Unit.SHIFT):
        return written(difference, Unit.SHIFT)
    text = "+" * (difference > 0) + written(difference, unit)
    return phrase("{percentage} pt", percentage=text.removesuffix("%")) if unit is Unit.SHARE else text


def written_sides(change: BeforeAfter, unit: Unit) -> list[str]:
    return [NOTHING() if value is None else written(value, unit) for value in change]


def written_cell(cell: Cell, unit: Unit) -> str:
    if not isinstance(cell, BeforeAfter):
        return written(cell, unit)
    return joined(" → ", written_sides(cell, unit)) if differs(cell, unit) else written(cell.after, unit)


def contrast(before: ReportTable, after: ReportTable) -> ReportTable:
    """One table of two, joined on their keys. A missing row counts nothing. The rows that differ come first."""
    old, new = _keyed(before), _keyed(after)
    columns = after.columns[after.keys :]
    missing = [0 if column.unit is Unit.NUMBER else None for column in columns]
    rows = [(key[:-1], list(map(BeforeAfter, old.get(key, missing), new.get(key, missing)))) for key in new | old]
    alike = [not any(differs(c, column.unit) for c, column in zip(cells, columns, strict=True)) for _, cells in rows]
    in_order = sorted(range(len(rows)), key=alike.__getitem__)
    count = alike.count(False)
    verdict = (
        phrase("{count:number} of {rows:number} rows differ and come first.", count=count, rows=len(rows))
        if count
        else phrase("No row differs.")
    )
    return replace(
        after,
        rows=[(*rows[n][0], *rows[n][1]) for n in in_order],
        note=paragraph(*filter(None, (after.note, verdict))) if len(rows) > 1 else after.note,
    )


def _keyed(table: ReportTable) -> dict[tuple[Cell, ...], list[Value]]:
    """A key ends in a count, in case two rows read the same."""
    seen: Counter[tuple[Cell, ...]] = Counter()
    keyed = {}
    for row in table.rows:
        key = tuple(row[: table.keys])
        seen[key] += 1
        keyed[*key, seen[key]] = [cell.after if isinstance(cell, BeforeAfter) else cell for cell in row[table.keys :]]
    return keyed
