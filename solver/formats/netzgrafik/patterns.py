"""Chooses what to draw. The editor repeats every trainrun all day, so a single train would count as an hourly one."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

from solver.formats.extract import Extract
from solver.formats.netzgrafik.clockwork import HOUR_S
from solver.model.days import Days, union
from solver.model.runs import Run
from solver.model.timetable import Train

_LEAST_SHARE = 0.6
"""Of a pattern's repetitions over the day, so many must really run."""
_TOLERANCE_S = 180
"""A train of the same line that is this close to a repetition counts as that repetition."""
_FRINGE = 0.05
"""The share of trains at either end of the day that do not count towards the hours of service."""


class RepeatedRun(NamedTuple):
    """A run as the editor repeats it, and when the trains start that it stands for."""

    run: Run
    train: Train
    """One of the run's own, which gives the minutes."""
    every_s: int
    starts_s: list[int]
    days: Days

    def intervals(self) -> list[tuple[int, int]]:
        """The minutes of the first and the last start, both included, of each unbroken row of trains."""
        rows = groupby(enumerate(sorted(self.starts_s)), key=lambda pair: pair[1] - pair[0] * self.every_s)
        starts = [[start_s for _, start_s in row] for _, row in rows]
        return [(row[0] // 60, -(-row[-1] // 60)) for row in starts]


class ChosenPatterns(NamedTuple):
    patterns: list[RepeatedRun]
    left_out: Sequence[Train] = ()
    approximated: int = 0
    """The trains for which a pattern of another run stands."""


def every_run(extract: Extract) -> ChosenPatterns:
    patterns = [
        RepeatedRun(run, trains[0], _own_interval_s(run), list(map(_start_s, trains)), _days(extract, trains))
        for run, trains in _by_run(extract, extract.trains)
    ]
    return ChosenPatterns(patterns)


def regular_pattern(extract: Extract) -> ChosenPatterns:
    """The runs whose repetition all day is mostly true, on the busiest day. Those with the most trains choose first."""
    calendar = extract.scenario.calendar
    day = calendar.days[calendar.table(map(extract.days, extract.trains)).sum(axis=1).argmax()]
    trains = [train for train in extract.trains if day in extract.days(train)]
    if not trains:
        return ChosenPatterns([])
    starts_s, fringe = sorted(map(_start_s, trains)), int(len(trains) * _FRINGE)
    hours_s, free = (starts_s[fringe], starts_s[-1 - fringe]), _FreeTrains(extract, trains)
    patterns, approximated = {}, 0
    for run, own in sorted(_by_run(extract, trains), key=lambda pair: -len(pair[1])):
        first = next(filter(free.holds, own), None)
        for every_s in _intervals_s(run):
            if first and (found := free.repetitions(first, every_s, hours_s)):
                free.take(found.values())
                patterns[run.id] = RepeatedRun(run, first, every_s, list(found), _days(extract, found.values()))
                approximated += sum(train.run != run.id for train in found.values())
                break
    left_out = [train for train in extract.trains if free.holds(train)]
    return ChosenPatterns([patterns[id_] for id_ in extract.scenario.runs if id_ in patterns], left_out, approximated)


class _FreeTrains:
    """The trains for which no pattern stands yet, by line and section, with the time at which they enter it."""

    def __init__(self, extract: Extract, trains: Sequence[Train]) -> None:
        self.extract = extract
        self.taken: set[tuple[str, int]] = set()
        self.counts = Counter(extract.run(train).line for train in trains)
        self.entering: dict[tuple[str | None, str, str], list[tuple[int, Train]]] = defaultdict(list)
        for train in trains:
            for leg, time_s in self._legs(train):
                self.entering[leg].append((time_s, train))

    def holds(self, train: Train) -> bool:
        return (train.run, train.repetition) not in self.taken

    def take(self, trains: Iterable[Train]) -> None:
        self.taken.update((train.run, train.repetition) for train in trains)

    def repetitions(self, train: Train, every_s: int, hours_s: tuple[int, int]) -> dict[int, Train]:
        """By start, the trains that run when this one is repeated. Empty if they are too few for the hours."""
        start_s, needed = _start_s(train), _LEAST_SHARE * ((hours_s[1] - hours_s[0]) // every_s + 1)
        if needed > self.counts[self.extract.run(train).line]:
            return {}
        found, tolerance_s = {start_s: train}, min(_TOLERANCE_S, (every_s - 1) // 2)
        seen = {(train.run, train.repetition)}
        for leg, time_s in self._legs(train):
            for entry_s, other in self._nearest_first(leg, time_s, every_s, tolerance_s):
                repeated_s = start_s + round((entry_s - time_s) / every_s) * every_s
                if repeated_s >= 0 and repeated_s not in found and (other.run, other.repetition) not in seen:
                    found[repeated_s] = other
                    seen.add((other.run, other.repetition))
        return found if len(found) >= needed else {}

    def _nearest_first(
        self, leg: tuple[str | None, str, str], time_s: int, every_s: int, tolerance_s: int
    ) -> list[tuple[int, Train]]:
        def off_s(entry: tuple[int, Train]) -> int:
            return min((entry[0] - time_s) % every_s, (time_s - entry[0]) % every_s)

        near = (entry for entry in self.entering[leg] if off_s(entry) <= tolerance_s and self.holds(entry[1]))
        return sorted(near, key=off_s)

    def _legs(self, train: Train) -> Iterator[tuple[tuple[str | None, str, str], int]]:
        line = self.extract.run(train).line
        return (((line, a.node, b.node), a.departure_s or 0) for a, b in pairwise(train.calls))


def _by_run(extract: Extract, trains: Iterable[Train]) -> list[tuple[Run, list[Train]]]:
    by_run = defaultdict(list)
    for train in trains:
        by_run[train.run].append(train)
    return [(extract.scenario.runs[id_], own) for id_, own in by_run.items()]


def _own_interval_s(run: Run) -> int:
    return run.every_s if run.repeat > 1 else HOUR_S


def _intervals_s(run: Run) -> list[int]:
    """A run that is half-hourly in the peak may be a part of an hourly pattern, and a single train of any."""
    own_s = run.every_s if run.repeat > 1 else HOUR_S // 2
    longer_s = (HOUR_S, 2 * HOUR_S) if own_s >= HOUR_S // 4 else ()
    return list(dict.fromkeys((own_s, *(every_s for every_s in longer_s if every_s % own_s == 0))))


def _start_s(train: Train) -> int:
    return train.calls[0].departure_s or 0


def _days(extract: Extract, trains: Iterable[Train]) -> Days:
    return union(map(extract.days, trains))
