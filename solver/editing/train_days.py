"""The days of a run's trains as a planner thinks of them. `solver.formats.scenario.days` writes them to the file.

A file's `days` must hold every day on which any train runs. So once one train of a Mon–Fri run also runs on Saturday,
they no longer say which days are usual for the run, and a new train must not take them.
"""

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from solver.editing.keys import put
from solver.formats.documents import Document
from solver.formats.scenario.days import stated_days, write_run_days
from solver.model.day_rules import rules_for
from solver.model.days import NO_DAYS, WEEK, Calendar, DayRule, Days, union
from solver.model.errors import BadInputError

USUAL_DAYS = "meta.usual_days"
"""Written only where the usual days cannot be told from the trains."""


class TrainDays(NamedTuple):
    """A cancelled train remembers its days, and has them again when it is restored."""

    days: Days
    cancelled: bool = False

    @property
    def running(self) -> Days:
        return self.days.calendar.of() if self.cancelled else self.days


def read_train_days(run: Document, calendar: Calendar) -> list[TrainDays]:
    stated = stated_days(run, calendar)
    days, cancelled = [stated] * int(run.get("repeat") or 1), set()
    for omission in run.get("omit") or ():
        omitted = stated_days(omission, calendar)
        for index in (int(repetition) - 1 for repetition in omission["repetitions"]):
            if left := days[index].without(omitted):
                days[index] = left
            else:
                cancelled.add(index)
    return [TrainDays(own, index in cancelled) for index, own in enumerate(days)]


def usual_days(run: Document, calendar: Calendar) -> Days:
    """The days that a new train of this run gets."""
    stated = stated_days(run, calendar)
    if days := stated & _noted_days(run, calendar):
        return days
    return common_days([train.running for train in read_train_days(run, calendar)], stated)


def _noted_days(run: Document, calendar: Calendar) -> Days:
    """Weekdays, or rules. Anybody may have written anything to `meta`."""
    if isinstance(noted := (run.get("meta") or {}).get("usual_days"), list):
        with suppress(BadInputError):
            by_rules = union(stated_days(rule, calendar) for rule in noted if isinstance(rule, dict))
            return by_rules | WEEK.of(*(day for day in WEEK.days if day in noted))
    return NO_DAYS


def common_days(train_days: Sequence[Days], stated: Days) -> Days:
    """`stated`, without the days on which only a minority of the trains run.

    A weekday on which none runs stays. A date does not, since a rule may state it only to reach another.
    """
    running, fewest = Counter(days for days in train_days if days), 0 if stated.calendar.is_dated else 1
    counts = (
        (alike, sum(count for days, count in running.items() if days & alike))
        for alike in stated.calendar.groups(running)
    )
    return stated.without(union(alike for alike, count in counts if fewest <= count < running.total() / 2)) or stated


def write_train_days(run: Document, trains: Sequence[TrainDays], usual: Days, typed: DayRule | None = None) -> None:
    """`typed` is how the planner has put it, which is written as it is wherever it fits."""
    cancelled = [repetition for repetition, train in enumerate(trains, 1) if train.cancelled]
    stated = write_run_days(run, [train.days for train in trains], cancelled=cancelled, at_least=usual, typed=typed)
    is_evident = common_days([train.running for train in trains], stated) == usual
    noted = [rule.written() for rule in rules_for(usual)] if usual.calendar.is_dated else usual.written()
    put(run, USUAL_DAYS, None if is_evident else noted)


def write_same_days(run: Document, days: Days, typed: DayRule | None = None) -> None:
    """Every train runs on these days."""
    write_train_days(run, [TrainDays(days)] * int(run.get("repeat") or 1), days, typed)
