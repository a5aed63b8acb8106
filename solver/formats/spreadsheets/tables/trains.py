"""Takes the trains out of a table of stations and trains, by the roles of its rows and columns."""

from bisect import bisect
from collections.abc import Iterator
from functools import partial

from solver.formats.spreadsheets.tables.cells import event_of, half_of, is_blank, name_and_event
from solver.formats.spreadsheets.tables.ledger import Cell, Ledger
from solver.formats.spreadsheets.tables.roles import OF_STATIONS, OF_TRAINS, TIMED, TableRole, role_named
from solver.formats.spreadsheets.tables.stations import Stations
from solver.formats.spreadsheets.tables.table import UprightTable
from solver.formats.spreadsheets.tables.timing import Timing
from solver.formats.spreadsheets.tables.written import WrittenTrain

_HEAD_ROWS = (*OF_TRAINS, TableRole.EVENTS, TableRole.AM_PM, TableRole.HEADINGS)


def grid_trains(view: UprightTable, stations: Stations, ledger: Ledger) -> list[list[WrittenTrain]]:
    """The trains on each side of each column of stations, in the table's order."""
    return _GridReader(view, stations, ledger).trains()


class _GridReader:
    def __init__(self, view: UprightTable, stations: Stations, ledger: Ledger) -> None:
        self.view, self.stations, self.ledger = view, stations, ledger
        self.rows, self.names = view.rows_with(*TIMED), view.columns_with(TableRole.STATIONS)
        self.heads = view.rows_with(*_HEAD_ROWS)
        texts = (view.rows[row].get(column, "") for row in self.rows for column in view.columns_with(*TIMED))
        self.timing = Timing(texts, view.table.notation, ledger)

    def trains(self) -> list[list[WrittenTrain]]:
        view = self.view
        if not self.names:
            return []
        self._take_labels()
        sides: dict[tuple[int, bool], list[int]] = {}
        for column in view.columns_with(*TIMED, TableRole.REPEAT):
            names = self._names_for(column)
            sides.setdefault((names, column < names), []).append(column)
        ways = {names: self._way(names) for names in self.names}
        groups = [self._side(columns, ways[names]) for (names, _), columns in sides.items()]
        for row in view.rows_with(TableRole.REPEAT):
            for group in filter(None, groups):
                group[-1].repeat = [view.cell(row, column) for column in view.rows[row]]
        return groups

    def _names_for(self, column: int) -> int:
        return self.names[max(0, bisect(self.names, column) - 1)]

    def _take_labels(self) -> None:
        """Headings and the words arr and dep have done their work once the roles are given."""
        view = self.view
        for row in self.heads:
            for column, text in view.rows[row].items():
                is_label = role_named(text) or view.column_roles[column] in OF_STATIONS | {TableRole.STATIONS}
                if is_label or view.row_roles[row] is TableRole.EVENTS:
                    self.ledger.take(view.cell(row, column))
        for column in view.columns_with(TableRole.EVENTS):
            for row, text in view.columns[column].items():
                if event_of(text) or is_blank(text):
                    self.ledger.take(view.cell(row, column))

    def _way(self, names: int) -> dict[int, str]:
        """The station of each row. A row without a name belongs to the station above."""
        view, way, measured, name = self.view, {}, [], ""
        own = [column for column in view.columns_with(*TIMED) if self._names_for(column) == names]
        columns = [at for at in view.columns_with(*OF_STATIONS) if self._nearest_names(at) == names]
        for row in self.rows:
            written = name_and_event(self.ledger.take(view.cell(row, names)))[0]
            name = name if written in ("", '"', "〃") else written
            is_served = any(not is_blank(view.rows[row].get(column, "")) for column in own)
            if is_served or written:
                facts = {view.column_roles[column]: view.cell(row, column) for column in columns}
                way[row] = self.stations.add(name, partial(view.row_place, row), facts)
                measured.append((way[row], facts))
        served = {way[row] for row in way if any(not is_blank(view.rows[row].get(column, "")) for column in own)}
        self.stations.measure(measured)
        self.stations.measure(each for each in measured if each[0] in served)
        return way

    def _nearest_names(self, column: int) -> int:
        return min(self.names, key=lambda names: abs(names - column))

    def _side(self, columns: list[int], way: dict[int, str]) -> list[WrittenTrain]:
        view, trains = self.view, list[WrittenTrain]()
        titles = [title for title in view.table.cells(view.table.titles) if half_of(title.text)]
        half = half_of(self.ledger.take(titles[-1])) or "" if titles else ""
        for own in self._paired(columns):
            if view.column_roles[own[0]] is TableRole.REPEAT:
                if trains:
                    trains[-1].repeat += [view.cell(row, own[0]) for row in view.columns[own[0]]]
                continue
            events = {column: event_of(view.column_roles[column]) for column in own}
            slots = [(node, view.cell(row, column), events[column]) for row, node in way.items() for column in own]
            heads = self._heads(own)
            if TableRole.AM_PM in heads:
                half = half_of(self.ledger.take(heads.pop(TableRole.AM_PM))) or half
            column = 0 if view.is_turned else own[0]
            trains.append(WrittenTrain(view.column_place(own[0]), self.timing.calls(slots), heads, column, half))
            self._read_platforms(trains[-1], way, own[0])
            if self.ledger.faults.full:
                break
        return trains

    def _read_platforms(self, train: WrittenTrain, way: dict[int, str], column: int) -> None:
        """From each row of platforms, for the station above it."""
        view, rows = self.view, list(way)
        for row in view.rows_with(TableRole.PLATFORM):
            above = rows[: bisect(rows, row)]
            own = [view.cell(at, column) for at in above[-2:] if way[at] == way[above[-1]]]
            for call in (call for call in train.calls if any(time.cell in own for time in call.times)):
                self.stations.platforms.read(call, view.cell(row, column))
                if call.platform:
                    self.ledger.take(view.cell(row, self._names_for(column)))

    def _paired(self, columns: list[int]) -> Iterator[list[int]]:
        """The columns of each train: one, or one for its arrivals and one for its departures."""
        roles, rest = self.view.column_roles, columns[::-1]
        while rest:
            own = [rest.pop()]
            if rest and {roles[own[0]], roles[rest[-1]]} == {TableRole.ARRIVALS, TableRole.DEPARTURES}:
                first, second = (self._number(column) for column in (own[0], rest[-1]))
                if first == second or not (first and second):
                    own.append(rest.pop())
            yield own

    def _number(self, column: int) -> str:
        texts = (
            self.view.rows[row].get(column, "") for row in self.heads if self.view.row_roles[row] is TableRole.NUMBER
        )
        return name_and_event(next(texts, ""))[0]

    def _for_all(self, row: int) -> Cell | None:
        """The value in a row such as "Days:, Saturday", which speaks of the whole table."""
        cells = self.view.rows[row]
        is_pair = (
            len(cells) == 2 and cells[min(cells)].endswith(":") and self.view.row_roles[row] is not TableRole.NUMBER
        )
        return self.view.cell(row, max(cells)) if is_pair else None

    def _heads(self, columns: list[int]) -> dict[TableRole, Cell]:
        heads: dict[TableRole, Cell] = {}
        for row in self.heads:
            role = self.view.row_roles[row]
            for column in columns if role not in (TableRole.EVENTS, TableRole.HEADINGS) else ():
                cell = self._for_all(row) or self.view.merged_cell(row, column)
                is_same = role in heads and name_and_event(heads[role].text)[0] == name_and_event(cell.text)[0]
                if is_blank(cell.text) or is_same:
                    self.ledger.take(cell)
                else:
                    heads.setdefault(role, cell)
        return heads
