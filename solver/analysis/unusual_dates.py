"""Which dates are alike, and how each differs from the usual day of its weekday."""

from collections import Counter
from typing import NamedTuple

import numpy as np

from solver.model.days import Day
from solver.model.scenario import Scenario


class DateSummary(NamedTuple):
    day: Day
    group: int
    """The same for dates that have the same trains and closures."""
    trains: int
    added: int
    """Trains that do not run on the usual day of the weekday that this date counts as."""
    missing: int
    closures: int
    """Those that hold on just one of the two days."""


def summarise_dates(scenario: Scenario) -> list[DateSummary]:
    """The usual Wednesday is the one that differs least from all the others, in trains and closures."""
    calendar = scenario.calendar
    trains = Counter(days for run in scenario.runs.values() for days in run.train_days)
    counts = np.array(list(trains.values()), np.int64)
    running, closed = calendar.table(trains), calendar.table(closure.days for closure in scenario.closures)
    numbers: dict[bytes, int] = {}
    table, weights = np.hstack([running, closed]), np.concatenate([counts, np.ones(closed.shape[1], np.int64)])
    groups = [numbers.setdefault(row.tobytes(), len(numbers)) for row in table]
    weekdays = list(map(calendar.weekday, calendar.days))
    usual: dict[Day, int] = {}
    for weekday in set(weekdays):
        own = [row for row, other in enumerate(weekdays) if other == weekday]
        usual[weekday] = own[(abs(len(own) * table[own] - table[own].sum(axis=0)) @ weights).argmin()]
    rows = [usual[weekday] for weekday in weekdays]
    figures = (
        running @ counts,
        (running & ~running[rows]) @ counts,
        (running[rows] & ~running) @ counts,
        (closed ^ closed[rows]).sum(axis=1),
    )
    return list(map(DateSummary, calendar.days, groups, *(column.tolist() for column in figures)))
