"""A comparison or an analysis on paper: tables whose cells wrap, heat maps, and a diagram."""

from collections.abc import Sequence
from itertools import accumulate

import numpy as np

from solver.formats.pdf.diagrams import draw_diagram
from solver.formats.pdf.paper import BAND, MUTED, WHITE, Box, Paper
from solver.formats.pdf.typesetting import INK, Type, shortened, width_of, wrapped
from solver.reports.report import Grid, Report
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

MOST_ROWS = 2000
MOST_CELLS = 150 * 150
_BODY, _NOTE, _HEAD, _TITLE = Type(8), Type(8, color=MUTED), Type(7.5, "Bold", WHITE), Type(11, "Bold")
_WARNING, _CHANGED = Type(8.5, "Bold", "#8a5600"), Type(8, "Bold")
_LEADING, _PADDING, _MOST_LINES = 10.0, 4, 12
_MORE, _LESS, _LOST, _NEW = "#c25a0a", "#3555d6", "#1c2430", "#15703f"

Text = tuple[str, Type]


def report_pdf(report: Report, size: str = "a4") -> bytes:
    paper = Paper(" → ".join(report.captions), size)
    pages = _Pages(paper, report)
    for label, text in report.facts:
        pages.paragraph(f"{label}: {text}", _BODY)
    for block in report.blocks:
        if isinstance(block, ReportTable):
            pages.table(block)
        else:
            _draw_grid(paper, report, block)
            pages.leave_page()
    if report.diagram and report.diagram.paths:
        draw_diagram(paper, report.diagram, f"Grey dashes: before · {report.diagram.day_name}")
    return paper.close()


class _Pages:
    def __init__(self, paper: Paper, report: Report) -> None:
        self.paper, self.report = paper, report
        self._turn()

    def _turn(self) -> None:
        self.body = self.paper.new_page("Report", self.report.title, self.report.scope[:80], landscape=True)
        self.y = self.body.top

    def leave_page(self) -> None:
        self.y = self.body.bottom

    def _make_room(self, height: float) -> bool:
        if turns := self.y + height > self.body.bottom:
            self._turn()
        return turns

    def paragraph(self, text: str, type_: Type) -> None:
        for line in _wrapped(text, type_, self.body.width) if text else ():
            self._make_room(type_.size + 4)
            self.y += type_.size + 4
            self.paper.text(self.body.left, self.y - 3, line, type_)

    def table(self, table: ReportTable) -> None:
        self.y += 12
        self._make_room(85)
        self.paragraph(table.title, _TITLE)
        self.paragraph(table.warning, _WARNING)
        self.paragraph(table.note if table.rows else table.empty, _NOTE)
        if not table.rows:
            return
        self.y += 3
        rows = [list(map(_text, row, table.columns)) for row in table.rows[:MOST_ROWS]]
        headings = [(column.heading, _HEAD) for column in table.columns]
        widths = _widths([headings, *rows], self.body.width)
        self._row(table.columns, widths, headings, INK)
        for n, row in enumerate(rows):
            if self._make_room(_height(widths, row)):
                self._row(table.columns, widths, headings, INK)
            self._row(table.columns, widths, row, BAND if n % 2 else WHITE)
        self.paper.line([(self.body.left, self.y), (self.body.right, self.y)], INK, 0.6)
        if len(table.rows) > MOST_ROWS:
            self.paragraph(f"The workbook has all {len(table.rows):,} rows.", _NOTE)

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
        return written(cell, column.unit), _BODY
    if not differs(cell, column.unit):
        return written(cell.after, column.unit), _BODY
    before, after = written_sides(cell, column.unit)
    difference = written_difference(cell, column.unit)
    return f"{after} ({difference}, was {before})" if difference else f"{after} (was {before})", _CHANGED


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


def _draw_grid(paper: Paper, report: Report, grid: Grid) -> None:
    top, values, lost = grid.strongest, grid.values, grid.lost
    legend = f"White is 0; the strongest colour is {top:.0f} {grid.unit} or more. Grey: no figure."
    if grid.is_difference:
        legend = f"Orange is more than before, blue less, up to {top:.0f} {grid.unit}. Black: lost. Green: new."
    body = paper.new_page("Report", grid.title, report.scope[:60], legend=legend)
    paper.text(body.left, body.top + 6, grid.note, _NOTE, width=body.width)
    if not 0 < values.size <= MOST_CELLS:
        excuse = "There are too many figures for a page. Choose a line, or take the workbook."
        paper.text(body.left, body.top + 22, excuse if values.size else "There is nothing to show.", _BODY)
        return
    upright = max(map(len, grid.columns)) > 4
    frame = Box(body.left + (80 if upright else 150), body.top + (95 if upright else 28), body.right, body.bottom)
    width = min(24, frame.width / len(grid.columns))
    height = min(width, frame.height / len(grid.rows))
    for n, name in enumerate(grid.rows):
        type_ = Type(min(7.5, height * 0.95))
        y = frame.top + (n + 0.5) * height + type_.size / 3
        paper.text(frame.left - 3, y, name, type_, "right", frame.left - body.left - 3)
    for n, name in enumerate(grid.columns):
        type_, x = Type(min(7.5, width * 0.95)), frame.left + (n + 0.5) * width
        if upright:
            paper.slanted_text(x, frame.top - 3, 90, shortened(name, type_, 78), type_, (0, -type_.size / 3))
        else:
            paper.text(x, frame.top - 3, name, type_, "center")
    for (row, column), value in np.ndenumerate(values):
        x, y = frame.left + column * width, frame.top + row * height
        color = _LOST if lost[row, column] > 0 else _NEW if lost[row, column] else _shade(value / top, grid)
        paper.fill(Box(x, y, x + width, y + height), color)
        if width >= 13 and height >= 7 and abs(value) >= 0.5:
            type_ = Type(6, color=WHITE if abs(value) > 0.6 * top else INK)
            paper.text(x + width / 2, y + height / 2 + 2, f"{value:{'+' * grid.is_difference}.0f}", type_, "center")


def _shade(share: float, grid: Grid) -> str:
    if np.isnan(share):
        return BAND
    full = bytes.fromhex((_MORE if grid.is_difference and share > 0 else _LESS)[1:])
    return "#" + bytes(round(255 + (part - 255) * min(abs(share), 1)) for part in full).hex()
