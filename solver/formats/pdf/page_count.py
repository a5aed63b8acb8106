"""About how many pages a timetable's PDF will have. It counts trains and stations, and sets no type."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from math import ceil
from typing import NamedTuple

from solver.formats.extract import USUAL_PDF_PARTS, ExportOptions, chosen_runs, line_of
from solver.model.days import Days
from solver.model.passengers import carries_passengers
from solver.model.runs import Run
from solver.model.scenario import Scenario
from solver.model.timetable import Times
from solver.plots.corridor import Corridor, default_corridors

# What an A4 page holds.
_DEPARTURES = 56
_TRAINS_ACROSS, _ROWS_DOWN, _ROWS_OF_A_HEAD = 17, 74, 7
_TRAINS_DRAWN, _HOURS_UPRIGHT, _HOURS_ACROSS, _STATIONS_UPRIGHT = 70, 4, 3, 24
_KINDS_OF_DATE = 3
_LENGTHS = {"a4": 1, "a3": 2**0.5}


class _Trains(NamedTuple):
    """Those of one run that the PDF holds."""

    run: Run
    starts_s: list[int]
    days: set[Days]


def estimated_pages(scenario: Scenario, times: Times, options: ExportOptions) -> int:
    chosen, corridor = chosen_runs(scenario, options)
    scenario, days = (
        scenario.only(chosen.intersection(times)),
        scenario.calendar.chosen(scenario.calendar.find(options.day)),
    )
    trains = []
    for run in scenario.runs.values():
        if own := [n for n in run.repetitions if run.days(n) & days]:
            trains.append(_Trains(run, [times[run.id][0] + run.shift_s(n) for n in own], {run.days(n) for n in own}))
    parts, length = options.parts or USUAL_PDF_PARTS, _LENGTHS[options.paper]
    by_corridor = bool(corridor) or options.tables == "corridors"
    corridors = [corridor] if corridor else default_corridors(scenario) if "diagrams" in parts or by_corridor else []
    along = list(_along(corridors, trains, options.station))
    pages = int("graphic" in parts)
    if "diagrams" in parts:
        pages += sum(_diagram_pages(scenario, one, own, length, is_one_day=bool(options.day)) for one, own in along)
    if "tables" in parts:
        tables = _corridor_tables(along) if by_corridor else _line_tables(trains)
        pages += sum(_table_pages(count, rows, length) for count, rows in tables)
    if "posters" in parts:
        stations = {options.station} if options.station else set(corridor.nodes if corridor else scenario.nodes)
        pages += _poster_pages(trains, stations, length)
    return max(pages, 1)


def _along(
    corridors: Sequence[Corridor], trains: Sequence[_Trains], station: str | None
) -> Iterator[tuple[Corridor, list[_Trains]]]:
    on_leg: dict[frozenset[str], set[int]] = defaultdict(set)
    for position, one in enumerate(trains):
        for leg in pairwise(one.run.way):
            on_leg[frozenset(leg)].add(position)
    for corridor in corridors:
        own = set().union(*(on_leg[frozenset(leg)] for leg in pairwise(corridor.nodes)))
        if own and (not station or station in corridor.nodes):
            yield corridor, [trains[position] for position in own]


def _diagram_pages(
    scenario: Scenario, corridor: Corridor, trains: list[_Trains], length: float, *, is_one_day: bool
) -> int:
    calendar = scenario.calendar
    hours = {start_s // 3600 for one in trains for start_s in one.starts_s}
    groups = [] if is_one_day else calendar.groups(days for one in trains for days in one.days)
    groups = sorted(groups, key=len)[-_KINDS_OF_DATE:] if calendar.is_dated else groups
    counts = [sum(len(one.starts_s) for one in trains if one.run.running_days & days) for days in groups]
    longest = int(length * (_HOURS_ACROSS if len(corridor.nodes) > _STATIONS_UPRIGHT else _HOURS_UPRIGHT))
    span = max(hours) - min(hours) + 2
    return sum(
        min(ceil(span / max(1, min(longest, int(_TRAINS_DRAWN * length * span / count)))), len(hours) + 1)
        for count in filter(None, counts or [sum(len(one.starts_s) for one in trains)])
    )


def _line_tables(trains: Sequence[_Trains]) -> Iterator[tuple[int, int]]:
    """For each line, its trains and the rows of its tables."""
    lines: dict[str, list[_Trains]] = defaultdict(list)
    for one in trains:
        lines[line_of(one.run)].append(one)
    for own in lines.values():
        stations = {stop.node for one in own for stop in one.run.stops if stop.boarding}
        yield sum(len(one.starts_s) for one in own), len(stations)


def _corridor_tables(along: list[tuple[Corridor, list[_Trains]]]) -> Iterator[tuple[int, int]]:
    """A stretch that an earlier table has is not printed again."""
    shown: set[str] = set()
    for corridor, trains in along:
        new = set(corridor.nodes) - (set() if corridor.is_saved else shown)
        shown |= new
        if count := sum(len(one.starts_s) for one in trains if not new.isdisjoint(one.run.way)):
            yield count, len(new) + 2


def _table_pages(trains: int, rows: int, length: float) -> int:
    blocks = 2 * ceil(trains / 2 / (_TRAINS_ACROSS * length)) if trains > 1 else 1
    share = (rows + _ROWS_OF_A_HEAD) / (_ROWS_DOWN * length)
    return ceil(blocks / int(1 / share)) if share < 1 else blocks * ceil(share)


def _poster_pages(trains: Sequence[_Trains], stations: set[str], length: float) -> int:
    departures: Counter[str] = Counter()
    for one in (one for one in trains if carries_passengers(one.run)):
        for stop in one.run.stops[:-1]:
            departures[stop.node] += len(one.starts_s) * (stop.boarding and stop.node in stations)
    return sum(ceil(count / (_DEPARTURES * length**2)) for count in departures.values())
