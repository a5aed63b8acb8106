"""Equivalence classes: the trains of one run that lie a multiple of T apart."""

from dataclasses import dataclass

import numpy as np

from solver.engine.columns import Ints, distinct, offsets
from solver.engine.periodic.day import DaySurvey


@dataclass(frozen=True, kw_only=True)
class Classes:
    """Listed run by run, in the order of their first trains, which represent them."""

    run: Ints
    shift: Ints
    """Of the representative, from the run's first repetition."""
    size: Ints
    """The trains that each stands for."""
    of_train: Ints
    """−1 for a cancelled train."""
    first: Ints
    """Class c has the PESP's events from `first[c]` up to `first[c + 1]`. Event 0 is the zero node."""
    base: Ints
    """Added to the number of an event of the run's first repetition, it gives that of the class's event."""

    def __len__(self) -> int:
        return len(self.run)


def find_classes(day: DaySurvey, period_s: int) -> Classes:
    """With ρ/T = k/λ in lowest terms, a run has λ classes; fewer if it is short, or has cancelled trains."""
    running = np.flatnonzero(day.trains.is_running)
    run, shift = day.trains.run[running], day.trains.shift[running]
    example, group = distinct(run, shift % period_s)
    representative, own = np.unique(example[group], return_inverse=True)
    of_train = np.full(len(day.trains.run), -1)
    of_train[running] = own
    run = run[representative]
    first = 1 + offsets(np.diff(day.events.first)[run])
    return Classes(
        run=run,
        shift=shift[representative],
        size=np.bincount(own),
        of_train=of_train,
        first=first,
        base=first[:-1] - day.events.first[run],
    )
