"""Which of the requested trains an offer has, and which it lacks. No database here."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from solver.model.days import NO_DAYS, Calendar, Days
from solver.model.runs import Run


class Kept(NamedTuple):
    """What an offer has of a requested run."""

    first: int
    """The requested repetition that the offered run starts with."""
    days: Sequence[Days]
    """For each requested repetition, the days on which it is offered."""

    @classmethod
    def from_stored(cls, fields: Mapping[str, Any], calendar: Calendar) -> "Kept":
        return cls(fields["first"], list(map(calendar.from_stored, fields["days"])))


class Loss(NamedTuple):
    """A requested train that is not offered on these days."""

    repetition: int
    days: Days
    is_whole: bool
    """Whether it is offered on no day at all."""


def kept_trains(asked: Run, requested: Sequence[int], offered: Run, times: Sequence[int]) -> Kept | None:
    """None if a train is offered that was not requested.

    A planner may cancel trains on some days or on all, cut them off at either end, or keep every second or third.
    """
    step, rest = divmod(offered.every_s, asked.every_s) if offered.repeat > 1 and asked.repeat > 1 else (1, 0)
    if rest or not step:
        return None
    calendar = common_calendar(asked.calendar, offered.calendar)
    # A holiday that the planners have added since the request may give a train a date that the operator did not see.
    recounted = _recounted(calendar, offered.calendar)
    span, choices = (offered.repeat - 1) * step, []
    for first in range(1, asked.repeat - span + 1):
        days = dict(zip(range(first, first + span + 1, step), map(calendar.adopt, offered.train_days), strict=True))
        if not any(days[n].without(asked.days(n) | recounted) for n in days):
            choices.append(Kept(first, [days.get(n, NO_DAYS) for n in range(1, asked.repeat + 1)]))
    return min(choices, key=lambda kept: abs(times[0] - requested[0] - asked.shift_s(kept.first)), default=None)


def common_calendar(asked: Calendar, offered: Calendar) -> Calendar:
    """The one in which `Kept` counts its days."""
    return asked if asked.is_dated else offered


def _recounted(one: Calendar, other: Calendar) -> Days:
    """The days that count as another weekday in the other calendar."""
    return one.of(*(day for day in one.days if other.find(day) and one.weekday(day) != other.weekday(day)))


def keeps_days(offered: Run, now: Run) -> bool:
    """Whether each train has just the days that it was offered, as far as the offer's calendar reaches.

    An offer for a week is one of weekdays, which hold in any calendar.
    """
    calendar = common_calendar(offered.calendar, now.calendar)
    return list(map(calendar.adopt, offered.train_days)) == list(map(calendar.adopt, now.train_days))


def losses_of(asked: Run, kept: Kept) -> Iterator[Loss]:
    for repetition, (wanted, offered) in enumerate(zip(asked.train_days, kept.days, strict=True), 1):
        if lost := wanted.without(offered):
            yield Loss(repetition, lost, is_whole=not offered)
