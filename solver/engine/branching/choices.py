"""A problem as the branch and bound reads it: precedences that must hold, that cost, and that are to be chosen from.

Times are *delays*: an event's time less the least time of all steps before it. The last event is midnight.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.engine.columns import Flags, Ints, distinct, offsets, renumbered, select, stacked
from solver.engine.projection.problem import Problem
from solver.engine.projection.tables import MIDNIGHT, Precedences

UNLIMITED = 2**61


class Ways(NamedTuple):
    """Precedences on times. A choice is kept if all rows of one of its ways are. Ways are numbered within a choice."""

    choice: Ints
    way: Ints
    tail: Ints
    head: Ints
    gap: Ints


class Choices(NamedTuple):
    """Choice c has the ways from `way_start[c]` up to `way_start[c + 1]`, and `row_start` gives a way's rows likewise.

    Each row is a tail, a head and a gap, on delays. Way 0 belongs to no choice: it holds what is required anyway.
    """

    way_start: Ints
    row_start: Ints
    rows: Ints
    gain: NDArray[np.float64]
    """By how much taking each way has lately raised the cost, for each tick by which it was missed."""
    trials: Ints
    """How often each way has been tried."""


def base_times(problem: Problem) -> Ints:
    return np.append(problem.least_elapsed, 0)


def choices_of(problem: Problem) -> Choices:
    """Capacities and platforms are left for `crowding` to add where they are broken, and symmetries are left out."""
    required = [
        select(asked, ~table.is_open[asked.row])
        for table in problem.either_ors
        for asked in (problem.open_precedences(table, first=first) for first in (True, False))
    ]
    rows = _on_delays(problem, *stacked(required)[:3])
    choices = Choices(np.ones(1, np.int64), np.array([0, len(rows)]), rows, np.zeros(1), np.zeros(1, np.int64))
    for ways in _open_ways(problem):
        choices = extended(choices, problem, ways)
    return choices


def extended(choices: Choices, problem: Problem, ways: Ways) -> Choices:
    ways = select(ways, np.lexsort((ways.way, ways.choice)))
    first_rows, way = distinct(ways.choice, ways.way)
    way_counts = np.bincount(renumbered(ways.choice[first_rows]))
    return Choices(
        way_start=np.append(choices.way_start, choices.way_start[-1] + np.cumsum(way_counts)),
        row_start=np.append(choices.row_start, choices.row_start[-1] + offsets(np.bincount(way))[1:]),
        rows=np.vstack((choices.rows, _on_delays(problem, ways.tail, ways.head, ways.gap))),
        gain=np.append(choices.gain, np.zeros(len(first_rows))),
        trials=np.append(choices.trials, np.zeros(len(first_rows), np.int64)),
    )


def standing_arcs(problem: Problem) -> Ints:
    """Slots, links and wishes, as rows of a tail, a head, a gap, and what each tick costs by which it is missed."""
    links, wishes, base = problem.links, problem.wishes, problem.least_elapsed
    slack, nothing = problem.step_high - problem.step_low, np.zeros(len(base), np.int64)
    early = np.flatnonzero(_is_own_limit(problem, problem.earliest - base, nothing, slack))
    late = np.flatnonzero(_is_own_limit(problem, base - problem.latest, slack, nothing))
    kinds: list[Sequence[Ints | int]] = [
        (MIDNIGHT, early, problem.earliest[early], UNLIMITED),
        (late, MIDNIGHT, -problem.latest[late], UNLIMITED),
        (*links.precedences()[:3], UNLIMITED),
        (links.head, links.tail, -links.low, links.weight),
        (MIDNIGHT, wishes.event, wishes.time, wishes.weight),
        (wishes.event, MIDNIGHT, -wishes.time, wishes.weight),
    ]
    tail, head, gap, price = map(np.concatenate, zip(*(np.broadcast_arrays(*kind) for kind in kinds), strict=True))
    return np.column_stack((_on_delays(problem, tail, head, gap), price))[price > 0]


def _is_own_limit(problem: Problem, low: Ints, fall_onward: Ints, fall_back: Ints) -> Flags:
    """Whether a lower limit does not follow from a neighbouring event's. Over a step, the value may fall so far."""
    goes_on = np.diff(problem.run_of, prepend=-1) == 0
    from_before = goes_on & (np.roll(low, 1) - fall_onward >= low)
    passes_back = goes_on & ~from_before & (low - fall_back >= np.roll(low, 1))
    return np.asarray(~from_before & ~np.roll(passes_back, -1))


def _open_ways(problem: Problem) -> Iterator[Ways]:
    for table in problem.either_ors:
        one, other = (problem.open_precedences(table, first=first) for first in (True, False))
        both, way = stacked([one, other]), np.repeat([0, 1], [len(one.row), len(other.row)])
        # A way that demands nothing keeps its choice by itself.
        is_open = table.is_open & _has_rows(table.group_of, one) & _has_rows(table.group_of, other)
        yield select(Ways(table.group_of[both.row], way, *both[:3]), is_open[both.row])
    table_of_ways = problem.alternatives
    asked = table_of_ways.precedences()
    yield select(Ways(table_of_ways.group, asked.row, *asked[:3]), table_of_ways.is_allowed)


def _has_rows(group: Ints, asked: Precedences) -> Flags:
    return np.isin(group, group[asked.row])


def _on_delays(problem: Problem, tail: Ints, head: Ints, gap: Ints) -> Ints:
    base = base_times(problem)
    return np.column_stack((tail % len(base), head % len(base), gap - base[head] + base[tail]))
