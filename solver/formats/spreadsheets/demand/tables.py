"""Finds the matrices and lists on a sheet, and in them each cell that counts passengers."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import zip_longest
from typing import NamedTuple

from solver.formats.spreadsheets.csv_text import heading
from solver.formats.spreadsheets.demand.cells import (
    Stations,
    When,
    band_in,
    band_of,
    clock_in,
    is_count,
    is_total,
    when_in,
)
from solver.formats.spreadsheets.grid import Sheet, SheetRow
from solver.formats.spreadsheets.weekdays import parse_days
from solver.formats.spreadsheets.words import plain
from solver.model.errors import BadInputError
from solver.text.faults import reason_of
from solver.text.message import phrase

_FROM = "from, von, ab, de, da, start"
_HEADINGS = {
    "origin": f"{_FROM}, origin, o, source, quelle, herkunft, einstieg, origine, depart, partenza",
    "destination": "to, destination, dest, d, target, nach, ziel, ausstieg, bis, a, vers, arrivee, "
    "destinazione, arrivo",
    "passengers": "passengers, pax, trips, journeys, demand, count, volume, flow, riders, ridership, customers, value, "
    "reisende, fahrgaste, fahrgaeste, fahrten, personen, nachfrage, anzahl, wert, voyageurs, passagers, nombre, "
    "passeggeri, viaggiatori, spostamenti",
    "start": f"{_FROM}, begin, earliest, between earliest, beginn, debut, dalle, inizio",
    "end": "to, end, until, latest, between latest, bis, ende, a, fin, jusqu'a, alle, fine",
    "band": "between, time, times, band, time band, period, hours, zeit, zeitraum, zeitfenster, uhrzeit, periode, "
    "heures, plage, plage horaire, fascia, fascia oraria, orario",
    "hour": "hour, stunde, heure, ora",
    "days": "days, day, weekday, weekdays, day type, tage, tag, wochentag, wochentage, tagestyp, "
    "jours, jour, giorni, giorno",
}
_ROLES = {role: {heading(word) for word in words.split(", ")} for role, words in _HEADINGS.items()}
_OF_A_STATION = {"station", "stop", "node", "name", "id", "code", "bahnhof", "haltestelle", "gare", "stazione"}
_OF_A_TIME = {"time", "zeit", "uhrzeit", "heure", "ora"}


class Entry(NamedTuple):
    """A cell with a number of passengers, as it is written."""

    origin: str
    destination: str
    passengers: str
    when: When
    line: SheetRow
    column: int


@dataclass
class Matrix:
    """From the row's station to the column's."""

    destinations: Mapping[int, str]
    when: When

    def entries(self, sheet: Sheet, line: SheetRow, stations: Stations) -> Iterator[Entry]:
        first = min(self.destinations)
        labels = [text for column, text in line.cells.items() if column < first]
        if any(map(is_total, labels)) or not (labels or any(column in line.cells for column in self.destinations)):
            return
        if not labels:
            raise BadInputError.at(row_name(sheet, line), phrase("it has figures, but no station before them"))
        origin = next((text for text in labels if stations.called(text)), labels[-1])
        others = (when_in(text) for text in labels if not stations.called(text) and text != origin)
        when = self.when
        for own in others:
            when = own.or_else(when)
        for column, text in line.cells.items():
            if column >= first and column not in self.destinations:
                raise BadInputError.at(sheet.cell_name(line, column), phrase("no station stands above this figure"))
            above = self.destinations.get(column, "")
            # A column of remarks has neither a station nor figures.
            if above and (stations.called(above) or (is_count(text) and not is_total(above))):
                yield Entry(origin, above, text, when, line, column)


@dataclass
class FlowList:
    """A row for each pair. It has one column of passengers, or one for each time band or kind of day."""

    columns: Mapping[str, int]
    counts: Mapping[int, When]
    when: When
    unused: list[str] = field(default_factory=list)

    def entries(self, sheet: Sheet, line: SheetRow, stations: Stations) -> Iterator[Entry]:
        cells = {role: line.cells.get(column, "") for role, column in self.columns.items()}
        ends = cells["origin"], cells["destination"]
        if any(is_total(end) and not stations.called(end) for end in ends) or line.cells.keys().isdisjoint(self.counts):
            return
        try:
            if not all(ends):
                raise ValueError(phrase("it lacks a station"))
            when = _when_of_row(cells).or_else(self.when)
        except ValueError as error:
            raise BadInputError.at(row_name(sheet, line), reason_of(error)) from None
        for column, own in self.counts.items():
            yield Entry(*ends, line.cells.get(column, ""), own.or_else(when), line, column)


def tables_in(sheet: Sheet, stations: Stations) -> Iterator[tuple[Matrix | FlowList, list[SheetRow]]]:
    """Each with its rows. A title, or else the sheet's name, may give a table its time band and its days."""
    of_sheet = title = when_in(sheet.name)
    table: Matrix | FlowList | None = None
    rows: list[SheetRow] = []
    for line, below in zip_longest(sheet.lines, sheet.lines[1:]):
        begun = _list_under(line, below, title, stations) or _matrix_under(line, title, stations, table)
        if begun is None and table is None:
            begun = _bare_list(line, title, stations)
            rows = [line] if begun else []
        elif begun:
            if table and rows:
                yield table, rows
            rows = []
        elif _is_title(line, stations):
            title = when_in(" ".join(line.cells.values())).or_else(title)
        else:
            rows.append(line)
        if begun:
            table, title = begun, of_sheet
        elif table is None:
            title = when_in(" ".join(line.cells.values())).or_else(title)
    if table and rows:
        yield table, rows


