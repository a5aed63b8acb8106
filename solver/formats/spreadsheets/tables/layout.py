"""Tells how a table is laid out: trains across, trains down, or a row for each call."""

import re
from collections.abc import Iterable
from itertools import groupby

from solver.formats.reading import TableLayout
from solver.formats.spreadsheets.tables.calls import assign_call_roles, call_columns
from solver.formats.spreadsheets.tables.cells import event_of, half_of, is_wordy, name_and_event
from solver.formats.spreadsheets.tables.days import names_days
from solver.formats.spreadsheets.tables.grid_roles import assign_grid_roles
from solver.formats.spreadsheets.tables.ledger import Ledger
from solver.formats.spreadsheets.tables.roles import OF_STATIONS, OF_TRAINS, TableRole, role_named
from solver.formats.spreadsheets.tables.table import SheetTable, UprightTable, turned
from solver.text.message import phrase

_KINDS_OF_TRAIN = re.compile(
    r"(?i)express|local|fast|slow|stopping|limited|regional[e]?|regio|intercity|freight|schnellzug|eilzug|[su]-bahn|"
    r"omnibus|direct|diretto|ICE?|EC|IR|RE|RB|RV|TER|TGV|read (up|down)"
)


def lay_out(table: SheetTable, before: SheetTable | None, ledger: Ledger) -> None:
    """Sets the layout and every role. `before` is the table above, whose heads a list may go on under."""
    if before and before.layout is not TableLayout.ACROSS and table.body and not table.heads:
        table.heads = before.heads
    sheet, extent = table.sheet, table.body or table.rows
    rows = {row: ledger.corrected(sheet, row, cells, is_row=True) for row, cells in table.rows.items()}
    columns = {column: ledger.corrected(sheet, column, extent, is_row=False) for column in table.columns}
    table.row_roles = dict.fromkeys(table.titles | table.notes, TableRole.NOTE)
    table.row_roles |= {row: role for row, role in rows.items() if role}
    table.column_roles = {column: role for column, role in columns.items() if role}
    if table.body:
        table.layout = TableLayout(ledger.options.layout or _layout(table, ledger))
        if table.layout is TableLayout.CALLS:
            assign_call_roles(table)
        else:
            assign_grid_roles(UprightTable(table), ledger)
    for column in table.columns:
        table.column_roles.setdefault(column, TableRole.IGNORE if table.body else TableRole.NOTE)


def _layout(table: SheetTable, ledger: Ledger) -> TableLayout:
    if TableRole.STATIONS in table.row_roles.values():
        return TableLayout.DOWN
    if call_columns(table):
        return TableLayout.CALLS
    if TableRole.STATIONS in table.column_roles.values():
        return TableLayout.ACROSS
    body = turned({row: cells for row, cells in table.body.items() if any(map(table.is_time, cells.values()))})
    headings = {
        column: {role_named(cells.get(column, "")) for cells in table.heads.values()} - {None} for column in body
    }
    timed = {at for at, cells in body.items() if any(map(table.is_time, cells.values()))}
    timed -= {at for at in timed if headings[at] & OF_TRAINS and at == min(body)}
    tops = [
        [text for column, text in cells.items() if column in timed]
        for cells in table.heads.values()
        if role_named(next(iter(cells.values()))) not in OF_TRAINS - {TableRole.NUMBER} or len(table.heads) == 1
    ]
    sides = {column: list(cells.values()) for column, cells in body.items() if column not in timed}
    if not any(map(_are_stations, tops)):
        has_names = any(any(map(is_wordy, texts)) for texts in sides.values())
        has_words_on_top = any(is_wordy(text) and not half_of(text) for top in tops for text in top)
        return TableLayout.DOWN if has_words_on_top and not has_names else TableLayout.ACROSS
    if any(map(_are_numbers, tops)) and any(map(_are_stations, sides.values())) and not _has_figures_row(table):
        return TableLayout.ACROSS
    names = [
        column
        for column, texts in sides.items()
        if _are_stations(texts) and not headings[column] & (OF_TRAINS - {TableRole.NUMBER} | {TableRole.IGNORE})
    ]
    if not names:
        return TableLayout.DOWN
    if any(TableRole.STATIONS in headings[column] for column in names):
        return TableLayout.ACROSS
    if any(TableRole.NUMBER in headings[column] and _are_numbers(texts) for column, texts in sides.items()):
        return TableLayout.DOWN
    answers = {
        TableLayout.ACROSS.value: phrase("each column is a train"),
        TableLayout.DOWN.value: phrase("each row is a train"),
    }
    ledger.ask(
        table.place, phrase("Both the rows and the columns have names. Which are the trains?"), "layout", answers
    )
    return TableLayout.ACROSS


def _are_stations(texts: Iterable[str]) -> bool:
    """Two names or more, most of which are not what trains are called, and few of which come back."""
    texts = [text for text in texts if len(text) == 1 or not event_of(text)]
    names = [name for name, _ in groupby(name_and_event(text)[0] for text in texts)]
    likely = {
        name
        for name in names
        if is_wordy(name)
        and not (re.search(r"\d", name) and not re.search(r"[^\W\d]{4}", name))
        and not (role_named(name.split()[0]) is TableRole.NUMBER and " " in name)
        and not (half_of(name) or _KINDS_OF_TRAIN.fullmatch(name) or (len(name) > 1 and names_days(name)))
    }
    return len(likely) > 1 and len(likely) * 2 >= len(names) and not all(map(event_of, likely))


def _has_figures_row(table: SheetTable) -> bool:
    """Distances under the stations' names are no train numbers."""
    return any(role_named(next(iter(cells.values()))) in OF_STATIONS for cells in list(table.heads.values())[1:])


def _are_numbers(texts: list[str]) -> bool:
    return bool(texts) and all(re.search(r"\d", text) for text in texts)
