"""Reads flows of passengers from pasted cells, a CSV file or a workbook."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice

from solver.formats.archive import Archive
from solver.formats.spreadsheets.demand.cells import Counts, Stations
from solver.formats.spreadsheets.demand.tables import Entry, FlowList, tables_in
from solver.formats.spreadsheets.grid import Sheet, is_xlsx, read_csv, read_xlsx
from solver.model import limits
from solver.model.days import WEEK, Days
from solver.model.demand import Flow
from solver.model.errors import BadInputError
from solver.model.runs import Range
from solver.text import demand as words
from solver.text.faults import reason_of
from solver.text.message import phrase
from solver.text.stations import full_name

_NAMED = 6
_MOST_CELLS = 10 * limits.FLOWS
_NO_TABLE = phrase(
    "no demand was found. Give a matrix with this scenario’s stations above and to the left, "
    "or a list with the columns From, To and Passengers"
)


@dataclass
class DemandReading:
    flows: list[Flow] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    """What was assumed or left out."""


def sheets_of(content: bytes, source: str) -> tuple[list[Sheet], bool]:
    """And whether they are a workbook's."""
    if not content.startswith(b"PK"):
        return [read_csv(content, source)], False
    if not is_xlsx(archive := Archive(content, source)):
        raise BadInputError.at(source, phrase("this is neither an xlsx workbook nor a CSV file"))
    return read_xlsx(content, archive, source), True


def read_demand_table(
    content: bytes,
    source: str,
    names: Mapping[str, str],
    *,
    between: Range,
    days: Days = WEEK.every_day,
    skip_unknown: bool = False,
) -> DemandReading:
    """`names` has each station's by its id. `between` and `days` are for the figures that have none of their own."""
    (sheets, is_workbook), stations, reading = sheets_of(content, source), Stations(names), DemandReading()
    entries = list(islice(_entries(sheets, stations, reading.notes), _MOST_CELLS + 1))
    if len(entries) > _MOST_CELLS:
        raise BadInputError.at(
            source, phrase("it has more than the limit of {limit:number} figures", limit=_MOST_CELLS)
        )
    if not entries:
        raise BadInputError.at(source, _NO_TABLE)
    counts = Counts((entry.passengers for _, entry in entries), is_workbook=is_workbook)
    sums = _Sums(stations, between, days)
    for sheet, entry in entries:
        try:
            sums.add(entry, counts.read(entry.passengers))
        except ValueError as error:
            raise BadInputError.at(sheet.cell_name(entry.line, entry.column), reason_of(error)) from None
    if sums.unknown and not skip_unknown:
        raise BadInputError.at(source, _unknown_stations(list(sums.unknown), stations))
    if not sums.flows:
        raise BadInputError.at(source, phrase("it has no passengers between two of this scenario’s stations"))
    if len(sums.flows) > limits.FLOWS:
        raise BadInputError.at(source, phrase("it has more than the limit of {limit:number} flows", limit=limits.FLOWS))
    reading.flows = [Flow(a, b, round(count, 6), band, on) for (a, b, band, on), count in sums.flows.items()]
    reading.notes += sums.notes()
    if text := counts.taken_for_thousands:
        reading.notes.append(words.READ_AS_THOUSANDS(text=text, number=round(counts.read(text))))
    return reading


def _entries(sheets: Sequence[Sheet], stations: Stations, notes: list[str]) -> Iterator[tuple[Sheet, Entry]]:
    passed_over = []
    for sheet in sheets:
        tables = list(tables_in(sheet, stations))
        passed_over += [sheet.name] * bool(sheet.lines and not tables)
        for table, lines in tables:
            if isinstance(table, FlowList) and table.unused:
                unused = [text[:40] for text in table.unused[:_NAMED]]
                notes.append(words.COLUMNS_UNUSED(count=len(table.unused), columns=unused))
            yield from ((sheet, entry) for line in lines for entry in table.entries(sheet, line, stations))
    if passed_over:
        notes.append(words.SHEETS_UNUSED(count=len(passed_over), sheets=passed_over[:_NAMED]))


class _Sums:
    def __init__(self, stations: Stations, between: Range, days: Days) -> None:
        self.stations, self.between, self.days = stations, between, days
        self.flows: dict[tuple[str, str, Range, Days], float] = defaultdict(float)
        self.unknown: dict[str, None] = {}
        self.counted: Counter[str] = Counter()

    def add(self, entry: Entry, passengers: float) -> None:
        if not passengers:
            return
        origin, destination = map(self._station, (entry.origin, entry.destination))
        if origin is None or destination is None:
            self.counted["unknown"] += round(passengers)
        elif origin == destination:
            self.counted["staying"] += round(passengers)
        else:
            key = origin, destination, entry.when.between or self.between, entry.when.days or self.days
            self.counted["twice"] += key in self.flows
            self.counted["timeless"] += entry.when.between is None
            self.flows[key] += passengers

    def _station(self, text: str) -> str | None:
        if len(found := self.stations.called(text)) > 1:
            twins = [f"“{full_name(self.stations.names[one], one)}”" for one in found[:_NAMED]]
            raise ValueError(
                phrase("several stations are called “{text}”; write {twins:or}", text=text[:60], twins=twins)
            )
        if not found:
            self.unknown[text] = None
        return found[0] if found else None

    def notes(self) -> Iterator[str]:
        if self.unknown:
            named = [text[:40] for text in islice(self.unknown, _NAMED)]
            yield words.UNKNOWN_LEFT_OUT(count=len(self.unknown), stations=named, passengers=self.counted["unknown"])
        if self.counted["staying"]:
            yield words.STAYING_LEFT_OUT(count=self.counted["staying"])
        if self.counted["twice"]:
            yield words.ADDED_UP(count=self.counted["twice"])
        if self.counted["timeless"]:
            yield words.SPREAD_OVER(between=self.between)
        pairs = {key[:2] for key in self.flows}
        if len(pairs) > 2 and not any(pair[::-1] in pairs for pair in pairs):
            yield words.ONE_WAY_ONLY()


def _unknown_stations(texts: Sequence[str], stations: Stations) -> str:
    named = [
        phrase("“{text}” (did you mean {nearest}?)", text=text[:40], nearest=nearest)
        if (nearest := stations.nearest(text))
        else f"“{text:.40}”"
        for text in texts[:_NAMED]
    ]
    return phrase(
        "this scenario has no station {names:and}. Correct the name, or leave out unknown stations",
        "{count} stations are unknown, among them {names:and}. Correct the names, or leave out unknown stations",
        count=len(texts),
        names=named,
    )
