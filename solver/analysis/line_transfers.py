"""A station's transfers as passengers know them: by line and destination, whichever runs the trains belong to."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from solver.analysis.station import Interchange, Movement, TrainChange
from solver.model.runs import Range, Run

Service = tuple[str, str, bool]
"""A line, its origin or destination, and whether it arrives."""

LEEWAY_S = 3 * 60
"""A change may take this much longer than another, and still be the same connection."""


class LineChange(NamedTuple):
    """The best change between two services in the hour, and for how many of the day's arrivals there is one like it."""

    change: TrainChange
    missed_s: int | None
    served: int
    arrivals: int


class LineTransfers(NamedTuple):
    """Each heading is the hour's movements of one service."""

    departures: list[list[Movement]]
    rows: list[tuple[list[Movement], list[LineChange | None]]]


def service_of(run: Run, event: int) -> Service:
    arrives = event % 2 == 1
    return run.line or run.id, run.stops[0 if arrives else -1].node, arrives


def by_line(table: Interchange, whole_day: Iterable[Movement]) -> LineTransfers:
    times = {
        service: sorted(one.time_s(n) for one in movements for n in one.repetitions)
        for service, movements in _grouped(whole_day).items()
    }
    cells = defaultdict(list)
    for arrival, row in table.rows:
        for departure, cell in zip(table.departures, row, strict=True):
            if cell.connection:
                cells[_service(arrival), _service(departure)].append((cell.connection, cell.missed_s))
    leaving = {one: own for one, own in _grouped(table.departures).items() if any(one == to for _, to in cells)}

    def best(source: Service, target: Service) -> LineChange | None:
        if not (found := cells.get((source, target))):
            return None
        change, missed_s = min(found, key=lambda one: (not one[0].is_broken, not one[0].is_required, one[0].gap_s))
        gap = change.link.gap if change.is_required else Range(change.link.gap.low, change.gap_s + LEEWAY_S)
        return LineChange(change, missed_s, _served(times[source], times[target], gap), len(times[source]))

    arriving = _grouped(arrival for arrival, _ in table.rows)
    rows = [(own, [best(source, target) for target in leaving]) for source, own in arriving.items()]
    return LineTransfers(list(leaving.values()), [(own, row) for own, row in rows if any(row)])


def _service(movement: Movement) -> Service:
    return service_of(movement.run, movement.event)


def _grouped(movements: Iterable[Movement]) -> dict[Service, list[Movement]]:
    groups = defaultdict(list)
    for movement in movements:
        groups[_service(movement)].append(movement)
    return groups


def _served(arrivals: Sequence[int], departures: Sequence[int], gap: Range) -> int:
    return sum(bisect_left(departures, at + gap.low) < bisect_left(departures, at + gap.high + 1) for at in arrivals)
