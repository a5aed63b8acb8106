"""Between one object of a scenario and one row of our workbook."""

from collections.abc import Mapping
from typing import Any

from solver.formats.documents import Document
from solver.formats.spreadsheets.columns import CLOCK, MORE, Cell, Column, write_json
from solver.formats.spreadsheets.times import TimeStyle
from solver.model.clock import short_clock

_ABSENT = object()
_CLEAN = TimeStyle(())
LONGEST_CELL = 32_000
"""Excel's limit is 32,767 characters."""


def read_cell(column: Column, text: str, style: TimeStyle) -> Any:
    return short_clock(style.read(text)) if column.kind is CLOCK else column.kind.read(text)


def record_of(values: Mapping[Column, Any]) -> Document:
    record: Document = {}
    for column, value in values.items():
        if column is MORE:
            continue
        if column.part is None:
            record[column.key] = value
        elif isinstance(column.part, str):
            record.setdefault(column.key, {})[column.part] = value
        elif column.key in record:
            record[column.key][column.part] = value
        else:
            record[column.key] = [value, value]
    for column in values:  # A duration with only its least value is that one number.
        if column.part == 0 and column.kind is not CLOCK and sum(c.key == column.key for c in values) == 1:
            record[column.key] = values[column]
    return record


def with_exact_forms(record: Document, more: Document, columns: list[Column]) -> Document:
    """An exact form in `more` yields to its cells if the user has since changed them."""
    shown = _read_back(_cells(more, columns))
    return record | {key: value for key, value in more.items() if record.get(key) == shown.get(key)}


def cells_of(record: Document, columns: list[Column]) -> dict[Column, Cell]:
    """What the cells would not give back exactly, such as `meta` deep inside, goes into the last column too."""
    cells = _cells(record, columns)
    back = _read_back(cells)
    if rest := {key: value for key, value in record.items() if back.get(key, _ABSENT) != value}:
        cells[MORE] = write_json(rest)
    return cells


def _cells(record: Document, columns: list[Column]) -> dict[Column, Cell]:
    cells = {}
    for column in columns:
        value = record.get(column.key) if column is not MORE else None
        if isinstance(column.part, str):
            value = value.get(column.part) if isinstance(value, dict) else None
        elif isinstance(value, list) and column.part is not None:
            value = value[column.part] if len(value) == 2 else None
        elif column.part == 1:
            value = None
        if value is not None and value != []:
            try:
                cell = column.kind.write(value)
                read_cell(column, str(cell), _CLEAN)
            except (ValueError, TypeError, KeyError, IndexError, AttributeError):
                continue
            if len(str(cell)) <= LONGEST_CELL // 2:
                cells[column] = cell
    return cells


def _read_back(cells: Mapping[Column, Cell]) -> Document:
    return record_of({column: read_cell(column, str(cell), _CLEAN) for column, cell in cells.items()})
