"""Bounds for the parts that are too large to prove: leaving rules or runs out can only lower the cost."""

from dataclasses import replace

import numpy as np

from solver.engine.columns import Ints, select
from solver.engine.cpsat.model import build_model
from solver.engine.cpsat.runner import LINEAR, run_cp_sat
from solver.engine.projection.problem import Problem
from solver.engine.search.board import Board
from solver.engine.search.retime import retime
from solver.engine.watch import Watch

_MOST_OPEN_ORDERS = 450
_MOST_RUNS = 200
_SHARE_OF_TIME = 0.2


def raise_bounds(board: Board, watch: Watch, seed: int) -> None:
    """The board must hold a complete timetable."""
    problem = without_choices(board.problem)
    times = retime(problem, board.best[0], watch.is_over)
    watch.leave_if_over()  # Times that were left half done prove nothing.
    board.prove(np.arange(board.part_count), board.by_part(problem.costs_by_run(times)))

    widest_gap = np.argmax(board.costs - board.bounds, keepdims=True)
    heaviest = board.problem.only(_heaviest_runs(board.problem, np.flatnonzero(board.part_of == widest_gap)))
    model = build_model(replace(heaviest, crowds=problem.crowds), watch.leave_if_over).model
    run_cp_sat(
        model,
        LINEAR,
        time_limit_s=_SHARE_OF_TIME * watch.left_s,
        seed=seed,
        should_stop=watch.is_over,
        on_bound=lambda bound: board.prove(widest_gap, bound),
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
