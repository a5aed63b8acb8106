"""What every calendar can do, and the repeating week, to whose weekdays they all refer."""

import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from datetime import date
from functools import reduce
from itertools import groupby
from operator import or_
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.model.date_lists import DateList, written_dates
from solver.model.days.sets import Day, Days, SetsByMask, ViewedDay


class DayChoice(NamedTuple):
    """A day as a selector shows it: `wed`, `Wednesday`, `Wed`."""

    day: Day
    name: str
    short_name: str


class Calendar(ABC):
    """The days that a scenario is planned for, in order. As it stands, no day follows the last."""

    is_dated = False

    def __init__(self, days: Iterable[str]) -> None:
        self.days = tuple(map(Day, days))
        self._bits = {day: 1 << position for position, day in enumerate(self.days)}
        self._by_text = {str(day): day for day in self.days}
        self._sets = SetsByMask(self)
        self.every_day = self._sets[sum(self._bits.values())]

    def find(self, text: object) -> Day | None:
        """The day that an address, a flag or a file calls so, if there is one."""
        if isinstance(text, ViewedDay) and text not in self._by_text:
            return self.find(text.weekday) or self.days[0]
        return self._by_text.get(text) if isinstance(text, str) else None

    def viewed(self, day: Day) -> ViewedDay:
        viewed = ViewedDay(day)
        viewed.weekday = self.weekday(day)
        return viewed

    def day(self, text: str) -> Day:
        if (day := self.find(text)) is None:
            raise ValueError(self.why_not(text))
        return day

    def why_not(self, text: str) -> str:
        """The fault in a text that names no day."""
        return f"'{text:.20}' is not one of {', '.join(self.days)}"

    def of(self, *days: str) -> Days:
        """The set of these days."""
        return self._sets[sum({self._bits[self.day(day)] for day in days})]

    def from_stored(self, number: int) -> Days:
        """JSON holds a set of days as a number, which only the same calendar can read."""
        return self._sets[number]

    def chosen(self, day: str | None) -> Days:
        """The day that a user has chosen, or every day if none is."""
        return self.of(day) if day else self.every_day

    @property
    def choices(self) -> list[DayChoice]:
        return [DayChoice(day, self.name(day), self.short_name(day)) for day in self.days]

    def groups(self, sets: Iterable[Days]) -> list[Days]:
        """All days, with those together that none of these sets tells apart. One day can stand for its group."""
        groups = [self.every_day._mask]
        for mask in {self.adopt(days)._mask for days in set(sets)}:
            for index in [index for index, group in enumerate(groups) if 0 != group & mask != group]:
                groups.append(groups[index] & mask)
                groups[index] &= ~mask
        return [self._sets[mask] for mask in sorted(groups, key=lambda mask: mask & -mask)]

    def table(self, sets: Iterable[Days]) -> NDArray[np.bool_]:
        """A row for each day and a column for each set: whether the one is in the other."""
        size = len(self.days) // 8 + 1
        packed = b"".join(self.adopt(days)._mask.to_bytes(size, "little") for days in sets)
        bits = np.unpackbits(np.frombuffer(packed, np.uint8).reshape(-1, size), axis=1, bitorder="little")
        return np.ascontiguousarray(bits[:, : len(self.days)].T, np.bool_)

    @property
    def weeks(self) -> float:
        return len(self.days) / len(WEEK.days)

    @property
    def named_days(self) -> dict[str, Days]:
        """The days of each period, by its id."""
        return {}

    @property
    def holiday_days(self) -> Days:
        return self.of()

    @abstractmethod
    def name(self, day: str) -> str:
        """`Wednesday`."""

    @abstractmethod
    def short_name(self, day: Day) -> str:
        """`Wed`."""

    @abstractmethod
    def in_words(self, days: Days, *, fully: bool = False) -> str:
        """What `Days.describe` gives."""

    @abstractmethod
    def weekday(self, day: Day) -> Day:
        """The day of the week that it counts as."""

    @abstractmethod
    def counting_as(self, weekdays: Days) -> Days:
        """The days that count as one of these days of the week."""

    @abstractmethod
    def between(self, first: date, last: date) -> Days:
        """The days of the dates from one to the other."""

    @abstractmethod
    def applying(self, rule: "DayRule") -> Days:
        """The days on which the rule applies."""

    @abstractmethod
    def adopt(self, days: Days) -> Days:
        """What a set of any calendar means in this one."""

    def _weekdays_with(self, days: Days, is_enough: Callable[[int, int], bool]) -> Days:
        """`is_enough` is told how many days of a weekday are in the set, and how many the calendar has."""
        on = {day: self.counting_as(WEEK.of(day)) for day in WEEK.days}
        return WEEK.of(*(day for day, own in on.items() if is_enough(len(days & own), len(own))))

    def _positions(self, start: int, stop: int) -> Days:
        return self._sets[(1 << stop) - (1 << start)]

    def _moved(self, days: Days, by: int) -> Days:
        return self._sets[(days._mask << by if by >= 0 else days._mask >> -by) & self.every_day._mask]

    def _after(self, mask: int) -> int:
        return mask << 1 & self.every_day._mask

    def _before(self, mask: int) -> int:
        return mask >> 1


