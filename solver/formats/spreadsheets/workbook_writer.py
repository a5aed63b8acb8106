"""A scenario as our own workbook, in xlsx or as one CSV file with a block for each sheet."""

from collections.abc import Iterator, Sequence

from solver.formats.documents import Document
from solver.formats.spreadsheets.columns import (
    INNER_LISTS,
    LISTS,
    MORE,
    OWNED_KEYS,
    OWNER_COLUMNS,
    OWNERS,
    SHEETS,
    TEXT,
    TITLES,
    Cell,
    Column,
)
from solver.formats.spreadsheets.csv_text import write_csv
from solver.formats.spreadsheets.records import LONGEST_CELL, cells_of

Table = tuple[str, list[str], list[list[Cell]]]


def workbook_xlsx(document: Document) -> bytes:
    from solver.formats.spreadsheets.book import Book

    book = Book(document["name"])
    for table in _tables(document):
        book.table(*table)
    return book.close()


def workbook_csv(document: Document) -> bytes:
    lines: list[Sequence[Cell]] = []
    for name, headings, rows in _tables(document):
        lines += [[f"[{name}]"], headings, *rows, []]
    return write_csv(lines)


def _tables(document: Document) -> Iterator[Table]:
    # The lists that reading always gives need no mention when they are empty.
    listed = {"format", "nodes", "sections", "runs", *(key for key in LISTS if document.get(key))}
    for name, columns in SHEETS.items():
        if name == "scenario":
            own = {key: value for key, value in document.items() if key not in listed}
            inner = {key: _without_own_sheets(own.pop(key)) for key in set(INNER_LISTS.values()) if own.get(key)}
            rows = [cells_of(own | {key: rest for key, rest in inner.items() if rest}, columns)]
        elif name in INNER_LISTS:
            if not (holder := document.get(INNER_LISTS[name])):
                continue
            rows = [cells_of(entry, columns) for entry in holder.get(name) or ()]
        elif name in OWNERS:
            rows = [
                cells_of(entry, columns) | {OWNER_COLUMNS[name]: TEXT.write(owner["id"])}
                for owner in document.get(OWNERS[name]) or ()
                for entry in owner.get(OWNED_KEYS[name]) or ()
            ]
            if not rows and name != "stops":
                continue
        else:
            rows = [cells_of(_without_own_sheets(element), columns) for element in document.get(name) or ()]
        yield _table(name, columns, rows)


def _without_own_sheets(element: Document) -> Document:
    """An empty list has no rows to stand for it, so it stays."""
    with_sheets = {*OWNED_KEYS.values(), *INNER_LISTS}
    return {key: value for key, value in element.items() if not (key in with_sheets and value)}


def _table(name: str, columns: list[Column], rows: list[dict[Column, Cell]]) -> Table:
    """JSON too long for one cell goes on in further columns of the same name."""
    pieces = [_pieces(str(row.get(MORE, ""))) for row in rows]
    count = max(map(len, pieces), default=1)
    headings = [column.heading for column in columns] + [MORE.heading] * (count - 1)
    cells = [
        [*(row.get(column, "") for column in columns[:-1]), *more, *[""] * (count - len(more))]
        for row, more in zip(rows, pieces, strict=True)
    ]
    return TITLES.get(name, name.title()), headings, cells


def _pieces(text: str) -> list[str]:
    """Never cut beside a space, which reading would trim."""
    pieces, step = [], LONGEST_CELL // 2
    while len(text) > step:
        cut = next((at for at in range(step, 1, -1) if " " not in text[at - 1 : at + 1]), None)
        if cut is None:  # So many spaces can only be inside a text, where they may be escaped.
            text = text[:step].replace("  ", " \\u0020") + text[step:]
            continue
        pieces.append(text[:cut])
        text = text[cut:]
    return [*pieces, text]
