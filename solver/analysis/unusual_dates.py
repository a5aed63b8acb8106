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
    """The usual Wednesday has the trains and closures that more Wednesdays have than any others."""
    calendar = scenario.calendar
    trains = Counter(days for run in scenario.runs.values() for days in run.train_days)
    counts = np.array(list(trains.values()), np.int64)
    running, closed = calendar.table(trains), calendar.table(closure.days for closure in scenario.closures)
    numbers: dict[bytes, int] = {}
    groups = [numbers.setdefault(row.tobytes(), len(numbers)) for row in np.hstack([running, closed])]
    weekdays = list(map(calendar.weekday, calendar.days))
    usual: dict[Day, int] = {}
    for (weekday, group), _ in Counter(zip(weekdays, groups, strict=True)).most_common():
        usual.setdefault(weekday, groups.index(group))
    rows = [usual[weekday] for weekday in weekdays]
    figures = (
        running @ counts,
        (running & ~running[rows]) @ counts,
        (running[rows] & ~running) @ counts,
        (closed ^ closed[rows]).sum(axis=1),
    )
    return list(map(DateSummary, calendar.days, groups, *(column.tolist() for column in figures)))
