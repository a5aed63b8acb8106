"""The tables that a PDF or a workbook holds: those of the lines, or those of the corridors."""

from collections.abc import Collection, Iterable, Iterator
from itertools import groupby, pairwise

from solver.analysis.handouts.corridor_tables import corridor_tables
from solver.analysis.handouts.table import LineTable
from solver.analysis.line_tables import line_tables
from solver.formats.extract import Extract
from solver.model.days import Day
from solver.model.passengers import carries_passengers
from solver.model.scenario import Scenario
from solver.model.timetable import Train
from solver.plots.corridor import Corridor, corridor_through, default_corridors

_REACH = 8
"""Among how many stations the main one is sought."""


def chosen_tables(extract: Extract) -> list[list[LineTable]]:
    """For each line or corridor, the tables of its directions."""
    scenario, runs, station = extract.scenario, extract.runs, extract.options.station
    if not extract.has_corridor_tables:
        tables = line_tables(scenario, extract.every_train, extract.day, runs=runs)
        return [list(own) for _, own in groupby(tables, key=lambda table: table.line)]
    served = scenario.only([run for run in runs if carries_passengers(scenario.runs[run])])
    corridors = [extract.corridor] if extract.corridor else _book_corridors(served)
    near = (corridor for corridor in corridors if not station or station in (one.node for one in corridor.stations))
    return [tables for one in near if (tables := tables_along(scenario, extract.every_train, one, extract.day, runs))]


def _book_corridors(scenario: Scenario) -> Iterator[Corridor]:
    """A stretch that an earlier table has is not printed again, but for the way on to the nearest main station.

    A saved corridor is printed whole.
    """
    shown: set[frozenset[str]] = set()
    for corridor in default_corridors(scenario):
        nodes, importance = [station.node for station in corridor.stations], corridor.importance.__getitem__
        new = [at for at, pair in enumerate(map(frozenset, pairwise(nodes))) if pair not in shown]
        shown.update(map(frozenset, pairwise(nodes)))
        if corridor.is_saved:
            yield corridor
        if corridor.is_saved or not new:
            continue
        first = max(range(new[0], max(new[0] - _REACH, -1), -1), key=importance)
        last = max(range(new[-1] + 1, min(new[-1] + 1 + _REACH, len(nodes))), key=importance)
        yield corridor_through(scenario, nodes[first : last + 1])


def tables_along(
    scenario: Scenario,
    trains: Iterable[Train],
    corridor: Corridor,
    day: Day | None,
    runs: Collection[str] | None = None,
) -> list[LineTable]:
    nodes = [station.node for station in corridor.stations]
    km = [station.position for station in corridor.stations] if corridor.in_km else []
    return corridor_tables(scenario, trains, nodes, day, name=corridor.name, km=km, runs=runs)
