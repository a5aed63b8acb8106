"""Line tables: one for each direction of a line."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from difflib import SequenceMatcher

from solver.analysis.handouts.footnotes import Mark
from solver.analysis.handouts.table import Cell, LineTable, StationRow, TrainColumn
from solver.analysis.handouts.tabulating import PlacedTrain, TablePlace, tabulate
from solver.analysis.handouts.through_trains import Couplings, ThroughTrain
from solver.model.days import Day
from solver.model.runs import Run
from solver.model.scenario import Scenario
from solver.model.timetable import Train

__all__ = ["Cell", "LineTable", "Mark", "StationRow", "TrainColumn", "line_tables", "runs_by_line"]


def runs_by_line(scenario: Scenario) -> dict[str, list[Run]]:
    """Lines in the order in which people count: S2 before S10. A run without a line is one by itself."""
    lines = defaultdict(list)
    for run in scenario.runs.values():
        lines[run.line or run.id].append(run)
    counted = sorted(lines, key=lambda line: re.sub(r"\d+", lambda digits: digits[0].zfill(12), line.casefold()))
    return {line: lines[line] for line in counted}


def line_tables(
    scenario: Scenario, trains: Iterable[Train], day: Day | None = None, *, runs: Collection[str] | None = None
) -> list[LineTable]:
    """The tables of every line among these trains, for one day or for all.

    With `runs`, only their trains get columns. The others are needed where portions run through.
    """
    trains, days = list(trains), scenario.calendar.chosen(day)
    couplings = Couplings(scenario, trains)
    running: dict[str, list[ThroughTrain]] = defaultdict(list)
    for train in trains:
        if runs is None or train.run in runs:
            running[train.run] += couplings.through(train, days)
    return [
        tabulate(scenario, line, direction.places, direction.trains)
        for line, own in runs_by_line(scenario).items()
        for direction in _directions(train for run in own for train in running[run.id])
    ]


class _Direction:
    """Trains that go the same way, with their stops merged into one column of places."""

    def __init__(self) -> None:
        self.places: list[TablePlace] = []
        self.trains: list[PlacedTrain] = []

    def matches(self, nodes: Sequence[str]) -> dict[int, TablePlace]:
        matcher = SequenceMatcher(None, [place.node for place in self.places], nodes, autojunk=False)
        return {b + n: self.places[a + n] for a, b, size in matcher.get_matching_blocks() for n in range(size)}

    def fit(self, way: Sequence[str]) -> int:
        """How many stations the way shares in this order; 0 if it rather belongs elsewhere."""
        shared = len(self.matches(way))
        return shared if shared >= max(2, len(self.matches(way[::-1]))) else 0

    def add(self, trains: Sequence[ThroughTrain]) -> None:
        """They all take the same way."""
        way, matches = trains[0].way, self.matches(trains[0].way)
        times_s = [stop.departure_s or stop.arrival_s or 0 for stop in trains[0].stops]
        first = min(matches, default=0)
        start_s = (matches[first].offset_s if matches else 0) - times_s[first]
        cursor = self.places.index(matches[first]) if matches else 0
        for index, node in enumerate(way):
            if index not in matches:
                matches[index] = TablePlace(node, start_s + times_s[index])
                self.places.insert(cursor, matches[index])
            cursor = self.places.index(matches[index]) + 1
        stops = {matches[index]: index for index in range(len(way))}
        self.trains += (PlacedTrain(train, stops) for train in trains)


def _directions(trains: Iterable[ThroughTrain]) -> list[_Direction]:
    by_way = defaultdict(list)
    for train in trains:
        by_way[train.way].append(train)
    directions: list[_Direction] = []
    for way in sorted(by_way, key=lambda way: -len(way)):
        if not any(fits := [direction.fit(way) for direction in directions]):
            directions.append(_Direction())
            fits.append(1)
        directions[fits.index(max(fits))].add(by_way[way])
    return directions
