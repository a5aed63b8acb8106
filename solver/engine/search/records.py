"""The records that the compiled search reads, and how each of the problem's tables is turned into them.

Times are *delays*: ticks behind the run's fastest path from its earliest start, which `base` gives for each event.
One more event, *midnight*, always has the delay 0.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solver.engine.columns import Flags, Ints, each_row, offsets
from solver.engine.projection.closures import ClosedLegs
from solver.engine.projection.costs import Links, Wishes
from solver.engine.projection.encounters import Encounters
from solver.engine.projection.problem import Problem
from solver.engine.projection.resources import Stays
from solver.engine.projection.station_pairs import CrossingRoutes

Records = NDArray[Any]
AtEvents = tuple[Ints, Records]
"""Records, and for each the event that it bears on. A trip or dwell, together called a *step*, goes by its first."""
Pair = tuple[Any, Any]
"""Columns or constants: one for a step's start, and one for its end."""

FAR = 10**8
"""Beyond any delay: a limit that far away never binds, or can never be met."""


def record(kind: type, *names: str) -> np.dtype[Any]:
    return np.dtype([(name, kind) for name in names])


EVENT = record(np.int32, "run", "low", "high", "slack")
"""An event's delay lies from `low` to `high`. The step that ends with it adds between 0 and `slack`."""
RIVAL = record(np.int32, "run", "at_start", "at_end", "start_by", "end_by", "start_from", "end_from", "is_wider")
"""Another run, or a closure, on one of this run's steps. To go first, the step starts by the delay of the rival's event
`at_start` plus `start_by`, and ends by that of `at_end` plus `end_by`. To follow, likewise from `start_from` and
`end_from`.

If `is_wider` is set, the events just before and just after the step must keep the limits too. The search for a path
does not look at those, so its result is checked afterwards."""
PULL = record(np.int64, "other", "low", "high", "best", "weight")
"""A link or wish, which pulls an event towards a time. The event's delay minus that of the event `other` lies from
`low` to `high`, and each tick away from `best` costs `weight`."""
STAY = record(
    np.int32,
    "begin",
    "begin_shift",
    "end",
    "end_shift",
    "shortest",
    "capacity",
    "is_implied",
    "stay",
    "goes_on",
    "group_start",
    "group_end",
)
"""A row of `Stays`. It lasts at least `shortest`, and its group has the rows from `group_start` up to `group_end`.
If it `goes_on`, the next row belongs to the same stay."""


def records(kind: np.dtype[Any], **columns: Any) -> Records:
    table = np.zeros(np.broadcast(*columns.values()).size, kind)
    for name, column in columns.items():
        table[name] = column
    return table


def rivals(
    base: Ints, step: Ints, at: Pair, to_lead: Pair, to_follow: Pair, is_wider: Flags | bool = False
) -> AtEvents:
    """The limits are given as differences of times, not of delays."""
    start, end = base[at[0]] - base[step], base[at[1]] - base[step + 1]
    limits = {"start_by": start + to_lead[0], "end_by": end + to_lead[1]}
    limits |= {"start_from": start + to_follow[0], "end_from": end + to_follow[1]}
    return step, records(RIVAL, at_start=at[0], at_end=at[1], is_wider=is_wider, **limits)


def rivals_on_sections(table: Encounters, base: Ints) -> Iterator[AtEvents]:
    """Each encounter, seen from each of its two trains."""
    opposing = table.opposing
    for first, mine, theirs, shift in ((True, table.a, table.b, table.shift), (False, table.b, table.a, -table.shift)):
        ahead, behind = shift - table.margins(first=first), shift + table.margins(first=not first)
        start_by = np.where(table.allows(first=first), np.where(opposing, FAR, ahead), -FAR)
        end_from = np.where(table.allows(first=not first), np.where(opposing, -FAR, behind), FAR)
        yield rivals(base, mine, (theirs + opposing, theirs + ~opposing), (start_by, ahead), (behind, end_from))


