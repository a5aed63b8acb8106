"""A timetable as a workbook: contents, a sheet of line tables for each line, and the 24-hour table."""

from collections.abc import Sequence
from itertools import groupby
from typing import Any

from xlsxwriter.worksheet import Worksheet

from solver.analysis.line_tables import LineTable, line_tables
from solver.formats.extract import Extract, Written
from solver.formats.spreadsheets import day_table
from solver.formats.spreadsheets.book import (
    BAND,
    INK,
    MOST_COLUMNS,
    MOST_ROWS,
    MUTED,
    RULE,
    Book,
    write_cell,
    write_row,
)
from solver.model.clock import DAY_S
from solver.model.errors import BadInputError

_PAPER_CODES = {"a4": 9, "a3": 8}


def write(extract: Extract) -> Written:
    rows = list(day_table.rows(extract))
    tables = line_tables(extract.scenario, extract.trains, extract.day)
    if len(rows) >= MOST_ROWS or any(len(table.columns) > MOST_COLUMNS - 2 for table in tables):
        raise BadInputError.at("format", "the timetable is too large for Excel's sheets; choose a line, or CSV")
    book = Book(extract.caption)
    contents, calls = book.sheet("Contents"), book.sheet("24-hour table")
    _write_day_table(book, calls, rows)
    sheets = {}
    for line, own in groupby(tables, key=lambda table: table.line):
        sheets[line] = book.sheet(line)
        _write_line(book, sheets[line], list(own), extract)
    _write_contents(book, contents, extract, tables, sheets)
    for sheet in (contents, calls, *sheets.values()):
        sheet.set_landscape()
        sheet.set_paper(_PAPER_CODES[extract.options.paper])
        sheet.set_margins(0.5, 0.5, 0.6, 0.7)
        caption = "".join(filter(str.isprintable, extract.caption))[:110].replace("&", "&&")
        sheet.set_footer(f"&L&8 {caption}&R&8 &A · page &P of &N")
    return Written(book.close())


def _write_contents(
    book: Book, sheet: Worksheet, extract: Extract, tables: Sequence[LineTable], sheets: dict[str, Worksheet]
) -> None:
    for column, width in enumerate((22, 60, 9)):
        sheet.set_column(column, column, width)
    sheet.hide_gridlines(2)
    sheet.fit_to_pages(1, 0)
    write_cell(sheet, 0, 0, extract.title, book.style(bold=True, font_size=15))
    legend = "| passes without stopping · ≀ takes another way · times go on past 24:00"
    write_cell(
        sheet, 1, 0, f"{extract.scope} · {len(extract.trains):,} trains · {legend}", book.style(font_color=MUTED)
    )
    write_row(sheet, 3, ("Line", "Direction"), book.heading_style())
    write_cell(sheet, 3, 2, "Trains", book.heading_style(align="right"))
    ruled = {"bottom": 1, "bottom_color": RULE}
    for row, table in enumerate(tables, 4):
        link = book.style(font_color="#1d5fc2", underline=1, **ruled)
        sheet.write_url(row, 0, f"internal:'{sheets[table.line].name}'!A1", link, "line")
        write_cell(sheet, row, 0, table.line, link)
        write_cell(sheet, row, 1, table.direction, book.style(**ruled))
        write_cell(sheet, row, 2, len(table.columns), book.style(**ruled))


def _write_day_table(book: Book, sheet: Worksheet, rows: Sequence[day_table.DayTableRow]) -> None:
    for column, name in enumerate(day_table.DayTableRow._fields):
        longest = max((len(str(value or "")) for value in {row[column] for row in rows}), default=0)
        sheet.set_column(column, column, min(max(longest + 1, len(name) + 4), 45))
    write_row(sheet, 0, map(str.title, day_table.DayTableRow._fields), book.heading_style())
    plain, clock = book.style(align="left"), book.style(num_format="[h]:mm:ss", align="left")
    for index, row in enumerate(rows, 1):
        for column, (name, value) in enumerate(zip(row._fields, row, strict=True)):
            if name in ("arrival", "departure") and isinstance(value, int):
                write_cell(sheet, index, column, value / DAY_S, clock)
            else:
                write_cell(sheet, index, column, value, plain)
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, len(rows), len(day_table.DayTableRow._fields) - 1)
    sheet.repeat_rows(0)
    sheet.fit_to_pages(1, 0)


def _write_line(book: Book, sheet: Worksheet, tables: Sequence[LineTable], extract: Extract) -> None:
    times = [cell for table in tables for row in table.rows for cell in row.cells if isinstance(cell, int)]
    seconds, widest = any(time_s % 60 for time_s in times), max(len(table.columns) for table in tables)
    by_days = not extract.options.day and any(
        not column.days.is_every_day for table in tables for column in table.columns
    )
    sheet.set_column(0, 0, min(40, 3 + max(12, *(len(row.name) for table in tables for row in table.rows))))
    sheet.set_column(1, 1, 4.5)
    sheet.set_column(2, widest + 1, 9 if seconds or by_days else 7)
    top, starts = 0, []
    for table in tables:
        starts.append(top)
        write_cell(sheet, top, 0, f"{table.line}: {table.direction}", book.style(bold=True, font_size=13))
        heads: dict[str, list[Any]] = {"Line": [table.line] * len(table.columns)}
        if any(column.number is not None for column in table.columns):
            heads["Train"] = [column.number for column in table.columns]
        if by_days:
            heads["Days"] = [column.days.describe() for column in table.columns]
        for row, (label, values) in enumerate(heads.items(), top + 1):
            write_row(sheet, row, ("", "", *values), book.heading_style(align="center", shrink=True))
            write_cell(sheet, row, 0, label, book.heading_style())
        top += len(heads) + 1
        _write_times(book, sheet, top, table, "[hh]:mm:ss" if seconds else "[hh]:mm")
        top += len(table.rows) + 1
    sheet.hide_gridlines(2)
    sheet.freeze_panes(0, 2)
    sheet.repeat_columns(0, 1)
    sheet.set_print_scale(75)
    sheet.set_h_pagebreaks(starts[1:] if top > 40 else [])


def _write_times(book: Book, sheet: Worksheet, top: int, table: LineTable, clock: str) -> None:
    shaded = True
    for index, row in enumerate(table.rows):
        again = index > 0 and table.rows[index - 1].node == row.node
        shaded = shaded if again else not shaded
        band = {"bg_color": BAND} if shaded else {}
        cells = [cell / DAY_S if isinstance(cell, int) else cell for cell in row.cells]
        style = book.style(num_format=clock, align="center", left=1, left_color=RULE, italic=row.event == "arr", **band)
        write_row(sheet, top + index, ("", "", *cells), style)
        write_cell(
            sheet, top + index, 0, row.name, book.style(bold=not again, font_color=MUTED if again else INK, **band)
        )
        write_cell(sheet, top + index, 1, row.event, book.style(font_color=MUTED, **band))
