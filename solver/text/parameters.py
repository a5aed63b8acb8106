"""The types that a message's parameter can have, beside text and lists of text. Times and durations are seconds."""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

from solver.model.clock import short_clock
from solver.model.days import days_of, describe_days, weekdays_in
from solver.model.scenario import Range
from solver.text.words import clock_range, minute_range, minutes, named_time, series, signed_minutes


class ParameterType(NamedTuple):
    to_json: Callable[[Any], Any]
    to_words: Callable[[Any], str]
    """Takes what `to_json` gave."""


def _seconds(values: Iterable[int]) -> list[int]:
    return [int(value) for value in values]


PARAMETER_TYPES = {
    "number": ParameterType(int, "{:,}".format),
    "digits": ParameterType(int, str),
    "clock": ParameterType(int, short_clock),
    "minute": ParameterType(int, named_time),
    "clock_range": ParameterType(_seconds, lambda ends: clock_range(Range(*ends))),
    "series": ParameterType(_seconds, series),
    "minutes": ParameterType(int, minutes),
    "signed_minutes": ParameterType(int, signed_minutes),
    "minute_range": ParameterType(_seconds, lambda ends: minute_range(Range(*ends))),
    "days": ParameterType(weekdays_in, lambda names: describe_days(days_of(*names))),
}
