"""Differences in the calendar, and in days, which may be of two calendars."""

from collections.abc import Iterator

from solver.analysis.differences.difference import Detail
from solver.model.date_lists import DateSpan
from solver.model.dated import DatedCalendar, Holiday
from solver.model.days import Calendar, Days
from solver.schema.calendar import CALENDAR, HOLIDAY
from solver.text import calendar as words
from solver.text.values import DATES, DAYS, LISTED, NOTHING

_HOLIDAYS_TOLD_SINGLY = 3


def calendar_details(before: Calendar, after: Calendar) -> Iterator[Detail]:
    if (was := _extent(before)) != (now := _extent(after)):
        yield Detail(words.CALENDAR(), was, now)
    old, new = (one.holidays if isinstance(one, DatedCalendar) else () for one in (before, after))
    gone, come = [one for one in old if one not in new], [one for one in new if one not in old]
    if gone or come:
        yield Detail(CALENDAR["holidays"].label, _holidays(gone), _holidays(come))
    old_periods, new_periods = _periods(before), _periods(after)
    for name in old_periods | new_periods:
        if (was := old_periods.get(name, NOTHING())) != (now := new_periods.get(name, NOTHING())):
            yield Detail(words.PERIOD(name=name), was, now)


def days_in_contrast(old: Days, new: Days) -> tuple[str, str] | None:
    """Both in words, or None where they mean the same: "Mon–Fri" does so in any calendar, whatever its holidays."""
    if old.describe(fully=True) == new.describe(fully=True):
        return None
    if old.describe() == new.describe():  # They differ in dates that are only counted.
        return words.INCLUDING(days=old, own=old.without(new)), words.INCLUDING(days=new, own=new.without(old))
    return DAYS(days=old), DAYS(days=new)


def _extent(calendar: Calendar) -> str:
    if isinstance(calendar, DatedCalendar):
        return DATES(dates=(DateSpan(calendar.first, calendar.last),))
    return words.REPEATING_WEEK()


def _holidays(holidays: list[Holiday]) -> str:
    if len(holidays) > _HOLIDAYS_TOLD_SINGLY:
        return DATES(dates=tuple(DateSpan(one.date, one.date) for one in holidays))
    told = [
        (words.NAMED_HOLIDAY if one.name else words.HOLIDAY).filled_from(
            date=one.date, name=one.name, weekday=HOLIDAY["as"].in_words(one.counts_as)
        )
        for one in holidays
    ]
    return LISTED(items=told) if told else NOTHING()


def _periods(calendar: Calendar) -> dict[str, str]:
    periods = calendar.periods if isinstance(calendar, DatedCalendar) else ()
    return {period.id: DATES(dates=period.dates) if period.dates else words.NO_DATES() for period in periods}
