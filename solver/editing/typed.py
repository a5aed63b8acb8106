"""Reads what a planner types, or a program sends. Each reader raises `UnreadableError` with advice."""

import math
import re
from datetime import date
from typing import Annotated, Any

from solver.model import limits
from solver.model.clock import LAST_S, short_clock, to_minutes, to_seconds, without_primes
from solver.model.date_lists import parse_date, typed_date, typed_dates
from solver.model.days import WEEK, Days
from solver.model.runs import Range
from solver.text.message import phrase

_AMOUNT = r"[-−+]?(?:\d{1,7}:[0-5]\d|\d{1,7}(?:[.,]\d*)?|[.,]\d+)"
_UNTIL = r"\s*(?:[-–—]|\.\.|to|bis|à|a)\s*"
_PLUS_MINUS = r"\s*(?:±|\+/?[-−])\s*"


class UnreadableError(ValueError):
    """Says what to type instead."""


def text(value: Any) -> str:
    return name(value).strip()


def name(value: Any) -> str:
    """An id, to the letter."""
    if isinstance(value, bool) or not isinstance(value, str | int | float):
        raise UnreadableError(phrase("must be text"))
    return str(value)


def names(value: Any) -> list[str]:
    return [name(one) for one in _listed(value)]


def flag(value: Any) -> bool:
    if value not in (True, False, "true", "false"):
        raise UnreadableError(phrase("must be true or false"))
    return value in (True, "true")


def number(value: Any) -> int | float:
    try:
        read = float(text(value).replace(",", ".").replace("−", "-"))
    except ValueError:
        read = math.nan
    if not math.isfinite(read):
        raise UnreadableError(phrase("write a number, such as 2 or 1.5"))
    return int(read) if read.is_integer() else read


def whole(value: Any) -> int:
    if not re.fullmatch(r"[-−+]?\d{1,12}([.,]0)?", text(value)):
        raise UnreadableError(phrase("write a whole number"))
    return int(number(value))


def wholes(value: Any) -> list[int]:
    return [whole(one) for one in _listed(value)]


def signed_duration(value: Any) -> int:
    typed = without_primes(text(value)).removesuffix("min").strip()
    if not re.fullmatch(_AMOUNT, typed):
        raise UnreadableError(phrase("write minutes, such as 3, 2.5 or 2'30"))
    minutes, _, seconds = typed.lstrip("-−+").partition(":")
    if number(minutes) > limits.MINUTES:
        raise UnreadableError(phrase("must be at most {minutes:number} minutes", minutes=limits.MINUTES))
    return (to_seconds(number(minutes)) + int(seconds or 0)) * (-1 if typed[0] in "-−" else 1)


def duration(value: Any) -> int:
    if (duration_s := signed_duration(value)) < 0:
        raise UnreadableError(phrase("must not be negative"))
    return duration_s


def duration_range(value: Any) -> Range:
    """`7`, `7–8:30` or `[7, 8.5]`."""
    if not isinstance(value, list):
        match = re.fullmatch(rf"({_AMOUNT})(?:{_UNTIL}({_AMOUNT}))?(?:\s*min)?", without_primes(text(value)))
        value = [match[1], match[2] or match[1]] if match else []
    if len(value) != 2:
        raise UnreadableError(phrase("write minutes, such as 7, 7'30 or 7–9"))
    span = Range(*map(duration, value))
    if span.low > span.high:
        raise UnreadableError(phrase("write the shorter time first"))
    return span


def clock(value: Any) -> int:
    """`7`, `7:36`, `7.36`, `0736` or `07:36:30`."""
    match = re.fullmatch(r"(\d{1,2})(?:[:.h]?([0-5]\d)(?::([0-5]\d))?)?", text(value))
    if not match:
        raise UnreadableError(phrase("write a time, such as 07:36"))
    if (time_s := int(match[1]) * 3600 + int(match[2] or 0) * 60 + int(match[3] or 0)) > LAST_S + 1:
        raise UnreadableError(phrase("is too late: the service day counts on past 24:00, but ends before 48:00"))
    return time_s


def minute(value: Any) -> int:
    """Of the hour: `7`, `:07`, `:07½` or `:07:30`."""
    if (time_s := duration(text(value).removeprefix(":").replace("½", ":30"))) >= 3600:
        raise UnreadableError(phrase("write a minute of the hour, from 0 to 59"))
    return time_s


def minutes_of_the_hour(value: Any) -> list[int]:
    """Several, as in `:00 and :30`."""
    parts = re.split(r"[\s,;&]+|and|und|et|e", value) if isinstance(value, str) else _listed(value)
    return [minute(part) for part in parts if part != ""]


def slot(value: Any) -> Range:
    """`07:36`, `07:30–07:40`, `07:36 ±3` or `["07:30", "07:40"]`."""
    if not isinstance(value, list):
        if len(parts := re.split(_PLUS_MINUS, text(value))) == 2:
            return around(clock(parts[0]), duration(parts[1]))
        value = re.split(_UNTIL, text(value))
    if len(value) not in (1, 2):
        raise UnreadableError(phrase("write a slot, such as 07:30–07:40 or 07:36 ±3"))
    span = Range(clock(value[0]), clock(value[-1]))
    if span.low > span.high:
        raise UnreadableError(phrase("write the earlier time first; past midnight, count on from 24:00"))
    return span


def days(value: Any) -> Days:
    listed = value.split(",") if isinstance(value, str) else names(value)
    if unknown := [day for day in listed if day not in WEEK.days]:
        raise UnreadableError(
            phrase("“{day}” is not one of {choices}", day=f"{unknown[0]:.20}", choices=", ".join(WEEK.days))
        )
    if not listed:
        raise UnreadableError(phrase("choose at least one day"))
    return WEEK.of(*listed)


def one_date(value: Any) -> date:
    if (found := parse_date(typed_date(text(value)))) is None:
        raise UnreadableError(phrase("write a date, such as 2027-05-08"))
    return found


def dates(value: Any) -> list[Any]:
    """A list as a file has it, or `2027-05-08, 2027-07-05..2027-08-13, School`. The calendar judges its entries."""
    return value if isinstance(value, list) else typed_dates(text(value))


def around(time_s: int, leeway_s: int) -> Range:
    return Range(max(time_s - leeway_s, 0), min(time_s + leeway_s, LAST_S))


def written_range(span: Range) -> Any:
    """As a scenario file has it."""
    return to_minutes(span.low) if span.low == span.high else [to_minutes(span.low), to_minutes(span.high)]


def written_slot(span: Range) -> list[str]:
    return [short_clock(span.low), short_clock(span.high)]


def written_days(days: Days) -> list[str] | None:
    return None if days.is_every_day else days.written()


def _listed(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


# The types of an operation's arguments. Durations and clock times arrive as seconds.
Text = Annotated[str, text]
Id = Annotated[str, name]
Ids = Annotated[list[str], names]
Flag = Annotated[bool, flag]
Number = Annotated[float, number]
Whole = Annotated[int, whole]
Wholes = Annotated[list[int], wholes]
Duration = Annotated[int, duration]
SignedDuration = Annotated[int, signed_duration]
DurationRange = Annotated[Range, duration_range]
Clock = Annotated[int, clock]
Minute = Annotated[int, minute]
Minutes = Annotated[list[int], minutes_of_the_hour]
Slot = Annotated[Range, slot]
Weekdays = Annotated[Days, days]
Date = Annotated[date, one_date]
Dates = Annotated[list[Any], dates]