def rivals_without_loop(problem: Problem, table: Encounters, base: Ints) -> Iterator[AtEvents]:
    """Where there is no loop, the dwell between two legs of a chain must not swap the order either."""
    goes_on = np.append(np.diff(table.chain) == 0, False) & table.is_open & problem.no_loop[table.a + 1]
    a, b, shift = (column[goes_on & ~table.opposing] for column in (table.a, table.b, table.shift))
    for mine, theirs, gap in ((a + 1, b + 1, shift), (b + 1, a + 1, -shift)):
        yield rivals(base, mine, (theirs, theirs + 1), (gap, gap), (gap, gap))
    # An opposing train leaves its second section before the other enters it, or the other way round.
    a, b, shift = (column[goes_on & table.opposing] for column in (table.a, table.b, table.shift))
    for mine, theirs, gap in ((a + 1, b - 1, shift), (b - 1, a + 1, -shift)):
        trip_before, trip_after = problem.step_low[mine], problem.step_low[mine + 2]
        # The dwell's own events tell who goes first, unless both trains may take no time on a section next to it.
        can_tie = (trip_before + problem.step_low[theirs + 2] == 0) | (trip_after + problem.step_low[theirs] == 0)
        yield rivals(base, mine, (theirs + 2, theirs - 1), (FAR, gap - trip_after), (gap + trip_before, -FAR), can_tie)


def rivals_of_closures(table: ClosedLegs, base: Ints) -> AtEvents:
    midnight = np.full(len(table), len(base) - 1)
    return rivals(base, table.leg, (midnight, midnight), (FAR, table.start), (table.end, -FAR))


def rivals_on_crossing_routes(table: CrossingRoutes, base: Ints) -> Iterator[AtEvents]:
    """Seen from each of the two trains. The limit is on the start of a trip for a departure, and else on its end."""
    for first, mine, theirs, shift in (
        (True, table.one, table.other, table.shift),
        (False, table.other, table.one, -table.shift),
    ):
        ahead = np.where(table.allows(first=first), shift - table.margins(first=first), -FAR)
        behind = np.where(table.allows(first=not first), shift + table.margins(first=not first), FAR)
        arrives = mine % 2 == 1
        to_lead = np.where(arrives, FAR, ahead), np.where(arrives, ahead, FAR)
        to_follow = np.where(arrives, -FAR, behind), np.where(arrives, behind, -FAR)
        yield rivals(base, mine - arrives, (theirs, theirs), to_lead, to_follow)


def pulls_of_links(table: Links, base: Ints) -> Iterator[AtEvents]:
    low, high = (limit + base[table.tail] - base[table.head] for limit in (table.low, table.high))
    yield table.head, records(PULL, other=table.tail, low=low, high=high, best=low, weight=table.weight)
    yield table.tail, records(PULL, other=table.head, low=-high, high=-low, best=-low, weight=table.weight)


def pulls_of_wishes(table: Wishes, base: Ints) -> AtEvents:
    wanted = table.time - base[table.event]
    return table.event, records(PULL, other=len(base) - 1, low=-FAR, high=FAR, best=wanted, weight=table.weight)


def stay_records(problem: Problem, table: Stays, base: Ints) -> Records:
    begin, end, links = table.begin, table.end, problem.links
    least_gap = problem.least_gap(begin, end)
    turns = {(tail, head): low for tail, head, low in each_row((links.tail, links.head, links.low))}
    for row in np.flatnonzero(problem.run_of[begin] != problem.run_of[end]).tolist():
        least_gap[row] = max(least_gap[row], turns.get((begin[row], end[row]), -FAR))
    bounds = offsets(np.bincount(table.group))
    return records(
        STAY,
        begin=begin,
        begin_shift=table.begin_shift + base[begin],
        end=end,
        end_shift=table.end_shift + base[end],
        shortest=least_gap + table.end_shift - table.begin_shift,
        capacity=table.capacity,
        is_implied=table.is_implied,
        stay=table.stay,
        goes_on=np.diff(table.stay, append=-1) == 0,
        group_start=bounds[table.group],
        group_end=bounds[table.group + 1],
    )
