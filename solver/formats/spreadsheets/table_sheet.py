"""The sheet of a line or a corridor in a timetable's workbook: its tables below each other, then their footnotes."""

from collections.abc import Sequence
from typing import Any

from xlsxwriter.worksheet import Worksheet

from solver.analysis.handouts.footnotes import Footnotes, holiday_notes
from solver.analysis.handouts.printed import PrintedRow, PrintedTable, explained, printed
from solver.analysis.handouts.table import LineTable
from solver.formats.extract import Extract
from solver.formats.spreadsheets.book import BAND, INK, MUTED, RULE, Book, write_cell, write_row
from solver.model.clock import DAY_S
from solver.text.message import said

_LONGEST_DAYS = len("Mon, Tue, Thu, Fri, Sun")
"""Any days of the week are written out, so that people can change them in their cell."""


def write_table_sheet(book: Book, sheet: Worksheet, tables: Sequence[LineTable], extract: Extract) -> None:
    calendar = extract.scenario.calendar
    shown = calendar.chosen(extract.day)
    footnotes = Footnotes(shown) if calendar.is_dated or tables[0].is_corridor else Footnotes(shown, _LONGEST_DAYS)
    blocks = [printed(table, footnotes, with_line=True) for table in tables]
    times = (cell for table in tables for row in table.rows for cell in row.cells if isinstance(cell, int))
    clock = "[hh]:mm:ss" if any(time_s % 60 for time_s in times) else "[hh]:mm"
    writer = _Writer(book, sheet, clock, has_km=any(block.has_km for block in blocks))
    writer.set_widths(blocks)
    starts = [writer.table(block) for block in blocks]
    for mark, text in explained(blocks):
        writer.note(f"{mark} = {said(text)}")
    for text in () if extract.day else holiday_notes(calendar):
        writer.note(text)
    sheet.hide_gridlines(2)
    sheet.set_print_scale(75)
    sheet.set_h_pagebreaks(starts[1:] if writer.row > 40 else [])


class _Writer:
    def __init__(self, book: Book, sheet: Worksheet, clock: str, *, has_km: bool) -> None:
        self._book, self._sheet, self._clock = book, sheet, clock
        self._labels = 2 + has_km
        """The columns before the trains: station, `arr` or `dep`, and perhaps km."""
        self.row = 0

    def set_widths(self, tables: Sequence[PrintedTable]) -> None:
        rows = [row for table in tables for row in (*table.heads, *table.rows)]
        is_wide = "ss" in self._clock or any(row.kind in ("days", "from", "to") for row in rows)
        self._sheet.set_column(0, 0, min(40, 3 + max(12, *(len(said(row.label)) for row in rows))))
        self._sheet.set_column(1, 1, 4.5)
        self._sheet.set_column(2, max(table.width for table in tables) + self._labels - 1, 9 if is_wide else 7)
        self._sheet.freeze_panes(0, self._labels)
        self._sheet.repeat_columns(0, self._labels - 1)

    def table(self, table: PrintedTable) -> int:
        """Gives the row where it begins."""
        start, title = self.row, table.table.direction
        title = title if table.table.is_corridor else f"{table.table.line}: {title}"
        write_cell(self._sheet, start, 0, title, self._book.style(bold=True, font_size=13))
        for row in table.heads:
            self.row += 1
            values = [_number_or_text(str(cell.value)) if row.kind == "number" else cell.value for cell in row.cells]
            labels = ("", "", "km" * (row is table.heads[-1]))[: self._labels]
            write_row(self._sheet, self.row, (*labels, *values), self._book.heading_style(align="center", shrink=True))
            write_cell(self._sheet, self.row, 0, row.label, self._book.heading_style())
        for row in table.rows:
            self.row += 1
            self._body_row(row)
        self.row += 2
        return start

    def note(self, text: str) -> None:
        write_cell(self._sheet, self.row, 0, text, self._book.style())
        self.row += 1

    def _body_row(self, row: PrintedRow) -> None:
        book, sheet, at = self._book, self._sheet, self.row
        band = {"bg_color": BAND} if row.shaded else {}
        look: dict[str, Any] = {"align": "center", "left": 1, "left_color": RULE, **band}
        if row.event:
            look |= {"num_format": self._clock, "italic": row.event == "arr"}
        else:
            look |= {"font_size": 8, "font_color": MUTED, "text_wrap": True, "valign": "top"}
        values = (cell.value / DAY_S if isinstance(cell.value, int) else cell.value for cell in row.cells)
        write_row(sheet, at, (*[""] * self._labels, *values), book.style(**look))
        for column, cell in enumerate(row.cells, self._labels):
            if cell.marks:  # As text, since a mark in a time cell's format would be lost to any program.
                write_cell(sheet, at, column, cell.text(is_public=False) + cell.marks, book.style(**look))
        is_station = bool(row.event) and not row.goes_on
        name = book.style(bold=is_station, font_color=INK if is_station else MUTED, valign="top", **band)
        write_row(sheet, at, ("", row.event_label, row.km)[: self._labels], book.style(font_color=MUTED, **band))
        write_cell(sheet, at, 0, row.label, name)
        if row.kind in ("from", "to"):
            sheet.set_row(at, 24)


def _number_or_text(text: str) -> int | str:
    return int(text) if text.isascii() and text.isdigit() and len(text) < 10 and not text.startswith("0") else text
