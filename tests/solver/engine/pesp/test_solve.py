import threading
from dataclasses import replace

import numpy as np
import pytest

from solver.engine.pesp.instance import Arc, Instance
from solver.engine.pesp.network import lay_out
from solver.engine.pesp.race import Race
from solver.engine.pesp.reduction import reduce
from solver.engine.pesp.search import Search
from solver.engine.pesp.solve import solve
from solver.model.result import Formulation
from solver.model.timetable import Status
from tests.solver.engine.pesp.instances import cost, optimum, planted_instance, random_instance


@pytest.mark.parametrize("formulation", Formulation)
def test_solve_agrees_with_brute_force(formulation):
    statuses = set()
    for seed in range(30):
        instance = random_instance(seed, arcs=4 + seed % 5)
        answer = solve(instance, formulation=formulation, workers=1 + seed % 2)
        statuses.add(answer.status)
        assert answer.weighted_slack == answer.bound == optimum(instance)
        assert answer.times is None or cost(instance, answer.times) == answer.weighted_slack
    assert statuses == {Status.OPTIMAL, Status.INFEASIBLE}


def test_a_finer_unit_scales_the_optimum_and_leaves_the_same_core():
    instance, _ = planted_instance(3, events=5, arcs=9, period=6)
    arcs = tuple(arc._replace(low=600 * arc.low, high=600 * arc.high) for arc in instance.arcs if arc.span < 5)
    free = tuple(arc._replace(low=600 * arc.low, high=600 * arc.low + 3599) for arc in instance.arcs if arc.span == 5)
    fine = replace(instance, period=3600, arcs=arcs + free)
    assert reduce(fine).core.period == 6
    assert solve(fine).weighted_slack == 600 * optimum(instance)


def test_fractional_weights():
    # The two tensions add up to 10, so the 4 units of slack go to the lighter arc.
    answer = solve(Instance(period=10, events=2, arcs=(Arc(0, 1, 3, 8, 0.5), Arc(1, 0, 3, 8, 0.25))))
    assert (answer.status, answer.weighted_slack) == (Status.OPTIMAL, 1.0)


def test_reduction_leaves_only_the_cycle():
    cycle = (Arc(0, 1, 1, 3, 1), Arc(1, 2, 4, 4, 1), Arc(2, 0, 1, 3, 1))
    bridge, idle = Arc(2, 3, 1, 5, 9), Arc(3, 0, 0, 9, 0)
    assert reduce(Instance(period=10, events=5, arcs=(*cycle, bridge, idle))).core.sizes == (2, 2, 1)


def test_search_alone_finds_a_timetable_without_slack():
    planted, times = planted_instance(5, events=80, arcs=200, period=30)
    lows = (times[arc.head] - times[arc.tail] for arc in planted.arcs)
    arcs = (arc._replace(low=low, high=low + arc.span) for arc, low in zip(planted.arcs, lows, strict=True))
    instance, race = replace(planted, arcs=tuple(arcs)), Race(120)
    Search(instance, lay_out(instance), [0] * 80, race).run(np.random.SeedSequence(0))
    assert cost(instance, race.best[1]) == 0


def test_stopping_keeps_the_best_timetable_so_far():
    instance, _ = planted_instance(2, events=800, arcs=2000, period=60)
    instance = replace(instance, arcs=tuple(arc._replace(high=arc.high + 30) for arc in instance.arcs))
    seen, enough = [], threading.Event()

    def note(slack):
        seen.append(slack)
        if len(seen) == 2:
            enough.set()

    answer = solve(instance, time_limit_s=120, on_improvement=note, should_stop=enough.is_set)
    assert answer.status is Status.FEASIBLE
    assert answer.bound <= cost(instance, answer.times) == answer.weighted_slack <= seen[1] < seen[0]
