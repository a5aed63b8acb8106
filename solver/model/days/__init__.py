"""Days, sets of days, and the calendar that they belong to. Nothing else knows how days are counted or stored.

A scenario gives its `Calendar`: the repeating `WEEK`, or one of dates from `dated.py`. A set of days keeps its calendar
and asks it for whatever depends on it. Only code that reads or writes the weekdays of a file names `WEEK` itself.
"""

from solver.model.days.calendar import (
    MONDAY,
    NO_DAYS,
    SUNDAY,
    WEDNESDAY,
    WEEK,
    Calendar,
    DayChoice,
    DayRule,
    Week,
    describe_written,
    for_message,
    union,
)
from solver.model.days.packed import PackedDays, pack, share_a_day
from solver.model.days.sets import Day, Days, ViewedDay

__all__ = [
    "MONDAY",
    "NO_DAYS",
    "SUNDAY",
    "WEDNESDAY",
    "WEEK",
    "Calendar",
    "Day",
    "DayChoice",
    "DayRule",
    "Days",
    "PackedDays",
    "ViewedDay",
    "Week",
    "describe_written",
    "for_message",
    "pack",
    "share_a_day",
    "union",
]

# The names of 0.1, for programs that import them. They know only the week, and take plain integers too.
WEEKDAYS = WEEK.days
WEEKDAY_NAMES: dict[str, str] = {day: WEEK.name(day) for day in WEEK.days}
EVERY_DAY = WEEK.every_day
days_of = WEEK.of


def weekdays_in(days: Days) -> list[str]:
    return (EVERY_DAY & days).written()


def day_after(days: Days) -> Days:
    return (EVERY_DAY & days).day_after()


def day_before(days: Days) -> Days:
    return (EVERY_DAY & days).day_before()


def describe_days(days: Days) -> str:
    return (EVERY_DAY & days).describe()


__all__ += [
    "EVERY_DAY",
    "WEEKDAYS",
    "WEEKDAY_NAMES",
    "day_after",
    "day_before",
    "days_of",
    "describe_days",
    "weekdays_in",
]
