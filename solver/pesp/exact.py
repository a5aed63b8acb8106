"""CP-SAT's part in a solve: a first timetable where the search finds none, and proofs."""

import threading
from collections.abc import Callable
from dataclasses import replace

from ortools.sat.python import cp_model

from solver.errors import SolverError
from solver.pesp.formulations import Variables, formulate
from solver.pesp.instance import Instance
from solver.pesp.race import Race
from solver.pesp.reduction import reduce
from solver.result import Formulation


def find_timetable(instance: Instance, race: Race, seed: int) -> None:
    """Any timetable, or the proof that there is none. Gives up as soon as another thread has one."""
    hard = reduce(replace(instance, arcs=tuple(arc._replace(weight=0) for arc in instance.arcs)))
    model = cp_model.CpModel()
    variables = formulate(model, hard.core, Formulation.NODES)
    solver = _solver(seed, race.seconds_left)
    solver.parameters.linearization_level = 0
    status = _run(solver, model, lambda: race.best is not None or not race.seconds_left)
    if status == cp_model.OPTIMAL:
        times = hard.expand(variables.timetable(solver))
        race.offer(instance.weighted_slack(times), times)
    elif status == cp_model.INFEASIBLE:
        race.settle()


def prove(instance: Instance, race: Race, formulation: Formulation, seed: int, seconds: float) -> None:
    """Minimise, and hand each timetable and bound to the race."""
    model = cp_model.CpModel()
    variables = formulate(model, instance, formulation)
    model.minimize(variables.weighted_slack())
    solver = _solver(seed, seconds)
    solver.parameters.absolute_gap_limit = 0
    solver.best_bound_callback = race.raise_bound
    status = _run(solver, model, lambda: not race.seconds_left, _Offers(variables, race))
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


def _solver(seed: int, seconds: float) -> cp_model.CpSolver:
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.random_seed = seed % 2**31
    solver.parameters.max_time_in_seconds = seconds
    solver.parameters.catch_sigint_signal = False
    return solver


def _run(
    solver: cp_model.CpSolver, model: cp_model.CpModel, should_stop: Callable[[], bool], offers: _Offers | None = None
) -> cp_model.CpSolverStatus:
    finished = threading.Event()

    def watch() -> None:
        while not finished.wait(0.02):
            if should_stop():
                solver.stop_search()

    threading.Thread(target=watch, daemon=True).start()
    try:
        status = solver.solve(model, offers)
    finally:
        finished.set()
    if status == cp_model.MODEL_INVALID:
        raise SolverError(f"CP-SAT refuses the model: {model.validate()}")
    return status
