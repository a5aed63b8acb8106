"""Finds the periodic runs among single trains: patterns, their gaps, and the extras that fit none."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence

from solver.formats.inference.published import Series, Service, TimedCall, TimedTrain
from solver.formats.reading import ImportReport, UniqueNames
from solver.model.clock import DAY_S, format_duration, short_clock
from solver.model.days import Days, union
from solver.text.message import phrase

_USUAL_S = tuple(60 * minutes for minutes in (60, 30, 120, 20, 15, 10))
"""Intervals at which two trains are enough to make a pattern."""
_LONGEST_INTERVAL_S = 4 * 3600
_INTERVALS_TRIED = 10
_LONGEST_GAP = 2
_LEAST_SHARE_OF_DATES = 0.12
_GAP_COST = 0.75
"""Of an omitted train, where one that runs earns 1. So an hourly line with peak extras is not a gappy half-hourly."""


def find_series(trains: Iterable[TimedTrain]) -> list[Series]:
    """They have no ids yet."""
    alike: dict[tuple[Service, tuple[TimedCall, ...]], list[TimedTrain]] = defaultdict(list)
    for train in trains:
        alike[train.service.undated, train.visits].append(train)
    return [
        series_of(pattern, every_s)
        for own in alike.values()
        for together in _by_dates(own)
        for every_s, pattern in _patterns(together)
    ]


def series_of(trains: Sequence[TimedTrain], every_s: int) -> Series:
    """The trains are alike, in order, and leave at multiples of `every_s`."""
    first = trains[0]
    by_repetition = {(train.start_s - first.start_s) // (every_s or 1) + 1: train for train in trains}
    return Series(
        id="",
        service=first.service._replace(days=union(train.service.days for train in trains)),
        visits=[visit.shifted(first.start_s) for visit in first.visits],
        every_s=every_s if len(trains) > 1 else 0,
        numbers={repetition: train.number for repetition, train in by_repetition.items()},
        trains=by_repetition,
    )


def name_series(series: list[Series], report: ImportReport, *, with_intervals: bool = False) -> None:
    """Also puts them in order. Of runs that leave at the same time, the one with the most days has the plain name."""
    series.sort(key=lambda one: (one.service.line or "", one.visits[0].node, one.visits))
    unique = UniqueNames()
    for one in sorted(series, key=lambda one: -len(one.service.days) * one.service.days.calendar.is_dated):
        first, last = one.visits[0], one.visits[-1]
        every = f"every {format_duration(one.every_s)} from " if with_intervals and one.repeat > 1 else ""
        way = f"{one.service.line or ''} {first.node}–{last.node}".strip()
        one.id = unique(f"{way} {every}{short_clock(first.departure_s)}")
        if len(one.numbers) < one.repeat:
            report.inferred(phrase("Runs with a gap in their pattern, which is an omitted train"), one.id)
    trips = {one.id: {trip for train in one.trains.values() for trip in train.trips} for one in series}
    report.found_runs(trips, (len(one.numbers) for one in series))


def _by_dates(trains: Iterable[TimedTrain]) -> list[list[TimedTrain]]:
    """Trains that a planner would put in one run. The first of each group has the most dates."""
    groups: list[list[TimedTrain]] = []
    for train in sorted(trains, key=lambda train: -len(train.service.days)):
        group = next((group for group in groups if _belongs(train.service.days, group[0].service.days)), None)
        if group is None:
            groups.append(group := [])
        group.append(train)
    return groups


def _belongs(days: Days, usual: Days) -> bool:
    """A Friday train fits into a daily run, but one of a single weekend does not."""
    return 2 * len(days & usual) > len(days) >= _LEAST_SHARE_OF_DATES * len(usual)


def _patterns(trains: Iterable[TimedTrain]) -> Iterator[tuple[int, list[TimedTrain]]]:
    """Takes the best pattern out of these departures, again and again. Yields its interval and its trains."""
    leaving: dict[int, list[TimedTrain]] = {}
    for train in trains:
        leaving.setdefault(train.start_s, []).append(train)
    while len(leaving) > 1:
        starts = sorted(leaving)
        found = [(*_best_chain(starts, every_s), every_s) for every_s in _intervals(starts)]
        patterns = [pattern for pattern in found if pattern[0] >= (2 if pattern[2] in _USUAL_S else 3)]
        if not patterns:
            break
        _, chain, every_s = max(patterns, key=lambda pattern: pattern[0])
        yield every_s, [leaving[start_s].pop(0) for start_s in chain]
        leaving = {start_s: left for start_s, left in leaving.items() if left}
    yield from ((0, [train]) for left in leaving.values() for train in left)


def _intervals(starts: list[int]) -> list[int]:
    steps = Counter(b - a for index, a in enumerate(starts) for b in starts[index + 1 : index + 5])
    common = [step for step, count in steps.most_common(_INTERVALS_TRIED) if count > 1 and step <= _LONGEST_INTERVAL_S]
    return list(dict.fromkeys((*_USUAL_S, *common)))


def _best_chain(starts: list[int], every_s: int) -> tuple[float, list[int]]:
    """The best stretch of departures at this interval, and its score."""
    best: dict[int, tuple[float, int]] = {}  # For a chain that ends at this departure: its score and its first.
    for start_s in starts:
        best[start_s] = 1, start_s
        for gap in range(_LONGEST_GAP + 1):
            if before := best.get(start_s - (gap + 1) * every_s):
                score = before[0] + 1 - gap * _GAP_COST
                # A run that lasted a whole day would meet its own trains of the day before.
                if score > 1 and start_s - before[1] + every_s <= DAY_S:
                    best[start_s] = score, before[1]
                break
    last_s = max(best, key=lambda start_s: best[start_s][0])
    score, first_s = best[last_s]
    return score, [start_s for start_s in range(first_s, last_s + 1, every_s) if start_s in best]
