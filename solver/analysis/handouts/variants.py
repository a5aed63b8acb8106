"""Folds the variants of a train into one column or entry, so that a year's table is about as long as a week's.

A variant runs on other dates than the usual train, and differs a little from it. A footnote says when and how.
"""

from bisect import bisect_left, insort
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from solver.model.days import WEEK, Days
from solver.text.handouts import DIFFERS
from solver.text.message import value_phrase

MOST_SHIFT_S = 10 * 60
_MOST_DIFFERENCES = 4


class Candidate(NamedTuple):
    line: str
    time_s: int
    days: Days


class Differences(NamedTuple):
    phrases: tuple[str, ...]
    are_minor: bool
    """A passenger who overlooks them is still in time for the train."""


@dataclass
class Folded:
    """The usual train, by its position, with the days of all its variants."""

    position: int
    days: Days
    variants: dict[tuple[str, ...], Days] = field(default_factory=dict)

    @property
    def remarks(self) -> list[str]:
        in_order = sorted(self.variants.items(), key=lambda variant: variant[1].first)
        return [DIFFERS(days=value_phrase(days.describe(fully=True)), differences=how) for how, days in in_order]


def fold(trains: Sequence[Candidate], differences: Callable[[int, int], Differences | None]) -> list[Folded]:
    """In the given order. `differences` takes two positions, and gives None if a footnote cannot tell them.

    A variant that runs about once a week or more often keeps its own place, unless its differences are minor.
    """
    if not (trains and trains[0].days.calendar.is_dated):
        return [Folded(position, train.days) for position, train in enumerate(trains)]
    weekly = len(trains[0].days.calendar.days) // len(WEEK.days) * 3 // 4
    kept: dict[int, Folded] = {}
    by_time: dict[str, list[tuple[int, int]]] = defaultdict(list)
    for position in sorted(range(len(trains)), key=lambda at: -len(trains[at].days)):
        line, time_s, days = trains[position]
        times = by_time[line]
        near = times[bisect_left(times, (time_s - MOST_SHIFT_S,)) : bisect_left(times, (time_s + MOST_SHIFT_S + 1,))]
        fitting = [
            (len(found.phrases), usual, found.phrases)
            for _, usual in near
            if not kept[usual].days & days and (found := differences(usual, position))
            if len(found.phrases) <= _MOST_DIFFERENCES and (found.are_minor or len(days) < weekly)
        ]
        if fitting:
            _, usual, how = min(fitting)
            kept[usual].days |= days
            if how:
                kept[usual].variants[how] = kept[usual].variants.get(how, days) | days
        else:
            kept[position] = Folded(position, days)
            insort(times, (time_s, position))
    return [kept[position] for position in sorted(kept)]
