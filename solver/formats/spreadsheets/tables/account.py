"""Accounts for every cell: the report lists those that were not read, and the preview shows them."""

from collections.abc import Sequence
from itertools import islice

from solver.formats.documents import Document
from solver.formats.spreadsheets.grid import letters
from solver.formats.spreadsheets.tables.cells import is_blank
from solver.formats.spreadsheets.tables.ledger import Cell, Ledger
from solver.formats.spreadsheets.tables.roles import TableRole
from solver.formats.spreadsheets.tables.table import SheetTable
from solver.text.message import joined, phrase

_UNREAD = (TableRole.IGNORE, TableRole.PLATFORM)
_TABLES_SHOWN, _ROWS_SHOWN, _COLUMNS_SHOWN = 60, 40, 24
_MOST_STRIPS_SHOWN = 80
_PLATFORMS, _NOT_READ = phrase("Platforms"), phrase("Cells that were not read")


def list_unread(table: SheetTable, ledger: Ledger) -> None:
    """By row or column where all of it is left out, and otherwise cell by cell."""
    sheet, report = table.sheet, ledger.report
    named: set[int] = set()
    for row, cells in table.rows.items():
        unread = [at for at, text in cells.items() if not ledger.is_taken(sheet, row, at) and not is_blank(text)]
        if not unread:
            continue
        role = table.row_roles[row]
        if role is TableRole.NOTE:
            report.left_out(phrase("Rows without times, such as titles and notes"), _row_label(table, row, unread))
        elif role in _UNREAD:
            what = _PLATFORMS if role is TableRole.PLATFORM else phrase("Rows that hold no train's times")
            report.left_out(what, _row_label(table, row, unread))
        else:
            for column in unread:
                if table.column_roles[column] in _UNREAD:
                    if column not in named:
                        named.add(column)
                        is_platform = table.column_roles[column] is TableRole.PLATFORM
                        what = _PLATFORMS if is_platform else phrase("Columns that hold no train's times")
                        report.left_out(what, sheet.column_name(column))
                else:
                    report.left_out(_NOT_READ, Cell(sheet, row, column, cells[column]).label)


def _row_label(table: SheetTable, row: int, columns: list[int]) -> str:
    text = " ".join(table.rows[row][at] for at in columns[:20])
    return joined(": ", [table.sheet.row_name(row), " ".join(text.split())[:60]])


def preview(tables: Sequence[SheetTable], ledger: Ledger) -> tuple[Document, ...]:
    """The first tables as JSON, each with its roles and as many of its cells as a screen can use."""
    with_times_first = sorted(tables, key=lambda table: not table.body)
    return tuple(_shown(table, ledger) for table in with_times_first[:_TABLES_SHOWN])


def _shown(table: SheetTable, ledger: Ledger) -> Document:
    rows = _some(list(table.rows), table.row_roles, _ROWS_SHOWN)
    columns = _some(table.columns, table.column_roles, _COLUMNS_SHOWN)
    return {
        "sheet": table.sheet.name,
        "layout": table.layout if table.body else None,
        "hidden_rows": len(table.rows) - len(rows),
        "hidden_columns": len(table.columns) - len(columns),
        "columns": [
            {"name": letters(column), "address": table.column_address(column), "role": table.column_roles[column]}
            for column in columns
        ],
        "rows": [
            {
                "name": str(row),
                "address": table.row_address(row),
                "role": table.row_roles[row],
                "cells": [table.rows[row].get(column, "")[:80] for column in columns],
                "left_out": [
                    index
                    for index, column in enumerate(columns)
                    if not (is_blank(table.rows[row].get(column, "")) or ledger.is_taken(table.sheet, row, column))
                ],
            }
            for row in rows
        ],
    }


def _some(indices: list[int], roles: dict[int, TableRole], most: int) -> list[int]:
    """The first ones, and of the others those that are more than further times."""
    plain = (TableRole.TIMES, TableRole.ARRIVALS, TableRole.DEPARTURES)
    kept = (index for position, index in enumerate(indices) if position < most or roles[index] not in plain)
    return list(islice(kept, _MOST_STRIPS_SHOWN))