def row_name(sheet: Sheet, line: SheetRow) -> str:
    return phrase("{place}, row {row:digits}", place=sheet.place, row=line.number)


def _is_title(line: SheetRow, stations: Stations) -> bool:
    return not any(is_count(text) or stations.called(text) for text in line.cells.values())


def _roles(text: str) -> list[str]:
    words = plain(text).replace("_", " ").replace("-", " ").split()
    for_station, for_time = (heading(" ".join(w for w in words if w not in of)) for of in (_OF_A_STATION, _OF_A_TIME))
    found = [role for role, known in _ROLES.items() if heading(plain(text)) in known]
    found = found or [role for role in ("origin", "destination") if for_station in _ROLES[role]]
    found = found or [role for role in ("start", "end") if for_time in _ROLES[role]]
    return found or ["passengers"] * any(heading(word) in _ROLES["passengers"] for word in words)


def _list_under(line: SheetRow, below: SheetRow | None, title: When, stations: Stations) -> FlowList | None:
    """If this is a row of headings. Whether “From” means a station or a time shows in the row below."""
    texts = line.cells.values()
    if not 3 <= len(texts) <= 200 or any(map(is_count, texts)) or all(map(stations.called, list(texts)[1:])):
        return None
    columns: dict[str, int] = {}
    counts, unused = dict[int, When](), list[str]()
    for column, text in line.cells.items():
        has_time = below and re.match(r"\d\d?[:.h]\d\d\b", below.cells.get(column, ""))
        taken = {*columns, *(("origin", "destination") if has_time else ())}
        role = next((role for role in _roles(text) if role not in taken), None)
        if role in (None, "passengers") and any(when := when_in(text)):
            counts[column] = when
        elif role:
            columns[role] = column
        elif not is_total(text):
            unused.append(text)
    if not {"origin", "destination"} <= columns.keys():
        return None
    if not counts and "passengers" in columns:
        counts = {columns["passengers"]: When()}
    elif not counts and len(unused) == 1:
        counts = {next(column for column, text in line.cells.items() if text == unused[0]): When()}
        unused = []
    return FlowList(columns, counts, title, unused) if counts else None


def _matrix_under(line: SheetRow, title: When, stations: Stations, above: Matrix | FlowList | None) -> Matrix | None:
    """If this is a row of stations. Where ids are numbers, a row of figures may look like one, but has a label."""
    texts = list(line.cells.values())
    known = [column for column, text in line.cells.items() if stations.called(text)]
    # A list's own rows name two stations.
    if len(known) < (1 if above is None else 2 if isinstance(above, Matrix) else 3) or (first := known[0]) == 0:
        return None
    if any(is_count(text) and not stations.called(text) for text in texts[1:]):
        return None
    is_labelled = above and min(line.cells) < (min(above.destinations) if isinstance(above, Matrix) else first + 1)
    if is_labelled and any(map(is_count, texts)):
        return None
    # A station that we do not know may come first. Then it stands right of the corner, and is no heading.
    labels = [column for column, text in line.cells.items() if column < first and (column == 0 or _is_label(text))]
    destinations = {column: text for column, text in line.cells.items() if column > max(labels, default=-1)}
    if len(destinations) < 2 and not all(map(stations.called, destinations.values())):
        return None
    return Matrix(destinations, when_in(" ".join(line.cells[column] for column in labels)).or_else(title))


def _is_label(text: str) -> bool:
    return bool(_roles(text) or heading(text) in _OF_A_STATION or any(when_in(text)) or set(text) & set("/\\"))


def _bare_list(line: SheetRow, title: When, stations: Stations) -> FlowList | None:
    """If this is the first row of a list without headings: two stations, passengers, and perhaps times and days."""
    columns, texts = list(line.cells), list(line.cells.values())
    if len(texts) < 3 or not any(map(stations.called, texts[:2])):
        return None
    roles = {"origin": columns[0], "destination": columns[1]}
    for column, text in zip(columns[2:], texts[2:], strict=True):
        fitting = ["passengers"] if is_count(text) else ["band"] if band_in(text) else ["start", "end"]
        role = next((one for one in (fitting if text[0].isdigit() else ["days"]) if one not in roles), None)
        if role is None:
            return None
        roles[role] = column
    return FlowList(roles, {roles["passengers"]: When()}, title) if "passengers" in roles else None


def _when_of_row(cells: Mapping[str, str]) -> When:
    days = parse_days(cells["days"]) if cells.get("days") else None
    if cells.get("start") and cells.get("end"):
        return When(band_of(clock_in(cells["start"]), clock_in(cells["end"])), days)
    if text := cells.get("band") or cells.get("hour") or cells.get("start") or cells.get("end"):
        if between := band_in(text):
            return When(between, days or when_in(text).days)
        if not cells.get("hour"):
            raise ValueError(
                phrase("“{text}” is no time band; write it as 06:00–09:00, or head the column “Hour”", text=text[:30])
            )
        return When(band_of(clock_in(text), clock_in(text) + 3600), days)
    return When(None, days)
