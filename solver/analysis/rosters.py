"""Which vehicle works which train. There are as many rosters as `FleetDay.vehicles` counts."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from solver.analysis.tours import FleetDay, StockChange, Tour, stock_levels

LONGEST_TURN_S = 90 * 60
"""A vehicle that would wait longer is taken to leave for a siding."""

Roster = list[Tour]
"""One vehicle's day."""

_Pair = tuple[int, int]
"""An arrival and a departure, by their positions among a station's changes."""


def rosters(day: FleetDay) -> list[Roster]:
    """In the order in which the vehicles set out."""
    following = {
        changes[arrival].tour: changes[departure].tour
        for changes in day.stock_changes().values()
        for arrival, departure in _pairs(changes)
    }
    followers = set(following.values())
    found = [[tour] for tour in day.tours if tour not in followers]
    for roster in found:
        while roster[-1] in following:
            roster.append(following[roster[-1]])
    return sorted(found, key=lambda roster: roster[0].first.departure_s)


def _pairs(changes: Sequence[StockChange]) -> Iterator[_Pair]:
    """Turns that repeat to the end of their runs come first, since a turnaround can state just those.

    Such a turn is taken only if a vehicle is to spare all the while. Every other train takes the one that came last.
    """
    spare, free = stock_levels(changes)[1:], set(range(len(changes)))
    for series in _series(changes):
        for arrival, departure in reversed(series):
            if not (free >= {arrival, departure} and min(spare[arrival:departure])):
                break
            spare[arrival:departure] = [level - 1 for level in spare[arrival:departure]]
            free -= {arrival, departure}
            yield arrival, departure
    standing = []
    for position in sorted(free):
        if not changes[position].takes:
            standing.append(position)
        elif standing:
            yield standing.pop(), position


def _series(changes: Sequence[StockChange]) -> list[list[_Pair]]:
    """The pairs of two runs that are the same time apart: first of the runs that have the most, and the shortest."""
    series: dict[tuple[str, str, int], list[_Pair]] = defaultdict(list)
    for arrival, (_, takes, tour) in enumerate(changes):
        for departure in () if takes else range(arrival + 1, len(changes)):
            change = changes[departure]
            if (gap_s := change.time_s - tour.last.arrival_s) > LONGEST_TURN_S:
                break
            if change.takes and not (tour.is_proposed or change.tour.is_proposed):
                series[tour.last.working.run.id, change.tour.first.working.run.id, gap_s].append((arrival, departure))
    most: dict[tuple[str, str], int] = defaultdict(int)
    for (source, target, _), pairs in series.items():
        most[source, target] = max(most[source, target], len(pairs))
    return [series[key] for key in sorted(series, key=lambda key: (-most[key[:2]], key[2])) if most[key[:2]] > 1]
