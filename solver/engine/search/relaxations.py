"""Bounds for the parts that are too large to prove: leaving rules or runs out can only lower the cost."""

from dataclasses import replace

import numpy as np

from solver.engine.columns import Ints
from solver.engine.cpsat.model import build_model
from solver.engine.cpsat.runner import LINEAR, run_cp_sat
from solver.engine.monitor import Monitor
from solver.engine.projection.alternatives import Alternatives
from solver.engine.projection.costs import Links, Wishes
from solver.engine.projection.platforms import Visits
from solver.engine.projection.problem import Problem
from solver.engine.projection.tables import ColumnKind, EitherOr, Table
from solver.engine.search.best import SharedBest
from solver.engine.search.retime import retime

_MOST_OPEN_CHOICES = 450
_MOST_RUNS = 200
_SHARE_OF_TIME = 0.2


def raise_bounds(best: SharedBest, monitor: Monitor, seed: int) -> None:
    """Call this only once the search has a complete timetable."""
    problem = without_choices(best.problem)
    times = retime(problem, best.timetable[0], monitor.is_over)
    monitor.leave_if_over()  # Times that were left half done prove nothing.
    best.prove(np.arange(best.part_count), best.by_part(problem.costs_by_run(times)))

    widest_gap = np.argmax(best.costs - best.bounds, keepdims=True)
    heaviest = best.problem.only(_heaviest_runs(best.problem, np.flatnonzero(best.part_of == widest_gap)))
    heaviest = replace(heaviest, stays=problem.stays, platform_pairs=problem.platform_pairs)
    model = build_model(heaviest, monitor.leave_if_over).model
    run_cp_sat(
        model,
        LINEAR,
        time_limit_s=_SHARE_OF_TIME * monitor.left_s,
        seed=seed,
        should_stop=monitor.is_over,
        on_bound=lambda bound: best.prove(widest_gap, bound),
    )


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


def _heaviest_runs(problem: Problem, runs: Ints) -> Ints:
    """As many as make a small model: first those with a connection, then by weight."""
    has_link = np.isin(runs, problem.run_of[np.append(problem.links.tail, problem.links.head)])
    in_order = runs[np.lexsort((-problem.run_weight[runs], ~has_link))][:_MOST_RUNS]
    rank = np.full(problem.run_count, len(in_order))
    rank[in_order] = np.arange(len(in_order))
    choices = np.zeros(len(in_order) + 1, np.int64)
    for table in problem.either_ors:
        # A choice enters the model with the last of its runs.
        rows = table.first_rows[table.is_open[table.first_rows]]
        np.add.at(
            choices, np.max([rank[problem.run_of[event[rows]]] for event in table.columns(ColumnKind.EVENT)], axis=0), 1
        )
    return np.sort(in_order[: max(int((np.cumsum(choices) <= _MOST_OPEN_CHOICES).sum()), 1)])
