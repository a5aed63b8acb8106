"""Line tables as plain data: one direction of one line, stations as rows and trains as columns."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from difflib import SequenceMatcher
from enum import StrEnum
from typing import Literal, NamedTuple

from solver.model.days import Day, Days
from solver.model.scenario import Run, Scenario
from solver.model.timetable import Train

_LONG_DWELL_S = 120
"""A station at which some train waits this long gets a row for arrivals too."""


class Mark(StrEnum):
    PASSES = "|"
    OTHER_WAY = "≀"


Cell = int | Mark | None
"""Seconds from midnight, a mark, or nothing before the train starts and after it ends."""


class TrainColumn(NamedTuple):
    run: str
    repetition: int
    number: int | str | None
    days: Days


class StationRow(NamedTuple):
    node: str
    name: str
    event: Literal["arr", "dep"]
    cells: tuple[Cell, ...]


@dataclass(frozen=True, kw_only=True)
class LineTable:
    line: str
    columns: tuple[TrainColumn, ...]
    rows: tuple[StationRow, ...]

    @property
    def direction(self) -> str:
        return f"{self.rows[0].name} → {self.rows[-1].name}"


def runs_by_line(scenario: Scenario) -> dict[str, list[Run]]:
    """Lines in the order in which people count: S2 before S10. A run without a line is one by itself."""
    lines = defaultdict(list)
    for run in scenario.runs.values():
        lines[run.line or run.id].append(run)
    counted = sorted(lines, key=lambda line: re.sub(r"\d+", lambda digits: digits[0].zfill(12), line.casefold()))
    return {line: lines[line] for line in counted}


def line_tables(scenario: Scenario, trains: Iterable[Train], day: Day | None = None) -> list[LineTable]:
    """The tables of every line among these trains, for one day (`mon` … `sun`) or the whole week."""
    days = scenario.calendar.chosen(day)
    running = defaultdict(list)
    for train in trains:
        if scenario.runs[train.run].days(train.repetition) & days:
            running[train.run].append(train)
    return [
        direction.table(scenario, line, running)
        for line, runs in runs_by_line(scenario).items()
        for direction in _directions([run for run in runs if run.id in running])
    ]


@dataclass(eq=False)
class _Place:
    """A station of a table. A run that visits a node twice has two places there."""

    node: str
    offset_s: int
    """Roughly how long after the table's first station trains come here; it orders trains that share no station."""


class _Direction:
    """Runs that go the same way, with their stops merged into one column of places."""

    def __init__(self) -> None:
        self.places: list[_Place] = []
        self.stops: dict[str, dict[_Place, int]] = {}

    def matches(self, nodes: Sequence[str]) -> dict[int, _Place]:
        matcher = SequenceMatcher(None, [place.node for place in self.places], nodes, autojunk=False)
        return {b + n: self.places[a + n] for a, b, size in matcher.get_matching_blocks() for n in range(size)}

    def fit(self, run: Run) -> int:
        """How many stations the run shares in this order; 0 if it rather belongs elsewhere."""
        nodes = [stop.node for stop in run.stops]
        shared = len(self.matches(nodes))
        return shared if shared >= max(2, len(self.matches(nodes[::-1]))) else 0

    def add(self, run: Run) -> None:
        matches = self.matches([stop.node for stop in run.stops])
        offsets_s = [0]
        for stop in run.stops[1:]:
            offsets_s.append(offsets_s[-1] + stop.trip.low + stop.dwell.low)
        first = min(matches, default=0)
        start_s = matches[first].offset_s - offsets_s[first] if matches else 0
        cursor = self.places.index(matches[first]) if matches else 0
        self.stops[run.id] = {}
        for index, stop in enumerate(run.stops):
            if index not in matches:
                matches[index] = _Place(stop.node, start_s + offsets_s[index])
                self.places.insert(cursor, matches[index])
            cursor = self.places.index(matches[index]) + 1
            self.stops[run.id][matches[index]] = index

    def table(self, scenario: Scenario, line: str, running: dict[str, list[Train]]) -> LineTable:
        trains = sorted((train for run in self.stops for train in running[run]), key=self._order)
        runs = [scenario.runs[train.run] for train in trains]
        columns = [self._column(run, train) for run, train in zip(runs, trains, strict=True)]
        return LineTable(
            line=line,
            columns=tuple(
                TrainColumn(run.id, train.repetition, run.number(train.repetition), run.days(train.repetition))
                for run, train in zip(runs, trains, strict=True)
            ),
            rows=tuple(
                row
                for place, cells in zip(self.places, zip(*columns, strict=True), strict=True)
                for row in _rows(place.node, scenario.nodes[place.node].name, cells)
            ),
        )

    def _order(self, train: Train) -> int:
        return (train.calls[0].departure_s or 0) - next(iter(self.stops[train.run])).offset_s

    def _column(self, run: Run, train: Train) -> list[tuple[Cell, Cell]]:
        stops, last = self.stops[run.id], len(run.stops) - 1
        cells: list[tuple[Cell, Cell]] = []
        away: Cell = None
        for place in self.places:
            index = stops.get(place)
            if index is None:
                cells.append((away, away))
                continue
            call, away = train.calls[index], None if index == last else Mark.OTHER_WAY
            calls = run.stops[index].boarding or index in (0, last)
            cells.append((call.arrival_s, call.departure_s) if calls else (Mark.PASSES, Mark.PASSES))
        return cells


def _directions(runs: list[Run]) -> list[_Direction]:
    directions: list[_Direction] = []
    for run in sorted(runs, key=lambda run: -len(run.stops)):
        if not any(fits := [direction.fit(run) for direction in directions]):
            directions.append(_Direction())
            fits.append(1)
        directions[fits.index(max(fits))].add(run)
    return directions


def _rows(node: str, name: str, cells: Sequence[tuple[Cell, Cell]]) -> Iterable[StationRow]:
    """No row where every train passes; two where trains end or wait as well as leave."""
    arrivals, departures = zip(*cells, strict=True)
    if any(isinstance(a, int) and (not isinstance(d, int) or d - a >= _LONG_DWELL_S) for a, d in cells):
        yield StationRow(node, name, "arr", arrivals)
    if any(isinstance(departure, int) for departure in departures):
        yield StationRow(node, name, "dep", departures)
