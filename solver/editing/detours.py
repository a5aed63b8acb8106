"""Lays a part of a run over other sections, and works out its times there."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import pairwise
from math import ceil, floor

from solver.editing.correction import TimedStop, estimated_stop
from solver.formats.inference.tidy import spread
from solver.model.runs import NO_TIME, Range

Way = Sequence[tuple[str, str]]
"""Each section in turn, with the station that it leads to."""

_GRID_S = 6


def over(stops: Sequence[TimedStop], start: int, end: int, way: Way) -> list[TimedStop]:
    """With `way` between two of the stops. A stop that lies on it stays; the new ones have no times yet."""
    between, detour = list(stops[start + 1 : end]), []
    for section, node in way[:-1]:
        found = next((index for index, stop in enumerate(between) if stop.node == node), None)
        detour.append(estimated_stop(node, section) if found is None else replace(between[found], section=section))
        del between[: 0 if found is None else found + 1]
    return [*stops[: start + 1], *detour, replace(stops[end], section=way[-1][0]), *stops[end + 1 :]]


def in_the_same_minutes(
    old: Sequence[TimedStop], new: Sequence[TimedStop], length_of: Callable[[Sequence[str]], Sequence[float]]
) -> list[TimedStop]:
    """Only estimated times change. Where the way between two other stops is new, the train takes it at an even speed.

    `length_of` gives the lengths of sections, in any one unit.
    """
    index_of = {stop.position: index for index, stop in enumerate(old)}
    held = [index for index, stop in enumerate(new) if not stop.is_estimated or index in (0, len(new) - 1)]
    stops = [new[0]]
    for start, end in pairwise(held):
        was = old[index_of[new[start].position] + 1 : index_of[new[end].position] + 1]
        hop = list(new[start + 1 : end + 1])
        if [stop.section for stop in was] != (sections := [stop.section for stop in hop]):
            hop[:-1] = [estimated_stop(stop.node, stop.section) for stop in hop[:-1]]
            _spread_evenly(new[start].departure_s, hop, was, length_of(sections))
        stops += hop
    return stops


def in_usual_minutes(old: Sequence[TimedStop], new: Sequence[TimedStop], trip_on: Callable[[str], Range]) -> None:
    """Each new section takes its usual time, and all that follows is so much later or earlier."""
    taken = {
        stop.position: (before.position, stop.section, stop.arrival_s - before.departure_s)
        for before, stop in pairwise(old)
    }
    for before, stop in pairwise(new):
        came_from, section, trip_s = taken.get(stop.position, (None, None, 0))
        if (came_from, section) != (before.position, stop.section):
            stop.trip = trip_on(stop.section)
            trip_s = stop.trip.low
        if stop.position is None:
            del stop.element["meta"]  # Its times are no estimate, but follow from the trips.
        arrival_s = before.departure_s + trip_s
        stop.move_to(arrival_s, arrival_s + stop.departure_s - stop.arrival_s)


def _spread_evenly(start_s: int, hop: list[TimedStop], was: Sequence[TimedStop], lengths: Sequence[float]) -> None:
    """The trips together get the freedom that those of the former way had."""
    end_s = hop[-1].arrival_s
    spans = [stop.trip for stop in was] + [stop.dwell for stop in was[:-1]]
    least, most = (sum(ends) / max(end_s - start_s, 1) for ends in zip(*spans, strict=True))
    times = [start_s, *spread(start_s, end_s, lengths), end_s]
    for stop, (left_s, arrival_s) in zip(hop, pairwise(times), strict=True):
        trip_s = arrival_s - left_s
        low_s, high_s = _GRID_S * ceil(trip_s * least / _GRID_S), _GRID_S * floor(trip_s * most / _GRID_S)
        stop.trip = Range(min(low_s, trip_s), max(high_s, trip_s))
        if stop is not hop[-1]:
            stop.dwell, stop.arrival_s, stop.departure_s = NO_TIME, arrival_s, arrival_s
