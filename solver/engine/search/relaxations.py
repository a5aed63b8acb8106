"""Bounds for the parts that are too large to prove: leaving rules or runs out can only lower the cost."""

from dataclasses import replace

import numpy as np

from solver.engine.columns import Ints, select
from solver.engine.cpsat.model import build_model
from solver.engine.cpsat.runner import LINEAR, run_cp_sat
from solver.engine.monitor import Monitor
from solver.engine.projection.problem import Problem
from solver.engine.search.best import SharedBest
from solver.engine.search.retime import retime

_MOST_OPEN_ORDERS = 450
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
    model = build_model(replace(heaviest, crowds=problem.crowds), monitor.leave_if_over).model
    run_cp_sat(
        model,
        LINEAR,
        time_limit_s=_SHARE_OF_TIME * monitor.left_s,
        seed=seed,
        should_stop=monitor.is_over,
        on_bound=lambda bound: best.prove(widest_gap, bound),
    )


def without_choices(problem: Problem) -> Problem:
    """Only the rules that leave no choice of order. What remains is a linear program."""
    relaxed = problem.with_encounters(~problem.orders.is_open[problem.encounters.chain])
    nothing = np.empty(0, np.int64)
    return replace(relaxed, blocks=select(problem.blocks, nothing), crowds=select(problem.crowds, nothing))


def _heaviest_runs(problem: Problem, runs: Ints) -> Ints:
    """As many as make a small model: first those with a connection, then by weight."""
    has_link = np.isin(runs, problem.run_of[np.append(problem.links.tail, problem.links.head)])
    in_order = runs[np.lexsort((-problem.run_weight[runs], ~has_link))][:_MOST_RUNS]
    rank = np.full(problem.run_count, len(in_order))
    rank[in_order] = np.arange(len(in_order))
    encounters = problem.encounters
    heads = select(encounters, (np.diff(encounters.chain, prepend=-1) != 0) & problem.orders.is_open[encounters.chain])
    joins_with = np.maximum(rank[problem.run_of[heads.a]], rank[problem.run_of[heads.b]])
    open_orders = np.cumsum(np.bincount(joins_with, minlength=len(in_order)))
    return np.sort(in_order[: max(int((open_orders <= _MOST_OPEN_ORDERS).sum()), 1)])
