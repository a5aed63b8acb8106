"""Proofs, by CP-SAT's core-based search on each independent part as a whole.

It knows every rule, and needs neither compiled kernels nor a timetable. `key_runs` is quicker where those are at hand.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from solver.engine.columns import Flags, Ints
from solver.engine.cpsat.model import TimetableModel, build_model
from solver.engine.cpsat.runner import CORE_BASED, run_cp_sat
from solver.engine.monitor import Monitor
from solver.engine.platforms.choosing import stations_that_matter, without_platform_clashes
from solver.engine.projection.resources import Stays
from solver.engine.search.best import SharedBest
from solver.engine.search.neighbourhood import MOST_CHOICES
from solver.engine.search.parts import members

_MOST_EVENTS = 40_000
"""Beyond this CP-SAT finds nothing, and takes gigabytes."""
_MOST_OPEN_CHOICES = 4_000
"""Beyond this a proof is out of reach."""
_RUNS_IN_A_BUNDLE = 24
_SHARE_ON_TRUST, _SECONDS_ON_TRUST = 0.2, 10
"""A proof may run for this share of the time left or these seconds, whichever is longer, without showing progress."""
_PROMISING = 0.7
"""After that it goes on only if its own bound has reached this share of the cost."""


def prove(best: SharedBest, monitor: Monitor, seed: int) -> None:
    """Try to prove each part optimal or infeasible. Returns early where a proof is out of reach."""
    for runs in _bundles(best):
        monitor.leave_if_over()
        _solve_whole(best, runs, monitor, seed)


def _bundles(best: SharedBest) -> Iterator[Ints]:
    """The parts, smallest first. Tiny ones go together, since each model takes some time to set up."""
    bundle: list[int] = []
    for runs in sorted(members(best.part_of), key=len):
        if bundle and len(bundle) + len(runs) > _RUNS_IN_A_BUNDLE:
            yield np.sort(bundle)
            bundle = []
        bundle += runs.tolist()
    yield np.sort(bundle)


def _solve_whole(best: SharedBest, runs: Ints, monitor: Monitor, seed: int) -> None:
    problem, parts = best.problem, np.unique(best.part_of[runs])
    events = problem.events_of(runs)
    if len(events) > _MOST_EVENTS or best.is_settled()[parts].all():
        return
    if (local := monitor.wait_for(lambda: problem.only(runs))).open_choice_count > MOST_CHOICES:
        return
    is_large = local.open_choice_count > _MOST_OPEN_CHOICES
    trusted_until_s, own_bound = monitor.elapsed_s + max(_SHARE_ON_TRUST * monitor.left_s, _SECONDS_ON_TRUST), 0

    def is_pointless() -> bool:
        if not best.timetable[1][runs].all():
            return False
        bound, cost = best.bounds[parts].sum(), best.costs[parts].sum()
        is_trusted = monitor.elapsed_s < trusted_until_s or len(runs) <= _RUNS_IN_A_BUNDLE
        return bool(is_large or bound >= cost or not (is_trusted or own_bound >= _PROMISING * cost))

    def offer(built: TimetableModel, solution: Ints) -> tuple[Flags, Flags]:
        """Offer the solution if it keeps the rules left out. Returns the stays and the platform pairs that it needs."""
        found, pairs = built.state_in(solution), local.platform_pairs
        if (overfull := local.stays.over_capacity(found)).any():
            return overfull, np.zeros(len(pairs), bool)
        seated = without_platform_clashes(local, found, work)
        if not local.platform_clashes(seated).any():
            state = problem.any_state.copy()
            state[problem.entries_of(runs)] = seated
            best.offer(state, np.isin(best.part_of, parts))
        return overfull, np.isin(local.visits.origin[pairs.a], stations_that_matter(local, found, seated))

    def raise_bound(bound: int) -> None:
        nonlocal own_bound
        own_bound = max(own_bound, bound)
        if len(parts) == 1:
            best.prove(parts, bound)

    # Few resources ever fill up, and each group of stays slows CP-SAT. So a group is added once it has been overfull.
    # Likewise a station's platforms are chosen afterwards, until that has once failed or cost more.
    work = monitor.branch(is_pointless)
    is_modelled, has_pair = np.zeros(len(local.stays), bool), np.zeros(len(local.platform_pairs), bool)
    while not work.is_over():
        relaxed = replace(
            local, stays=local.stays.keep(is_modelled), platform_pairs=local.platform_pairs.keep(has_pair)
        )
        if (built := work.attempt(partial(build_model, relaxed, work.leave_if_over))) is None:
            return
        answer = run_cp_sat(
            built.model,
            CORE_BASED,
            time_limit_s=monitor.left_s,
            seed=seed,
            should_stop=work.is_over,
            on_solution=partial(offer, built),
            on_bound=raise_bound,
        )
        raise_bound(answer.bound)
        if answer.is_infeasible:
            best.clash = runs
        if answer.solution is None or not answer.is_proven:
            return
        overfull, needs_pair = offer(built, answer.solution)
        if not (overfull.any() or (needs_pair & ~has_pair).any()):
            best.prove(parts, best.costs[parts])
        is_modelled |= _in_groups_like(local.stays, overfull)
        has_pair |= needs_pair


def _in_groups_like(stays: Stays, overfull: Flags) -> Flags:
    """The rows of the groups that hold an overfull stay, or two stays that begin with the same events as such stays."""
    is_involved = np.isin(stays.begin, stays.begin[overfull])
    return np.asarray(np.bincount(stays.group, np.add(is_involved, overfull, dtype=int))[stays.group] >= 2)
