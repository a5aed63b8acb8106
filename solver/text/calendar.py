"""What is said of the calendar, and of what it leaves without a date."""

from collections.abc import Sequence

from solver.model.dated import DatedCalendar
from solver.model.days import WEEK, Calendar
from solver.text.message import phrase, template, value_phrase

CALENDAR = template("calendar.calendar", "Calendar")
REPEATING_WEEK = template("calendar.repeating_week", "one repeating week")
PERIOD = template("calendar.period", "Period “{name}”")
NO_DATES = template("calendar.no_dates", "no dates")
HOLIDAY = template("calendar.holiday", "{date:date} as {weekday}")
NAMED_HOLIDAY = template("calendar.named_holiday", "{date:date} ({name}) as {weekday}")
INCLUDING = template("calendar.including", "{days:days} (only here: {own:days})")

LEFT_OUT = template(
    "calendar.left_out",
    "{runs:and} has no date in the calendar, and is left out.",
    "{runs:and} have no date in the calendar, and are left out.",
)
TRAINS_WITHOUT_DATE = template(
    "calendar.trains_without_date",
    "1 train of {runs:and} has no date left, and counts as cancelled.",
    "{count:number} trains of {runs:and} have no date left, and count as cancelled.",
)
CLOSURES_WITHOUT_DATE = template(
    "calendar.closures_without_date",
    "The closure of {sections:and} has no date left.",
    "The closures of {sections:and} have no date left.",
)
NO_HOLIDAYS_YET = template("calendar.no_holidays_yet", "The calendar has no holidays in {years:and} yet.")
NO_FURTHER_HOLIDAYS = template("calendar.no_further_holidays", "There are no further public holidays on these dates.")
DATES_SPELLED_OUT = template(
    "calendar.dates_spelled_out",
    "What referred to “{name}” now lists its dates.",
    "The {count:number} runs and closures that referred to “{name}” now list its dates.",
)
RUNS_GO = template(
    "calendar.runs_go",
    "{runs:and} has no usual weekday, and is removed.",
    "{runs:and} have no usual weekday, and are removed.",
)
CLOSURES_GO = template(
    "calendar.closures_go",
    "The closure of {sections:and} has no usual weekday, and is removed.",
    "The closures of {sections:and} have no usual weekday, and are removed.",
)

_OTHERS = template("calendar.others", "1 more", "{count:number} more")
_NAMES_LISTED = 8


def some_of(names: Sequence[str]) -> list[str]:
    """The first few, and the number of the others."""
    others = len(names) - _NAMES_LISTED
    return [*names[:_NAMES_LISTED], _OTHERS(count=others)] if others > 1 else list(names)


def why_no_day(calendar: Calendar, text: str) -> str:
    """`calendar.why_not(text)`, as a message."""
    if not isinstance(calendar, DatedCalendar):
        return phrase("{value} is not one of {choices}", value=f"'{text:.20}'", choices=", ".join(calendar.days))
    first, last = calendar.first, calendar.last
    if weekday := WEEK.find(text):
        name = value_phrase(WEEK.name(weekday))
        return phrase("no date from {first} to {last} counts as a {weekday}", first=first, last=last, weekday=name)
    return phrase(
        "'{text}' is neither a date from {first} to {last} nor one of {weekdays}",
        text=text[:20],
        first=first,
        last=last,
        weekdays=", ".join(WEEK.days),
    )
