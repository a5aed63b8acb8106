"""Gives a role to each row and column of a table of stations and trains, unless the user has given one."""

import re
from collections.abc import Mapping
from itertools import groupby

from solver.formats.spreadsheets.csv_text import parse_number
from solver.formats.spreadsheets.tables.cells import (
    PASSING,
    SIGNS,
    Notation,
    event_of,
    half_of,
    is_blank,
    is_name_and_event,
    is_wordy,
    name_and_event,
    notation_of,
)
from solver.formats.spreadsheets.tables.ledger import Ledger
from solver.formats.spreadsheets.tables.repeats import is_repeat
from solver.formats.spreadsheets.tables.roles import OF_STATIONS, OF_TRAINS, TIMED, TableRole, role_named
from solver.formats.spreadsheets.tables.table import UprightTable
from solver.formats.spreadsheets.weekdays import readings
from solver.text.message import phrase, value_phrase

_NO_TIMES = OF_STATIONS | {TableRole.PLATFORM, TableRole.IGNORE}
_CODE = re.compile(r"[A-ZÄÖÜ\d]{1,7}")
_LINE = re.compile(r"[A-Z]{1,4} ?\d{0,3}")
_MARKS = re.compile(rf"(?:(?:[{SIGNS}]|\(\w\)|[^\W\d]\b)[ ,]*){{1,6}}")


def assign_grid_roles(view: UprightTable, ledger: Ledger) -> None:
    roles = _Roles(view, ledger)
    roles.assign_columns()
    roles.assign_rows()


