"""Symmetry: the only rule on the sum of two times."""

from dataclasses import dataclass
from typing import final

import numpy as np

from solver.engine.columns import Flags, Ints
from solver.engine.events import Events, origin_numbers
from solver.engine.projection.tables import EventColumn, GroupColumn, Table, TimeColumn
from solver.model.rules import Rule


@final
@dataclass(frozen=True, eq=False, kw_only=True)
class Mirrors(Table):
    """Time of one + time of other lies from `low` to `high`, plus some whole number of periods.

    A symmetry has a row for each event of its run `one`, in order. The rows of a group have the same number of periods,
    since no trip or dwell between them can make up another.
    """

    one: EventColumn
    other: EventColumn
    low: TimeColumn
    high: TimeColumn
    period: TimeColumn
    group: GroupColumn

    def above_low(self, times: Ints, times_of_other: Ints) -> Ints:
        return (times[self.one] + times_of_other[self.other] - self.low) % self.period

    def is_broken(self, times: Ints, times_of_other: Ints) -> Flags:
        return self.above_low(times, times_of_other) > self.high - self.low

    def periods_within(self, earliest: Ints, latest: Ints) -> tuple[Ints, Ints]:
        """For each group, the least and the greatest number of periods that the slots allow."""
        least = -((self.high - earliest[self.one] - earliest[self.other]) // self.period)
        most = (latest[self.one] + latest[self.other] - self.low) // self.period
        if not len(self):
            return least, most
        return np.maximum.reduceat(least, self.first_rows), np.minimum.reduceat(most, self.first_rows)


def find_mirrors(events: Events) -> Mirrors:
    rows, group = [], -1
    position = {symmetry.id: index for index, symmetry in enumerate(events.scenario.symmetries)}
    for symmetry, one, other in events.scenario.mirrored_runs():
        period_s, tolerance_s = symmetry.period_for(one, other), symmetry.tolerance_s
        if 2 * tolerance_s >= period_s:
            continue
        start, end = int(events.first[events.run_index[one.id]]), int(events.first[events.run_index[other.id] + 1])
        centre_s, origin = 2 * symmetry.minute_s % period_s, origin_numbers(Rule.SYMMETRY, position[symmetry.id])
        steps = zip(one.steps, reversed(other.steps), strict=True)
        for event, most_s in enumerate((period_s, *(max(a.high - b.low, b.high - a.low) for a, b in steps))):
            group += most_s + 2 * tolerance_s >= period_s
            sums = centre_s - tolerance_s, centre_s + tolerance_s
            rows.append((start + event, end - 1 - event, *sums, period_s, group, origin))
    return Mirrors.from_rows(("one", "other", "low", "high", "period", "group", "origin"), rows)
