"""The tables of a line or a corridor on paper, with the footnotes that each page needs."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from math import ceil

from solver.analysis.handouts.footnotes import Footnote, Footnotes, holiday_notes
from solver.analysis.handouts.printed import PrintedTable, explained, printed
from solver.analysis.handouts.table import LineTable
from solver.formats.extract import Extract
from solver.formats.pdf.footnotes import draw_footnotes, footnotes_height
from solver.formats.pdf.paper import MUTED, Box, Paper
from solver.formats.pdf.table_block import TableBlock
from solver.formats.pdf.typesetting import INK, Type, shortened, width_of
from solver.text.handouts import AFTER_MIDNIGHT, PAST_24
from solver.text.message import phrase

_TITLE = Type(10, "Bold")
_TITLE_HEIGHT, _GAP = 16, 9


def draw_line_tables(paper: Paper, tables: Sequence[LineTable], extract: Extract) -> None:
    """They share their pages and their footnotes."""
    pages, footnotes = _Pages(paper, tables[0], extract), Footnotes(extract.scenario.calendar.chosen(extract.day))
    for table in tables:
        whole = printed(table, footnotes)
        block = TableBlock(whole, pages.width, is_public=extract.is_public)
        for number, part in enumerate(whole.parts(ceil(whole.width / ceil(whole.width / block.most_trains)))):
            for piece in pages.pieces(block, part):
                pages.add(block, piece, is_continued=number > 0)
        # In a timetable book, one finds the other direction by turning to a page that begins with it.
        if table.is_corridor and whole.width > block.most_trains:
            pages.finish()
    pages.finish()


class _Pages:
    def __init__(self, paper: Paper, table: LineTable, extract: Extract) -> None:
        self._paper, self._table, self._extract = paper, table, extract
        self._body = self._free = paper.body(landscape=False)
        self._on_page: list[PrintedTable] = []
        self._general = (
            [] if extract.day else [Footnote("•", text) for text in holiday_notes(extract.scenario.calendar)]
        )
        self.width = self._body.width

    def pieces(self, block: TableBlock, table: PrintedTable) -> list[PrintedTable]:
        """A table that fits on a page is never broken, and a longer one is broken evenly, between two stations."""
        notes_height = min(footnotes_height(self._notes(table), self.width), self._body.height / 4)
        room = self._body.height - _TITLE_HEIGHT - notes_height
        starts = [at for at, row in enumerate(table.rows) if at == 0 or not (row.goes_on or row.kind == "to")]
        for count in range(1, len(starts) + 1):
            cuts = [*(starts[len(starts) * n // count] for n in range(count)), len(table.rows)]
            pieces = [replace(table, rows=table.rows[start:end]) for start, end in pairwise(cuts)]
            if all(block.height(piece) <= room for piece in pieces):
                break
        return pieces

    def add(self, block: TableBlock, table: PrintedTable, *, is_continued: bool) -> None:
        height = block.height(table) + _TITLE_HEIGHT
        if height + footnotes_height(self._notes(*self._on_page, table), self.width) > self._free.height:
            self.finish()
        if not self._on_page:
            self._free = self._new_page()
        top = self._free.top
        if not (is_continued and self._on_page and self._on_page[-1].table is table.table):
            self._draw_title(table.table, top + 10, is_continued=is_continued)
            top += _TITLE_HEIGHT
        block.draw(self._paper, table, self._free.left, top)
        self._free = self._free._replace(top=top + block.height(table) + _GAP)
        self._on_page.append(table)

    def finish(self) -> None:
        if self._on_page:
            free = self._free._replace(top=self._free.top - _GAP)
            draw_footnotes(self._paper, self._notes(*self._on_page), free, self._new_page)
        self._on_page = []

    def _draw_title(self, table: LineTable, y: float, *, is_continued: bool) -> None:
        """The arrow is drawn, since Roboto has none."""
        first, last = (shortened(table.rows[at].name, _TITLE, self.width / 2 - 40) for at in (0, -1))
        self._paper.text(self._free.left, y, first, _TITLE)
        tip = self._free.left + width_of(first, _TITLE) + 15
        self._paper.line([(tip - 10, y - 3.4), (tip, y - 3.4)], INK, 1.1)
        self._paper.line([(tip - 3.2, y - 6.2), (tip, y - 3.4), (tip - 3.2, y - 0.6)], INK, 1.1)
        self._paper.text(tip + 5, y, last, _TITLE)
        self._paper.text(
            tip + 11 + width_of(last, _TITLE), y, phrase("continued") if is_continued else "", Type(8, color=MUTED)
        )

    def _notes(self, *tables: PrintedTable) -> list[Footnote]:
        return [*explained(tables), *self._general]

    def _new_page(self) -> Box:
        chapter = phrase("Corridor tables") if self._table.is_corridor else phrase("Line tables")
        legend = AFTER_MIDNIGHT() if self._extract.is_public else PAST_24()
        return self._paper.new_page(chapter, self._table.line, self._extract.when, legend=legend)
