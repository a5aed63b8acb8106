"""A day, and a set of days."""

from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any, NoReturn

if TYPE_CHECKING:
    from solver.model.days.calendar import Calendar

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
        return self if other is self else self._combined(int.__and__, other)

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
        return self.calendar._weekdays_with(self, lambda shared, own: shared > 0)

    @property
    def usual_weekdays(self) -> "Days":
        """The days of the week of which they have more than half."""
        return self.calendar._weekdays_with(self, lambda shared, own: 2 * shared > own)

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


class SetsByMask(dict[int, Days]):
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
