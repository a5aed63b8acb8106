"""The types that a message's parameter can have, beside text and lists of text. Times and durations are seconds."""

from collections.abc import Callable, Iterable
from datetime import date, datetime
from functools import partial
from gettext import NullTranslations
from typing import Any, NamedTuple

from solver.model.clock import DAY_S, format_duration, short_clock
from solver.model.date_lists import date_in_words, dates_in_words
from solver.model.days import describe_written, for_message
from solver.model.runs import Range
from solver.text.languages import ENGLISH, code_of
from solver.text.numbers import for_locale, one_decimal
from solver.text.value_words import word_by_word
from solver.text.words import clock_range, minute_range, minutes, named_time, series, signed_minutes


class ParameterType(NamedTuple):
    to_json: Callable[[Any], Any]
    to_words: Callable[[Any], str]
    """Takes what `to_json` gave."""


def _seconds(values: Iterable[int]) -> list[int]:
    return [int(value) for value in values]


def _sum(terms_s: list[int]) -> str:
    return " + ".join(map(format_duration, terms_s)).replace("+ −", "− ")


PARAMETER_TYPES = {
    "number": ParameterType(int, "{:,}".format),
    "figure": ParameterType(float, one_decimal),
    "decimal": ParameterType(float, "{:.12g}".format),
    "digits": ParameterType(int, str),
    "clock": ParameterType(int, short_clock),
    # A time before 00:00 is told as that of the evening before.
    "time_of_day": ParameterType(lambda time_s: int(time_s % DAY_S if time_s < 0 else time_s), short_clock),
    "minute": ParameterType(int, named_time),
    "clock_range": ParameterType(_seconds, lambda ends: clock_range(Range(*ends))),
    "series": ParameterType(_seconds, series),
    "minutes": ParameterType(int, minutes),
    "duration": ParameterType(int, format_duration),
    "duration_range": ParameterType(_seconds, lambda ends: " to ".join(map(format_duration, dict.fromkeys(ends)))),
    "duration_sum": ParameterType(_seconds, _sum),
    "signed_minutes": ParameterType(int, signed_minutes),
    "minute_range": ParameterType(_seconds, lambda ends: minute_range(Range(*ends))),
    "date_and_time": ParameterType(datetime.isoformat, lambda iso: f"{datetime.fromisoformat(iso):%d %B, %H:%M}"),
    "all_days": ParameterType(partial(for_message, fully=True), describe_written),
    "date": ParameterType(date.isoformat, lambda iso: date_in_words(date.fromisoformat(iso))),
    "dates": ParameterType(dates_in_words, str),
    "worded_value": ParameterType(str, str),
    "days": ParameterType(for_message, describe_written),
}

_NUMBERS = ("number", "figure", "decimal")


def value_in_words(type_: str, value: Any, language: NullTranslations) -> str:
    english = PARAMETER_TYPES[type_].to_words(value)
    if language is ENGLISH:
        return english
    return for_locale(english, code_of(language)) if type_ in _NUMBERS else word_by_word(english, language)
