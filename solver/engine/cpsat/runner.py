"""Runs CP-SAT so that it can be watched and stopped."""

import math
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass
from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from solver.engine.columns import Ints
from solver.model.errors import SolverError
from solver.model.result import ShouldStop

Parameters = Mapping[str, Any]

PORTFOLIO: Parameters = {"num_workers": 8}
"""The fewest workers that bring every kind of CP-SAT's searches, whatever the cores."""
QUICK: Parameters = {"num_workers": 1, "linearization_level": 0}
"""Finds some timetable of a small model, or proves that there is none."""
CORE_BASED: Parameters = {
    **QUICK,
    "optimize_with_core": True,
    # The exact model is tight as built. Each of these cuts the time of a proof by a third or more.
    "cp_model_presolve": False,
    "use_sat_inprocessing": False,
    "new_linear_propagation": False,
    "core_minimization_level": 1,
}
"""Raises the bound from below, and proves timetables optimal several times as fast as the portfolio."""
REFUTING: Parameters = {**CORE_BASED, "optimize_with_core": False}
"""Proves that a whole network has no timetable, or finds one, where its slots are narrow."""
LINEAR: Parameters = {"num_workers": 1, "linearization_level": 2}
"""Branch and bound. Its bound is the better one where tight links, not crossings, make the excess."""

_POLL_S = 0.02


@dataclass(frozen=True, kw_only=True)
class CpSatResult:
    solution: Ints | None
    """The value of every variable, by its index."""
    bound: int
    is_proven: bool
    """With a solution, that it is optimal; without, that there is none."""
    core: Sequence[int] = ()
    """Where there is none: the indexes of some of the model's assumptions, which cannot all hold."""

    @property
    def is_infeasible(self) -> bool:
        return self.is_proven and self.solution is None


def run_cp_sat(
    model: cp_model.CpModel,
    parameters: Parameters,
    *,
    time_limit_s: float,
    seed: int = 0,
    should_stop: ShouldStop = lambda: False,
    on_solution: Callable[[Ints], object] | None = None,
    on_bound: Callable[[int], None] | None = None,
) -> CpSatResult:
    """Minimise a whole-numbered objective that is never negative, if the model has one."""
    solver = new_solver(parameters, time_limit_s, seed)
    if on_bound is not None:
        solver.best_bound_callback = lambda bound: on_bound(_whole(bound))
    callback = None if on_solution is None else _Solutions(on_solution)
    status = run_until(should_stop, solver, model, callback)
    has_solution = status in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    return CpSatResult(
        solution=np.array(solver.response_proto.solution, np.int64) if has_solution else None,
        bound=_whole(solver.best_objective_bound),
        is_proven=status in (cp_model.OPTIMAL, cp_model.INFEASIBLE),
        core=list(solver.response_proto.sufficient_assumptions_for_infeasibility),
    )


def new_solver(parameters: Parameters, time_limit_s: float, seed: int) -> cp_model.CpSolver:
    solver = cp_model.CpSolver()
    ours = {"max_time_in_seconds": time_limit_s, "random_seed": seed % 2**31, "catch_sigint_signal": False}
    for name, value in {**parameters, **ours}.items():
        if isinstance(value, list):
            getattr(solver.parameters, name).extend(value)
        else:
            setattr(solver.parameters, name, value)
    return solver


def run_until(
    should_stop: ShouldStop,
    solver: cp_model.CpSolver,
    model: cp_model.CpModel,
    callback: cp_model.CpSolverSolutionCallback | None = None,
) -> cp_model.CpSolverStatus:
    # This thread stays in Python, where signals are handled.
    with ThreadPoolExecutor(1, "cp-sat") as pool:
        running = pool.submit(solver.solve, model, callback)
        try:
            while wait([running], _POLL_S).not_done and not should_stop():
                pass
        finally:
            while not running.done():  # A stop that comes before the search has begun is not heard.
                solver.stop_search()
                wait([running], _POLL_S)
    status = running.result()
    if status == cp_model.MODEL_INVALID:
        raise SolverError(f"CP-SAT refuses the model: {model.validate()}")
    return status


class _Solutions(cp_model.CpSolverSolutionCallback):
    def __init__(self, on_solution: Callable[[Ints], object]) -> None:
        super().__init__()
        self._on_solution = on_solution

    def on_solution_callback(self) -> None:
        self._on_solution(np.array(self.response_proto.solution, np.int64))


def _whole(bound: float) -> int:
    return max(math.ceil(bound - 1e-6), 0) if math.isfinite(bound) else 0
