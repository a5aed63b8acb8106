"""The arguments `days`, `dates` and `except_`, by which an operation is told on which days something applies."""

from functools import lru_cache
from typing import NamedTuple

from solver.editing.editor import Editor, refuse
from solver.editing.typed import Dates, Weekdays
from solver.formats.scenario.days import stated_rule
from solver.model.date_lists import dates_as_typed, written_dates
from solver.model.day_rules import rule_for
from solver.model.days import Calendar, DayRule, Days
from solver.text.message import phrase


class ChosenDays(NamedTuple):
    days: Days
    rule: DayRule
    """As the planner has put it."""


class When(NamedTuple):
    """An operation with a parameter of this type takes these three arguments."""

    days: Weekdays | None = None
    dates: Dates | None = None
    except_: Dates | None = None

    @property
    def is_given(self) -> bool:
        return any(self)


ALWAYS = When()


def chosen_days(editor: Editor, when: When) -> ChosenDays:
    """Without any of the three, every day. A choice that leaves no day is refused."""
    calendar, (days, dates, except_) = editor.scenario.calendar, when
    rule = stated_rule({"days": days and days.written(), "dates": dates, "except": except_}, calendar)
    if not (chosen := calendar.applying(rule)):
        refuse(
            "dates" if dates is not None else "except" if except_ else "days",
            phrase("that leaves no date of the calendar"),
        )
    return ChosenDays(chosen, rule)


def typed_keys(days: Days) -> dict[str, str]:
    """The arguments that choose these days, as the texts of a form's fields."""
    return dict(_typed_keys(days.calendar, days))


@lru_cache(maxsize=8192)
def _typed_keys(calendar: Calendar, days: Days) -> dict[str, str]:
    rule = rule_for(days)
    lists = {"dates": rule.dates or (), "except": rule.exceptions} if calendar.is_dated else {}
    return {"days": ",".join(rule.weekdays)} | {key: dates_as_typed(written_dates(own)) for key, own in lists.items()}
