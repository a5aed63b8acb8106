"""Finds the dates on which a feed runs a Sunday's service, or a Saturday's, though they are none."""

from collections.abc import Iterator, Sequence
from datetime import date

import numpy as np
from numpy.typing import NDArray

from solver.model.dated import Holiday
from solver.model.days import WEEK, Day

NEIGHBOURS_DAYS = 45
_NEIGHBOURS = 6
"""A date is compared with the nearest of each weekday, since services change with the seasons."""
_CLEARLY = 2 / 3
"""Of the trips in which two weekdays differ, this share must follow the other weekday."""
_LEAST_NEIGHBOURS = 3

Running = NDArray[np.bool_]


def find_holidays(dates: Sequence[date], running: Running, trips: NDArray[np.int64]) -> Iterator[Holiday]:
    """`running` has a row for each of the consecutive dates, and a column for each service, which has `trips`."""
    *_, saturday, sunday = WEEK.days
    weekdays = [WEEK.days[one.weekday()] for one in dates]

    def usual(position: int, weekday: Day) -> Running | None:
        near = range(max(position - NEIGHBOURS_DAYS, 0), min(position + NEIGHBOURS_DAYS + 1, len(dates)))
        rows = [row for row in near if weekdays[row] == weekday and row != position]
        rows = sorted(rows, key=lambda row: abs(row - position))[:_NEIGHBOURS]
        return running[rows].mean(axis=0) > 0.5 if len(rows) >= _LEAST_NEIGHBOURS else None

    for position, (today, weekday) in enumerate(zip(running, weekdays, strict=True)):
        if weekday == sunday or (own := usual(position, weekday)) is None:
            continue
        unlike = {
            other: int(trips[today != theirs].sum())
            for other in (sunday, saturday)
            if (theirs := usual(position, other)) is not None and _follows(today, theirs, own, trips)
        }
        if unlike:
            yield Holiday(date=dates[position], counts_as=min(unlike, key=unlike.__getitem__))


def _follows(today: Running, other: Running, own: Running, trips: NDArray[np.int64]) -> bool:
    """A date without any trains is no holiday if Sundays have some."""
    differing = other != own
    agrees = trips[differing & (today == other)].sum() > _CLEARLY * trips[differing].sum()
    return bool(agrees and 2 * trips[other & today].sum() >= trips[other].sum())
