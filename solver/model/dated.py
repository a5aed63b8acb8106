"""A calendar of dates, such as a timetable year, with its holidays and named periods."""

from calendar import SATURDAY
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property
from typing import Any

from solver.model.date_lists import DateList, DateSpan, date_in_words
from solver.model.day_rules import days_in_words
from solver.model.days import WEEK, Calendar, Day, DayRule, Days, ViewedDay, union

_ENTRIES_TOLD = 6


@dataclass(frozen=True, kw_only=True, slots=True)
class Holiday:
    date: date
    counts_as: Day
    name: str = ""


@dataclass(frozen=True, kw_only=True, slots=True)
class Period:
    """Dates with a name, such as the school holidays."""

    id: str
    dates: DateList


@dataclass(unsafe_hash=True, kw_only=True)
class DatedCalendar(Calendar):
    """Its days are called like `2027-05-08`. It is never changed, and equals any other with the same definition."""

    first: date
    last: date
    holidays: tuple[Holiday, ...] = ()
    periods: tuple[Period, ...] = ()

    is_dated = True

    def __post_init__(self) -> None:
        self.dates = tuple(self.first + timedelta(n) for n in range((self.last - self.first).days + 1))
        super().__init__(one.isoformat() for one in self.dates)
        self._holidays = {Day(holiday.date.isoformat()): holiday for holiday in self.holidays}
        self._weekdays = {
            day: self._holidays[day].counts_as if day in self._holidays else WEEK.days[one.weekday()]
            for day, one in zip(self.days, self.dates, strict=True)
        }
        self._by_weekday = {
            weekday: self.of(*(day for day in self.days if self._weekdays[day] == weekday)) for weekday in WEEK.days
        }
        self._periods = {period.id: self.listed(period.dates) for period in self.periods}
        self._words: dict[tuple[Days, bool], str] = {}

    def find(self, text: object) -> Day | None:
        """A weekday means the first date that counts as it."""
        if isinstance(text, str) and text in WEEK.days:
            first = next(iter(self._by_weekday[Day(text)]), None)
            return first or (self.days[0] if isinstance(text, ViewedDay) else None)
        return super().find(text)

    def why_not(self, text: str) -> str:
        if weekday := WEEK.find(text):
            return f"no date from {self.first} to {self.last} counts as a {WEEK.name(weekday)}"
        return f"'{text:.20}' is neither a date from {self.first} to {self.last} nor one of {', '.join(WEEK.days)}"

    def name(self, day: str) -> str:
        """`Saturday 8 May 2027`."""
        return f"{WEEK.name(WEEK.days[self.date_of(day).weekday()])} {date_in_words(self.date_of(day), with_year=True)}"

    def short_name(self, day: Day) -> str:
        """`Sat 8 May`."""
        return f"{WEEK.short_name(WEEK.days[self.date_of(day).weekday()])} {self.date_in_words(self.date_of(day))}"

    def date_of(self, day: str) -> date:
        return date.fromisoformat(self.day(day))

    def weekday(self, day: Day) -> Day:
        return self._weekdays[self.day(day)]

    def holiday(self, day: Day) -> Holiday | None:
        return self._holidays.get(day)

    def counting_as(self, weekdays: Days) -> Days:
        return union([self.of(), *(self._by_weekday[weekday] for weekday in weekdays)])

    def on_dates(self, dates: Iterable[date]) -> Days:
        """Dates outside the calendar are ignored, here and in any list."""
        return self.of(*(one.isoformat() for one in dates if self.first <= one <= self.last))

    def between(self, first: date, last: date) -> Days:
        start, stop = max((first - self.first).days, 0), min((last - self.first).days + 1, len(self.days))
        return self._positions(start, max(start, stop))

    def listed(self, entries: DateList) -> Days:
        sets = (self.between(*entry) if isinstance(entry, DateSpan) else self._periods[entry] for entry in entries)
        return union([self.of(), *sets])

    @property
    def named_days(self) -> dict[str, Days]:
        """The days of each period, by its id."""
        return dict(self._periods)

    @cached_property
    def holiday_days(self) -> Days:
        return self.on_dates(holiday.date for holiday in self.holidays)

    def applying(self, rule: DayRule) -> Days:
        days = self.counting_as(rule.weekdays).without(self.listed(rule.exceptions))
        return days if rule.dates is None else days & self.listed(rule.dates)

    def adopt(self, days: Days) -> Days:
        """Weekdays become the dates that count as them. Of another calendar's dates, those within this one stay."""
        if days.calendar is self:
            return days
        if not isinstance(other := days.calendar, DatedCalendar):
            return self.counting_as(days)
        return self._moved(days, (other.first - self.first).days)

    def date_in_words(self, one: date) -> str:
        """`8 May`, with the year only where the calendar has two such dates."""
        return date_in_words(one, with_year=(one.month, one.day) in self._twice)

    def in_words(self, days: Days, *, fully: bool = False) -> str:
        if not days:
            return "never"
        if (days, fully) not in self._words:
            self._words[days, fully] = days_in_words(days, self.date_in_words, None if fully else _ENTRIES_TOLD)
        return self._words[days, fully]

    @cached_property
    def _twice(self) -> set[tuple[int, int]]:
        return {
            (one.month, one.day)
            for one in self.dates
            if (one.year - 1, one.month, one.day) >= self.first.timetuple()[:3]
        }

    def __reduce__(self) -> tuple[Any, ...]:
        return _calendar, (self.first, self.last, self.holidays, self.periods)


def next_timetable_year(today: date) -> DateSpan:
    """Europe's railways change their timetables after the second Saturday of December.

    In the first half of a timetable year it is that year, and from then on the following one.
    """

    def last_date(year: int) -> date:
        eighth = date(year, 12, 8)
        return eighth + timedelta((SATURDAY - eighth.weekday()) % len(WEEK.days))

    year = today.year + (today.month > 6)
    return DateSpan(last_date(year - 1) + timedelta(1), last_date(year))


def _calendar(first: date, last: date, holidays: tuple[Holiday, ...], periods: tuple[Period, ...]) -> DatedCalendar:
    return DatedCalendar(first=first, last=last, holidays=holidays, periods=periods)
