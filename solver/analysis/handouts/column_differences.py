"""How one train of a table differs from another, in a footnote's words."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple, TypeGuard

from solver.analysis.handouts.table import Cell, LineTable, StationRow
from solver.analysis.handouts.variants import MOST_SHIFT_S, Differences
from solver.model.clock import DAY_S
from solver.text import handouts as words


class _Station(NamedTuple):
    """The times that each of the two trains has there."""

    name: str
    usual: list[int]
    other: list[int]


def column_differences(table: LineTable, usual: int, other: int) -> Differences | None:
    """Of the columns at these positions. None where they are rather two trains than one."""
    ours, theirs = table.columns[usual], table.columns[other]
    shared = [(row, b - a) for row in table.rows if _is_time(a := row.cells[usual]) and _is_time(b := row.cells[other])]
    if len(shared) < 2 or ours.remarks != theirs.remarks:
        return None
    if any(abs(shift_s) > MOST_SHIFT_S or row.marks[usual] != row.marks[other] for row, shift_s in shared):
        return None
    stations = [
        _Station(rows[0].name, _times(rows, usual), _times(rows, other))
        for rows in (list(rows) for _, rows in groupby(table.rows, key=lambda row: row.node))
    ]
    served = [at for at, station in enumerate(stations) if station.other]
    before, within, after = stations[: served[0]], stations[served[0] : served[-1] + 1], stations[served[-1] + 1 :]
    found: list[str] = []
    if theirs.origin != ours.origin or any(station.usual for station in before):
        found.append(
            words.COMES_FROM(station=theirs.origin) if theirs.origin else words.STARTS_AT(station=within[0].name)
        )
    if theirs.destination != ours.destination or any(station.usual for station in after):
        goal = theirs.destination
        found.append(words.GOES_TO(stations=[goal]) if goal else words.ENDS_AT(station=within[-1].name))
    # A train that comes from or goes to another place may well run through stations without serving them.
    passed = [*(before if theirs.origin else ()), *within, *(after if theirs.destination else ())]
    if skipped := [station.name for station in passed if station.usual and not station.other]:
        found.append(words.SKIPS(stations=skipped))
    found += (
        words.ALSO_STOPS(station=one.name, time=one.other[-1] % DAY_S) for one in within if one.other and not one.usual
    )
    found += _shifts(shared)
    for row in table.rows:
        if row.platforms and "" != row.platforms[usual] != row.platforms[other] != "":
            found.append(words.OTHER_PLATFORM_AT(platform=row.platforms[other], station=row.name))
    if not found and theirs.number not in (None, ours.number):
        found.append(words.OTHER_NUMBER(number=str(theirs.number)))
    return Differences(tuple(found), are_minor=all(station.usual == station.other for station in stations))


def _is_time(cell: Cell) -> TypeGuard[int]:
    return isinstance(cell, int)


def _times(rows: Sequence[StationRow], column: int) -> list[int]:
    return [cell for row in rows if _is_time(cell := row.cells[column])]


def _shifts(shared: Sequence[tuple[StationRow, int]]) -> Iterator[str]:
    """One phrase for each stretch over which the other train is the same time earlier or later."""
    for shift_s, stretch in groupby(shared, key=lambda entry: entry[1]):
        rows = [row for row, _ in stretch]
        if len(rows) == 1:
            wording = words.REACHES_STATION if rows[0].event == "arr" else words.LEAVES_STATION
        elif len(rows) == 2 and rows[0].node == rows[1].node:
            wording = words.SHIFTED_AT
        else:
            leaves_otherwise = rows[-1].event == "arr" and rows[-1] is not shared[-1][0]
            wording = words.SHIFTED_UNTIL_ARRIVAL if leaves_otherwise else words.SHIFTED
        if shift_s:
            yield wording[shift_s > 0].filled_from(shift=abs(shift_s), first=rows[0].name, last=rows[-1].name)
