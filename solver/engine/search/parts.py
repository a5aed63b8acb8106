"""Parts of a problem that share no row of any table, and so can be solved by themselves."""

import numpy as np

from solver.engine.columns import Ints
from solver.engine.projection.problem import Problem


def independent_parts(problem: Problem) -> Ints:
    """For each run its part, counted from 0."""
    start, neighbours = (column.tolist() for column in problem.neighbours)
    part_of, parts = [-1] * problem.run_count, 0
    for seed in range(problem.run_count):
        if part_of[seed] < 0:
            frontier = [seed]
            while frontier:
                if part_of[run := frontier.pop()] < 0:
                    part_of[run] = parts
                    frontier += neighbours[start[run] : start[run + 1]]
            parts += 1
    return np.array(part_of, np.int64)


def members(groups: Ints) -> list[Ints]:
    """The runs of each group, in rising order."""
    return np.split(np.argsort(groups, kind="stable"), np.cumsum(np.bincount(groups))[:-1])
