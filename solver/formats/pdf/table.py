"""A table of text that goes on over as many pages as it needs, with its headings on each."""

from collections.abc import Callable, Sequence
from itertools import accumulate
from math import ceil
from typing import NamedTuple

from solver.formats.pdf.paper import BAND, RULE, WHITE, Align, Box, Paper
from solver.formats.pdf.typesetting import INK, Type

ROW_HEIGHT = 11.0
BODY = Type(7.5)
_PADDING = 3


class PdfColumn(NamedTuple):
    width: float
    align: Align = "left"
    ruled: bool = False
    """With a line down its left side."""


class PdfRow(NamedTuple):
    """`types` gives the cells' type from the left; the last goes for the rest."""

    cells: Sequence[str]
    types: Sequence[Type] = (BODY,)
    shaded: bool = False


class Flow:
    """Puts tables below each other. `new_page` begins a page and gives its free space."""

    def __init__(self, paper: Paper, new_page: Callable[[], Box]) -> None:
        self.paper, self.new_page = paper, new_page
        self.free = Box(0, 0, 0, 0)

    def table(
        self, columns: Sequence[PdfColumn], headings: Sequence[Sequence[str]], rows: Sequence[PdfRow], title: str = ""
    ) -> None:
        """A table that fits on a page is never broken, and a longer one is broken evenly."""
        above = len(headings) + 2 * bool(title)
        if (above + len(rows)) * ROW_HEIGHT > self.free.height:
            self.free = self.new_page()
        pages = ceil(len(rows) / (int(self.free.height / ROW_HEIGHT) - above))
        length = ceil(len(rows) / pages) if pages else 1
        for start in range(0, len(rows) or 1, length):
            if start:
                self.free = self.new_page()
            if title:
                self.paper.text(self.free.left, self.free.top + 10, title, Type(10, "Bold"), width=self.free.width)
                self.free = self.free._replace(top=self.free.top + 15)
            self._draw(columns, headings, rows[start : start + length])

    def _draw(self, columns: Sequence[PdfColumn], headings: Sequence[Sequence[str]], rows: Sequence[PdfRow]) -> None:
        paper, top = self.paper, self.free.top
        edges = list(accumulate((column.width for column in columns), initial=self.free.left))
        body_top = top + len(headings) * ROW_HEIGHT
        bottom = body_top + len(rows) * ROW_HEIGHT
        paper.fill(Box(edges[0], top, edges[-1], body_top), INK)
        heads = [PdfRow(cells, (Type(BODY.size, "Bold", WHITE),)) for cells in headings]
        for index, row in enumerate((*heads, *rows)):
            y = top + index * ROW_HEIGHT
            if row.shaded:
                paper.fill(Box(edges[0], y, edges[-1], y + ROW_HEIGHT), BAND)
            for at, (column, text) in enumerate(zip(columns, row.cells, strict=True)):
                left, right = edges[at] + _PADDING, edges[at + 1] - _PADDING
                x = {"left": left, "center": (left + right) / 2, "right": right}[column.align]
                paper.text(x, y + 8.2, text, row.types[min(at, len(row.types) - 1)], column.align, right - left + 3)
        for column, x in zip(columns, edges, strict=False):
            if column.ruled:
                paper.line([(x, body_top), (x, bottom)], RULE, 0.3)
        paper.line([(edges[0], bottom), (edges[-1], bottom)], INK, 0.6)
        self.free = self.free._replace(top=bottom + ROW_HEIGHT)
