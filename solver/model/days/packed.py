"""Sets of days in arrays."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solver.model.days.sets import Days

PackedDays = NDArray[Any]
"""Sets of days of one calendar, for work on many trains at once. Pick entries, and give them to `share_a_day`."""


def pack(sets: Iterable[Days]) -> PackedDays:
    masks = [days._mask for days in sets]
    return np.array(masks, np.int64 if max(masks, default=0).bit_length() < 64 else object)


def share_a_day(ours: PackedDays, theirs: PackedDays) -> NDArray[np.bool_]:
    return np.asarray(ours & theirs != 0)
