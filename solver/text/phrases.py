"""Pieces of the sentences about clashes."""

from collections.abc import Iterable

from solver.model.clock import DAY_S, format_duration, short_clock
from solver.model.scenario import Run, Scenario, stop_of_event
from solver.text.words import minutes


def missing(duration_s: int) -> str:
    return f"{minutes(duration_s)} {'is' if duration_s == 60 else 'are'} missing"


def clock(time_s: int) -> str:
    """A time before 00:00 is told as that of the evening before."""
    return short_clock(time_s % DAY_S if time_s < 0 else time_s)


def place_of(scenario: Scenario, run: Run, event: int) -> str:
    return scenario.nodes[run.stops[stop_of_event(event)].node].name


def passes(scenario: Scenario, run: Run, event: int) -> str:
    """`leaves Zug` or `reaches Zug`."""
    return f"{'reaches' if event % 2 else 'leaves'} {place_of(scenario, run, event)}"


def rhythm(every_s: int) -> str:
    return {1800: "half-hourly", 3600: "hourly"}.get(every_s, f"every {format_duration(every_s)} min")


def listed(names: Iterable[str], word: str = "and") -> str:
    *others, last = names
    return f"{', '.join(others)} {word} {last}" if others else last
