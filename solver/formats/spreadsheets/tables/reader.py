"""Reads a file's tables as published trips."""

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from itertools import islice

from solver.formats.inference import infer
from solver.formats.inference.published import Entry, Service, Trip
from solver.formats.reading import FileKind, ImportJob, Reading, Survey, TableLayout
from solver.formats.spreadsheets.grid import Sheet
from solver.formats.spreadsheets.tables.account import list_unread, preview
from solver.formats.spreadsheets.tables.bounds import tables_of
from solver.formats.spreadsheets.tables.calls import is_day_table, listed_trains
from solver.formats.spreadsheets.tables.clock import count_past_midnight, read_suffixes, set_clocks
from solver.formats.spreadsheets.tables.days import SheetDays
from solver.formats.spreadsheets.tables.layout import lay_out
from solver.formats.spreadsheets.tables.ledger import Ledger
from solver.formats.spreadsheets.tables.names import name_trains, text_of
from solver.formats.spreadsheets.tables.repeats import with_repeats
from solver.formats.spreadsheets.tables.roles import TableRole
from solver.formats.spreadsheets.tables.stations import Stations
from solver.formats.spreadsheets.tables.table import SheetTable, UprightTable
from solver.formats.spreadsheets.tables.trains import grid_trains
from solver.formats.spreadsheets.tables.written import WrittenTrain
from solver.model import limits
from solver.model.errors import BadInputError
from solver.text.languages import LANGUAGES, catalogue
from solver.text.message import phrase, worded


def read(sheets: Sequence[Sheet], job: ImportJob) -> Reading:
    file = _File(sheets, job)
    trips = file.trips()
    file.ledger.raise_any()
    if not trips:
        raise BadInputError.at(
            job.source,
            phrase(
                "no timetable was found in it. A table needs the names of stations, and each train's times beside or "
                "below them; GTFS, Netzgrafik JSON and our own workbook are read too"
            ),
        )
    file.list_unread()
    return infer(file.stations.platforms.given_to(file.stations.by_id()), trips, job, file.stations.km)


def survey(sheets: Sequence[Sheet], job: ImportJob) -> Survey:
    """The tables with their roles, and the questions about them, even where they cannot be read."""
    file = _File(sheets, job)
    with suppress(BadInputError):
        file.trips()
    questions = tuple(file.ledger.questions.values())
    return Survey(kind=FileKind.TABLE, tables=preview(file.tables, file.ledger), questions=questions)


def _lists_corridors(sheet: Sheet) -> bool:
    """Whether it is the contents of our own workbook of corridors, in any language."""
    heads = phrase("Corridor"), phrase("Direction"), phrase("Trains")
    rows = [[*line.cells.values()] for line in sheet.lines[:3] if len(line.cells) == len(heads)]
    return any(row == [worded(head, catalogue(code)) for head in heads] for row in rows for code in LANGUAGES)


