"""CP-SAT on small models: a few runs that bear on each other, alone or among the others standing still."""

import heapq
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from solver.engine.columns import Flags, Ints
from solver.engine.cpsat.model import build_model
from solver.engine.cpsat.runner import CORE_BASED, QUICK, run_cp_sat
from solver.engine.monitor import Monitor
from solver.engine.projection.problem import Problem


def around(problem: Problem, run: int, size: int, appeal: NDArray[np.float64]) -> Ints:
    """Grow a group from one run, by the neighbours that appeal most; each step away halves the appeal."""
    start, neighbours = problem.neighbours
    group: set[int] = set()
    candidates = [(0.0, 0, run)]
    while candidates and len(group) < size:
        _, steps, member = heapq.heappop(candidates)
        if member not in group:
            group.add(member)
            for other in neighbours[start[member] : start[member + 1]].tolist():
                heapq.heappush(candidates, (-appeal[other] / 2 ** min(steps, 64), steps + 1, other))
    return np.array(sorted(group))


def cannot_fit(problem: Problem, runs: Ints, monitor: Monitor, time_limit_s: float) -> bool:
    """Whether it is proven that these runs have no timetable, even with the network to themselves."""
    built = build_model(problem.only(runs), monitor.leave_if_over, minimise=False)
    return run_cp_sat(built.model, QUICK, time_limit_s=time_limit_s, should_stop=monitor.is_over).is_infeasible


def refit(
    problem: Problem, state: Ints, is_placed: Flags, free: Ints, monitor: Monitor, time_limit_s: float, seed: int
) -> Ints | None:
    """A new state in which only the free runs have moved: any, if one of them is not placed yet, else the best."""
    start, neighbours = problem.neighbours
    near = np.concatenate([neighbours[start[run] : start[run + 1]] for run in free])
    runs = np.union1d(free, near[is_placed[near]])
    entries, local = problem.entries_of(runs), problem.only(runs)
    times, platforms = np.split(np.where(np.isin(runs, free)[local.owner], -1, state[entries]), [len(local.earliest)])
    earliest, latest = (np.where(times < 0, slot, times) for slot in (local.earliest, local.latest))
    is_improving = bool(is_placed[free].all())
    local = replace(
        local, earliest=earliest, latest=latest, visits=local.visits.fixed_at(platforms)
    ).with_settled_choices()
    built = build_model(local, monitor.leave_if_over, minimise=is_improving)
    parameters = CORE_BASED if is_improving else QUICK
    answer = run_cp_sat(built.model, parameters, time_limit_s=time_limit_s, seed=seed, should_stop=monitor.is_over)
    if answer.solution is None:
        return None
    refitted = state.copy()
    refitted[entries] = built.state_in(answer.solution)
    return refitted
