"""The arguments `days`, `dates` and `except_`, by which an operation is told on which days something applies."""

from functools import lru_cache
from typing import Any, NamedTuple

from solver.editing.editor import Editor, refuse
from solver.formats.scenario.days import stated_rule
from solver.model.date_lists import dates_as_typed, written_dates
from solver.model.day_rules import rule_for
from solver.model.days import Calendar, DayRule, Days


class ChosenDays(NamedTuple):
    days: Days
    rule: DayRule
    """As the planner has put it."""


def chosen_days(editor: Editor, days: Days | None, dates: list[Any] | None, except_: list[Any] | None) -> ChosenDays:
    """Without any of the three, every day. A choice that leaves no day is refused."""
    calendar = editor.scenario.calendar
    rule = stated_rule({"days": days and days.written(), "dates": dates, "except": except_}, calendar)
    if not (chosen := calendar.applying(rule)):
        refuse("dates" if dates is not None else "except" if except_ else "days", "that leaves no date of the calendar")
    return ChosenDays(chosen, rule)


def typed_keys(days: Days) -> dict[str, str]:
    """The arguments that choose these days, as the texts of a form's fields."""
    return dict(_typed_keys(days.calendar, days))


@lru_cache(maxsize=8192)
def _typed_keys(calendar: Calendar, days: Days) -> dict[str, str]:
    rule = rule_for(days)
    lists = {"dates": rule.dates or (), "except": rule.exceptions} if calendar.is_dated else {}
    return {"days": ",".join(rule.weekdays)} | {key: dates_as_typed(written_dates(own)) for key, own in lists.items()}
