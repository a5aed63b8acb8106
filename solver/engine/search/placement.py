"""A timetable in the making, and the scratch space that the kernels work in."""

from typing import NamedTuple

import numpy as np

from solver.engine.columns import Flags, Ints
from solver.engine.projection.platforms import first_of
from solver.engine.search.layout import Layout
from solver.engine.search.records import Records, record

PIECE = record(np.int64, "low", "high", "intercept", "slope")
"""A stretch of a cost curve: from `low` to `high`, the delay d costs `intercept` + `slope` · d."""
GAP = record(np.int64, "start_low", "start_high", "end_low", "end_high", "least")
"""A way through other trains on one step: the delays at which it may start and end, and the least that it adds."""

OBSTACLE = record(np.int64, "step", "start_by", "end_by", "start_from", "end_from")
"""Like a `RIVAL`, but with its limits as delays, and only for the next path that is sought."""
CHANGE = record(np.int64, "berth", "platform")
"""A berth has left this platform."""
OBSTACLES, LOGGED, PLATFORM_COST = range(3)
"""The entries of `Scratch.counts`."""

_MOST_OBSTACLES = 256
_ROOM = 50_000
_ROOM_FOR_EACH_EVENT = 16


class Placement(NamedTuple):
    """The runs that are placed keep every rule among themselves. The last event and run stand for midnight."""

    delay: Ints
    is_placed: Flags
    platform: Ints
    """Of each berth."""

    def copy(self) -> "Placement":
        return Placement(self.delay.copy(), self.is_placed.copy(), self.platform.copy())


class Scratch(NamedTuple):
    pieces: Records
    """The cost curves of one run's events, one behind the other."""
    curve_start: Ints
    curve_end: Ints
    spare_pieces: Records
    gaps: Records
    """The gaps of one run's steps, one behind the other."""
    gap_start: Ints
    begins: Ints
    ends: Ints
    leeway: Ints
    """By how many ticks each run may be pushed aside."""
    obstacles: Records
    log: Records
    """The changes of platform since the move began."""
    waiting: Ints
    """Berths that have been displaced."""
    counts: Ints
    crowded: Ints
    """For how many more paths the implied capacities at each event are heeded. Platforms are seldom all taken, so
    that is worth its time only where a train has lately found none."""


def empty_placement(layout: Layout) -> Placement:
    is_placed = np.zeros(len(layout.first), bool)
    is_placed[-1] = True
    return Placement(layout.events["low"].astype(np.int64), is_placed, first_of(layout.berths["allowed"]))


def new_scratch(layout: Layout) -> Scratch:
    longest = int(np.diff(layout.first).max(initial=0)) + 1
    room = _ROOM + _ROOM_FOR_EACH_EVENT * longest
    largest_group = int((layout.stays["group_end"] - layout.stays["group_start"]).max(initial=0))
    return Scratch(
        pieces=np.empty(room, PIECE),
        curve_start=np.empty(longest, np.int64),
        curve_end=np.empty(longest, np.int64),
        spare_pieces=np.empty(room, PIECE),
        gaps=np.empty(room, GAP),
        gap_start=np.empty(longest, np.int64),
        begins=np.empty(largest_group, np.int64),
        ends=np.empty(largest_group, np.int64),
        leeway=np.zeros(len(layout.first), np.int64),
        obstacles=np.empty(_MOST_OBSTACLES, OBSTACLE),
        log=np.empty(2 * len(layout.own_berths) + _MOST_OBSTACLES, CHANGE),
        waiting=np.empty(len(layout.berths), np.int64),
        counts=np.zeros(3, np.int64),
        crowded=np.zeros(len(layout.events), np.int64),
    )
