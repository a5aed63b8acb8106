"""How the hour of a network graphic differs from the same hour of another timetable."""

from collections import defaultdict
from collections.abc import Collection, Hashable, Iterable
from enum import StrEnum

from solver.model.runs import Run, arrival_event, departure_event, stop_of_event
from solver.plots.graphic.strands import HOUR_S, HourlyRun, Strand, off_beat_s


class Change(StrEnum):
    ADDED = "added"
    ALTERED = "altered"
    """It has another number of trains, or other stops."""
    REMOVED = "removed"


class Changes:
    """Events are matched by line, station and direction, so a new station in between does not make a new line."""

    def __init__(self, before: Iterable[HourlyRun], after: Iterable[HourlyRun], common: Collection[str]) -> None:
        self._common = common
        self._before, self._after = self._events(before), self._events(after)

    def earlier_time_s(self, line: Hashable, run: Run, event: int, time_s: int) -> int | None:
        """The nearest time that the line had for this event, if none was in this minute."""
        times_s = [one_s for one_s, _ in self._before.get(self._key(line, run, event), ())]
        if time_s % HOUR_S // 60 in {one_s % HOUR_S // 60 for one_s in times_s}:
            return None
        return min(times_s, key=lambda one_s: off_beat_s(one_s, time_s), default=None)

    def of(self, strand: Strand) -> Change | None:
        keys = self._keys(strand)
        if self._before.keys().isdisjoint(keys):
            return Change.ADDED
        then, now = (
            [sorted(stops for _, stops in side.get(key, ())) for key in keys] for side in (self._before, self._after)
        )
        return None if then == now else Change.ALTERED

    def is_gone(self, earlier: Strand) -> bool:
        """Whether the line no longer takes all of this stretch."""
        return not self._after.keys() >= {key for key in self._keys(earlier) if key[1] in self._common}

    def _keys(self, strand: Strand) -> list[tuple[Hashable, ...]]:
        return [
            self._key(strand.line, trip.run, event)
            for trip in filter(None, (strand.out, strand.back))
            for event in range(departure_event(trip.first), arrival_event(trip.last) + 1)
        ]

    def _events(self, runs: Iterable[HourlyRun]) -> dict[tuple[Hashable, ...], list[tuple[int, bool]]]:
        """The time of each train, and whether it stops."""
        events: dict[tuple[Hashable, ...], list[tuple[int, bool]]] = defaultdict(list)
        for hourly in runs:
            run, line = hourly.run, hourly.line
            for event, time_s in enumerate(hourly.times):
                stops = run.stops[stop_of_event(event)].boarding
                events[self._key(line, run, event)] += [(time_s + run.shift_s(n), stops) for n in hourly.repetitions]
        return events

    def _key(self, line: Hashable, run: Run, event: int) -> tuple[Hashable, ...]:
        here = stop_of_event(event)
        further = range(here - 1, -1, -1) if event % 2 else range(here + 1, len(run.stops))
        neighbour = next((run.stops[k].node for k in further if run.stops[k].node in self._common), None)
        return line, run.stops[here].node, event % 2, neighbour
