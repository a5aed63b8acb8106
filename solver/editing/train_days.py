"""The days of a run's trains as a planner thinks of them, and how they are written as `days` and `omit`.

A file's `days` must hold every day on which any train runs. So once one train of a Mon–Fri run also runs on Saturday,
they no longer say which days are usual for the run, and a new train must not take them.
"""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from solver.editing.keys import put
from solver.editing.typed import written_days
from solver.formats.documents import Document
from solver.model.days import NO_DAYS, WEEK, Days, union

USUAL_DAYS = "meta.usual_days"
"""Written only where the usual days cannot be told from the trains."""


class TrainDays(NamedTuple):
    """A cancelled train remembers its days, and has them again when it is restored."""

    days: Days
    cancelled: bool = False

    @property
    def running(self) -> Days:
        return NO_DAYS if self.cancelled else self.days


def read_train_days(run: Document) -> list[TrainDays]:
    stated = stated_days(run)
    days, cancelled = [stated] * int(run.get("repeat") or 1), set()
    for omission in run.get("omit") or ():
        for index in (int(repetition) - 1 for repetition in omission["repetitions"]):
            if left := days[index].without(stated_days(omission)):
                days[index] = left
            else:
                cancelled.add(index)
    return [TrainDays(own, index in cancelled) for index, own in enumerate(days)]


def usual_days(run: Document) -> Days:
    """The days that a new train of this run gets."""
    stated, noted = stated_days(run), (run.get("meta") or {}).get("usual_days")
    if isinstance(noted, list) and (days := stated & WEEK.of(*(day for day in WEEK.days if day in noted))):
        return days
    return common_days([train.running for train in read_train_days(run)], stated)


def common_days(train_days: Sequence[Days], stated: Days) -> Days:
    """`stated`, without the days on which only a minority of the trains run."""
    running = [days for days in train_days if days]
    rare = (day for day in stated if 0 < 2 * sum(day in days for days in running) < len(running))
    return stated.without(stated.calendar.of(*rare)) or stated


def write_train_days(run: Document, trains: Sequence[TrainDays], usual: Days) -> None:
    stated = usual | union(train.days for train in trains)
    if stated != stated_days(run):
        put(run, "days", written_days(stated))
    left_out = defaultdict(list)
    for repetition, train in enumerate(trains, 1):
        if train.days != stated:
            left_out[stated.without(train.days)].append(repetition)
        if train.cancelled:
            left_out[WEEK.every_day].append(repetition)
    earlier = {stated_days(omission): omission for omission in run.get("omit") or ()}
    omissions = [earlier.get(days, {}) | {"repetitions": repetitions} for days, repetitions in left_out.items()]
    for omission, days in zip(omissions, left_out, strict=True):
        put(omission, "days", written_days(days))
    put(run, "omit", omissions or None)
    is_evident = common_days([train.running for train in trains], stated) == usual
    put(run, USUAL_DAYS, None if is_evident else usual.written())


def write_same_days(run: Document, days: Days) -> None:
    """Every train runs on these days."""
    write_train_days(run, [TrainDays(days)] * int(run.get("repeat") or 1), days)


def stated_days(holder: Document) -> Days:
    return WEEK.of(*holder.get("days") or ()) or WEEK.every_day
