"""Puts variables, constraints and objective together."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from ortools.sat.python.cp_model import CpModel, IntVar

from solver.engine.columns import Ints, ints
from solver.engine.cpsat import constraints
from solver.engine.cpsat.constraints import Checkpoint
from solver.engine.cpsat.objective import excess
from solver.engine.cpsat.variables import new_times
from solver.engine.projection.problem import Problem


@dataclass(frozen=True)
class TimetableModel:
    model: CpModel
    times: Sequence[IntVar | int]

    def times_in(self, solution: Ints) -> Ints:
        """The events' times, from the values of all the model's variables."""
        return ints(solution[time.index] if isinstance(time, IntVar) else time for time in self.times)

    def hint(self, times: Ints) -> None:
        """Suggest times; −1 suggests none."""
        for event in np.flatnonzero(times >= 0).tolist():
            if isinstance(variable := self.times[event], IntVar):
                self.model.add_hint(variable, int(times[event]))


def build_model(problem: Problem, check: Checkpoint = lambda: None, *, minimise: bool = True) -> TimetableModel:
    model = CpModel()
    times = new_times(model, problem.earliest, problem.latest)
    constraints.add_trips_and_dwells(model, problem, times, check)
    for table in problem.tables:
        constraints.add_table(model, problem, table, times, check)
    if minimise:
        model.minimize(excess(model, problem, times))
    return TimetableModel(model, times)
