"""Fields for days and dates, and the day selector. docs/contributors/pages.md shows them."""

import json
from datetime import date
from hashlib import sha256
from typing import Any, NamedTuple

from babel import Locale
from django import template
from django.http import HttpRequest

from psiweb.pages.search.matching import folded
from solver.analysis.unusual_dates import summarise_dates
from solver.editing.chosen_days import typed_keys
from solver.formats.public_holidays import countries
from solver.formats.scenario.calendar import calendar_document
from solver.model.date_lists import date_in_words, dates_as_typed, dates_in_words, written_dates
from solver.model.dated import DatedCalendar, Period
from solver.model.days import WEEK, Calendar, Day, DayChoice, Days
from solver.model.scenario import Scenario
from solver.text.languages import readers_code
from solver.text.message import phrase, value_phrase

register = template.Library()


@register.inclusion_tag("calendar/days_field.html")
def days_field(calendar: Calendar | None, days: Days | None = None, label: str = phrase("Days")) -> dict[str, Any]:
    """It sends `days`, and with a calendar also `dates` and `except`."""
    calendar = calendar or WEEK
    days = calendar.every_day if days is None else calendar.adopt(days)
    if not isinstance(calendar, DatedCalendar):
        return {"label": label, "days": days}
    return {
        "label": label,
        "calendar": _as_json(calendar),
        "words": value_phrase(days.describe()),
        "keys": typed_keys(days),
    }


@register.inclusion_tag("calendar/days_field.html")
def closed_days_field(calendar: Calendar, days: Days | None, day: Day, label: str = phrase("Days")) -> dict[str, Any]:
    """A new closure or possession starts from the date on show, so that a slip does not close the line all year."""
    return days_field(calendar, days or (calendar.of(day) if calendar.is_dated else None), label)


@register.inclusion_tag("calendar/days_field.html")
def period_field(calendar: DatedCalendar, period: Period | None = None) -> dict[str, Any]:
    """It sends `dates`, which name no period."""
    entries = period.dates if period else ()
    words = value_phrase(dates_in_words(entries, calendar.date_in_words, most=6)) if entries else phrase("Choose dates")
    keys = {"dates": dates_as_typed(written_dates(entries))}
    return {"label": phrase("Dates"), "calendar": _as_json(calendar), "words": words, "keys": keys}


class Link(NamedTuple):
    day: Day
    name: str
    short_name: str
    url: str


@register.inclusion_tag("calendar/day_selector.html", takes_context=True)
def day_selector(
    context: template.Context, scenario: Scenario | None, day: Day, page: str = "", settings: str = ""
) -> dict[str, Any]:
    """Its links lead to `page`, by default this one. `settings` is the address at which the calendar is changed."""
    request: HttpRequest = context["request"]
    calendar = scenario.calendar if scenario else WEEK

    def link(to: Day) -> Link:
        query = request.GET.copy()
        query["day"] = to
        return Link(
            to, value_phrase(calendar.name(to)), value_phrase(calendar.short_name(to)), f"{page}?{query.urlencode()}"
        )

    if scenario is None or not isinstance(calendar, DatedCalendar):
        return {"key": "week", "day": day, "links": map(link, calendar.days)}
    today, year = calendar.of(day), year_of(scenario)
    return {
        "key": sha256(f"{day}{year}".encode()).hexdigest()[:12],
        "today": link(day),
        "holiday": (holiday := calendar.holiday(day)),
        "counts_as": holiday and value_phrase(WEEK.short_name(holiday.counts_as)),
        "before": next(map(link, today.day_before()), None),
        "after": next(map(link, today.day_after()), None),
        "year": year,
        "settings": settings,
    }


@register.simple_tag
def year_of(scenario: Scenario) -> str:
    """For `calendar/overview.js`."""
    assert isinstance(scenario.calendar, DatedCalendar)
    dates = [summary[1:] for summary in summarise_dates(scenario)]
    return json.dumps({"calendar": calendar_document(scenario.calendar), "dates": dates}, separators=(",", ":"))


@register.simple_tag
def holiday_countries() -> dict[str, str]:
    if (language := readers_code()) == "en":
        return countries()
    own = Locale(language).territories
    names = {code: own.get(code, english) for code, english in countries().items()}
    return dict(sorted(names.items(), key=lambda country: folded(country[1])))


@register.simple_tag
def weekday_choices() -> list[DayChoice]:
    return [DayChoice(day, value_phrase(name), value_phrase(short_name)) for day, name, short_name in WEEK.choices]


@register.filter
def weekday_and_date(one: date) -> str:
    """`Sat 8 May 2027`."""
    return value_phrase(f"{WEEK.short_name(WEEK.days[one.weekday()])} {date_in_words(one)}")


def _as_json(calendar: DatedCalendar) -> str:
    return json.dumps(calendar_document(calendar), separators=(",", ":"))
