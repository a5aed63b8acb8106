"""Makes a table from stations in a row and trains that have their places in it, for a line or a corridor."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

from solver.analysis.handouts.column_differences import column_differences
from solver.analysis.handouts.footnotes import Mark, StopMark, stop_marks
from solver.analysis.handouts.table import Cell, LineTable, StationRow, TrainColumn
from solver.analysis.handouts.through_trains import ThroughTrain
from solver.analysis.handouts.variants import Candidate, fold
from solver.model.scenario import Scenario

_LONG_DWELL_S = 120
"""A station at which some train waits this long gets a row for arrivals too."""


@dataclass(eq=False)
class TablePlace:
    """A station of a table. A run that visits a node twice has two places there."""

    node: str
    offset_s: int
    """Roughly how long after the table's first station trains come here; it orders trains that share no station."""
    km: float | None = None


class PlacedTrain(NamedTuple):
    train: ThroughTrain
    stops: Mapping[TablePlace, int]
    """The position of the train's stop at each of its places, in the table's order."""

    def time_s(self, place: TablePlace) -> int:
        """When it leaves or passes there, or roughly when it would."""
        own = min(self.stops, key=lambda own: abs(own.offset_s - place.offset_s)) if place not in self.stops else place
        stop = self.train.stops[self.stops[own]]
        return (stop.departure_s or stop.arrival_s or 0) + place.offset_s - own.offset_s


class _Entry(NamedTuple):
    arrival: Cell = None
    departure: Cell = None
    marks: str = ""
    platform: str = ""


def tabulate(
    scenario: Scenario,
    name: str,
    places: Sequence[TablePlace],
    trains: Iterable[PlacedTrain],
    *,
    is_corridor: bool = False,
) -> LineTable:
    placed = _in_order(places, _distinct(trains))
    entries = zip(*(_entries(places, one) for one in placed), strict=True)
    table = LineTable(
        line=name,
        is_corridor=is_corridor,
        columns=tuple(_column(scenario, one) for one in placed),
        rows=tuple(row for place, own in zip(places, entries, strict=True) for row in _rows(scenario, place, own)),
    )
    candidates = [
        Candidate(column.line, one.time_s(places[len(places) // 2]), column.days)
        for column, one in zip(table.columns, placed, strict=True)
    ]
    folded = fold(candidates, partial(column_differences, table))
    if len(folded) == len(placed):
        return table
    # Rows are chosen anew, since only a variant may have needed one.
    usual = [(table.columns[one.position], one) for one in folded]
    entries = zip(*(_entries(places, placed[one.position]) for one in folded), strict=True)
    return replace(
        table,
        columns=tuple(column._replace(days=one.days, remarks=(*column.remarks, *one.remarks)) for column, one in usual),
        rows=tuple(row for place, own in zip(places, entries, strict=True) for row in _rows(scenario, place, own)),
    )


def _distinct(trains: Iterable[PlacedTrain]) -> Iterable[PlacedTrain]:
    """Where a train only changes its number, both its parts give the same through train."""
    distinct: dict[object, PlacedTrain] = {}
    for one in trains:
        legs = tuple((place, one.train.stops[at].leaves_as) for place, at in one.stops.items())[:-1]
        distinct.setdefault((legs, one.train.days), one)
    return distinct.values()


def _in_order(places: Sequence[TablePlace], trains: Iterable[PlacedTrain]) -> list[PlacedTrain]:
    """Station by station, the trains that come in there are sorted among those that are there already."""
    starting = defaultdict(list)
    for one in trains:
        starting[next(iter(one.stops))].append(one)
    ordered: list[PlacedTrain] = []
    for place in (place for place in places if place in starting):
        new = sorted(starting[place], key=lambda one: one.time_s(place))[::-1]
        merged = []
        for one in ordered:
            while new and new[-1].time_s(place) < one.time_s(place):
                merged.append(new.pop())
            merged.append(one)
        ordered = merged + new[::-1]
    return ordered


def _column(scenario: Scenario, placed: PlacedTrain) -> TrainColumn:
    train, positions = placed.train, list(placed.stops.values())
    first, last = (scenario.nodes[train.stops[at].stop.node].name for at in (0, -1))
    return TrainColumn(
        train.run.id,
        train.repetition,
        train.run.number(train.repetition),
        train.days,
        line=train.run.line or train.run.id,
        origin=first if positions[0] > 0 else "",
        destination=last if positions[-1] < len(train.stops) - 1 else "",
        remarks=train.remarks,
    )


def _entries(places: Sequence[TablePlace], placed: PlacedTrain) -> Iterator[_Entry]:
    stops, first, last = placed.train.stops, min(placed.stops.values()), max(placed.stops.values())
    away: Cell = None
    for place in places:
        if (at := placed.stops.get(place)) is None:
            yield _Entry(away, away)
            continue
        stop, arrival_s, departure_s, platform, _ = stops[at]
        is_end, away = at in (0, len(stops) - 1), None if at == last else Mark.OTHER_WAY
        if stop.boarding or is_end:
            marks = stop_marks(stop, is_end=is_end)
            yield _Entry(None if at == first else arrival_s, None if at == last else departure_s, marks, platform or "")
        else:
            yield _Entry(Mark.PASSES, Mark.PASSES)


def _rows(scenario: Scenario, place: TablePlace, entries: Sequence[_Entry]) -> list[StationRow]:
    """No row where every train passes; two where trains end or wait as well as leave."""
    arrivals, departures, marks, platforms = zip(*entries, strict=True)
    events = {}
    if any(map(_needs_arrival, entries)):
        events["arr"] = arrivals
    if any(isinstance(departure, int) for departure in departures):
        events["dep"] = departures
    rows = [
        StationRow(
            place.node,
            scenario.nodes[place.node].name,
            "arr" if event == "arr" else "dep",
            cells,
            tuple(own if isinstance(cell, int) else "" for cell, own in zip(cells, marks, strict=True)),
            km=place.km,
        )
        for event, cells in events.items()
    ]
    return [*rows[:-1], rows[-1]._replace(platforms=platforms)] if any(platforms) else rows


def _needs_arrival(entry: _Entry) -> bool:
    if not isinstance(entry.arrival, int):
        return False
    if not isinstance(entry.departure, int):
        return True
    return entry.departure - entry.arrival >= (1 if StopMark.SETS_DOWN in entry.marks else _LONG_DWELL_S)
