"""From first repetitions back to the day: which trains really are so far apart, and on which days."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from solver.model.clock import DAY_S
from solver.model.days import Days
from solver.model.runs import Run


class Occasion(NamedTuple):
    """Two repetitions. `days` are service days of the first."""

    a: int
    b: int
    days: Days


def occasions(a: Run, b: Run, shift_s: int) -> Sequence[Occasion]:
    """Each train of `a` that shares a day with a train of `b` which is shifted by `shift_s` more than it is."""
    found = []
    for repetition in a.repetitions:
        met = [(other, days & a.days(repetition)) for other, days in _trains_at(b, a.shift_s(repetition) + shift_s)]
        found += [Occasion(repetition, other, days) for other, days in met if days]
    return found


def _trains_at(run: Run, shift_s: int) -> Iterator[tuple[int, Days]]:
    for day_s, as_seen in ((0, None), (-DAY_S, Days.day_after), (DAY_S, Days.day_before)):
        earlier, rest_s = divmod(shift_s - day_s, run.every_s or DAY_S)
        if not rest_s and 0 <= earlier < run.repeat:
            days = run.days(earlier + 1)
            yield earlier + 1, as_seen(days) if as_seen else days
