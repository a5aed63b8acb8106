"""Brings two plans with different calendars onto the same days, so that they can be compared."""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

from solver.analysis.plan import Plan
from solver.model.date_lists import DateSpan, parse_date
from solver.model.dated import DatedCalendar
from solver.model.days import WEEK, Calendar, ViewedDay
from solver.text.message import phrase


class CommonDays(NamedTuple):
    before: Plan
    after: Plan
    remark: str = ""
    """How they were brought together, if that was needed."""


def on_common_days(before: Plan, after: Plan) -> CommonDays:
    """Two calendars that mostly overlap are compared on the dates that they share, and others by their usual weeks."""
    old, new = before.scenario.calendar, after.scenario.calendar
    if old == new:
        return CommonDays(before, after)
    if not (isinstance(old, DatedCalendar) and isinstance(new, DatedCalendar)):
        dated = old if old.is_dated else new
        return CommonDays(
            _on(before, dated), _on(after, dated), phrase("The repeating week is laid over the other’s calendar.")
        )
    if (old.first, old.last) == (new.first, new.last):
        return CommonDays(_on(before, new), after)
    first, last = max(old.first, new.first), min(old.last, new.last)
    if 2 * len(new.between(first, last)) < min(len(old.days), len(new.days)):
        remark = phrase("The calendars cover different dates, so trains are compared by their usual weekdays.")
        return CommonDays(_usual_week(before), _usual_week(after), remark)
    shared = replace(new, first=first, last=last)
    remark = phrase("Trains are compared on the dates that both have, {dates:dates}.", dates=(DateSpan(first, last),))
    return CommonDays(_on(before, shared), _on(after, shared), remark)


def day_for_all(calendars: Iterable[Calendar], text: str) -> ViewedDay | None:
    """A weekday or a date. A calendar that lacks the date takes its weekday instead."""
    day = ViewedDay(text)
    if weekday := WEEK.find(text):
        day.weekday = weekday
    elif calendar := next((one for one in calendars if one.find(text)), None):
        day.weekday = calendar.weekday(day)
    elif when := parse_date(text):
        day.weekday = WEEK.days[when.weekday()]
    else:
        return None
    return day


def _on(plan: Plan, calendar: Calendar) -> Plan:
    return replace(plan, scenario=replace(plan.scenario, calendar=calendar))


def _usual_week(plan: Plan) -> Plan:
    usual = {days: days.usual_weekdays for days in {days for run in plan.runs for days in run.train_days}}
    runs = {run.id: replace(run, train_days=tuple(usual[days] for days in run.train_days)) for run in plan.runs}
    scenario = plan.scenario.only(runs)
    return replace(plan, scenario=replace(scenario, calendar=WEEK, runs=runs))
