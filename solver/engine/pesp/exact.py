"""CP-SAT's part in a solve: a first timetable where the search finds none, and proofs."""

from collections.abc import Callable
from dataclasses import replace

from ortools.sat.python import cp_model

from solver.engine.cpsat.runner import QUICK, new_solver, run_until
from solver.engine.pesp.formulations import Variables, formulate
from solver.engine.pesp.instance import Instance
from solver.engine.pesp.race import Race
from solver.engine.pesp.reduction import reduce
from solver.model.result import Formulation


def find_timetable(instance: Instance, race: Race, seed: int, cost: Callable[[list[int]], float]) -> None:
    """Any timetable, or the proof that there is none. Gives up as soon as another thread has one."""
    hard = reduce(replace(instance, arcs=tuple(arc._replace(weight=0) for arc in instance.arcs)))
    model = cp_model.CpModel()
    variables = formulate(model, hard.core, Formulation.NODES)
    solver = new_solver(QUICK, race.seconds_left, seed)
    status = run_until(lambda: race.best is not None or not race.seconds_left, solver, model)
    if status == cp_model.OPTIMAL:
        times = hard.expand(variables.timetable(solver))
        race.offer(cost(times), times)
    elif status == cp_model.INFEASIBLE:
        race.settle()


def prove(instance: Instance, race: Race, formulation: Formulation, seed: int, seconds: float) -> None:
    """Minimise, and hand each timetable and bound to the race."""
    model = cp_model.CpModel()
    variables = formulate(model, instance, formulation)
    model.minimize(variables.weighted_slack())
    solver = new_solver({"num_workers": 1, "absolute_gap_limit": 0}, seconds, seed)
    solver.best_bound_callback = race.raise_bound
    status = run_until(lambda: not race.seconds_left, solver, model, _Offers(variables, race))
    if status in (cp_model.OPTIMAL, cp_model.INFEASIBLE):
        race.settle()


class _Offers(cp_model.CpSolverSolutionCallback):
    def __init__(self, variables: Variables, race: Race) -> None:
        super().__init__()
        self._variables, self._race = variables, race

    def on_solution_callback(self) -> None:
        instance = self._variables.instance
        times = [self.value(time) % instance.period for time in self._variables.times]
        self._race.offer(instance.weighted_slack(times), times)
