"""Sets of weekdays, as bit masks: Monday is bit 0. Two trains share a day where `a & b` is not 0."""

from collections.abc import Iterable

Days = int

WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
WEEKDAY_NAMES = dict(
    zip(WEEKDAYS, ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"), strict=True)
)
EVERY_DAY: Days = 0b111_1111


def days_of(*weekdays: str) -> Days:
    return sum(1 << WEEKDAYS.index(weekday) for weekday in set(weekdays))


def weekdays_in(days: Days) -> list[str]:
    return [weekday for bit, weekday in enumerate(WEEKDAYS) if days >> bit & 1]


def day_after(days: Days) -> Days:
    """The weekdays to which the times from 24:00 on belong."""
    return (days << 1 | days >> 6) & EVERY_DAY


def day_before(days: Days) -> Days:
    return (days >> 1 | days << 6) & EVERY_DAY


def describe_days(days: Days) -> str:
    """`daily`, `Mon–Fri` or `Mon, Wed, Sat, Sun`."""
    if days == EVERY_DAY:
        return "daily"
    return ", ".join(_spans(days)) or "never"


def _spans(days: Days) -> Iterable[str]:
    names: list[str] = []
    for bit in range(len(WEEKDAYS) + 1):
        if days >> bit & 1:
            names.append(WEEKDAYS[bit].title())
        else:
            yield from [f"{names[0]}–{names[-1]}"] if len(names) > 2 else names
            names = []
