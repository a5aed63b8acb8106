"""Trains on a section, as arrays, so that all pairs of them can be compared at once."""

import numpy as np
from numpy.typing import NDArray

from solver.formats.inference.published import Series
from solver.model.clock import DAY_S
from solver.model.days import pack, share_a_day

Traffic = NDArray[np.int64]
"""Three rows, with a column for each train: when it enters, when it leaves, and its packed days."""

NO_TRAFFIC: Traffic = np.zeros((3, 0), np.int64)
FAR_S = 10 * DAY_S
_NEAR_MIDNIGHT_S = 3600
_TRAINS_AT_ONCE = 512


def traffic_of(series: Series, enter_s: int, leave_s: int) -> Traffic:
    """The trains of a run on one leg. Those near or past midnight come again as the next day sees them."""
    days, after = pack([series.service.days, series.service.days.day_after()]).tolist()
    trains = [(enter_s + shift_s, leave_s + shift_s, days) for shift_s in series.shifts_s]
    late = [(a - DAY_S, b - DAY_S, after) for a, b, _ in trains if b > DAY_S - _NEAR_MIDNIGHT_S]
    return np.array(trains + late, np.int64).T


def headways(enters: Traffic, leaves: Traffic) -> Traffic:
    """From how much later one train enters and leaves than another, their headway; negative if one overtakes."""
    return np.maximum(np.minimum(enters, leaves), -np.maximum(enters, leaves))


def least_gap(ours: Traffic, theirs: Traffic, *, opposing: bool = False) -> int:
    """The least headway between one of ours and one of theirs; if opposing, the least time from leaving to entering."""
    least = FAR_S
    for start in range(0, ours.shape[1], _TRAINS_AT_ONCE):
        enter, leave, days = ours[:, start : start + _TRAINS_AT_ONCE, None]
        if opposing:
            gaps = np.maximum(enter - theirs[1], theirs[0] - leave)
        else:
            gaps = headways(enter - theirs[0], leave - theirs[1])
        least = int(gaps.min(where=share_a_day(days, theirs[2]), initial=least))
    return least
