"""The bound, from CP-SAT's core-based search.

A part is solved whole while that promises a proof. Else it is cut into clusters that ignore each other, which can only
lower their costs: so their bounds add up to a bound.
"""

import time
from collections.abc import Iterator

import numpy as np

from solver.columns import Ints
from solver.cpsat.model import build_model
from solver.cpsat.runner import CORE_BASED, run_cp_sat
from solver.search.board import Board
from solver.search.parts import clusters, members
from solver.watch import Watch

_MOST_EVENTS = 40_000
"""Beyond this CP-SAT finds nothing, and takes gigabytes."""
_MOST_OPEN_ORDERS = 4_000
"""Beyond this a proof is out of reach, and clusters give the better bound."""
_RUNS_IN_A_BUNDLE = 24
_FIRST_CLUSTER = 12
_SHARE_ON_TRUST = 0.25
"""Of the time limit. After that, the bound must have come this close to the cost:"""
_PROMISING = 0.7
_SHARE_FOR_CLUSTERS = 0.15


def prove(board: Board, watch: Watch, seed: int) -> None:
    """Returns when the time is better spent on the search."""
    for runs in _bundles(board):
        watch.leave_if_over()
        _solve_whole(board, runs, watch, seed)
    while not board.is_complete:
        watch.leave_if_over()
        time.sleep(0.02)
    until_s = watch.elapsed_s + _SHARE_FOR_CLUSTERS * (watch.elapsed_s + watch.left_s)
    size = _FIRST_CLUSTER
    while watch.elapsed_s < until_s and size < len(board.open_runs()):
        _add_up_clusters(board, size, watch.branch(lambda: watch.elapsed_s > until_s), until_s, seed)
        size *= 2


def _bundles(board: Board) -> Iterator[Ints]:
    """The parts, smallest first. Tiny ones go together, since each model takes some time to set up."""
    bundle: list[int] = []
    for runs in sorted(members(board.part_of), key=len):
        if bundle and len(bundle) + len(runs) > _RUNS_IN_A_BUNDLE:
            yield np.sort(bundle)
            bundle = []
        bundle += runs.tolist()
    yield np.sort(bundle)


def _solve_whole(board: Board, runs: Ints, watch: Watch, seed: int) -> None:
    problem, parts = board.problem, np.unique(board.part_of[runs])
    events = problem.events_of(runs)
    if len(events) > _MOST_EVENTS or board.is_settled()[parts].all():
        return
    local = problem.only(runs)
    is_large = (local.orders.a_may_lead & local.orders.b_may_lead).sum() > _MOST_OPEN_ORDERS

    def is_pointless() -> bool:
        if not board.best[1][runs].all():
            return False
        bound, cost = board.bounds[parts].sum(), board.costs[parts].sum()
        is_trusted = len(runs) <= _RUNS_IN_A_BUNDLE or watch.share_used < _SHARE_ON_TRUST
        return bool(is_large or bound >= cost or not (is_trusted or bound >= _PROMISING * cost))

    def offer(solution: Ints) -> None:
        times = problem.earliest.copy()
        times[events] = built.times_in(solution)
        board.offer(times, np.isin(board.part_of, parts))

    def raise_bound(bound: int) -> None:
        if len(parts) == 1:
            board.prove(parts, bound)

    work = watch.branch(is_pointless)
    if (built := work.attempt(lambda: build_model(local, work.leave_if_over))) is None:
        return
    answer = run_cp_sat(
        built.model,
        CORE_BASED,
        time_limit_s=watch.left_s,
        seed=seed,
        should_stop=work.is_over,
        on_solution=offer,
        on_bound=raise_bound,
    )
    if answer.is_infeasible:
        board.clash = runs
    elif answer.solution is not None and answer.is_proven:
        offer(answer.solution)
        board.prove(parts, board.costs[parts])
    else:
        raise_bound(answer.bound)


def _add_up_clusters(board: Board, size: int, watch: Watch, until_s: float, seed: int) -> None:
    problem, (times, _), is_settled = board.problem, board.best, board.is_settled()
    costs = problem.costs_by_run(times)
    groups = [runs for runs in members(clusters(problem, times, size)) if not is_settled[board.part_of[runs[0]]]]
    bounds = np.zeros(board.part_count, np.int64)
    cost_left = sum(int(costs[runs].sum()) for runs in groups)
    for runs in sorted(groups, key=lambda runs: -costs[runs].sum()):
        cost = int(costs[runs].sum())
        if watch.is_over() or not cost:
            break
        # Most clusters need far less than their share, so each may take some of the others'.
        time_limit_s = max(until_s - watch.elapsed_s, 0) * min(3 * cost / cost_left, 0.5)
        model = build_model(problem.only(runs)).model
        answer = run_cp_sat(model, CORE_BASED, time_limit_s=time_limit_s, seed=seed, should_stop=watch.is_over)
        bounds[board.part_of[runs[0]]] += answer.bound
        board.prove(np.arange(board.part_count), bounds)
        cost_left -= cost
