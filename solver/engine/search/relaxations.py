"""A first bound for every part: leaving out the rules that hold a choice can only lower the cost."""

from dataclasses import replace

import numpy as np

from solver.engine.monitor import Monitor
from solver.engine.projection.alternatives import Alternatives
from solver.engine.projection.costs import Links, Wishes
from solver.engine.projection.platforms import Visits
from solver.engine.projection.problem import Problem
from solver.engine.projection.tables import EitherOr, Table
from solver.engine.search.best import SharedBest
from solver.engine.search.retime import retime


def raise_bounds(best: SharedBest, monitor: Monitor) -> None:
    """Call this only once the search has a complete timetable."""
    problem = without_choices(best.problem)
    times = retime(problem, best.timetable[0], monitor.is_over)
    monitor.leave_if_over()  # Times that were left half done prove nothing.
    best.prove(np.arange(best.part_count), best.by_part(problem.costs_by_run(times)))


def without_choices(problem: Problem) -> Problem:
    """Only the rules that leave no choice. What remains is a linear program."""

    def relaxed(table: Table) -> Table:
        if isinstance(table, EitherOr):
            return table.keep(~table.is_open)
        if isinstance(table, Alternatives):
            return table.keep(table.is_allowed & (table.count_in_group(table.is_allowed) == 1))
        if isinstance(table, Visits):
            return replace(table, weight=table.weight * ~table.is_wish_open)
        return table if isinstance(table, Links | Wishes) else table.keep(np.zeros(len(table), bool))

    return problem.with_tables(relaxed)
