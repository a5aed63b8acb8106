"""A comparison or an analysis as a workbook: a sheet for each table, with figures as numbers."""

from collections.abc import Iterator, Sequence
from textwrap import wrap

import numpy as np
from xlsxwriter.worksheet import Worksheet

from solver.formats.spreadsheets.book import Book, write_cell, write_row
from solver.model.clock import DAY_S
from solver.plots.network_map import NetworkMap
from solver.reports.report import Grid, Report, Values
from solver.reports.table import BeforeAfter, Cell, ReportColumn, ReportTable, Unit, Value, written, written_cell
from solver.text.languages import readers_code
from solver.text.message import phrase, said

_FORMATS = {Unit.TEXT: "@", Unit.PROSE: "@", Unit.SHARE: "0.0%", Unit.CLOCK: "[h]:mm:ss"}
_DIVISORS = {Unit.DURATION: 60, Unit.SHIFT: 60}


def report_book(report: Report) -> bytes:
    book = Book(report.title)
    tables = [block for block in report.blocks if isinstance(block, ReportTable)]
    notes = [(block.title, block.note) for block in report.blocks if block.note and not isinstance(block, NetworkMap)]
    warnings = [(phrase("Warning"), table.warning) for table in tables if table.warning]
    sheet, wrapped = book.sheet(phrase("About")), book.style(text_wrap=True, valign="top", num_format="@")
    sheet.set_column(0, 0, 28)
    sheet.set_column(1, 1, 100)
    write_row(sheet, 0, (report.title, ""), book.heading_style())
    for row, fact in enumerate((*report.facts, *warnings, *notes), 1):
        _make_room(sheet, row, fact, (28, 100))
        write_row(sheet, row, fact, wrapped)
    _fit_to_paper(sheet)
    for block in report.blocks:
        if isinstance(block, ReportTable):
            write_table(book, block)
        elif not isinstance(block, Grid):
            continue  # A map only draws what the tables hold.
        elif block.is_difference:
            names, title = (phrase("Change"), phrase("Before"), phrase("After")), said(block.title)
            title = title if readers_code() == "de" else title.lower()  # German nouns keep their capitals.
            for name, values in zip(names, (block.values, *block.layers), strict=True):
                _write_grid(book, f"{said(name)}, {title}", block, values)
        else:
            _write_grid(book, block.title, block, block.values)
    return book.close()


def write_table(book: Book, table: ReportTable) -> None:
    sheet = book.sheet(table.title)
    columns = [
        one for n, column in enumerate(table.columns) for one in _spread_out(column, [row[n] for row in table.rows])
    ]
    widths = [_width(column, values) for column, values in columns]
    styles = []
    _make_room(sheet, 0, [column.heading for column, _ in columns], [width - 3 for width in widths])
    for n, (column, _) in enumerate(columns):
        sheet.set_column(n, n, widths[n])
        look = {"align": "right" if column.is_figure else "left", "indent": 1, "valign": "top", "text_wrap": True}
        write_cell(sheet, 0, n, column.heading, book.heading_style(**look))
        styles.append(book.style(num_format=_FORMATS.get(column.unit, "General"), **look))
    for row, values in enumerate(zip(*(values for _, values in columns), strict=True), 1):
        _make_room(sheet, row, values, widths)
        for n, (column, _) in enumerate(columns):
            write_cell(sheet, row, n, _in_sheet_units(values[n], column.unit), styles[n])
    if table.rows:
        sheet.autofilter(0, 0, len(table.rows), len(columns) - 1)
    else:
        write_cell(sheet, 1, 0, table.empty, book.style())
    sheet.freeze_panes(1, 0)
    _fit_to_paper(sheet)


def _width(column: ReportColumn, values: list[Value]) -> int:
    lines = (line for value in values[:500] for line in said(written(value, column.unit)).split("\n"))
    return min(max(min(len(said(column.heading)), 12), *map(len, lines), 6) + 5, 60)


def _make_room(sheet: Worksheet, row: int, values: Sequence[Value], widths: Sequence[int]) -> None:
    """Not every spreadsheet program makes a row as high as its wrapped text."""
    texts = ((said(value), width) for value, width in zip(values, widths, strict=True) if isinstance(value, str))
    lines = max((sum(len(wrap(line, width)) for line in text.split("\n")) for text, width in texts), default=1)
    if lines > 1:
        sheet.set_row(row, min(13.5 * lines + 2, 400))


def _fit_to_paper(sheet: Worksheet) -> None:
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    sheet.repeat_rows(0)


def _spread_out(column: ReportColumn, cells: list[Cell]) -> Iterator[tuple[ReportColumn, list[Value]]]:
    """A figure of two timetables takes three columns."""
    changes = [cell for cell in cells if isinstance(cell, BeforeAfter)]
    if not (changes and column.is_figure):
        yield column, [written_cell(cell, column.unit) if isinstance(cell, BeforeAfter) else cell for cell in cells]
        return
    yield (
        column._replace(heading=phrase("{heading}: before", heading=column.heading)),
        [change.before for change in changes],
    )
    yield (
        column._replace(heading=phrase("{heading}: after", heading=column.heading)),
        [change.after for change in changes],
    )
    difference = ReportColumn(phrase("{heading}: change", heading=column.heading), column.unit)
    if column.unit is Unit.CLOCK:  # A spreadsheet cannot show a negative time.
        difference = ReportColumn(phrase("{heading}, min", heading=difference.heading), Unit.SHIFT)
    yield difference, [change.difference for change in changes]


def _in_sheet_units(value: Value, unit: Unit) -> Value:
    if value is None or isinstance(value, str):
        return value
    if unit is Unit.CLOCK:
        return value / DAY_S if value >= 0 else written(value, unit)
    return round(value / _DIVISORS.get(unit, 1), 3)


def _write_grid(book: Book, name: str, grid: Grid, values: Values) -> None:
    sheet, number = book.sheet(name), book.style()
    sheet.set_column(0, 0, 32)
    sheet.set_column(1, len(grid.columns), 6)
    upright = max(map(len, grid.columns), default=0) > 4
    sheet.set_row(0, 130 if upright else None)
    write_row(sheet, 0, (grid.unit, *grid.columns), book.heading_style(rotation=90 * upright))
    for row, (label, figures) in enumerate(zip(grid.rows, values.round(1), strict=True), 1):
        write_cell(sheet, row, 0, label, book.style(bold=True, num_format="@"))
        for column in np.flatnonzero(~np.isnan(figures)):
            sheet.write_number(row, int(column) + 1, figures[column], number)
    scale = {"type": "3_color_scale", "mid_type": "num", "mid_value": 0, "mid_color": "#ffffff"}
    colors = {"min_color": "#8fa6f2" if (values < 0).any() else "#ffffff", "max_color": "#f2a65e"}
    sheet.conditional_format(1, 1, len(grid.rows), len(grid.columns), scale | colors)
    sheet.freeze_panes(1, 1)
    _fit_to_paper(sheet)
