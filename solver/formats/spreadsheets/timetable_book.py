"""A timetable as a workbook: contents, the 24-hour table, and a sheet of tables for each line or corridor."""

from collections.abc import Callable, Sequence

from xlsxwriter.worksheet import Worksheet

from solver.analysis.handouts.table import LineTable
from solver.formats.chosen_tables import chosen_tables
from solver.formats.extract import Extract, Written
from solver.formats.spreadsheets import day_table
from solver.formats.spreadsheets.book import (
    MOST_COLUMNS,
    MOST_ROWS,
    MUTED,
    RULE,
    Book,
    write_cell,
    write_row,
)
from solver.formats.spreadsheets.table_sheet import write_table_sheet
from solver.model.clock import DAY_S
from solver.model.errors import BadInputError
from solver.text.message import joined, phrase, said

_PAPER_CODES = {"a4": 9, "a3": 8}


def write(extract: Extract) -> Written:
    rows = list(day_table.rows(extract))
    groups = chosen_tables(extract)
    if len(rows) >= MOST_ROWS or any(len(table.columns) > MOST_COLUMNS - 3 for own in groups for table in own):
        raise BadInputError.at("format", phrase("the timetable is too large for Excel's sheets; choose a line, or CSV"))
    book = Book(extract.caption)
    contents, calls = book.sheet(phrase("Contents")), book.sheet(phrase("24-hour table"))
    _write_day_table(
        book, calls, day_table.headings(extract), rows, lambda share: extract.on_progress(0.2 + 0.4 * share)
    )
    sheets = [book.sheet(tables[0].line) for tables in groups]
    for done, (sheet, tables) in enumerate(zip(sheets, groups, strict=True)):
        extract.on_progress(0.6 + 0.2 * done / len(sheets))
        write_table_sheet(book, sheet, tables, extract)
    entries = [(sheet.name, table) for sheet, tables in zip(sheets, groups, strict=True) for table in tables]
    _write_contents(book, contents, extract, entries)
    for sheet in (contents, calls, *sheets):
        sheet.set_landscape()
        sheet.set_paper(_PAPER_CODES[extract.options.paper])
        sheet.set_margins(0.5, 0.5, 0.6, 0.7)
        caption = "".join(filter(str.isprintable, said(extract.caption)))[:110].replace("&", "&&")
        page = said(phrase("page {page} of {pages}", page="&P", pages="&N"))
        sheet.set_footer(f"&L&8 {caption}&R&8 &A · {page}")
    return Written(book.close())


def _write_contents(book: Book, sheet: Worksheet, extract: Extract, tables: Sequence[tuple[str, LineTable]]) -> None:
    """Each table comes with its sheet's name."""
    kind, first_width = (phrase("Corridor"), 44) if extract.has_corridor_tables else (phrase("Line"), 22)
    for column, width in enumerate((first_width, 60, 9)):
        sheet.set_column(column, column, width)
    sheet.hide_gridlines(2)
    sheet.fit_to_pages(1, 0)
    write_cell(sheet, 0, 0, extract.title, book.style(bold=True, font_size=15))
    legend = (
        phrase("public minutes, which go on past 24:00")
        if extract.is_public
        else phrase("working times, which go on past 24:00")
    )
    trains = phrase("{count:number} train", "{count:number} trains", count=len(extract.trains))
    write_cell(sheet, 1, 0, joined(" · ", (extract.scope, trains, legend)), book.style(font_color=MUTED))
    write_row(sheet, 3, (kind, phrase("Direction")), book.heading_style())
    write_cell(sheet, 3, 2, phrase("Trains"), book.heading_style(align="right"))
    ruled = {"bottom": 1, "bottom_color": RULE}
    for row, (name, table) in enumerate(tables, 4):
        link = book.style(font_color="#1d5fc2", underline=1, **ruled)
        sheet.write_url(row, 0, f"internal:'{name}'!A1", link, "line")
        write_cell(sheet, row, 0, table.line, link)
        write_cell(sheet, row, 1, table.direction, book.style(**ruled))
        write_cell(sheet, row, 2, len(table.columns), book.style(**ruled))


def _write_day_table(
    book: Book,
    sheet: Worksheet,
    headings: Sequence[str],
    rows: Sequence[day_table.DayTableRow],
    on_progress: Callable[[float], None],
) -> None:
    """In English whatever the language, since it is the CSV's table, and importing knows it by its headings."""
    for column, name in enumerate(headings):
        longest = max((len(str(value or "")) for value in {row[column] for row in rows}), default=0)
        sheet.set_column(column, column, min(max(longest + 1, len(name) + 4), 45))
    write_row(sheet, 0, map(str.title, headings), book.heading_style())
    plain, clock = book.style(align="left"), book.style(num_format="[h]:mm:ss", align="left")
    for index, row in enumerate(rows, 1):
        on_progress(index / len(rows))
        for column, (name, value) in enumerate(zip(headings, row, strict=False)):
            if name in ("arrival", "departure") and isinstance(value, int):
                write_cell(sheet, index, column, value / DAY_S, clock)
            else:
                write_cell(sheet, index, column, value, plain)
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, len(rows), len(headings) - 1)
    sheet.repeat_rows(0)
    sheet.fit_to_pages(1, 0)