class Week(Calendar):
    """One week that repeats: Monday follows Sunday."""

    def __init__(self) -> None:
        names = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
        self._names = {name[:3].lower(): name for name in names}
        super().__init__(self._names)

    def name(self, day: str) -> str:
        return self._names[self.day(day)]

    def short_name(self, day: Day) -> str:
        return day.title()

    def in_words(self, days: Days, *, fully: bool = False) -> str:
        if days.is_every_day:
            return "daily"
        spans = ([*map(self.short_name, span)] for is_in, span in groupby(self.days, days.__contains__) if is_in)
        return ", ".join(f"{span[0]}–{span[-1]}" if len(span) > 2 else ", ".join(span) for span in spans) or "never"

    def weekday(self, day: Day) -> Day:
        return day

    def counting_as(self, weekdays: Days) -> Days:
        return weekdays

    def applying(self, rule: "DayRule") -> Days:
        return rule.weekdays

    def adopt(self, days: Days) -> Days:
        """Dates become their usual weekdays, or if they have none, all of their weekdays."""
        if days.calendar is self:
            return days
        return days.usual_weekdays or days.weekdays

    def numbered(self, numbers: Iterable[int]) -> Days:
        """The weekdays with these numbers, by ISO 8601: Monday is 1."""
        return self.of(*(self.days[number - 1] for number in numbers))

    def numbers(self, days: Days) -> list[int]:
        return [number for number, day in enumerate(self.days, 1) if day in days]

    def span(self, first: Day, last: Day) -> Days:
        """From one weekday to another, over the weekend if need be."""
        onward = (self.days * 2)[self.days.index(first) :]
        return self.of(*onward[: onward.index(last) + 1])

    def between(self, first: date, last: date) -> Days:
        count = min((last - first).days + 1, len(self.days))
        return self.of(*(self.days * 2)[first.weekday() :][: max(count, 0)])

    def _after(self, mask: int) -> int:
        return (mask << 1 | mask >> 6) & self.every_day._mask

    def _before(self, mask: int) -> int:
        return (mask >> 1 | mask << 6) & self.every_day._mask

    def __reduce__(self) -> str:
        return "WEEK"


WEEK = Week()
MONDAY, WEDNESDAY, SUNDAY = WEEK.days[0], WEEK.days[2], WEEK.days[-1]
NO_DAYS = WEEK.of()


class DayRule(NamedTuple):
    """A file's `days`, `dates` and `except`. `day_rules.py` finds the rule for a set of days."""

    weekdays: Days = WEEK.every_day
    dates: DateList | None = None
    exceptions: DateList = ()

    def written(self) -> dict[str, Any]:
        """Only the keys that are needed."""
        keys = {
            "days": None if self.weekdays.is_every_day else self.weekdays.written(),
            "dates": None if self.dates is None else written_dates(self.dates),
            "except": written_dates(self.exceptions) or None,
        }
        return {key: value for key, value in keys.items() if value is not None}


def union(sets: Iterable[Days]) -> Days:
    """The days that are in any of the sets."""
    distinct = set(sets)
    return reduce(or_, distinct) if distinct else NO_DAYS


def for_message(days: Days, *, fully: bool = False) -> list[str] | str:
    """A stored message has no calendar at hand, so it keeps dates in words."""
    if not days.calendar.is_dated:
        return days.written()
    return re.sub("^daily,", "all dates,", days.describe(fully=fully))  # It mostly follows "on".


def describe_written(written: list[str] | str) -> str:
    """Words what `for_message` gave."""
    return written if isinstance(written, str) else WEEK.of(*written).describe()