class _Roles:
    def __init__(self, view: UprightTable, ledger: Ledger) -> None:
        self.view, self.ledger, self.table = view, ledger, view.table
        self.timed = dict.fromkeys(row for row in view.rows if self._has_times(row))
        first = min(self.timed, default=0)
        self.heads = [row for row in view.rows if row < first and view.row_roles.get(row) is not TableRole.IGNORE]

    def _label(self, row: int) -> TableRole | None:
        """What a heading at the start of the row, or among the stations' names, says of it."""
        texts = list(self.view.rows[row].values())
        if self.view.is_turned:
            texts = [text for column, text in self.view.rows[row].items() if column in self.table.heads]
        named = [role for text in texts if (role := role_named(text)) and not event_of(text)]
        return next((role for role in named if role in OF_TRAINS), named[0] if named else None)

    def _has_times(self, row: int) -> bool:
        cells = self.view.rows[row]
        if role := self.view.row_roles.get(row):
            return role in TIMED
        if is_name_and_event(cells.values()):
            return self.view.is_turned or row in self.table.body
        if not any(map(self.table.is_time, cells.values())) or is_repeat(cells.values(), whole_row=True):
            return False
        name = next(filter(is_wordy, cells.values()), "")
        is_first = row == next(iter(self.view.rows))
        is_clear = Notation.COLON in map(notation_of, cells.values())
        if role_named(name) in _NO_TIMES | OF_TRAINS and (name.casefold() != "zug" or (is_first and not is_clear)):
            return is_clear and role_named(name) in OF_TRAINS
        if self.view.is_turned:
            return is_clear or not is_first or any(column in self.table.heads for column in cells)
        return row in self.table.body

    def _head(self, column: int) -> list[str]:
        return [text for row in self.heads if (text := self.view.columns[column].get(row))]

    def _body(self, column: int) -> list[str]:
        return [text for row, text in self.view.columns[column].items() if row in self.timed and not is_blank(text)]

    def assign_columns(self) -> None:
        view, roles = self.view, self.view.column_roles
        open_ = [column for column in view.columns if column not in roles]
        roles.update({column: role for column in open_ if (role := self._column_role(column))})
        self._assign_stations()
        trains = view.columns_with(*TIMED)
        numbered = sum(any(re.search(r"\d", text) for text in self._head(column)) for column in trains)
        for column in open_:
            if roles.setdefault(column, TableRole.IGNORE) in (TableRole.TIMES, TableRole.IGNORE):
                self._doubt(column, others_are_numbered=numbered > 0 and numbered >= len(trains) - 1)

    def _column_role(self, column: int) -> TableRole | None:
        """None for a column of text, which may be the stations."""
        head, body = self._head(column), self._body(column)
        named = [role for text in head if (role := role_named(text))]
        has_times = any(map(self.table.is_time, body))
        if is_repeat(head + body):
            return TableRole.REPEAT
        is_names = not has_times and sum(map(is_wordy, body)) * 2 > len(self.timed)
        for role in named:
            if role in _NO_TIMES and (role is TableRole.CODE or not is_names):
                return role
        if has_times or (body and all(text in PASSING for text in body)):
            events = (name_and_event(text)[1] or (event_of(text) if text.islower() else None) for text in head)
            return next(filter(None, events), TableRole.TIMES)
        if body and all(map(event_of, body)) and (self._has_names_beside(column) or max(map(len, body)) > 1):
            return TableRole.EVENTS
        is_numbered = any(text.isdigit() for text in head)
        return TableRole.TIMES if is_numbered and sum(map(is_wordy, body)) < 2 else None

    def _has_names_beside(self, column: int) -> bool:
        beside = (at for at in (column - 2, column - 1, column + 1) if at in self.view.columns)
        return any(is_wordy(text) and not event_of(text) for at in beside for text in self._body(at))

    def _assign_stations(self) -> None:
        """Of the columns of text between two trains, one may name the stations."""
        view, roles = self.view, self.view.column_roles
        last_train = max(view.columns_with(*TIMED), default=0)
        known = {text for column in view.columns_with(TableRole.STATIONS) for text in self._body(column)}
        for is_train, group in groupby(view.columns, key=lambda column: roles.get(column) in TIMED):
            columns = list(group)
            texts = [at for at in columns if at not in roles and any(map(is_wordy, self._body(at)))]
            if is_train or not texts:
                continue
            if not any(roles.get(at) is TableRole.STATIONS for at in columns):
                best = max(texts, key=self._fitness_as_stations)
                names = set(self._body(best))
                is_headed = TableRole.STATIONS in map(role_named, self._head(best))
                if not known or is_headed or len(names & known) > 1:
                    roles[best] = TableRole.STATIONS
                    known |= names
                elif best < last_train and sum(len(name) > 2 for name in names) > max(1, len(self.timed) / 2):
                    question = phrase("Do these names begin another table, with stations of its own?")
                    self._ask_column(
                        best,
                        question,
                        {TableRole.STATIONS: value_phrase("yes"), TableRole.IGNORE: phrase("no, leave them out")},
                    )
            if any(roles.get(at) is TableRole.STATIONS for at in columns):
                codes = (at for at in texts if at not in roles and all(map(_CODE.fullmatch, self._body(at))))
                roles.update({at: TableRole.CODE for at in codes if len(set(self._body(at))) * 2 > len(self.timed)})
        if not known and (codes_only := view.columns_with(TableRole.CODE)):
            roles[codes_only[0]] = TableRole.STATIONS

    def _fitness_as_stations(self, column: int) -> tuple[bool, bool, bool, int]:
        names = {text for text in self._body(column) if is_wordy(text)}
        is_headed = TableRole.STATIONS in map(role_named, self._head(column))
        is_full = len(names) > 1 and len(self._body(column)) * 2 >= len(self.timed)
        return is_headed, is_full, not all(map(_CODE.fullmatch, names)), len(names)

    def _doubt(self, column: int, *, others_are_numbered: bool) -> None:
        """Asks about a column of rising or falling figures that no heading explains."""
        head, body = self._head(column), self._body(column)
        figures = [figure for text in body if (figure := parse_number(text.replace(":", "."))) is not None]
        if len(figures) < max(2, len(body)) or sorted(figures) not in (figures, figures[::-1]):
            return
        if any(re.search(r"\d", text) or role_named(text) for text in head):
            return
        is_times = self.view.column_roles[column] is TableRole.TIMES
        is_clear = Notation.COLON in map(notation_of, body)
        if is_times:
            is_doubtful = (min(figures) == 0 and (others_are_numbered or not is_clear)) or (
                others_are_numbered and bool(head) and not is_clear
            )
        else:
            is_doubtful = not head and (min(figures) == 0 or any(isinstance(figure, float) for figure in figures))
        if is_doubtful:
            answers = {TableRole.KM: phrase("kilometres"), TableRole.MILES: phrase("miles")} if not is_clear else {}
            answers |= {TableRole.TIMES: phrase("a train’s times"), TableRole.IGNORE: phrase("something to leave out")}
            self._ask_column(column, phrase("What are the figures {figures}?", figures="; ".join(body[:3])), answers)

    def _ask_column(self, column: int, question: str, answers: Mapping[TableRole, str]) -> None:
        labels = {role.value: label for role, label in answers.items()}
        self.ledger.ask(
            self.view.column_place(column), question, "roles", labels, about=self.view.column_address(column)
        )

    def assign_rows(self) -> None:
        view, roles = self.view, self.view.row_roles
        trains = set(view.columns_with(*TIMED))
        over = {
            row: [text for column, text in cells.items() if column in trains and not is_blank(text)]
            for row, cells in view.rows.items()
            if row not in roles
        }
        for row, texts in over.items():
            if role := TableRole.TIMES if row in self.timed else self._row_role(row, texts):
                roles[row] = role
        unnamed = [row for row in over if row not in roles]
        # Of two rows such as "Train: IC" and "No.: 512", the one with more figures has the numbers.
        numbers = [row for row in over if roles.get(row) is TableRole.NUMBER]
        if numbers or (unnamed and not view.rows_with(TableRole.NUMBER)):
            best = max(numbers or unnamed, key=lambda row: _fitness_as_numbers(over[row]))
            roles[best] = TableRole.NUMBER
            unnamed = [row for row in (*numbers, *unnamed) if row != best]
        for row in unnamed:
            roles[row] = self._role_beside_numbers(over[row])

    def _row_role(self, row: int, texts: list[str]) -> TableRole | None:
        """For a row without times. None for a row of heads that may name the trains."""
        label, is_head = self._label(row), row in self.heads
        if is_repeat(self.view.rows[row].values(), whole_row=True):
            return TableRole.REPEAT
        if texts and label in (TableRole.LINE, TableRole.CATEGORY, TableRole.OPERATOR):
            return label
        if (
            texts
            and all(map(event_of, texts))
            and (len(set(texts)) > 1 or len(texts[0]) > 1)
            and label is not TableRole.MARKS
        ):
            return TableRole.EVENTS
        if texts and all(map(half_of, texts)):
            return TableRole.AM_PM
        if label in OF_TRAINS | {TableRole.PLATFORM, TableRole.IGNORE} and (texts or is_head):
            return label if texts else TableRole.HEADINGS
        if texts and all(not text.isdigit() and len(text) > 1 and readings(text) for text in texts):
            return TableRole.DAYS
        if is_head:
            if texts and all(map(_MARKS.fullmatch, texts)) and len(self.heads) > 1:
                return TableRole.MARKS
            return None if any(role_named(text) is not TableRole.TIMES for text in texts) else TableRole.HEADINGS
        if not any(self.view.column_roles.get(column) is TableRole.STATIONS for column in self.view.rows[row]):
            return TableRole.TIMES if all(text in PASSING for text in texts) else TableRole.IGNORE
        if texts and all(text.isdigit() for text in texts):
            answers = {
                TableRole.TIMES.value: phrase("a station’s times"),
                TableRole.IGNORE.value: phrase("something to leave out"),
            }
            question = phrase("What are the figures {figures}?", figures="; ".join(texts[:3]))
            self.ledger.ask(self.view.row_place(row), question, "roles", answers, about=self.view.row_address(row))
        # A slip such as 07:3o must not cost the station its row.
        is_stations = all(text in PASSING or text[0].isdigit() or text.lower() == "x" for text in texts)
        return TableRole.TIMES if is_stations else TableRole.IGNORE

    def _role_beside_numbers(self, texts: list[str]) -> TableRole:
        # Three digits or four may be a second train number. Of other words for days, the user will be asked.
        if texts and sum(
            bool(readings(text)) and len(text) > 1 and not re.fullmatch(r"\d{3,4}", text) for text in texts
        ) * 2 >= len(texts):
            return TableRole.DAYS
        if all(map(_LINE.fullmatch, texts)) and not self.view.rows_with(TableRole.LINE):
            return TableRole.LINE
        return TableRole.IGNORE


def _fitness_as_numbers(texts: list[str]) -> tuple[int, int]:
    return len({text for text in texts if re.search(r"\d", text)}), sum(text.isdigit() for text in texts)
