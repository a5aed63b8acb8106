"""Trains on a section, as arrays, so that all pairs of them can be compared at once."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.formats.inference.published import Series
from solver.model.clock import DAY_S
from solver.model.days import Days, PackedDays, pack, share_a_day

Seconds = NDArray[np.int64]

FAR_S = 10 * DAY_S
_NEAR_MIDNIGHT_S = 3600
_TRAINS_AT_ONCE = 512


class Traffic(NamedTuple):
    """For each train: when it enters, when it leaves, and its days."""

    enter: Seconds
    leave: Seconds
    days: PackedDays

    def joined(self, other: "Traffic") -> "Traffic":
        return Traffic(*map(np.concatenate, zip(self, other, strict=True)))

    def on(self, days: Days) -> "Traffic":
        chosen = share_a_day(self.days, pack([days]))
        return Traffic(*(column[chosen] for column in self))


NO_TRAFFIC = Traffic(np.zeros(0, np.int64), np.zeros(0, np.int64), pack([]))


def traffic_of(series: Series, enter_s: int, leave_s: int) -> Traffic:
    """The trains of a run on one leg. Those near or past midnight come again as the next day sees them."""
    trains = [(series.shift_s(repetition), series.days(repetition)) for repetition in series.numbers]
    trains += [(s - DAY_S, days.day_after()) for s, days in trains if leave_s + s > DAY_S - _NEAR_MIDNIGHT_S]
    shifts_s = np.array([shift_s for shift_s, _ in trains], np.int64)
    return Traffic(enter_s + shifts_s, leave_s + shifts_s, pack(days for _, days in trains))


def headways(enters: Seconds, leaves: Seconds) -> Seconds:
    """From how much later one train enters and leaves than another, their headway; negative if one overtakes."""
    return np.maximum(np.minimum(enters, leaves), -np.maximum(enters, leaves))


def least_gap(ours: Traffic, theirs: Traffic, enough_s: int, *, opposing: bool = False) -> int:
    """The least headway between one of ours and one of theirs; if opposing, the least time from leaving to entering.

    It is at most `enough_s`, which saves comparing the days of trains that are further apart.
    """
    least = enough_s
    for start in range(0, len(ours.enter), _TRAINS_AT_ONCE):
        enter, leave = (times[start : start + _TRAINS_AT_ONCE, None] for times in (ours.enter, ours.leave))
        if opposing:
            gaps = np.maximum(enter - theirs.leave, theirs.enter - leave)
        else:
            gaps = headways(enter - theirs.enter, leave - theirs.leave)
        one, other = np.nonzero(gaps < least)
        least = int(gaps[one, other].min(where=share_a_day(ours.days[start + one], theirs.days[other]), initial=least))
    return least
