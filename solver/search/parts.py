"""Groups of runs: those that have nothing to do with the rest, and those that have little."""

import numpy as np

from solver.columns import Ints, ints, spread
from solver.projection.problem import Problem


def independent_parts(problem: Problem) -> Ints:
    """For each run its part, counted from 0. Parts share no encounter, link or crowded station."""
    start, neighbours = problem.neighbours
    return _joined(problem.run_count, spread(np.diff(start))[0], neighbours, problem.run_count)


def clusters(problem: Problem, times: Ints, largest: int) -> Ints:
    """For each run a cluster of at most `largest`, with runs that press on each other in this timetable together."""
    a, b, shift, opposing, margin, _ = problem.encounters
    links = problem.links
    entering, leaving = times[b] + shift - times[a + opposing], times[b + 1] + shift - times[a + ~opposing]
    is_tight = (np.abs(entering) == margin) | (np.abs(leaving) == margin)
    one, other = problem.run_of[np.append(a, links.tail)], problem.run_of[np.append(b, links.head)]
    costs = problem.costs_by_run(times)
    pressure = np.append(is_tight + 0.01, np.full(len(links.tail), 3)) * (costs[one] + costs[other] + 1)
    pairs, pair = np.unique(one * problem.run_count + other, return_inverse=True)
    strongest_first = pairs[np.argsort(-np.bincount(pair, pressure), kind="stable")]
    return _joined(problem.run_count, *np.divmod(strongest_first, problem.run_count), largest)


def members(groups: Ints) -> list[Ints]:
    """The runs of each group, in rising order."""
    return np.split(np.argsort(groups, kind="stable"), np.cumsum(np.bincount(groups))[:-1])


def _joined(count: int, one: Ints, other: Ints, largest: int) -> Ints:
    """Join the groups of each pair in turn, unless that makes one too large."""
    leader, size = list(range(count)), [1] * count

    def group_of(run: int) -> int:
        while leader[run] != run:
            leader[run] = leader[leader[run]]
            run = leader[run]
        return run

    for i, j in zip(one.tolist(), other.tolist(), strict=True):
        i, j = group_of(i), group_of(j)
        if i != j and size[i] + size[j] <= largest:
            leader[j] = i
            size[i] += size[j]
    return np.unique(ints(map(group_of, range(count))), return_inverse=True)[1]
