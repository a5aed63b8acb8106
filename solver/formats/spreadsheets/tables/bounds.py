"""Cuts a sheet into its tables, side by side and below each other, each with its titles, heads and notes."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

from solver.formats.spreadsheets.grid import Sheet
from solver.formats.spreadsheets.tables.cells import (
    PASSING,
    Notation,
    event_of,
    half_of,
    is_blank,
    is_name_and_event,
    is_time,
    is_wordy,
    name_and_event,
    notation_of,
)
from solver.formats.spreadsheets.tables.days import footnote_in, names_days
from solver.formats.spreadsheets.tables.ledger import Ledger
from solver.formats.spreadsheets.tables.repeats import is_repeat
from solver.formats.spreadsheets.tables.roles import OF_STATIONS, OF_TRAINS, TIMED, TableRole, role_named
from solver.formats.spreadsheets.tables.table import Rows, SheetTable, turned
from solver.formats.spreadsheets.weekdays import has_exception, readings
from solver.formats.spreadsheets.words import plain

_HEADS = OF_TRAINS | {TableRole.STATIONS, TableRole.HEADINGS, TableRole.AM_PM, TableRole.EVENTS}
_STAMP = re.compile(
    r"(last|zuletzt|letzte|derniere|ultim[oa]|data|date|time)?\W*"
    r"(updated?|modified|changed?|revised|edited|printed|generated|created|exported|issued|saved|checked|published|"
    r"as (of|at)|valid|timestamp|version|stand|aktualisier\w+|(ge)?ander\w+|gedruckt|erstellt|gultig|mise? a jour|"
    r"imprime|modifie|aggiorna\w+|stampat\w|modifica\w*)"
    r"(\W+(at|on|by|from|am|um|ab|von|le|a|par|il|alle|da)\b.*)?[\W\d]*$"
)
_DATE = re.compile(r"\d\d?\.\d\d?\.\d{2,4}")
_DENSE = 0.4
"""The share of the columns of times that a row of heads fills. One name may stand over an arrival and a departure."""


def tables_of(sheet: Sheet, ledger: Ledger) -> list[SheetTable]:
    """A sheet without times is one table of notes, so that the user can still give its rows roles."""
    rows = {line.number: line.cells for line in sheet.lines}
    columns = turned(rows)
    notation = _notation(rows, columns)
    panes = _panes(columns, notation)
    tables = [table for pane in panes for table in _Pane(sheet, pane, notation, ledger).tables()]
    for table in tables:
        table.is_alone = len(tables) == 1
    return tables


def _notation(rows: Rows, columns: Rows) -> Notation:
    """How the sheet writes most of its times."""
    figures = {column for column, cells in columns.items() if OF_STATIONS & set(map(role_named, _wordy(cells)))}
    counts = Counter(
        notation_of(text)
        for cells in rows.values()
        if role_named(next(iter(cells.values()))) not in OF_STATIONS | OF_TRAINS or _is_zug(cells)
        for column, text in cells.items()
        if column not in figures
    )
    del counts[None]
    most = max(counts.values(), default=0)
    return next(notation for notation in Notation if counts[notation] * 4 >= most)


def _wordy(cells: dict[int, str]) -> Iterator[str]:
    return (text for text in cells.values() if not text[0].isdigit())


def _is_zug(cells: dict[int, str]) -> bool:
    """Zug is a station as well as the German for train."""
    return next(_wordy(cells), "").casefold() == "zug"


def _has_stations_on_top(table: SheetTable) -> bool:
    heads = next(reversed(table.heads.values()), {})
    return len(heads) > 2 and not any(map(str.isdigit, "".join(heads.values())))


def _panes(columns: Rows, notation: Notation) -> Iterator[Rows]:
    """Tables side by side. Each has names, then times; the next begins after an empty column or at the same heading."""
    timed = {at for at, cells in columns.items() if any(is_time(text, notation) for text in cells.values())}
    last_timed = max(timed, default=0)
    pane: Rows = {}
    corners: set[tuple[int, str]] = set()
    has_names = has_times = False
    for at, cells in columns.items():
        headings = {
            (row, text) for row, text in cells.items() if role_named(text) in (TableRole.NUMBER, TableRole.STATIONS)
        }
        names = {text for text in cells.values() if is_wordy(text) and not event_of(text)}
        is_names = bool(headings) or (at not in timed and len(names) > 1 and not is_repeat(cells.values()))
        is_apart = at - 1 not in columns or any(corner in corners and corner[1] != "Zug" for corner in headings)
        if has_names and has_times and is_names and is_apart and at < last_timed:
            yield turned(pane)
            pane, corners, has_names, has_times = {}, set(), False, False
        pane[at] = cells
        corners |= headings
        has_times |= has_names and at in timed and not headings
        has_names |= is_names
    yield turned(pane)


class _Pane:
    """Tables below each other."""

    def __init__(self, sheet: Sheet, rows: Rows, notation: Notation, ledger: Ledger) -> None:
        self.sheet, self.rows, self.notation = sheet, rows, notation
        self.corrected = {row: ledger.corrected(sheet, row, cells, is_row=True) for row, cells in rows.items()}
        # Some programs leave an empty row after every row.
        steps = {below: below - above for above, below in pairwise(rows)}
        least = min(steps.values(), default=1)
        self.after_gap = {row for row, step in steps.items() if step > least}
        self.above = {below: above for above, below in pairwise(rows)}
        self.corrected |= {row: TableRole.NOTE for row in rows if not self.corrected[row] and self._is_stamp(row)}
        self.timed = [row for row in rows if self._is_timed(row)]

    def tables(self) -> list[SheetTable]:
        tables: list[SheetTable] = []
        between: list[int] = []
        seen: dict[str, None] = {}
        position = {row: index for index, row in enumerate(self.timed)}
        for row in self.rows:
            if row not in position:
                between.append(row)
                continue
            if not tables or self._begins_table(tables[-1], between, position[row], seen):
                above = self._finish(tables[-1], between, is_last=False) if tables else between
                tables.append(SheetTable(self.sheet, self.notation, heads={at: self.rows[at] for at in above}))
                seen = {}
            else:
                self._continue(tables[-1], between, row)
            tables[-1].body[row], between = self.rows[row], []
            if name := self._name(row):
                seen[name] = seen.pop(name, None)
        if not tables:
            return [SheetTable(self.sheet, self.notation, notes=self.rows)] if self.rows else []
        self._finish(tables[-1], between, is_last=True)
        for table in tables:
            self._part_titles_from_heads(table)
        return tables

    def _label(self, row: int) -> TableRole | None:
        """The role that the user gave to the row, or that its first word names."""
        return self.corrected[row] or role_named(next(_wordy(self.rows[row]), ""))

    def _name(self, row: int) -> str:
        names = (name_and_event(text)[0] for text in self.rows[row].values() if is_wordy(text))
        return next(names, "").casefold()

    def _is_timed(self, row: int) -> bool:
        cells = self.rows[row]
        if role := self.corrected[row]:
            return role in TIMED
        if is_name_and_event(cells.values()):
            return any(is_time(text, self.notation) for text in self.rows.get(row + 1, {}).values())
        if self._is_repeat(row) or not any(is_time(text, self.notation) for text in cells.values()):
            return False
        if len(cells) == 1 and row not in self.above:
            return False
        label, notations = self._label(row), set(map(notation_of, cells.values()))
        if Notation.COLON in notations or (self.notation is not Notation.DIGITS and self.notation in notations):
            return label not in OF_STATIONS
        # Bare digits may be train numbers, which stand under a heading or on top of their table.
        follows = row not in self.after_gap and any(
            text[0].isdigit() for text in self.rows.get(self.above.get(row, 0), {}).values()
        )
        if _is_zug(cells):
            return follows
        is_named = any(map(is_wordy, cells.values()))
        return (label is None or label in TIMED) and (is_named or follows or self._is_under_names(row))

    def _is_stamp(self, row: int) -> bool:
        """Whether the row's one time is about the sheet, as in "Last updated, 14:30"."""
        texts = list(self.rows[row].values())
        if len(texts) > 3 or sum(is_time(text, self.notation) and not _DATE.fullmatch(text) for text in texts) != 1:
            return False
        if _STAMP.match(plain(texts[0][:100])):
            return True
        is_last = row == next(reversed(self.rows))
        return len(texts) == 2 and is_last and row in self.after_gap and len(self.rows[self.above[row]]) > 2

    def _is_under_names(self, row: int) -> bool:
        """Whether it is the first of trains that run down and have no names."""
        above, below = self.rows.get(self.above.get(row, 0), {}), self.rows.get(row + 1, {})
        has_names = sum(is_wordy(above.get(column, "")) for column in self.rows[row]) > 1
        return has_names and not any(map(is_wordy, below.values()))

    def _is_repeat(self, row: int) -> bool:
        if role := self.corrected[row]:
            return role is TableRole.REPEAT
        return is_repeat(self.rows[row].values(), whole_row=True)

    def _is_title(self, row: int) -> bool:
        """Whether the row says nothing but "Saturday" or "PM". With "not" or "except" it is rather a note."""
        [text, *others] = self.rows[row].values()
        is_days = names_days(text) and bool(readings(text)) and not has_exception(text)
        return not others and (is_days or half_of(text) is not None)

    def _over_times(self, table: SheetTable, row: int) -> list[str]:
        """The row's cells in the columns where the table's latest rows have times."""
        latest = [cells for _, cells in zip(range(20), reversed(table.body.values()), strict=False)]
        return [
            text
            for column, text in self.rows[row].items()
            if any(table.is_time(cells.get(column, "")) for cells in latest)
        ]

    def _begins_table(self, table: SheetTable, between: list[int], position: int, seen: dict[str, None]) -> bool:
        row = self.timed[position]
        has_gap = any(at in self.after_gap for at in (*between, row))
        for at in between:
            cells = self.rows[at]
            words = [text for text in self._over_times(table, at) if not is_blank(text) and text not in PASSING]
            if self._is_repeat(at) or self.corrected[at] is TableRole.IGNORE:
                continue
            if words and (self._label(at) in _HEADS - {TableRole.MARKS} or (has_gap and len(words) > 1)):
                return True
            if len(words) > 1 and any(set(words) <= set(head.values()) for head in table.heads.values()):
                return True
            if self._is_title(at):
                return True
            # Between stations, "Friday Street" is one at which no train stops.
            has_days = len(cells) <= 2 and any(map(names_days, cells.values())) and not footnote_in(cells)
            if has_days and (has_gap or self._name(row) in ("", *seen) or _has_stations_on_top(table)):
                return True
        if not (between or has_gap) or any(map(self._is_repeat, between)):
            return False
        # Without heads, the way back is told by its stations, which have all been named before.
        coming = list(dict.fromkeys(filter(None, map(self._name, self.timed[position : position + 4]))))[:2]
        return len(coming) == 2 and all(name in seen for name in coming)

    def _continue(self, table: SheetTable, between: list[int], following: int) -> None:
        for row in between:
            cells = self.rows[row]
            names_next_row = min(cells) not in self.rows[following]
            is_note = len(cells) == 1 and not names_next_row and not self._is_repeat(row)
            (table.notes if is_note or self.corrected[row] is TableRole.NOTE else table.body)[row] = cells

    def _finish(self, table: SheetTable, below: list[int], *, is_last: bool) -> list[int]:
        """Gives the table those of the rows below it that are its own, and returns the others."""
        gap = next((index for index, row in enumerate(below) if row in self.after_gap), len(below) if is_last else 0)
        own = len(below) if is_last else gap
        labels = {self._label(row) for row in table.heads} - {None}
        for index, row in enumerate(below):
            cells, label, over_times = self.rows[row], self._label(row), self._over_times(table, row)
            is_footnote = footnote_in(cells) is not None and label is None
            if self._is_title(row) and not (is_last or is_footnote):
                return below[index:]
            if index >= own and not is_footnote and not (index == 0 and self._is_repeat(row)):
                return below[index:]
            belongs = index < gap and bool(over_times) and not is_footnote and label is not TableRole.NOTE
            if self._is_repeat(row) or (belongs and label not in labels - {None}) or self.corrected[row] in OF_TRAINS:
                table.body[row] = cells
            else:
                table.notes[row] = cells
        return []

    def _part_titles_from_heads(self, table: SheetTable) -> None:
        """Heads begin with the first row that has a heading, or a cell over many of the times."""
        timed = {column for cells in table.body.values() for column, text in cells.items() if table.is_time(text)}
        rows, table.heads = table.heads, {}
        for row, cells in rows.items():
            over = [text for column, text in cells.items() if column in timed]
            if role := self.corrected[row]:
                is_head = role is not TableRole.NOTE
            elif self._label(row) and len(cells) > 1:
                is_head = True
            elif len(cells) == 1 and not over:
                is_head = False
            elif table.heads or all(map(half_of, cells.values())):
                is_head = bool(over) or any(map(role_named, cells.values()))
            elif all(map(names_days, cells.values())) and len(over) < len(timed):
                is_head = False
            else:
                is_head = len(over) >= max(min(2, len(timed)), _DENSE * len(timed)) or (
                    row == max(rows) and bool(over) and all(len(text) < 12 for text in over)
                )
            (table.heads if is_head else table.titles)[row] = cells
