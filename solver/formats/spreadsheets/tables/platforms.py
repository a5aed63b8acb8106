"""The platforms that a file's tables give for their trains."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace

from solver.formats.gtfs.platforms import in_order
from solver.formats.inference.platforms import TOO_MANY_PLATFORMS
from solver.formats.inference.published import Station
from solver.formats.spreadsheets.tables.cells import is_blank
from solver.formats.spreadsheets.tables.ledger import Cell, Ledger
from solver.formats.spreadsheets.tables.written import WrittenCall
from solver.model import limits

_LONGEST = 40


class TablePlatforms:
    def __init__(self, ledger: Ledger, *, are_kept: bool) -> None:
        """Unless they are kept, their cells stay unread, and are listed as that."""
        self._ledger, self._are_kept = ledger, are_kept
        self._by_station: dict[str, set[str]] = defaultdict(set)

    def read(self, call: WrittenCall, cell: Cell) -> None:
        if self._are_kept and not is_blank(cell.text) and len(cell.text) <= _LONGEST:
            call.platform = self._ledger.take(cell)
            self._by_station[call.station].add(call.platform)

    def of(self, call: WrittenCall) -> str:
        """Once all are read."""
        return call.platform if len(self._by_station.get(call.station, ())) <= limits.PLATFORMS else ""

    def given_to(self, stations: Mapping[str, Station]) -> dict[str, Station]:
        built = dict(stations)
        for station, ids in self._by_station.items():
            if len(ids) > limits.PLATFORMS:
                self._ledger.report.left_out(TOO_MANY_PLATFORMS, station)
            elif station in built:
                built[station] = replace(built[station], platforms=dict.fromkeys(sorted(ids, key=in_order), ""))
        return built
