"""Reads the table that planners keep, stations down and trains across, as published trips."""

import re
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise
from unicodedata import normalize

from solver.formats.fields import Faults
from solver.formats.inference import infer
from solver.formats.inference.published import Entry, Service, Station, Trip
from solver.formats.reading import Job, Reading
from solver.formats.spreadsheets.csv_text import parse_number
from solver.formats.spreadsheets.grid import Line, Sheet
from solver.formats.spreadsheets.table_layout import PASSING, Block, blocks_of, is_blank
from solver.formats.spreadsheets.times import TimeStyle
from solver.formats.spreadsheets.weekdays import parse_days
from solver.model.clock import DAY_S
from solver.model.days import EVERY_DAY
from solver.model.errors import BadInputError, Fault

_TWO_TIMES = re.compile(r"(?<=[:.,h]\d\d)\s*[/–\s-]\s*(?=\d{1,2}[:.,h]\d\d)")
_NAMED_TRAIN = re.compile(r"(\D.*?)[\s·]+(\d{3,})")
_LONGEST_NAME = 150


def read(sheets: Sequence[Sheet], job: Job) -> Reading:
    blocks = []
    for sheet in sheets:
        found = [] if _lists_calls(sheet) else blocks_of(sheet, job.report)
        if not found and sheet.lines:
            job.report.left_out("Sheets without a table of stations and trains", sheet.name)
        blocks += found
    if not blocks:
        raise BadInputError.at(
            job.source,
            "no timetable was found in it. A table needs station names down one column, and a column of times "
            "for each train; GTFS, Netzgrafik JSON and our own workbook are read too",
        )
    table = _Table(job)
    trips = [trip for block in blocks for trip in table.trips(block)]
    table.faults.raise_any()
    return infer({station.id: station for station in table.stations.values()}, trips, job, table.km)


def _lists_calls(sheet: Sheet) -> bool:
    """Whether this is a list with a row for each call, as our 24-hour table and GTFS's stop times are."""
    lists = ({"run", "repetition"}, {"trip_id", "stop_id"}, {"line", "direction", "trains"})
    return any(
        words <= {text.casefold() for text in line.cells.values()} for line in sheet.lines[:5] for words in lists
    )


class _Table:
    def __init__(self, job: Job) -> None:
        self.report, self.faults = job.report, Faults()
        self.stations: dict[str, Station] = {}
        """By their names, in one spelling."""
        self.km: dict[frozenset[str], float] = {}

    def trips(self, block: Block) -> Iterator[Trip]:
        rows = [(self._station(block, name, line), line) for name, line in block.rows]
        marks = [(node, km) for node, line in rows if (km := self._figure(block, line, "km")) is not None]
        self.km |= {frozenset((a, b)): abs(end - start) for (a, start), (b, end) in pairwise(marks) if a != b}
        style = TimeStyle(line.cells.get(column, "") for _, line in rows for column in block.trains)
        if style.dotted:
            self.report.changed("Times such as 7.05 are read as hours and minutes, so 7.5 is 07:50")
        for column in block.trains:
            entries = [entry for node, line in rows for entry in self._entries(block, node, line, column, style)]
            if self.faults.full:
                return
            label = block.sheet.column_name(column)
            service, number = self._service(block, column)
            label = f"train {number} ({label})" if number else label
            yield Trip(label, service, self._in_running_order(entries, label), number)

    def _station(self, block: Block, name: str, line: Line) -> str:
        if not name or len(name) > _LONGEST_NAME:
            cause = (
                f"the station's name is longer than {_LONGEST_NAME} characters"
                if name
                else "these times have no station"
            )
            self.faults.add(Fault(f"{block.sheet.place}, row {line.number}", cause))
        station = self.stations.get(key := normalize("NFKC", name).casefold().rstrip("."))
        lat, lon = self._figure(block, line, "lat"), self._figure(block, line, "lon")
        if station is None or (station.lat is None and lat is not None):
            id_ = station.id if station else name
            station = self.stations[key] = Station(id=id_, name=id_, lat=lat, lon=lon)
        if station.id != name:
            self.report.changed(
                "Names that differ only in letter case or a final full stop are one station", f"{name} is {station.id}"
            )
        return station.id

    def _figure(self, block: Block, line: Line, what: str) -> float | None:
        text = line.cells.get(block.figures.get(what, -1), "")
        number = parse_number(text.removesuffix("km"))
        if number is None and not is_blank(text):
            self.faults.add(Fault(block.sheet.cell_name(line, block.figures[what]), f"'{text:.40}' is not a number"))
        return number

    def _entries(self, block: Block, node: str, line: Line, column: int, style: TimeStyle) -> list[Entry]:
        text = line.cells.get(column, "")
        if text in PASSING:
            return [Entry(node, None, None, boarding=False)]
        if is_blank(text):
            return []
        passes = text[0] + text[-1] in ("()", "[]")
        try:
            times = [style.read(part) for part in _TWO_TIMES.split(text[1:-1].strip() if passes else text)]
        except ValueError as error:
            self.faults.add(Fault(block.sheet.cell_name(line, column), str(error)))
            return []
        return [Entry(node, time_s, time_s, not passes) for time_s in times]

    def _in_running_order(self, entries: list[Entry], label: str) -> list[Entry]:
        """One entry for each station. A column whose times all fall is read from the bottom up."""
        stops = [list(group) for _, group in groupby(entries, key=lambda entry: entry.node)]
        times = [[entry.arrival_s for entry in stop if entry.arrival_s is not None] for stop in stops]
        steps = [(b[0] - a[0]) % DAY_S for a, b in pairwise(filter(None, times))]
        if any(steps) and all(step == 0 or step > DAY_S / 2 for step in steps):
            self.report.changed("Trains whose times rise up the column run from the bottom to the top", label)
            stops.reverse()
            times = [own[::-1] if own and (own[-1] - own[0]) % DAY_S > DAY_S / 2 else own for own in reversed(times)]
        merged = [
            Entry(
                stop[0].node, own[0] if own else None, own[-1] if own else None, any(entry.boarding for entry in stop)
            )
            for stop, own in zip(stops, times, strict=True)
        ]
        timed = [index for index, own in enumerate(times) if own]
        return merged[timed[0] : timed[-1] + 1] if timed else []

    def _service(self, block: Block, column: int) -> tuple[Service, str]:
        head = {
            what: " ".join(line.cells.get(column, "").split())[:_LONGEST_NAME] for what, line in block.heads.items()
        }
        name = head.get("number") or head.get("name", "")
        named = _NAMED_TRAIN.fullmatch(name)
        line, number = (named[1], named[2]) if named else (None, name)
        if number and not named and not number.isdigit() and "line" not in head and _repeats(block, number):
            line, number = number, ""
        days = EVERY_DAY
        try:
            days = days if is_blank(head.get("days", "")) else parse_days(head["days"])
        except ValueError as error:
            self.faults.add(Fault(block.sheet.cell_name(block.heads["days"], column), str(error)))
        texts = {what: head.get(what) or None for what in ("category", "operator", "color")}
        return Service(
            head.get("line") or line, texts["category"], texts["operator"], texts["color"], days=days
        ), number


def _repeats(block: Block, name: str) -> bool:
    """A name over several columns is a line's, not a train's."""
    return sum(text == name for line in block.heads.values() for text in line.cells.values()) > 1
