"""CP-SAT on small models: a few runs that bear on each other, alone or among the others standing still."""

import heapq
from collections.abc import Callable
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from solver.engine.columns import Flags, Ints
from solver.engine.cpsat.model import build_model
from solver.engine.cpsat.runner import CORE_BASED, QUICK, run_cp_sat
from solver.engine.monitor import Monitor
from solver.engine.platforms.choosing import stations_that_matter, without_platform_clashes
from solver.engine.projection.platforms import Visits
from solver.engine.projection.problem import Problem

MOST_CHOICES = 50_000
"""Of an exact model. Beyond this it finds nothing, takes gigabytes, and does not stop when it is told to."""
_MOST_MODELS = 3


def around(problem: Problem, run: int, size: int, appeal: NDArray[np.float64]) -> Ints:
    """Grow a group from one run, by the neighbours that appeal most; each step away halves the appeal.

    The runs that mirror its members come on top, since neither could move alone.
    """
    start, neighbours = problem.neighbours
    group: set[int] = set()
    candidates = [(0.0, 0, run)]
    while candidates and len(group) < size:
        _, steps, member = heapq.heappop(candidates)
        if member not in group:
            group.add(member)
            for other in neighbours[start[member] : start[member + 1]].tolist():
                heapq.heappush(candidates, (-appeal[other] / 2 ** min(steps, 64), steps + 1, other))
    pairs = problem.run_of[np.stack((problem.mirrors.one, problem.mirrors.other))]
    return np.union1d(list(group), pairs[:, np.isin(pairs, list(group)).any(axis=0)])


def cannot_fit(problem: Problem, runs: Ints, monitor: Monitor, time_limit_s: float) -> bool:
    """Whether it is proven that these runs have no timetable, even with the network to themselves."""
    if (alone := monitor.wait_for(lambda: problem.only(runs))).open_choice_count > MOST_CHOICES:
        return False
    built = build_model(alone, monitor.leave_if_over, minimise=False)
    return run_cp_sat(built.model, QUICK, time_limit_s=time_limit_s, should_stop=monitor.is_over).is_infeasible


def refit(
    problem: Problem, state: Ints, is_placed: Flags, free: Ints, monitor: Monitor, time_limit_s: float, seed: int
) -> Ints | None:
    """A new state in which only the free runs have moved: any, if one of them is not placed yet, else the best."""
    start, neighbours = problem.neighbours
    near = np.concatenate([neighbours[start[run] : start[run + 1]] for run in free])
    runs = np.union1d(free, near[is_placed[near]])
    entries, local = problem.entries_of(runs), monitor.wait_for(lambda: problem.only(runs))
    times, platforms = np.split(np.where(np.isin(runs, free)[local.owner], -1, state[entries]), [len(local.earliest)])
    earliest, latest = (np.where(times < 0, slot, times) for slot in (local.earliest, local.latest))
    local = replace(local, earliest=earliest, latest=latest, visits=local.visits.fixed_at(platforms))
    is_improving = bool(is_placed[free].all())
    if is_improving:
        local = replace(local, stays=local.stays.binding)
    local = monitor.wait_for(local.with_settled_choices)
    if local.open_choice_count > MOST_CHOICES:
        return None

    def solved(part: Problem) -> Ints | None:
        built = build_model(part, monitor.leave_if_over, minimise=is_improving)
        parameters = CORE_BASED if is_improving else QUICK
        answer = run_cp_sat(built.model, parameters, time_limit_s=time_limit_s, seed=seed, should_stop=monitor.is_over)
        if answer.solution is None:
            return None
        refitted = state.copy()
        refitted[entries] = built.state_in(answer.solution)
        return refitted

    if is_improving and len(local.platform_pairs):
        return _times_first(problem, state, local, solved, monitor)
    return solved(local)


def _times_first(
    problem: Problem, state: Ints, local: Problem, solved: Callable[[Problem], Ints | None], monitor: Monitor
) -> Ints | None:
    """Platforms slow a model down, and most groups have nothing to gain. So they join it only where they must."""
    pairs, is_modelled, best = local.platform_pairs, np.zeros(len(local.platform_pairs), bool), state
    for _ in range(_MOST_MODELS):
        relaxed = solved(replace(local, platform_pairs=pairs.keep(is_modelled)))
        if relaxed is None or problem.cost(relaxed) >= problem.cost(best):
            break
        # The model has put each train whose platform it does not know on its first. The former ones clash less.
        is_known = np.isin(problem.visits.origin, local.visits.origin[pairs.a[is_modelled]]) | _has_wish(problem.visits)
        former = problem.visits.platforms_in(state)
        problem.visits.platforms_in(relaxed)[~is_known] = former[~is_known]
        seated = without_platform_clashes(problem, relaxed, monitor)
        if not problem.platform_clashes(seated).any() and problem.cost(seated) < problem.cost(best):
            best = seated
        is_needed = np.isin(local.visits.origin[pairs.a], stations_that_matter(problem, relaxed, seated))
        if not (is_needed & ~is_modelled).any():
            break
        is_modelled |= is_needed
    return None if best is state else best


def _has_wish(visits: Visits) -> Flags:
    """For each visit, whether any of its berth has."""
    return np.isin(visits.berth, visits.berth[visits.is_wish_open])
