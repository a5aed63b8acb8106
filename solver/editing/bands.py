"""A line's time bands, such as “every 15 from 06:30 to 08:30”, as its trains show them.

A band counts every train that runs over its whole stretch, also those that go further. So an hourly train to the end
of the line and an hourly short turn make an hourly band all the way, and a half-hourly one on the common stretch.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from solver.editing.line import Course, Line
from solver.model.clock import LAST_S
from solver.model.days import Day, Days, union

_NEARLY_S = 150
"""A train this near to the beat is on it."""
_HOUR_S = 3600
_LONGEST_INTERVAL_S = 4 * _HOUR_S
_MOST_IN_A_CYCLE = 6


class Departure(NamedTuple):
    """A train at the start of a stretch."""

    time_s: int
    run: str
    repetition: int


class Span(NamedTuple):
    """A band in one direction. `gaps_s` are those of one cycle: a single one where the trains are evenly spread."""

    trains: Sequence[Departure]
    gaps_s: tuple[int, ...]
    own: Sequence[Departure] = ()
    """The trains that have just the band's stretch and days."""

    @property
    def first_s(self) -> int:
        return self.trains[0].time_s

    @property
    def last_s(self) -> int:
        return self.trains[-1].time_s

    @property
    def every_s(self) -> int:
        return sum(self.gaps_s) // len(self.gaps_s)


@dataclass(kw_only=True)
class Band:
    """`start` and `end` are positions along the line's route. `spans` has its directions, by `back`."""

    start: int
    end: int
    days: Days
    every_s: int
    spans: dict[bool, Span] = field(default_factory=dict)

    @property
    def first_s(self) -> int:
        return min(span.first_s for span in self.spans.values())

    @property
    def last_s(self) -> int:
        return max(span.last_s for span in self.spans.values())

    @property
    def key(self) -> str:
        """Names it in an operation, for as long as the line's trains stay. A solve does not change it."""
        trains = next(iter(self.spans.values())).trains
        facts = self.start, self.end, self.days.first, len(self.days), len(trains), trains[0].repetition, trains[0].run
        return " ".join(map(str, facts))


def bands_of(line: Line) -> list[Band]:
    """By the time of day."""
    spans: dict[tuple[int, int, Days], dict[bool, list[Span]]] = {}
    for back in (False, True):
        courses = line.direction(back)
        kinds = {(one.start, one.end, one.run.days(n)): None for one in courses for n in one.run.repetitions}
        for start, end, days in kinds:
            spans.setdefault((*line.turned(start, end, back), days), {})[back] = _spans(courses, start, end, days)
    bands = [
        Band(start=start, end=end, days=days, every_s=next(iter(pair.values())).every_s, spans=pair)
        for (start, end, days), own in spans.items()
        for pair in _paired(own.get(False, []), own.get(True, []))
    ]
    return sorted(bands, key=lambda band: (band.first_s, band.start - band.end))


def bands_on(bands: Sequence[Band], day: Day) -> list[Band]:
    """Without one that has only some trains of another, since those in between pause on other days."""
    own = [
        (band, {train for span in band.spans.values() for train in span.trains}) for band in bands if day in band.days
    ]
    listed = [band for band, trains in own if not any(trains < others for _, others in own)]
    return [band for band in listed if not _is_told_by(band, [other for other in listed if other is not band])]


def _is_told_by(band: Band, others: Sequence[Band]) -> bool:
    """A peak on all days also shows among the trains that run on some, where it may reach a train further."""
    beside = [one for one in others if (one.start, one.end) == (band.start, band.end)]
    told = {train for one in beside for span in one.spans.values() for train in span.trains}
    return all(told.issuperset(span.own) for span in band.spans.values()) and any(
        one.every_s == band.every_s
        and len(one.days) > len(band.days)
        and one.first_s < band.last_s
        and band.first_s < one.last_s
        for one in beside
    )


def exceptions_of(line: Line, bands: Sequence[Band]) -> list[tuple[Course, int]]:
    """The trains that no band accounts for, with their repetitions, by the time of day."""
    in_a_band = {
        (train.run, train.repetition, line.turned(band.start, band.end, back), band.days)
        for band in bands
        for back, span in band.spans.items()
        for train in span.trains
    }
    trains = [
        (course, n)
        for course in line.courses
        for n in course.run.repetitions
        if (course.run.id, n, (course.start, course.end), course.run.days(n)) not in in_a_band
    ]
    return sorted(trains, key=lambda train: train[0].departure_s(train[0].start, train[1]))


def busiest_stretch(line: Line, first_s: int = 0, last_s: int = LAST_S) -> tuple[int, int]:
    """Of the stretches that the line's runs have, the one with the most trains in these hours, along the route.

    An odd train that is shorter still does not make its stretch the busiest.
    """
    trains: Counter[tuple[int, int]] = Counter()
    for one in line.courses:
        within = sum(first_s <= one.departure_s(one.start, n) <= last_s for n in one.run.repetitions)
        trains[line.turned(one.start, one.end, one.back)] += within
    usual = [stretch for stretch, count in trains.items() if 4 * count >= max(trains.values())]
    return max(usual, key=lambda own: sum(n for (a, b), n in trains.items() if a <= own[0] and own[1] <= b))


def service_days(line: Line) -> Days:
    """Those on which the line has at least a quarter of its busiest day's trains. A new band starts with them."""
    sets = Counter(run.days(n) for run in line.runs for n in run.repetitions)
    trains: Counter[Day] = Counter()
    for days, count in sets.items():
        trains.update(dict.fromkeys(days, count))
    most = max(trains.values(), default=0)
    return line.runs[0].calendar.of(*(day for day, count in trains.items() if 4 * count >= most))