class _File:
    def __init__(self, sheets: Sequence[Sheet], job: ImportJob) -> None:
        self.ledger = Ledger(job)
        self.sheets = [(sheet, tables_of(sheet, self.ledger)) for sheet in sheets if sheet.lines]
        is_ours = any(is_day_table(table) for _, tables in self.sheets for table in tables)
        if is_ours and any(map(_lists_corridors, sheets)):
            # A corridor's table has only a part of each train, and may share that with another.
            self.sheets = [(sheet, tables) for sheet, tables in self.sheets if any(map(is_day_table, tables))]
            self.ledger.report.left_out(phrase("The corridors' tables, since the 24-hour table has each train whole"))
        self.tables = [table for _, tables in self.sheets for table in tables]
        self.stations = Stations(self.ledger, with_platforms=job.options.platforms or is_ours)
        for sheet, tables in self.sheets:
            for before, table in zip([None, *tables], tables, strict=False):
                table.prefix = f"{sheet.name}!" if len(self.sheets) > 1 else ""
                lay_out(table, before, self.ledger)

    def trips(self) -> list[Trip]:
        if unused := next(iter(self.ledger.unused_corrections), None):
            raise BadInputError.at(
                "roles", phrase("'{text}' names a sheet, row or column that holds nothing", text=f"{unused:.60}")
            )
        trains, listed = [], []
        for sheet, tables in self.sheets:
            if self._is_copy(tables):
                listed += self._trains(sheet, tables, Stations(self.ledger))
            else:
                trains += self._trains(sheet, tables, self.stations)
        if listed:
            self._add_arrivals(trains, listed)
        return [self._trip(train) for train in trains]

    def list_unread(self) -> None:
        for sheet, tables in self.sheets:
            if not any(table.body for table in tables):
                self.ledger.report.left_out(phrase("Sheets without a table of stations and trains"), sheet.name)
                continue
            for table in tables if not self._is_copy(tables) else ():
                list_unread(table, self.ledger)

    def _is_copy(self, tables: Sequence[SheetTable]) -> bool:
        """Our own workbook has each train twice. People edit its line tables, so those count."""
        return any(map(is_day_table, tables)) and any(table.body and not is_day_table(table) for table in self.tables)

    def _trains(self, sheet: Sheet, tables: Sequence[SheetTable], stations: Stations) -> list[WrittenTrain]:
        ledger = self.ledger
        groups: dict[SheetTable, list[list[WrittenTrain]]] = {}
        for table in (table for table in tables if table.body):
            is_list = table.layout is TableLayout.CALLS
            own = (
                [listed_trains(table, stations, ledger)]
                if is_list
                else grid_trains(UprightTable(table), stations, ledger)
            )
            name_trains([train for group in own for train in group], table.cells(table.titles), ledger)
            groups[table] = own
        every_group = [group for own in groups.values() for group in own]
        names = {*stations.by_id(), *(train.line for group in every_group for train in group)}
        days = SheetDays(sheet, tables, names, ledger)
        read_suffixes([train for group in every_group for train in group], days.explains)
        for table, own in groups.items():
            days.assign(table, [train for group in own for train in group])
        if not any(map(is_day_table, tables)):  # Ours needs no interpreting.
            set_clocks(every_group, ledger)
            count_past_midnight(every_group, ledger)
        trains = list(
            islice((train for group in every_group for train in with_repeats(group, ledger)), limits.TRAINS + 1)
        )
        if len(trains) > limits.TRAINS:
            raise BadInputError.at(
                sheet.place, phrase("it has more than the limit of {limit:number} trains", limit=limits.TRAINS)
            )
        return trains

    def _add_arrivals(self, trains: Sequence[WrittenTrain], listed: Sequence[WrittenTrain]) -> None:
        """A line table prints no arrival for a short stop, but the 24-hour table beside it has one."""
        arrivals = {
            (train.number, train.start_s, call.station, call.times[-1].seconds): call.times[0]
            for train in listed
            for call in train.calls
            if len(call.times) > 1
        }
        # A through portion's column also has the times of another train, which it runs coupled to.
        printed = Counter((call.station, call.times[-1].seconds) for one in trains for call in one.calls if call.times)
        of_any = {(station, time_s): arrival for (*_, station, time_s), arrival in arrivals.items()}
        for train in trains:
            for call in (call for call in train.calls[1:-1] if len(call.times) == 1):
                here = call.station, call.times[0].seconds
                borrowed = of_any.get(here) if TableRole.MARKS in train.heads and printed[here] > 1 else None
                if arrival := arrivals.get((train.number, train.start_s, *here), borrowed):
                    call.times.insert(0, arrival)
        self.ledger.report.left_out(
            phrase("The 24-hour table, which gave only the arrivals that the line tables do not print")
        )

    def _trip(self, train: WrittenTrain) -> Trip:
        category, operator, color = (
            text_of(train, role, self.ledger) or None
            for role in (TableRole.CATEGORY, TableRole.OPERATOR, TableRole.COLOR)
        )
        platform_of = self.stations.platforms.of
        entries = [
            Entry(
                call.station,
                call.times[0].seconds,
                call.times[-1].seconds,
                call.boarding,
                call.marks,
                platform_of(call),
            )
            if call.times
            else Entry(call.station, None, None, call.boarding, call.marks, platform_of(call))
            for call in train.calls
        ]
        service = Service(train.line or None, category, operator, color, days=train.days)
        return Trip(train.label, service, entries, train.number)
