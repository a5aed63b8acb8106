"""The stations that a file's tables name, with their codes, places and distances."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from itertools import pairwise
from unicodedata import normalize

from solver.formats.inference.published import Station
from solver.formats.spreadsheets.csv_text import parse_number
from solver.formats.spreadsheets.tables.cells import is_blank
from solver.formats.spreadsheets.tables.ledger import Cell, Ledger
from solver.formats.spreadsheets.tables.platforms import TablePlatforms
from solver.formats.spreadsheets.tables.roles import TableRole
from solver.text.message import phrase

LONGEST_NAME = 150
_KM_IN = {TableRole.KM: 1, TableRole.MILES: 1.609344}


class Stations:
    def __init__(self, ledger: Ledger, *, with_platforms: bool = False) -> None:
        self._ledger = ledger
        self.platforms = TablePlatforms(ledger, are_kept=with_platforms)
        self._by_spelling: dict[str, Station] = {}
        self.km: dict[frozenset[str], float] = {}

    def by_id(self) -> dict[str, Station]:
        return {station.id: station for station in self._by_spelling.values()}

    def add(self, name: str, place: Callable[[], str], facts: Mapping[TableRole, Cell]) -> str:
        """Returns the station's id, which is its name as first spelled."""
        name = name.rstrip("*†‡ ")
        if not name:
            self._ledger.fault(place(), phrase("these times have no station"))
        elif len(name) > LONGEST_NAME:
            self._ledger.fault(
                place(), phrase("the station's name is longer than {limit} characters", limit=LONGEST_NAME)
            )
        spelling = normalize("NFKC", name).casefold().rstrip(".")
        station = self._by_spelling.get(spelling) or Station(id=name, name=name)
        lat, lon = self._figure(facts.get(TableRole.LAT)), self._figure(facts.get(TableRole.LON))
        if station.lat is None and lat is not None:
            station = replace(station, lat=lat, lon=lon)
        if (cell := facts.get(TableRole.CODE)) and (code := self._ledger.take(cell)) and code != name:
            station = replace(station, meta={"code": code[:LONGEST_NAME]} | station.meta)
        if station.id != name:
            self._ledger.report.changed(
                phrase("Names that differ only in letter case or a final full stop are one station"),
                phrase("{written} is {meant}", written=name, meant=station.id),
            )
        self._by_spelling[spelling] = station
        return station.id

    def measure(self, way: Iterable[tuple[str, Mapping[TableRole, Cell]]]) -> None:
        """Takes the distances between stations that follow each other. Kilometres win over miles."""
        way = list(way)
        for role, factor in reversed(_KM_IN.items()):
            marks = [(node, at * factor) for node, facts in way if (at := self._figure(facts.get(role))) is not None]
            self.km |= {frozenset((a, b)): abs(end - start) for (a, start), (b, end) in pairwise(marks) if a != b}

    def _figure(self, cell: Cell | None) -> float | None:
        if cell is None or is_blank(text := self._ledger.take(cell)):
            return None
        whole, fraction = text.rstrip("¼½¾"), {"¼": 0.25, "½": 0.5, "¾": 0.75}.get(text[-1], 0)
        if (number := parse_number(whole.removesuffix("km").removesuffix("mi") or "0")) is None:
            self._ledger.fault(cell.place, phrase("'{text}' is not a number", text=f"{text:.40}"))
            return None
        return number + fraction
