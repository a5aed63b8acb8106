"""One table of a sheet, and the view in which its stations always run down."""

from collections import defaultdict
from dataclasses import dataclass, field
from functools import cached_property

from solver.formats.reading import TableLayout
from solver.formats.spreadsheets.grid import Sheet, letters
from solver.formats.spreadsheets.tables.cells import Notation, is_time
from solver.formats.spreadsheets.tables.ledger import Cell
from solver.formats.spreadsheets.tables.roles import TableRole

Rows = dict[int, dict[int, str]]


def turned(rows: Rows) -> Rows:
    columns: Rows = defaultdict(dict)
    for row, cells in rows.items():
        for column, text in cells.items():
            columns[column][row] = text
    return dict(sorted(columns.items()))


@dataclass(eq=False)
class SheetTable:
    """Rows and columns are the sheet's own. Each of the four parts holds the cells of its rows."""

    sheet: Sheet
    notation: Notation
    titles: Rows = field(default_factory=dict)
    heads: Rows = field(default_factory=dict)
    body: Rows = field(default_factory=dict)
    notes: Rows = field(default_factory=dict)
    layout: TableLayout = TableLayout.ACROSS
    row_roles: dict[int, TableRole] = field(default_factory=dict)
    column_roles: dict[int, TableRole] = field(default_factory=dict)
    prefix: str = ""
    """Names the sheet in an address, where the file has several."""
    is_alone: bool = True
    """Whether it is its sheet's only table."""

    @cached_property
    def rows(self) -> Rows:
        return dict(sorted((self.titles | self.heads | self.body | self.notes).items()))

    @cached_property
    def columns(self) -> list[int]:
        return sorted({column for cells in self.rows.values() for column in cells})

    @property
    def place(self) -> str:
        return self.sheet.row_name(min(self.heads or self.body or self.rows))

    def is_time(self, text: str) -> bool:
        return is_time(text, self.notation)

    def cells(self, rows: Rows) -> list[Cell]:
        return [Cell(self.sheet, row, column, text) for row, cells in rows.items() for column, text in cells.items()]

    def row_address(self, row: int) -> str:
        """As a correction names it."""
        left, right = self.columns[0], max(self.columns[-1], self.columns[0] + 1)
        return self.prefix + (str(row) if self.is_alone else f"{letters(left)}{row}:{letters(right)}{row}")

    def column_address(self, column: int) -> str:
        name, rows = letters(column), self.body or self.rows
        return self.prefix + (name if self.is_alone else f"{name}{min(rows)}:{name}{max(rows)}")


class UprightTable:
    """A table's heads and body with stations down and trains across. One with its trains down is turned for this."""

    def __init__(self, table: SheetTable) -> None:
        self.table, self.is_turned = table, table.layout is TableLayout.DOWN
        rows = dict(sorted((table.heads | table.body).items()))
        self.rows, self.columns = (turned(rows), rows) if self.is_turned else (rows, turned(rows))
        roles = (table.row_roles, table.column_roles)
        self.row_roles, self.column_roles = roles[::-1] if self.is_turned else roles

    def cell(self, row: int, column: int) -> Cell:
        spot = (column, row) if self.is_turned else (row, column)
        return Cell(self.table.sheet, *spot, self.rows[row].get(column, ""))

    def merged_cell(self, row: int, column: int) -> Cell:
        """The cell itself, or the first of those that it is merged with."""
        cell = self.cell(row, column)
        for rows, columns in () if cell.text else self.table.sheet.merged:
            if cell.row in rows and cell.column in columns:
                return Cell(cell.sheet, rows[0], columns[0], self.table.rows.get(rows[0], {}).get(columns[0], ""))
        return cell

    def rows_with(self, *roles: TableRole) -> list[int]:
        return [row for row in self.rows if self.row_roles.get(row) in roles]

    def columns_with(self, *roles: TableRole) -> list[int]:
        return [column for column in self.columns if self.column_roles.get(column) in roles]

    def column_place(self, column: int) -> str:
        sheet = self.table.sheet
        return sheet.row_name(column) if self.is_turned else sheet.column_name(column)

    def column_address(self, column: int) -> str:
        return self.table.row_address(column) if self.is_turned else self.table.column_address(column)

    def row_place(self, row: int) -> str:
        sheet = self.table.sheet
        return sheet.column_name(row) if self.is_turned else sheet.row_name(row)

    def row_address(self, row: int) -> str:
        return self.table.column_address(row) if self.is_turned else self.table.row_address(row)
