"""The choices behind capacities and platforms. There are too many to list, so each is added once it is broken.

Each says that of some trains which are at a station together, at least two must be apart in time.
"""

from collections.abc import Iterable, Iterator
from itertools import permutations, product

import numpy as np

from solver.engine.branching.choices import Ways
from solver.engine.branching.tree import MOST_WAYS
from solver.engine.columns import Ints, each_row, from_rows
from solver.engine.monitor import Monitor
from solver.engine.platforms.exact import pairs_at_fault
from solver.engine.projection.problem import Problem
from solver.engine.projection.resources import Stays

Way = frozenset[tuple[int, int, int]]
"""Precedences, each a tail, a head and a gap."""


def of_full_resources(problem: Problem, times: Ints) -> Ways:
    return _table(_too_many_at_once(problem.stays, times))


def of_platforms(problem: Problem, state: Ints, monitor: Monitor) -> Ways:
    """For each station at which the state's platforms clash, and no others would do."""
    pairs, visits = problem.platform_pairs, problem.visits
    station, overlap = visits.origin[pairs.a], pairs.overlap(state)

    def ways_at(origin: int) -> Iterator[Way]:
        overlapping = pairs.keep(overlap & (station == origin))
        at_fault = overlapping.take(pairs_at_fault(visits, overlapping, monitor))
        for first in (True, False):
            yield from (frozenset([row]) for row in each_row(at_fault.precedences(first=first)[:3]))

    return _table(map(ways_at, np.unique(station[problem.platform_clashes(state)]).tolist()))


def _too_many_at_once(stays: Stays, times: Ints) -> Iterator[Iterator[Way]]:
    """For each group that is overfull, one stay more than it has room for."""
    if not len(stays):
        return
    start = stays.stay_start
    begins = np.minimum.reduceat(times[stays.begin] + stays.begin_shift, start[:-1])
    ends = np.maximum.reduceat(times[stays.end] + stays.end_shift, start[:-1])
    group_of = stays.group[start[:-1]]

    def one_after_the_other(earlier: int, later: int) -> Way:
        rows = product(range(start[earlier], start[earlier + 1]), range(start[later], start[later + 1]))
        return frozenset((stays.end[i], stays.begin[j], stays.end_shift[i] - stays.begin_shift[j]) for i, j in rows)

    for group in np.unique(stays.group[stays.over_capacity(times)]).tolist():
        members = np.arange(*np.searchsorted(group_of, [group, group + 1]))
        is_there = (begins[members] <= begins[members, None]) & (begins[members, None] < ends[members])
        present, capacity = members[is_there[is_there.sum(axis=1).argmax()]], stays.capacity[start[members[0]]]
        if len(present) > capacity and capacity * (capacity + 1) <= MOST_WAYS:
            yield (one_after_the_other(*pair) for pair in permutations(present[: capacity + 1].tolist(), 2))


def _table(choices: Iterable[Iterable[Way]]) -> Ways:
    """The same trains meet again every hour, so most choices come several times."""
    unlike = [ways for ways in dict.fromkeys(map(frozenset, choices)) if len(ways) <= MOST_WAYS]
    rows = [(c, w, *row) for c, ways in enumerate(unlike) for w, way in enumerate(ways) for row in way]
    return from_rows(Ways, rows)
