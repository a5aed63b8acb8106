"""A table as it is read, with its headings and footnotes: the same on a screen, in a PDF and in a workbook."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

from solver.analysis.handouts.footnotes import Footnote, Footnotes, Mark
from solver.analysis.handouts.table import Cell, LineTable
from solver.model.clock import DAY_S, short_clock
from solver.text.message import phrase, said

RowKind = Literal["line", "number", "days", "notes", "from", "arr", "dep", "platform", "to"]


_EVENTS = {"arr": phrase("arr"), "dep": phrase("dep")}


class PrintedCell(NamedTuple):
    value: Cell | str
    marks: str = ""

    def text(self, *, is_public: bool) -> str:
        """A passenger's clock starts again at midnight, while a planner's goes on past 24:00."""
        if isinstance(self.value, int):
            return short_clock(self.value % DAY_S if is_public else self.value)
        return said(self.value or "")


class PrintedRow(NamedTuple):
    kind: RowKind
    label: str
    cells: tuple[PrintedCell, ...]
    km: float | None = None
    goes_on: bool = False
    """It belongs to the station of the row above."""
    shaded: bool = False
    platform: str = ""
    """That of every train in the row, in a compact table."""

    @property
    def event(self) -> str:
        return self.kind if self.kind in _EVENTS else ""

    @property
    def event_label(self) -> str:
        return _EVENTS.get(self.kind, "")


@dataclass(frozen=True)
class PrintedTable:
    table: LineTable
    heads: tuple[PrintedRow, ...]
    rows: tuple[PrintedRow, ...]
    footnotes: Footnotes

    @property
    def width(self) -> int:
        return len(self.rows[0].cells)

    @property
    def has_km(self) -> bool:
        return any(row.km is not None for row in self.rows)

    @property
    def marks(self) -> set[str]:
        """All that may need a footnote."""
        notes = (str(cell.value) for row in self.heads if row.kind in ("days", "notes") for cell in row.cells)
        cells = {cell for row in self.rows for cell in row.cells}
        return {
            *(mark for text in notes for mark in text.split()),
            *(mark for cell in cells for mark in cell.marks),
            *(cell.value for cell in cells if isinstance(cell.value, Mark)),
        }

    def compact(self) -> "PrintedTable":
        """A platform that all trains use is told once, beside its station."""
        rows: list[PrintedRow] = []
        for row in self.rows:
            if row.kind == "platform" and len(used := {str(cell.value) for cell in row.cells if cell.value}) < 2:
                rows[-1] = rows[-1]._replace(platform="".join(used))
            else:
                rows.append(row)
        return replace(self, rows=tuple(rows))

    def parts(self, width: int) -> list["PrintedTable"]:
        """For paper, which cannot scroll sideways."""
        parts = (slice(start, start + width) for start in range(0, self.width, width))
        return [replace(self, heads=_cut(self.heads, part), rows=_cut(self.rows, part)).compact() for part in parts]


def printed(table: LineTable, footnotes: Footnotes, *, with_line: bool = False) -> PrintedTable:
    """Rows that would be empty are left out. A line's table names the line only if it has no other heading."""
    columns = table.columns
    marks = [(footnotes.days(one.days), " ".join(map(footnotes.mark, one.remarks))) for one in columns]
    heads = [
        _words(
            "number",
            phrase("Train", context="row of a table"),
            ["" if column.number is None else str(column.number) for column in columns],
        ),
        _words("days", phrase("Days", context="row of a table"), [days for days, _ in marks]),
        _words("notes", phrase("Notes", context="row of a table"), [notes for _, notes in marks]),
    ]
    if with_line or table.is_corridor or not _is_used(heads[0]):
        heads.insert(0, _words("line", phrase("Line"), [column.line for column in columns]))
    origins = _words("from", phrase("From", context="row of a table"), [column.origin for column in columns])
    destinations = _words("to", phrase("To", context="row of a table"), [column.destination for column in columns])
    rows = (*filter(_is_used, [origins]), *_station_rows(table), *filter(_is_used, [destinations]))
    return PrintedTable(table, tuple(filter(_is_used, heads)), rows, footnotes)


def explained(tables: Sequence[PrintedTable]) -> list[Footnote]:
    """The footnotes that these tables use. They share one `Footnotes`."""
    return tables[0].footnotes.explain(mark for table in tables for mark in table.marks) if tables else []


def _station_rows(table: LineTable) -> Iterator[PrintedRow]:
    shaded = True
    for before, row in zip((None, *table.rows), table.rows, strict=False):
        goes_on = before is not None and before.node == row.node
        shaded = shaded if goes_on else not shaded
        cells = tuple(map(PrintedCell, row.cells, row.marks))
        yield PrintedRow(row.event, row.name, cells, None if goes_on else row.km, goes_on, shaded)
        if row.platforms:
            yield PrintedRow("platform", phrase("Platform"), tuple(map(PrintedCell, row.platforms)), None, True, shaded)


def _words(kind: RowKind, label: str, texts: Sequence[str]) -> PrintedRow:
    return PrintedRow(kind, label, tuple(map(PrintedCell, texts)))


def _is_used(row: PrintedRow) -> bool:
    return any(cell.value for cell in row.cells)


def _cut(rows: Sequence[PrintedRow], part: slice) -> tuple[PrintedRow, ...]:
    cut = (row._replace(cells=row.cells[part]) for row in rows)
    return tuple(row for row in cut if row.kind not in ("days", "notes", "from", "to") or _is_used(row))
