"""The marks beside a time or above a train, and what each means."""

from collections.abc import Iterable
from enum import StrEnum
from typing import NamedTuple

from solver.model.dated import DatedCalendar
from solver.model.days import WEEK, Calendar, Days
from solver.model.runs import Access, Stop
from solver.text import handouts as words
from solver.text.message import value_phrase

_LETTERS = "ABCDEFGHJKLMNPQRTVWYZ"
"""Without I and O, which look like figures, and without S, U and X, which look like a stop's marks."""


class Mark(StrEnum):
    """It stands in the place of a time."""

    PASSES = "|"
    OTHER_WAY = "≀"


class StopMark(StrEnum):
    """It stands beside a time. The letters are those of British timetables."""

    ON_REQUEST = "x"
    SETS_DOWN = "s"
    PICKS_UP = "u"
    APPROXIMATE = "e"


_LEGEND: dict[str, str] = {
    Mark.PASSES: words.PASSES(),
    Mark.OTHER_WAY: words.OTHER_WAY(),
    StopMark.ON_REQUEST: words.ON_REQUEST(),
    StopMark.SETS_DOWN: words.SETS_DOWN(),
    StopMark.PICKS_UP: words.PICKS_UP(),
    StopMark.APPROXIMATE: words.APPROXIMATE(),
}


class Footnote(NamedTuple):
    mark: str
    text: str


def stop_marks(stop: Stop, *, is_end: bool) -> str:
    """That nobody gets off where a train starts, or on where it ends, goes without saying."""
    if not stop.boarding or (stop.pick_up is stop.set_down is Access.YES and not stop.approximate):
        return ""
    applies = {
        StopMark.ON_REQUEST: stop.on_request,
        StopMark.SETS_DOWN: not (stop.picks_up or is_end),
        StopMark.PICKS_UP: not (stop.sets_down or is_end),
        StopMark.APPROXIMATE: stop.approximate,
    }
    return "".join(mark for mark in StopMark if applies[mark])


class Footnotes:
    """Those of one table or poster. Each text gets the next letter when it first comes up."""

    def __init__(self, shown: Days, longest_days: int = len("Sat, Sun")) -> None:
        """Trains that run on all the days `shown` need no note. Days that take few signs are written out instead."""
        self._shown, self._longest_days = shown, longest_days
        self._marks: dict[str, str] = {}
        self._texts: dict[str, str] = {**_LEGEND}

    def mark(self, text: str) -> str:
        if text not in self._marks:
            self._marks[text] = mark = _letters(len(self._marks))
            self._texts[mark] = text
        return self._marks[text]

    def days(self, days: Days) -> str:
        """`Mon–Fri`, a mark, or nothing."""
        if not self._shown.without(days):
            return ""
        text = value_phrase(days.describe(fully=True))
        return text if len(text) <= self._longest_days else self.mark(words.RUNS(days=text))

    def explain(self, marks: Iterable[str]) -> list[Footnote]:
        """Those that are marks, each once."""
        used = set(marks)
        return [Footnote(str(mark), text) for mark, text in self._texts.items() if mark in used]


def holiday_notes(calendar: Calendar) -> list[str]:
    """In a table of the whole year, `Sun` and `Mon–Fri` cannot be understood without them."""
    if not isinstance(calendar, DatedCalendar):
        return []
    dates = {weekday: calendar.holiday_days & calendar.counting_as(WEEK.of(weekday)) for weekday in WEEK.days}
    return [
        words.HOLIDAYS(
            weekday=value_phrase(WEEK.name(weekday)),
            dates=[value_phrase(calendar.date_in_words(calendar.date_of(day))) for day in days],
        )
        for weekday, days in dates.items()
        if days
    ]


def _letters(number: int) -> str:
    """A to Z, then AA."""
    before, last = divmod(number, len(_LETTERS))
    return (_letters(before - 1) if before else "") + _LETTERS[last]
