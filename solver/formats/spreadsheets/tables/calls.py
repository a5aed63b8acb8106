"""A list with a row for each call, such as our 24-hour table, or with a row for each train and its two ends."""

from collections.abc import Iterator
from functools import partial
from itertools import groupby, pairwise

from solver.formats.spreadsheets.csv_text import parse_number
from solver.formats.spreadsheets.tables.cells import event_of, half_of, is_blank, is_wordy, name_and_event
from solver.formats.spreadsheets.tables.ledger import Cell, Ledger
from solver.formats.spreadsheets.tables.roles import OF_STATIONS, OF_TRAINS, TIMED, TableRole, role_named
from solver.formats.spreadsheets.tables.stations import Stations
from solver.formats.spreadsheets.tables.table import SheetTable, turned
from solver.formats.spreadsheets.tables.timing import Slot, Timing
from solver.formats.spreadsheets.tables.written import WrittenCall, WrittenTrain
from solver.formats.spreadsheets.words import plain
from solver.model.clock import DAY_S

_NAMING = (TableRole.TRAIN_ID, TableRole.NUMBER, TableRole.LINE)
_ENDS = frozenset(("from", "to", "origin", "destination", "von", "nach", "de", "a", "vers", "da"))
_PASSES = frozenset(("pass", "no", "nein", "non", "durchfahrt", "passage", "transito"))


def call_columns(table: SheetTable) -> dict[int, TableRole]:
    """The roles of the columns if the table is such a list, and otherwise nothing."""
    roles = _column_roles(table)
    given = list(roles.values())
    is_list = TableRole.STATIONS in given and 0 < sum(role in TIMED for role in given) <= 2
    is_named = any(role in _NAMING for role in given) or given.count(TableRole.STATIONS) == 2
    return roles if is_list and is_named and _has_one_time_of_a_kind(given) else {}


def assign_call_roles(table: SheetTable) -> None:
    table.column_roles = _column_roles(table)
    for row, cells in (table.heads | table.body).items():
        role = TableRole.TIMES if row in table.body else TableRole.HEADINGS
        table.row_roles.setdefault(row, role if len(cells) > 1 else TableRole.IGNORE)


def is_day_table(table: SheetTable) -> bool:
    """Whether it is the 24-hour table of our own export."""
    return any({"run", "repetition"} <= set(map(str.casefold, cells.values())) for cells in table.heads.values())


def _has_one_time_of_a_kind(roles: list[TableRole]) -> bool:
    return all(roles.count(role) <= 1 for role in TIMED) and not (
        TableRole.TIMES in roles and TableRole.ARRIVALS in roles
    )


def _column_roles(table: SheetTable) -> dict[int, TableRole]:
    """By the user's word, else by the heading, else by what the column holds."""
    columns, headings = turned(table.body), next(reversed(table.heads.values()), {})
    roles: dict[int, TableRole] = {}
    for column, cells in columns.items():
        role, texts = role_named(headings.get(column, "")), list(cells.values())
        has_times = any(map(table.is_time, texts))
        if role in TIMED and not has_times:
            role = TableRole.EVENTS if all(map(event_of, texts)) else None
        elif role is TableRole.STATIONS and {plain(text) for text in texts} <= {"stop", "yes", "ja", "oui", *_PASSES}:
            role = TableRole.STOPS
        elif role is TableRole.NUMBER and not _names_trains(texts, is_alone=len(table.heads) == 1):
            role = None
        elif role not in OF_TRAINS and all(map(half_of, texts)):
            role = TableRole.AM_PM
        elif role is None:
            role = (
                TableRole.TIMES
                if has_times
                else TableRole.EVENTS
                if all(len(t) > 1 and event_of(t) for t in texts)
                else None
            )
        if role := table.column_roles.get(column, role):
            roles[column] = role
    ends = [column for column in columns if plain(headings.get(column, "")) in _ENDS]
    if TableRole.STATIONS not in roles.values() and len(ends) == 2:
        roles |= {column: table.column_roles.get(column, TableRole.STATIONS) for column in ends}
    for column, cells in columns.items():
        runs = [len(list(group)) for _, group in groupby(cells.values())]
        if column in roles or len(cells) < len(table.body):
            continue
        if len(runs) > 1 and min(runs) > 1 and not any(role in _NAMING for role in roles.values()):
            if any(character.isdigit() for character in next(iter(cells.values()))):
                roles[column] = TableRole.NUMBER
        elif TableRole.STATIONS not in roles.values() and all(map(is_wordy, cells.values())):
            roles[column] = TableRole.STATIONS
    return roles


def _names_trains(texts: list[str], *, is_alone: bool) -> bool:
    """In a table with trains across, the heading "Train" stands over the stations."""
    has_figures = all(any(map(str.isdigit, text)) for text in texts)
    return has_figures or (is_alone and len(list(groupby(texts))) * 2 <= len(texts))


