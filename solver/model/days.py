"""Days, sets of days, and the calendar that they belong to. No other module knows how days are counted or stored.

A scenario gives its `Calendar`, which so far is always the repeating `WEEK`. A set of days keeps its calendar and asks
it for whatever depends on it. Only code that reads or writes the weekdays of a file names `WEEK` itself.
"""

from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from datetime import date
from itertools import groupby
from typing import TYPE_CHECKING, Any, NamedTuple, NoReturn

import numpy as np
from numpy.typing import NDArray

# Programs written for 0.1 read a set of days as an integer with Monday in bit 0, so at run time it is one. The type
# checker is not told, which keeps our own code from calculating with it.
if TYPE_CHECKING:
    _Integer = object
else:
    _Integer = int

_and: Callable[[Any, Any], int] = int.__and__
_or: Callable[[Any, Any], int] = int.__or__
_xor: Callable[[Any, Any], int] = int.__xor__


class Day(str):
    """One day of a calendar. Its text is what files, flags and addresses call it, such as `wed`."""

    __slots__ = ()


class DayChoice(NamedTuple):
    """A day as a selector shows it: `wed`, `Wednesday`, `Wed`."""

    day: Day
    name: str
    short_name: str


class Days(_Integer):
    """A frozen set of days, made by a calendar. It has `&`, `|`, `^`, `in` and `len`, and iterates in order."""

    calendar: "Calendar"
    _mask: int

    def __contains__(self, day: Day) -> bool:
        return self._mask & self.calendar._bits[day] != 0

    def __iter__(self) -> Iterator[Day]:
        return (day for day, bit in self.calendar._bits.items() if self._mask & bit)

    def __len__(self) -> int:
        return self._mask.bit_count()

    def __and__(self, other: "Days") -> "Days":
        mask = _and(self, other)
        return NotImplemented if mask is NotImplemented else self.calendar._sets[mask]

    def __or__(self, other: "Days") -> "Days":
        mask = _or(self, other)
        # `NO_DAYS` serves every calendar, so the other set says which one is meant.
        calendar = self.calendar if self._mask else getattr(other, "calendar", self.calendar)
        return NotImplemented if mask is NotImplemented else calendar._sets[mask]

    def __xor__(self, other: "Days") -> "Days":
        mask = _xor(self, other)
        return NotImplemented if mask is NotImplemented else self.calendar._sets[mask]

    __rand__, __ror__ = __and__, __or__

    def without(self, other: "Days") -> "Days":
        return self.calendar._sets[self._mask & ~other._mask]

    @property
    def is_every_day(self) -> bool:
        return self._mask == self.calendar.every_day._mask

    @property
    def first(self) -> Day:
        return next(iter(self))

    def day_after(self) -> "Days":
        """The days to which the times from 24:00 on belong."""
        return self.calendar._sets[self.calendar._after(self._mask)]

    def day_before(self) -> "Days":
        return self.calendar._sets[self.calendar._before(self._mask)]

    def describe(self) -> str:
        """`daily`, `Mon–Fri`, `Mon, Wed, Sat, Sun` or `never`."""
        return self.calendar._describe(self)

    def written(self) -> list[str]:
        """As files and the API have it: `["sat", "sun"]`."""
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
        days: Days = int.__new__(Days, mask)  # type: ignore[type-var]
        vars(days).update(calendar=self._calendar, _mask=mask)
        self[mask] = days
        return days


class Calendar(ABC):
    """The days that a scenario is planned for, in order. As it stands, no day follows the last."""

    def __init__(self, names: Mapping[str, str]) -> None:
        """`names` has each day's text and its name for people."""
        self._names = {Day(text): name for text, name in names.items()}
        self._bits = {day: 1 << position for position, day in enumerate(self._names)}
        self._by_text = {str(day): day for day in self._names}
        self._sets = _Sets(self)
        self.days = tuple(self._names)
        self.every_day = self._sets[sum(self._bits.values())]

    def find(self, text: object) -> Day | None:
        """The day that an address, a flag or a file calls so, if there is one."""
        return self._by_text.get(text) if isinstance(text, str) else None

    def day(self, text: str) -> Day:
        if (day := self.find(text)) is None:
            raise ValueError(f"'{text:.20}' is not one of {', '.join(self.days)}")
        return day

    def of(self, *days: str) -> Days:
        """The set of these days."""
        return self._sets[sum({self._bits[self.day(day)] for day in days})]

    def from_stored(self, number: int) -> Days:
        """JSON holds a set of days as a number, which only the same calendar can read."""
        return self._sets[number]

    def chosen(self, day: str | None) -> Days:
        """The day that a user has chosen, or every day if none is."""
        return self.of(day) if day else self.every_day

    def name(self, day: str) -> str:
        """`Wednesday`."""
        return self._names[self.day(day)]

    @property
    def choices(self) -> list[DayChoice]:
        return [DayChoice(day, name, self._short_name(day)) for day, name in self._names.items()]

    def groups(self, sets: Iterable[Days]) -> list[Days]:
        """All days, with those together that none of these sets tells apart. One day can stand for its group."""
        masks = {days._mask for days in sets}
        alike: dict[tuple[bool, ...], int] = defaultdict(int)
        for bit in self._bits.values():
            alike[tuple(mask & bit != 0 for mask in masks)] |= bit
        return [self._sets[mask] for mask in alike.values()]

    @abstractmethod
    def _short_name(self, day: Day) -> str:
        """`Wed`."""

    def _describe(self, days: Days) -> str:
        if days.is_every_day:
            return "daily"
        spans = ([*map(self._short_name, span)] for is_in, span in groupby(self.days, days.__contains__) if is_in)
        return ", ".join(f"{span[0]}–{span[-1]}" if len(span) > 2 else ", ".join(span) for span in spans) or "never"

    def _after(self, mask: int) -> int:
        return mask << 1 & self.every_day._mask

    def _before(self, mask: int) -> int:
        return mask >> 1


class Week(Calendar):
    """One week that repeats: Monday follows Sunday."""

    def __init__(self) -> None:
        names = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
        super().__init__({name[:3].lower(): name for name in names})

    def _short_name(self, day: Day) -> str:
        return day.title()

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
        """The weekdays of the dates from one to the other."""
        count = min((last - first).days + 1, len(self.days))
        return self.of(*(self.days * 2)[first.weekday() :][: max(count, 0)])

    def _after(self, mask: int) -> int:
        return (mask << 1 | mask >> 6) & self.every_day._mask

    def _before(self, mask: int) -> int:
        return (mask >> 1 | mask << 6) & self.every_day._mask

    def __reduce__(self) -> str:
        return "WEEK"


WEEK = Week()
MONDAY = WEEK.days[0]
NO_DAYS = WEEK.of()


def union(sets: Iterable[Days]) -> Days:
    """The days that are in any of the sets."""
    found = NO_DAYS
    for days in set(sets):
        found |= days
    return found


def describe_written(written: Iterable[str]) -> str:
    """Words what `Days.written` gave, for a stored message, which has no scenario at hand."""
    return WEEK.of(*written).describe()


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
