"""Puts variables, constraints and objective together."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from ortools.sat.python.cp_model import CpModel, IntVar

from solver.engine.bundles import Bundles
from solver.engine.columns import Ints, ints
from solver.engine.cpsat import constraints
from solver.engine.cpsat.checkpoints import Checkpoint
from solver.engine.cpsat.objective import minimise_excess
from solver.engine.cpsat.platforms import PlatformChoices, add_platforms
from solver.engine.cpsat.presence import ALWAYS, Presence, new_presence
from solver.engine.cpsat.variables import new_times
from solver.engine.projection.problem import Problem


@dataclass(frozen=True)
class TimetableModel:
    model: CpModel
    times: Sequence[IntVar | int]
    platforms: PlatformChoices | None = None
    presence: Presence = ALWAYS
    cost_unit: float = 0
    """The minutes of excess in one unit of the objective."""

    def times_in(self, solution: Ints) -> Ints:
        """The events' times, from the values of all the model's variables."""
        return ints(solution[time.index] if isinstance(time, IntVar) else time for time in self.times)

    def state_in(self, solution: Ints) -> Ints:
        times = self.times_in(solution)
        return np.append(times, self.platforms.platforms_in(solution)) if self.platforms else times

    def hint(self, state: Ints) -> None:
        """Suggest times and platforms; −1 suggests none."""
        for event in np.flatnonzero(state[: len(self.times)] >= 0).tolist():
            if isinstance(variable := self.times[event], IntVar):
                self.model.add_hint(variable, int(state[event]))
        if self.platforms:
            self.platforms.hint(self.model, state[len(self.times) :])


def build_model(
    problem: Problem, check: Checkpoint = lambda: None, *, minimise: bool = True, bundles: Bundles | None = None
) -> TimetableModel:
    """Without `bundles`, every run is there."""
    model = CpModel()
    presence = new_presence(model, bundles.of_run[problem.run_of]) if bundles else ALWAYS
    times = new_times(model, problem.earliest, problem.latest)
    constraints.add_trips_and_dwells(model, problem, times, check)
    for table in problem.tables:
        constraints.add_table(model, problem, table, times, check, presence)
    platforms = add_platforms(model, problem, times, check, (), presence)
    cost_unit = minimise_excess(model, problem, times, platforms, presence, bundles) if minimise else 0
    return TimetableModel(model, times, platforms, presence, cost_unit)
