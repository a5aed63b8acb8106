"""Paragraphs and tables that flow from page to page."""

from collections.abc import Sequence
from functools import partial
from itertools import accumulate

from solver.formats.pdf.paper import BAND, MUTED, WHITE, Box, Paper
from solver.formats.pdf.typesetting import INK, Type, shortened, width_of, wrapped
from solver.reports.table import (
    BeforeAfter,
    Cell,
    ReportColumn,
    ReportTable,
    differs,
    written,
    written_difference,
    written_sides,
)
from solver.text.message import phrase, said

MOST_ROWS = 2000
_BODY, _NOTE, _HEAD, _TITLE = Type(8), Type(8, color=MUTED), Type(7.5, "Bold", WHITE), Type(11, "Bold")
_WARNING, _CHANGED = Type(8.5, "Bold", "#8a5600"), Type(8, "Bold")
_LEADING, _PADDING, _MOST_LINES = 10.0, 4, 12

Text = tuple[str, Type]


class Pages:
    """A chapter. It begins on a new page, and `y` is how far down the present one is filled."""

    def __init__(self, paper: Paper, chapter: str, heading: str, detail: str = "", *, landscape: bool = False) -> None:
        self.paper = paper
        self._new_page = partial(paper.new_page, chapter, heading, detail, landscape=landscape)
        self._turn()

    def _turn(self) -> None:
        self.body = self._new_page()
        self.y = self.body.top

    def leave_page(self) -> None:
        self.y = self.body.bottom

    def make_room(self, height: float) -> bool:
        if turns := self.y + height > self.body.bottom:
            self._turn()
        return turns

    def take(self, height: float) -> Box:
        """Room for a drawing, on the next page if this one has too little."""
        self.make_room(height)
        self.y += height
        return self.body._replace(top=self.y - height, bottom=self.y)

    def paragraph(self, text: str, type_: Type) -> None:
        for line in wrapped(text, type_, self.body.width) if text else ():
            self.make_room(type_.size + 4)
            self.y += type_.size + 4
            self.paper.text(self.body.left, self.y - 3, line, type_)

    def table(self, table: ReportTable) -> None:
        self.y += 12
        self.make_room(85)
        self.paragraph(table.title, _TITLE)
        self.paragraph(table.warning, _WARNING)
        self.paragraph(table.note if table.rows else table.empty, _NOTE)
        if not table.rows:
            return
        self.y += 3
        rows = [list(map(_text, row, table.columns)) for row in table.rows[:MOST_ROWS]]
        headings = [(said(column.heading), _HEAD) for column in table.columns]
        widths = _widths([headings, *rows], self.body.width)
        self._row(table.columns, widths, headings, INK)
        for n, row in enumerate(rows):
            if self.make_room(_height(widths, row)):
                self._row(table.columns, widths, headings, INK)
            self._row(table.columns, widths, row, BAND if n % 2 else WHITE)
        self.paper.line([(self.body.left, self.y), (self.body.right, self.y)], INK, 0.6)
        if len(table.rows) > MOST_ROWS:
            self.paragraph(phrase("The workbook has all {count:number} rows.", count=len(table.rows)), _NOTE)

    def _row(self, columns: Sequence[ReportColumn], widths: list[float], cells: list[Text], ground: str) -> None:
        bottom = self.y + _height(widths, cells)
        self.paper.fill(self.body._replace(top=self.y, bottom=bottom), ground)
        lefts = accumulate(widths, initial=self.body.left)
        for column, left, width, (text, type_) in zip(columns, lefts, widths, cells, strict=False):
            x = left + (width - _PADDING if column.is_figure else _PADDING)
            for n, line in enumerate(_wrapped(text, type_, width - 2 * _PADDING), 1):
                self.paper.text(x, self.y + n * _LEADING, line, type_, "right" if column.is_figure else "left")
        self.y = bottom


def _text(cell: Cell, column: ReportColumn) -> Text:
    if not isinstance(cell, BeforeAfter):
        return said(written(cell, column.unit)), _BODY
    if not differs(cell, column.unit):
        return said(written(cell.after, column.unit)), _BODY
    before, after = written_sides(cell, column.unit)
    difference = written_difference(cell, column.unit)
    if difference:
        return said(
            phrase("{after} ({difference}, was {before})", after=after, difference=difference, before=before)
        ), _CHANGED
    return said(phrase("{after} (was {before})", after=after, before=before)), _CHANGED


def _widths(rows: list[list[Text]], room: float) -> list[float]:
    """Narrow columns get what they ask for, and the wide ones share the rest."""
    wanted = [
        max(width_of(line, type_) for text, type_ in column for line in text.split("\n")) + 2 * _PADDING + 1
        for column in zip(*rows, strict=True)
    ]
    widths, left = [0.0] * len(wanted), room
    for done, n in enumerate(sorted(range(len(wanted)), key=wanted.__getitem__)):
        widths[n] = min(wanted[n], left / (len(wanted) - done))
        left -= widths[n]
    return [width + left / len(widths) for width in widths]


def _height(widths: list[float], cells: list[Text]) -> float:
    lines = (_wrapped(text, type_, width - 2 * _PADDING) for width, (text, type_) in zip(widths, cells, strict=True))
    return max(map(len, lines)) * _LEADING + 4


def _wrapped(text: str, type_: Type, width: float) -> list[str]:
    lines = wrapped(text, type_, width)
    lines[_MOST_LINES - 1 :] = [" ".join(lines[_MOST_LINES - 1 :])] if len(lines) >= _MOST_LINES else []
    return [shortened(line, type_, width) for line in lines]
