"""Days, sets of days, and the calendar that they belong to. No other module knows how days are counted or stored.

A scenario gives its `Calendar`: the repeating `WEEK`, or one of dates from `dated.py`. A set of days keeps its calendar
and asks it for whatever depends on it. Only code that reads or writes the weekdays of a file names `WEEK` itself.
"""

import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator
from datetime import date
from functools import reduce
from itertools import groupby
from operator import or_
from typing import TYPE_CHECKING, Any, NamedTuple, NoReturn

import numpy as np
from numpy.typing import NDArray

from solver.model.date_lists import DateList, written_dates

# Programs written for 0.1 read a set of days as an integer with Monday in bit 0, so at run time it is one. The type
# checker is not told, which keeps our own code from calculating with it.
if TYPE_CHECKING:
    _Integer = object
else:
    _Integer = int

_SETS_KEPT = 20_000


class Day(str):
    """One day of a calendar. Its text is what files, flags and addresses call it, `wed` or `2027-05-08`."""

    __slots__ = ()


class ViewedDay(Day):
    """The day that a screen shows. A timetable that was solved in another calendar shows its weekday instead."""

    weekday: Day


class DayChoice(NamedTuple):
    """A day as a selector shows it: `wed`, `Wednesday`, `Wed`."""

    day: Day
    name: str
    short_name: str


class Days(_Integer):
    """A frozen set of days, made by a calendar. It has `&`, `|`, `^`, `in` and `len`, and iterates in order.

    Where sets of two calendars are combined, the result is of the first that has dates. But `==` and `pack` take one
    calendar for granted, so `adopt` the other's sets first.
    """

    calendar: "Calendar"
    _mask: int

    def __contains__(self, day: Day) -> bool:
        bits = self.calendar._bits
        return self._mask & (bits.get(day) or bits[self.calendar.day(day)]) != 0

    def __iter__(self) -> Iterator[Day]:
        rest, days = self._mask, self.calendar.days
        while rest:
            yield days[(rest & -rest).bit_length() - 1]
            rest &= rest - 1

    def __len__(self) -> int:
        return self._mask.bit_count()

    def __and__(self, other: "Days") -> "Days":
        return self._combined(int.__and__, other)

    def __or__(self, other: "Days") -> "Days":
        return self._combined(int.__or__, other)

    def __xor__(self, other: "Days") -> "Days":
        return self._combined(int.__xor__, other)

    __rand__, __ror__ = __and__, __or__

    def without(self, other: "Days") -> "Days":
        return self._combined(lambda ours, theirs: ours & ~int(theirs), other)

    def _combined(self, combine: Callable[[int, Any], int], other: "Days") -> "Days":
        ours, calendar = self, self.calendar
        if getattr(other, "calendar", calendar) is not calendar:
            calendar = calendar if calendar.is_dated else other.calendar
            ours, other = calendar.adopt(self), calendar.adopt(other)
        mask = combine(ours._mask, other)
        return NotImplemented if mask is NotImplemented else calendar._sets[mask]

    @property
    def is_every_day(self) -> bool:
        return self._mask == self.calendar.every_day._mask

    @property
    def first(self) -> Day:
        return next(iter(self))

    @property
    def weekdays(self) -> "Days":
        """The days of the week that any of them counts as."""
        return WEEK.of(*(day for day in WEEK.days if self & self.calendar.counting_as(WEEK.of(day))))

    @property
    def usual_weekdays(self) -> "Days":
        """The days of the week of which they have more than half."""
        on = {day: self.calendar.counting_as(WEEK.of(day)) for day in WEEK.days}
        return WEEK.of(*(day for day, own in on.items() if 2 * len(self & own) > len(own)))

    def spans(self, breaks: "Days") -> Iterator[tuple[Day, Day]]:
        """The first and last day of each stretch of them that no day of `breaks` interrupts."""
        rest, days = self._mask, self.calendar.days
        while rest:
            first = rest & -rest
            later_breaks = breaks._mask & ~self._mask & -first
            stretch = rest & (later_breaks & -later_breaks) - 1
            yield days[first.bit_length() - 1], days[stretch.bit_length() - 1]
            rest ^= stretch

    def day_after(self) -> "Days":
        """The days to which the times from 24:00 on belong."""
        return self.calendar._sets[self.calendar._after(self._mask)]

    def day_before(self) -> "Days":
        return self.calendar._sets[self.calendar._before(self._mask)]

    def describe(self, *, fully: bool = False) -> str:
        """`daily`, `Mon, Wed`, `Mon–Fri, not 26 Dec–2 Jan` or `never`. Unless `fully`, a long list of dates is cut."""
        return self.calendar.in_words(self, fully=fully)

    def written(self) -> list[str]:
        """Each day, as the API lists them. A scenario file has a `DayRule` instead."""
        return list(map(str, self))

    if TYPE_CHECKING:

        def __lt__(self, other: "Days") -> bool:
            """Gives sets a fixed order. It does not say that one lies within the other."""

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError("a set of days cannot be changed")

    def __reduce__(self) -> tuple[Any, ...]:
        return self.calendar.from_stored, (self._mask,)


class _Sets(dict[int, Days]):
    """A calendar's sets of days by their masks. Each is made once, since thousands of trains share a few."""

    def __init__(self, calendar: "Calendar") -> None:
        self._calendar = calendar

    def __missing__(self, mask: int) -> Days:
        if len(self) > _SETS_KEPT:
            self.clear()
        days: Days = int.__new__(Days, mask)  # type: ignore[type-var]
        vars(days).update(calendar=self._calendar, _mask=mask)
        self[mask] = days
        return days


class Calendar(ABC):
    """The days that a scenario is planned for, in order. As it stands, no day follows the last."""

    is_dated = False

    def __init__(self, days: Iterable[str]) -> None:
        self.days = tuple(map(Day, days))
        self._bits = {day: 1 << position for position, day in enumerate(self.days)}
        self._by_text = {str(day): day for day in self.days}
        self._sets = _Sets(self)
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
MONDAY, SUNDAY = WEEK.days[0], WEEK.days[-1]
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


PackedDays = NDArray[Any]
"""Sets of days of one calendar, for work on many trains at once. Pick entries, and give them to `share_a_day`."""


def pack(sets: Iterable[Days]) -> PackedDays:
    masks = [days._mask for days in sets]
    return np.array(masks, np.int64 if max(masks, default=0).bit_length() < 64 else object)


def share_a_day(ours: PackedDays, theirs: PackedDays) -> NDArray[np.bool_]:
    return np.asarray(ours & theirs != 0)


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
