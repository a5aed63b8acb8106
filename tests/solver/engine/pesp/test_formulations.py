import pytest
from ortools.sat.python import cp_model

from solver.engine.pesp.formulations import formulate
from solver.engine.pesp.instance import Arc, Instance
from solver.model.result import Formulation
from tests.solver.engine.pesp.instances import cost, optimum, random_instance

both = pytest.mark.parametrize("formulation", Formulation)


def solved(model):
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    return solver, solver.solve(model)


@both
def test_formulation_agrees_with_brute_force(formulation):
    outcomes = set()
    for seed in range(40):
        instance, model = random_instance(seed), cp_model.CpModel()
        variables = formulate(model, instance, formulation)
        model.minimize(variables.weighted_slack())
        solver, status = solved(model)
        outcomes.add(status)
        if (least := optimum(instance)) is None:
            assert status == cp_model.INFEASIBLE
            continue
        times = variables.timetable(solver)
        assert round(solver.objective_value) == cost(instance, times) == instance.weighted_slack(times) == least
        assert times[0] == 0
        for arc, tension, modulo in zip(instance.arcs, variables.tensions, variables.modulos, strict=True):
            difference = variables.times[arc.head] - variables.times[arc.tail]
            assert solver.value(tension) == solver.value(difference + instance.period * modulo)
    assert outcomes == {cp_model.OPTIMAL, cp_model.INFEASIBLE}


@both
def test_side_constraints_may_move_an_unanchored_timetable(formulation):
    model = cp_model.CpModel()
    variables = formulate(
        model, Instance(period=3600, events=2, arcs=(Arc(0, 1, 4000, 4100),)), formulation, anchored=False
    )
    model.add(variables.times[0] == 3500)
    model.add(variables.tensions[0] == 4050)
    solver, _ = solved(model)
    assert variables.timetable(solver) == [3500, 350]


def test_sizes_count_the_cycles_of_each_connected_part():
    ends = [(0, 1), (1, 2), (2, 0), (3, 4), (3, 4), (4, 4)]
    instance = Instance(period=10, events=6, arcs=tuple(Arc(tail, head, 0, 5) for tail, head in ends))
    assert instance.sizes == (6, 6, 3)


def test_check_finds_the_violated_arc():
    instance = Instance(period=10, events=2, arcs=(Arc(0, 1, 12, 14), Arc(1, 0, -1, 2)))
    assert instance.violated([9, 2]) == [Arc(1, 0, -1, 2)]
