"""Line tables on paper."""

from collections.abc import Sequence
from functools import partial
from math import ceil

from solver.analysis.line_tables import Cell, LineTable
from solver.formats.pdf.paper import MUTED, Paper
from solver.formats.pdf.table import BODY, ROW_HEIGHT, Flow, PdfColumn, PdfRow
from solver.formats.pdf.typesetting import Type, width_of
from solver.model.clock import short_clock
from solver.model.days import WEEK, Days

_LEGEND = "| passes without stopping  ·  ~ takes another way  ·  Italics: arrivals  ·  Times go on past 24:00"
_STATION, _EVENT, _ARRIVAL = Type(BODY.size, "Bold"), Type(6.5, color=MUTED), Type(BODY.size, "Italic")
_EVENT_WIDTH, _WIDEST_NAME = 19, 170


def draw_line_tables(paper: Paper, tables: Sequence[LineTable], *, with_days: bool) -> None:
    """The tables of one line, which share their pages."""
    landscape = max(len(table.rows) for table in tables) + 4 <= paper.body(landscape=True).height / ROW_HEIGHT
    odd_days = with_days and any(short_days(column.days).isdigit() for table in tables for column in table.columns)
    legend = _LEGEND + "  ·  Day 1 is Monday" * odd_days
    flow = Flow(paper, partial(paper.new_page, "Line tables", tables[0].line, landscape=landscape, legend=legend))
    for table in tables:
        _draw(flow, table, paper.body(landscape=landscape).width, with_days=with_days)


def _draw(flow: Flow, table: LineTable, width: float, *, with_days: bool) -> None:
    headings = []
    if any(column.number is not None for column in table.columns):
        headings.append(("Train", ["" if column.number is None else str(column.number) for column in table.columns]))
    if with_days and any(not column.days.is_every_day for column in table.columns):
        headings.append(("Days", [short_days(column.days) for column in table.columns]))
    headings = headings or [("Station", [""] * len(table.columns))]
    texts = [[_text(cell) for cell in row.cells] for row in table.rows]
    every_text = {text for row in (*texts, *(cells for _, cells in headings)) for text in row}
    names_width = min(_WIDEST_NAME, 8 + max(40, *(width_of(row.name, _STATION) for row in table.rows)))
    train_width = 8 + max(width_of(text, _STATION) for text in every_text)
    room = width - names_width - _EVENT_WIDTH
    across = ceil(len(table.columns) / ceil(len(table.columns) / max(1, room // train_width)))
    train_width = min(room / across, 1.4 * train_width)
    for start in range(0, len(table.columns), across):
        part = slice(start, start + across)
        trains = [PdfColumn(train_width, "center", ruled=True)] * len(table.columns[part])
        flow.table(
            [PdfColumn(names_width), PdfColumn(_EVENT_WIDTH), *trains],
            [(label, "", *cells[part]) for label, cells in headings],
            _rows(table, [row[part] for row in texts]),
            table.direction + " (continued)" * bool(start),
        )


def short_days(days: Days) -> str:
    """`Mon–Fri`; or `135`, where names would be long."""
    text = days.describe()
    return text if len(text) <= 8 else "".join(map(str, WEEK.numbers(days)))


def _text(cell: Cell) -> str:
    return short_clock(cell) if isinstance(cell, int) else str(cell or "")


def _rows(table: LineTable, texts: list[list[str]]) -> list[PdfRow]:
    rows: list[PdfRow] = []
    for index, (row, cells) in enumerate(zip(table.rows, texts, strict=True)):
        again = index > 0 and table.rows[index - 1].node == row.node
        shaded = bool(rows) and rows[-1].shaded == again
        types = (_STATION._replace(face="Regular", color=MUTED) if again else _STATION, _EVENT)
        rows.append(PdfRow((row.name, row.event, *cells), (*types, _ARRIVAL if row.event == "arr" else BODY), shaded))
    return rows