def _spans(courses: Sequence[Course], start: int, end: int, days: Days) -> list[Span]:
    """Those in which several trains, or one of a periodic run, have just this stretch and these days."""
    covering = [course for course in courses if course.covers(start, end)]
    running, own = {}, set()
    for course in covering:
        for n in (n for n in course.run.repetitions if days & course.run.days(n)):
            running[train := Departure(course.departure_s(start, n), course.run.id, n)] = course.run.days(n)
            if (course.start, course.end, course.run.days(n)) == (start, end, days):
                own.add(train)
    cycles_s = sorted({course.run.every_s for course in covering if course.run.repeat > 1})
    intervals_s = {course.run.id: course.run.every_s if course.run.repeat > 1 else 0 for course in covering}
    pending, spans = [_on_all(days, running)], []
    while pending:
        trains = pending.pop()
        if not (found := _longest_pattern([train.time_s for train in trains], cycles_s)):
            continue
        first, last, gaps_s = found
        # The train at which the interval changes belongs to both bands.
        pending += [trains[: first + 1], trains[last:]]
        inside = [train for train in trains[first : last + 1] if train in own]
        is_a_gap = last == first + 1 and gaps_s[0] > _HOUR_S and gaps_s[0] not in cycles_s
        if is_a_gap or not (len(inside) > 1 or any(intervals_s[train.run] for train in inside)):
            continue
        # Trains that go further belong to it only as long as its own run between them.
        reach_s = max(*(intervals_s[train.run] for train in inside), sum(gaps_s)) - min(_NEARLY_S, min(gaps_s) // 2)
        hours = range(inside[0].time_s - reach_s, inside[-1].time_s + reach_s)
        if len(within := [train for train in trains[first : last + 1] if train.time_s in hours]) > 1:
            spans.append(Span(within, gaps_s, inside))
    # Two trains of which one is told elsewhere and the other goes further are only the step from one band to the next.
    told = {train for span in spans if len(span.trains) > 2 for train in span.trains}
    return [
        span for span in spans if len(span.trains) > 2 or own.issuperset(span.trains) or own & ({*span.trains} - told)
    ]


def _on_all(days: Days, running: Mapping[Departure, Days]) -> list[Departure]:
    """The trains that run on all these days, by time.

    Trains that take turns at one time, such as a summer's and a winter's, count as the one with the most days.
    """
    found = []
    turns: list[list[Departure]] = []
    for train in sorted(running):
        if not days.without(running[train]):
            found.append(train)
        elif turns and train.time_s - turns[-1][0].time_s <= _NEARLY_S:
            turns[-1].append(train)
        else:
            turns.append([train])
    together = (trains for trains in turns if not days.without(union(running[train] for train in trains)))
    return sorted([*found, *(max(trains, key=lambda train: len(running[train])) for trains in together)])


def _longest_pattern(times: Sequence[int], cycles_s: Sequence[int]) -> tuple[int, int, tuple[int, ...]] | None:
    """The first and last index of the most trains that repeat after one of the runs' intervals, and their gaps."""
    best, most = None, 0
    for count in range(1, _MOST_IN_A_CYCLE + 1):
        for cycle_s in _cycles(cycles_s, count):
            first = 0
            for index in range(len(times) - count):
                if abs(times[index + count] - times[index] - cycle_s) > min(_NEARLY_S, cycle_s // 5):
                    first = index + 1
                elif (length := index + count - first) > most and length >= 2 * count - (count == 1):
                    gaps_s = tuple(b - a for a, b in pairwise([*times[first : first + count], times[first] + cycle_s]))
                    best, most = (first, index + count, gaps_s), length
    return best


def _cycles(intervals_s: Sequence[int], count: int) -> list[int]:
    """Evenly spread, several runs make a fraction of their own interval."""
    parts = range(1, _MOST_IN_A_CYCLE + 1) if count == 1 else (1,)
    found = {every_s // n for every_s in intervals_s for n in parts if n == 1 or every_s % (30 * n) == 0}
    found |= {n * every_s for every_s in intervals_s for n in (2, 3, 4) if n * every_s <= _LONGEST_INTERVAL_S}
    # The usual intervals come first, since the first of two that fit alike is taken.
    return sorted(found, key=lambda cycle_s: (cycle_s not in intervals_s, cycle_s % 300 != 0, cycle_s))


def _paired(out: Sequence[Span], back: Sequence[Span]) -> list[dict[bool, Span]]:
    """Two directions make one band if they have the same interval, and its hours then reach into no other band's."""
    pairs = [{False: span} for span in out]
    for span in back:
        alone = (pair for pair in pairs if True not in pair and pair[False].every_s == span.every_s)
        if pair := next((pair for pair in alone if _go_together(pair[False], span, [*out, *back])), None):
            pair[True] = span
        else:
            pairs.append({True: span})
    return pairs


def _go_together(one: Span, other: Span, spans: Sequence[Span]) -> bool:
    first_s, last_s = min(one.first_s, other.first_s), max(one.last_s, other.last_s)
    meet = one.first_s <= other.last_s + one.every_s and other.first_s <= one.last_s + one.every_s
    return meet and all(
        min(last_s, third.last_s) - max(first_s, third.first_s) < max(one.every_s, third.every_s)
        for third in spans
        if third is not one and third is not other
    )
