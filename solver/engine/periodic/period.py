"""The choice of T."""

from collections.abc import Callable
from contextlib import suppress
from itertools import islice

import numpy as np

from solver.engine.periodic.assumptions import Assumptions, reaches
from solver.engine.periodic.day import DaySurvey
from solver.model import limits
from solver.model.clock import DAY_S, format_duration, to_seconds, without_primes
from solver.model.errors import BadInputError, Fault
from solver.model.result import Period
from solver.text import periodic as words
from solver.text.message import paragraph

_HOUR_S = 3600
_FAILURES_TOLD = 5


def parse_period(text: str, place: str = "period") -> Period:
    """`auto`, `none`, or minutes such as `60`, `7.5` or `7:30`."""
    word = without_primes(text.strip().lower())
    if word in ("auto", "none"):
        return "auto" if word == "auto" else "none"
    minutes, colon, seconds = word.partition(":")
    with suppress(ValueError):
        if not colon:
            return _in_range(float(minutes), place)
        if minutes.isdigit() and len(seconds) == 2 and 0 <= int(seconds) < 60:
            return _in_range(int(minutes) + int(seconds) / 60, place)
    raise _no_period(place)


def choose_period(day: DaySurvey, period: Period | None, check: Callable[[], None] = lambda: None) -> int:
    """T in seconds. None takes the scenario's own, else `auto`: the least candidate that keeps both assumptions."""
    if period is None and day.events.scenario.period_s:
        return day.events.scenario.period_s
    if period == "none":
        return longest_period(day)
    if period is not None and period != "auto":
        return to_seconds(_in_range(period, "period"))
    reach_s = int(reaches(day).max(initial=0))
    for period_s in candidates(day):
        check()
        if period_s > reach_s and Assumptions(day, period_s).hold:
            break
    return period_s


def candidates(day: DaySurvey) -> list[int]:
    """The runs' periods, their doublings and Tmax. One that keeps Assumption 2 says nothing of the next."""
    longest_s = longest_period(day)
    periods = {run.every_s for run in day.events.runs if run.repeat > 1}
    doubled = {period_s << n for period_s in periods for n in range((longest_s // period_s).bit_length())}
    return sorted(doubled | {longest_s})


def longest_period(day: DaySurvey) -> int:
    """Tmax: so long that nothing is folded. Every train is a class of its own, and both assumptions hold."""
    events, (earliest, latest) = day.events, day.slots
    last_shift = day.trains.shift[day.first_train[1:] - 1][events.run_of]
    span_s = (latest + last_shift).max(initial=0) - earliest.min(initial=2 * DAY_S) * bool(len(events)) + 2 * DAY_S
    widest_s = np.concatenate((reaches(day), day.legs.margin_behind_a + day.legs.margin_behind_b)).max(initial=0)
    return (int(span_s + widest_s) // _HOUR_S + 1) * _HOUR_S


def period_name(day: DaySurvey, period_s: int) -> str:
    """As `parse_period` reads it: `120`, `7′30″` or `none`."""
    return "none" if period_s == longest_period(day) else format_duration(period_s)


def advice(day: DaySurvey) -> str:
    period_s = choose_period(day, "auto")
    if period_s == longest_period(day):
        return words.HOLD_UNFOLDED()
    return words.HOLD_AT(period=period_s)


def require_first_assumption(assumptions: Assumptions) -> None:
    """Without it, a periodic timetable does not tell which train of the day an event belongs to."""
    if failures := len(assumptions.too_wide):
        place = words.PERIOD(period=assumptions.period_s)
        causes: list[str] = [paragraph(words.FIRST_FAILS(count=failures), advice(assumptions.day))]
        causes += [failure.reason for failure in islice(assumptions.failures_of_first(), _FAILURES_TOLD)]
        raise BadInputError(Fault(place, cause, ("period",)) for cause in causes)


def note_on_second_assumption(assumptions: Assumptions) -> str:
    fails = words.SECOND_FAILS(period=assumptions.period_s, count=len(assumptions.mixed.stretch))
    return paragraph(fails, next(assumptions.failures_of_second()).reason, advice(assumptions.day))


def _in_range(minutes: float, place: str) -> float:
    if not 0 < minutes <= limits.MINUTES or to_seconds(minutes) < 1:
        raise _no_period(place)
    return minutes


def _no_period(place: str) -> BadInputError:
    return BadInputError.at(place, f"must be auto, none, or minutes from one second up to {limits.MINUTES:,}")
