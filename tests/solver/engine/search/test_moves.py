"""The kernels that place and move runs, against trying every path."""

import random

import numpy as np
import pytest

from solver.engine.branching.search import BranchAndBound
from solver.engine.monitor import Monitor
from solver.engine.search import recreate
from solver.engine.search.fuse import fuse
from solver.engine.search.move import new_move
from solver.engine.search.order import fixed_order
from solver.engine.search.place import NO_PATH, find_path
from solver.engine.search.relaxations import without_choices
from solver.engine.search.retime import retime
from solver.engine.search.rules import cost_of
from solver.model.objective import floor
from solver.model.result import Options
from tests.solver.engine.search.tables import tiny_problems
from tests.solver.tiny import paths, timetables, verdict_on


@pytest.fixture(scope="module")
def solved():
    """Tiny problems with all their timetables and objectives."""
    found = [(tiny, timetables(tiny.scenario)) for tiny in tiny_problems(range(1000, 1070))]
    found = [(tiny, of_tiny) for tiny, of_tiny in found if of_tiny]
    assert len(found) > 25
    return found


def some(values, count):
    return random.Random(0).sample(values, min(count, len(values)))


def test_a_run_is_placed_on_its_cheapest_path(solved):
    for tiny, known in solved:
        for times, _ in some(known, 4):
            for run, run_id in enumerate(tiny.scenario.runs):
                if tiny.layout.needs_recheck[run] or len(tiny.problem.visits):
                    continue
                others = {other: path for other, path in times.items() if other != run_id}
                best = min(objective for candidate, objective in known if others.items() <= candidate.items())
                placement = tiny.placement(others)
                assert find_path(tiny.layout, placement, tiny.scratch, run, NO_PATH, 1)
                verdict = verdict_on(tiny.scenario, tiny.times_in(placement))
                assert (verdict.violations, verdict.objective) == ((), pytest.approx(best))
                cost = cost_of(tiny.layout, placement, run)
                assert find_path(tiny.layout, placement, tiny.scratch, run, cost, 0)
                assert not find_path(tiny.layout, placement, tiny.scratch, run, cost - 1, 0)


def test_just_the_paths_that_keep_every_rule_are_kept():
    rng, outcomes = random.Random(0), set()
    for tiny in tiny_problems(range(1100, 1200)):
        for _ in range(15):
            times = {run.id: rng.choice(paths(run)) for run in tiny.events.runs}
            placement = tiny.placement(times)
            placement.is_placed[:-1] = False
            recreate.keep_what_fits(tiny.layout, placement, tiny.scratch, np.arange(len(times)))
            is_sound = not verdict_on(tiny.scenario, tiny.times_in(placement)).violations
            assert placement.is_placed.all() == is_sound
            outcomes.add(is_sound)
    assert outcomes == {True, False}


def test_annealing_keeps_every_rule_and_counts_its_costs(solved):
    for tiny, known in solved:
        times, objective = max(known, key=lambda pair: pair[1])
        placement, move, runs = tiny.placement(times), new_move(tiny.layout), np.arange(len(times))
        for seed in range(8):
            objective += tiny.excess(recreate.anneal(tiny.layout, placement, tiny.scratch, move, runs, 10, 2.0, seed))
            verdict = verdict_on(tiny.scenario, tiny.times_in(placement))
            assert (verdict.violations, verdict.objective) == ((), pytest.approx(objective))


def test_fitting_in_finds_a_timetable_and_never_breaks_a_rule(solved):
    for tiny, _ in solved:
        placement, move = tiny.placement({}), new_move(tiny.layout)
        move.price[:] = 1000
        recreate.fit_in(tiny.layout, placement, tiny.scratch, move, 3000, 20, 0)
        times = tiny.times_in(placement)
        placed = times.only([run_id for run_id, has in zip(times, placement.is_placed, strict=False) if has])
        assert not verdict_on(tiny.scenario, placed).violations
        assert len(placed) == len(times) or tiny.layout.needs_recheck.any()


def test_retiming_finds_the_best_times_for_the_same_orders(solved):
    for tiny, known in solved:
        problem, every = tiny.problem, np.array([tiny.ticks(times) for times, _ in known])
        objectives = np.array([objective for _, objective in known])
        for ticks in some(list(every), 5):
            order = fixed_order(problem, ticks)
            has_its_platforms = (every == ticks)[:, len(tiny.base) :].all(axis=1)
            is_alike = has_its_platforms & [(order.slack(other) >= 0).all() for other in every]
            verdict = verdict_on(tiny.scenario, tiny.times(retime(problem, ticks)))
            assert (verdict.violations, verdict.objective) == ((), pytest.approx(objectives[is_alike].min()))


def test_the_linear_bound_is_never_above_the_optimum(solved):
    for tiny, known in solved:
        relaxed = without_choices(tiny.problem)
        bound = floor(tiny.scenario) + tiny.excess(relaxed.cost(retime(relaxed, tiny.ticks(known[-1][0]))))
        assert bound <= min(objective for _, objective in known) + 1e-9


def test_fusing_takes_the_best_mix_of_two_timetables(solved):
    rng = random.Random(0)
    for tiny, known in solved:
        for _ in range(5):
            (one, of_one), (other, of_other) = rng.choices(known, k=2)
            mixes = [cost for times, cost in known if all(path in (one[r], other[r]) for r, path in times.items())]
            fused = fuse(tiny.problem, tiny.ticks(one), tiny.ticks(other), np.ones(len(one), bool))
            verdict = verdict_on(tiny.scenario, tiny.times(fused))
            # Runs that crowd a station together may have to be taken from one timetable.
            worst = min(of_one, of_other) if len(tiny.problem.stays) or len(tiny.problem.visits) else min(mixes)
            assert not verdict.violations
            assert verdict.objective <= worst + 1e-9


def test_from_the_worst_timetable_the_branch_and_bound_finds_the_best(solved):
    improved = 0
    for tiny, known in solved:
        worst, most = max(known, key=lambda one: one[1])
        least = min(objective for _, objective in known)
        tree = BranchAndBound(tiny.problem, tiny.ticks(worst))
        tree.run(Monitor(Options(time_limit_s=600)))
        verdict = verdict_on(tiny.scenario, tiny.times(tree.state))
        bound = floor(tiny.scenario) + tiny.excess(tree.bound)
        assert tree.is_exhausted
        assert not verdict.violations
        if tiny.problem.visits.is_wish_open.any():
            assert bound <= least + 1e-6
        else:
            assert (verdict.objective, bound) == pytest.approx((least, least))
            improved += least < most
    assert improved > 10
