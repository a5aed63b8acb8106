"""The arguments `days`, `dates` and `except_`, by which an operation is told on which days something applies."""

from typing import Any, NamedTuple

from solver.editing.editor import Editor, refuse
from solver.formats.scenario.days import stated_rule
from solver.model.days import DayRule, Days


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
