"""Finds the periodic runs among single trains: patterns, their gaps, and the extras that fit none."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator

from solver.formats.inference.published import Series, Service, TimedCall, TimedTrain
from solver.formats.reading import ImportReport, UniqueNames
from solver.model.clock import DAY_S, short_clock

_USUAL_S = tuple(60 * minutes for minutes in (60, 30, 120, 20, 15, 10))
"""Intervals at which two trains are enough to make a pattern."""
_LONGEST_INTERVAL_S = 4 * 3600
_INTERVALS_TRIED = 10
_LONGEST_GAP = 2
_GAP_COST = 0.75
"""Of an omitted train, where one that runs earns 1. So an hourly line with peak extras is not a gappy half-hourly."""


def find_series(trains: Iterable[TimedTrain], report: ImportReport) -> list[Series]:
    alike: dict[tuple[Service, tuple[TimedCall, ...]], dict[int, list[str]]] = defaultdict(dict)
    for train in trains:
        alike[train.service, train.visits].setdefault(train.start_s, []).append(train.number)
    series = [
        Series(
            id="",
            service=service,
            visits=[visit.shifted(start_s) for visit in visits],
            every_s=every_s,
            numbers=numbers,
        )
        for (service, visits), starts in alike.items()
        for start_s, every_s, numbers in _patterns(starts)
    ]
    series.sort(key=lambda one: (one.service.line or "", one.visits[0].node, one.visits))
    unique = UniqueNames()
    for one in series:
        first, last = one.visits[0], one.visits[-1]
        one.id = unique(f"{one.service.line or ''} {first.node}–{last.node} {short_clock(first.departure_s)}".strip())
        if len(one.numbers) < one.repeat:
            report.inferred("Runs with a gap in their pattern, which is an omitted train", one.id)
    if periodic := [one for one in series if one.repeat > 1]:
        in_patterns, extras = sum(len(one.numbers) for one in periodic), len(series) - len(periodic)
        report.inferred(f"Periodic runs: {len(periodic):,}, with {in_patterns:,} trains. Extra trains: {extras:,}")
    return series


def _patterns(numbers: dict[int, list[str]]) -> Iterator[tuple[int, int, dict[int, str]]]:
    """Takes the best pattern out of these departures, again and again. Yields start, interval and train numbers."""
    while len(numbers) > 1:
        starts = sorted(numbers)
        found = [(*_best_chain(starts, every_s), every_s) for every_s in _intervals(starts)]
        patterns = [pattern for pattern in found if pattern[0] >= (2 if pattern[2] in _USUAL_S else 3)]
        if not patterns:
            break
        _, chain, every_s = max(patterns, key=lambda pattern: pattern[0])
        yield chain[0], every_s, {(start_s - chain[0]) // every_s + 1: numbers[start_s].pop(0) for start_s in chain}
        numbers = {start_s: left for start_s, left in numbers.items() if left}
    for start_s, left in numbers.items():
        for number in left:
            yield start_s, 0, {1: number}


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