class _List:
    def __init__(self, table: SheetTable, stations: Stations, ledger: Ledger) -> None:
        self.table, self.stations, self.ledger = table, stations, ledger
        self.rows = [row for row in table.body if table.row_roles[row] in TIMED]
        self.names, self.timed = self._columns(TableRole.STATIONS), self._columns(*TIMED)
        texts = (table.body[row].get(column, "") for row in self.rows for column in self.timed)
        self.timing = Timing(texts, table.notation, ledger)

    def _columns(self, *roles: TableRole) -> list[int]:
        return sorted(column for column, role in self.table.column_roles.items() if role in roles)

    def _cell(self, row: int, column: int) -> Cell:
        return Cell(self.table.sheet, row, column, self.table.body[row].get(column, ""))

    def _cells(self, row: int, *roles: TableRole) -> dict[TableRole, Cell]:
        cells = self.table.body[row]
        return {role: self._cell(row, at) for at in cells if (role := self.table.column_roles[at]) in roles}

    def trains(self) -> Iterator[WrittenTrain]:
        for cell in self.table.cells(self.table.heads):
            if self.table.row_roles[cell.row] is TableRole.HEADINGS:
                self.ledger.take(cell)
        ids = self._columns(TableRole.TRAIN_ID)
        for rows in self._rows_of_trains() if self.names else ():
            heads: dict[TableRole, Cell] = {}
            for row in rows:
                for column in ids:
                    self.ledger.take(self._cell(row, column))
                for role, cell in self._cells(row, *OF_TRAINS).items():
                    if is_blank(cell.text) or heads.setdefault(role, cell).text == cell.text:
                        self.ledger.take(cell)
            for calls in self._journeys(rows, heads):
                train = WrittenTrain(self.table.sheet.row_name(rows[0]), calls, heads)
                for time in train.times:
                    for cell in self._cells(time.cell.row, TableRole.AM_PM).values():
                        time.half = half_of(self.ledger.take(cell)) or time.half
                for call in calls if len(self.names) == 1 else calls[:1]:
                    for time in call.times:
                        for cell in self._cells(time.cell.row, TableRole.PLATFORM).values():
                            self.stations.platforms.read(call, cell)
                yield train

    def _rows_of_trains(self) -> list[list[int]]:
        """A row that names no train goes on with the train above."""
        if len(self.names) > 1:
            return [[row] for row in self.rows]
        naming, days = self._columns(*_NAMING), self._columns(TableRole.DAYS)
        trains: dict[tuple[str, ...], list[int]] = {}
        key = ("",) * len(naming + days)
        for row in self.rows:
            own = tuple(self.table.body[row].get(column, "") for column in naming + days)
            if any(text and text != before for text, before in zip(own, key, strict=True)):
                key = own
            trains.setdefault(key, []).append(row)
        return list(trains.values())

    def _journeys(self, rows: list[int], heads: dict[TableRole, Cell]) -> Iterator[list[WrittenCall]]:
        """Usually one. Rows that share only a line's name are several trains, each beginning where one turns back."""
        if order := self._columns(TableRole.SEQUENCE):
            rows = sorted(rows, key=lambda row: parse_number(self.ledger.take(self._cell(row, order[0]))) or 0)
        slots = self._slots(rows)
        calls = self.timing.calls(slots)
        passed = {
            node
            for node, cell, _ in slots
            for stop in self._cells(cell.row, TableRole.STOPS).values()
            if plain(self.ledger.take(stop)) in _PASSES
        }
        for call in calls:
            call.boarding &= call.station not in passed
        name = heads[TableRole.NUMBER].text if TableRole.NUMBER in heads else ""
        if TableRole.TRAIN_ID in heads or sum(map(str.isdigit, name)) > 2 or name.isdigit():
            yield calls if order or self._are_together(rows) else _by_time(calls)
            return
        journey: list[Slot] = []
        for _, group in groupby(slots, key=lambda slot: slot[1].row):
            own = list(group)
            seen = [node for node, _ in groupby(slot[0] for slot in journey)]
            if own[0][0] in seen[:-1]:
                turns = len({slot[1].row for slot in journey if slot[0] == seen[-1]}) > 1 and own[0][0] == seen[-2]
                carried = [slot for slot in journey if turns and slot[1].row == journey[-1][1].row]
                yield self.timing.calls(journey[: len(journey) - len(carried)])
                journey = carried
            journey += own
        yield calls if len(journey) == len(slots) else self.timing.calls(journey)

    def _are_together(self, rows: list[int]) -> bool:
        return all(between not in self.table.body for a, b in pairwise(rows) for between in range(a + 1, b))

    def _slots(self, rows: list[int]) -> list[Slot]:
        slots, way, name = [], [], ""
        for row in rows:
            facts = self._cells(row, *OF_STATIONS) if len(self.names) == 1 else {}
            nodes = []
            for column in self.names:
                name = name_and_event(self.ledger.take(self._cell(row, column)))[0] or name
                nodes.append(self.stations.add(name, partial(self.table.sheet.row_name, row), facts))
            way.append((nodes[0], facts))
            for cell in self._cells(row, TableRole.EVENTS).values():
                self.ledger.take(cell)
            events = {column: event_of(self.table.column_roles[column]) for column in self.timed}
            if len(nodes) > 1:
                ends = sorted(self.timed, key=lambda column: events[column] is TableRole.ARRIVALS)
                slots += [(node, self._cell(row, at), events[at]) for node, at in zip(nodes, ends, strict=False)]
            else:
                slots += [(nodes[0], self._cell(row, column), event) for column, event in events.items()]
        self.stations.measure(way)
        return slots


def _by_time(calls: list[WrittenCall]) -> list[WrittenCall]:
    """For a list that is sorted by station. A train over midnight begins after its longest pause."""
    if not calls or not all(call.times for call in calls):
        return calls
    calls = sorted(calls, key=lambda call: call.times[0].seconds)
    pauses = [(call.times[0].seconds - calls[at - 1].times[0].seconds) % DAY_S for at, call in enumerate(calls)]
    first = pauses.index(max(pauses))
    return calls[first:] + calls[:first]


def listed_trains(table: SheetTable, stations: Stations, ledger: Ledger) -> list[WrittenTrain]:
    return list(_List(table, stations, ledger).trains())
