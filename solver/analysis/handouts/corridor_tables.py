"""A corridor's tables, as a timetable book has them: every passenger train of every line, in each direction."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import accumulate, pairwise
from statistics import median

from solver.analysis.handouts.table import LineTable
from solver.analysis.handouts.tabulating import PlacedTrain, TablePlace, tabulate
from solver.analysis.handouts.through_trains import Couplings, ThroughTrain
from solver.model.days import Day
from solver.model.passengers import carries_passengers, passenger_stations
from solver.model.scenario import Scenario
from solver.model.timetable import Train
from solver.text import handouts as words


def corridor_tables(
    scenario: Scenario,
    trains: Iterable[Train],
    nodes: Sequence[str],
    day: Day | None = None,
    *,
    name: str = "",
    km: Sequence[float] = (),
    runs: Collection[str] | None = None,
) -> list[LineTable]:
    """Along these nodes and back, with each train that serves two of them. With `runs`, only the trains of those."""
    trains, days, on_corridor = list(trains), scenario.calendar.chosen(day), set(nodes)
    couplings = Couplings(scenario, trains)
    near = {run.id for run in scenario.runs.values() if carries_passengers(run) and len(on_corridor & {*run.way}) > 1}
    chosen = near if runs is None else near.intersection(runs)
    through = [one for train in trains if train.run in chosen for one in couplings.through(train, days)]
    stations = {node: scenario.nodes[node].name for node in passenger_stations(scenario)}
    tables = []
    for way, positions in ((nodes, km), (nodes[::-1], km[::-1])):
        places = [TablePlace(node, 0, abs(positions[at] - positions[0]) if km else None) for at, node in enumerate(way)]
        if placed := [one for train in through for one in _stretches(train, places, stations)]:
            _set_offsets(places, placed)
            tables.append(tabulate(scenario, name, places, placed, is_corridor=True))
    return tables


def _stretches(train: ThroughTrain, places: Sequence[TablePlace], stations: Mapping[str, str]) -> Iterator[PlacedTrain]:
    """Each stretch over which the train goes the table's way. It may leave the corridor for a while."""
    rows = {place.node: row for row, place in reversed(list(enumerate(places)))}
    ring = len(places) - 1 if places[0].node == places[-1].node else 0
    stretches: list[dict[TablePlace, int]] = []
    visits = [(at, rows[node]) for at, node in enumerate(train.way) if node in rows]
    for (at, start), (then, end) in pairwise(visits):
        # A ring's first station is also its last, and the shorter way round tells which is meant.
        end = end or ring
        if start < end and not (ring and end - start > ring / 2):
            if not (stretches and stretches[-1].get(places[start]) == at):
                stretches.append({places[start]: at})
            stretches[-1][places[end]] = then
    for stops in stretches:
        own = [train.stops[at] for at in stops.values()]
        # Passengers ride through an end that the train only passes, as at the border of a study.
        ends = (train.stops[at] for at in (0, len(train.stops) - 1) if at in stops.values())
        passed = [one for one in ends if not one.stop.boarding and one.stop.node in stations]
        served = [replace(one.stop, boarding=True) for one in own if one.stop.boarding or one in passed]
        is_of_use = any(stop.picks_up for stop in served[:-1]) and any(stop.sets_down for stop in served[1:])
        # While a portion is only part of another train, that train's column shows it.
        if (
            is_of_use
            and len(passed) < len(served)
            and any(one.leaves_as == (train.run.id, train.repetition) for one in own[:-1])
        ):
            passes = (words.PASSES_BORDER(station=stations[one.stop.node]) for one in passed)
            yield PlacedTrain(replace(train, remarks=(*train.remarks, *passes)), stops)


def _set_offsets(places: Sequence[TablePlace], trains: Sequence[PlacedTrain]) -> None:
    """By the time that trains usually take from each place to the next."""
    trips_s = (
        median(
            [one.time_s(end) - one.time_s(start) for one in trains if start in one.stops and end in one.stops] or [0]
        )
        for start, end in pairwise(places)
    )
    for place, offset_s in zip(places, list(accumulate(trips_s, initial=0)), strict=True):
        place.offset_s = round(offset_s)
