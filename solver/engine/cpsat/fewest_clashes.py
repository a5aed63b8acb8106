"""Times that break the fewest rules between trains, and otherwise keep the trips and dwells of given times."""

from collections.abc import Sequence

import numpy as np
from ortools.sat.python.cp_model import CpModel, IntVar, LinearExpr

from solver.engine.columns import Ints, each_row
from solver.engine.cpsat.capacities import groups_of_intervals
from solver.engine.cpsat.constraints import add_trips_and_dwells
from solver.engine.cpsat.model import TimetableModel
from solver.engine.cpsat.runner import CORE_BASED, LINEAR, Parameters, run_cp_sat
from solver.engine.cpsat.variables import Time, new_choices, new_times
from solver.engine.events import Events
from solver.engine.projection.encounters import without_loop
from solver.engine.projection.exact import in_seconds
from solver.engine.projection.problem import Problem
from solver.engine.projection.resources import Stays
from solver.engine.projection.tables import EitherOr
from solver.engine.propagate import Contradiction, propagate

_EFFORT: Parameters = {"max_deterministic_time": 0.5}
"""A limit on work rather than on seconds, so that a preview shows what the edit will do."""
_LONGEST_S = 20
_WAIT_COST = 4
_UNEVEN_COST = 2
"""On top, for a change of more than a fifth of a trip. It spreads a delay over several sections."""


def with_fewest_clashes(events: Events, given: Ints) -> Ints:
    """Slots, trips and dwells are kept, as `given` must keep them. Links are not looked at.

    Platforms are counted, but not chosen.
    """
    slots = propagate(events)
    if isinstance(slots, Contradiction):
        return given
    problem = in_seconds(events, slots, without_loop, with_implied=True).with_settled_choices().on_coarsest_grid(given)
    model = CpModel()
    built = TimetableModel(model, new_times(model, problem.earliest, problem.latest))
    add_trips_and_dwells(model, problem, built.times, lambda: None)
    broken = [flag for table in problem.either_ors for flag in _add_choices(model, problem, table, built.times)]
    clashes = LinearExpr.sum([*broken, *_add_stays(model, problem.stays, built.times)])
    change = _change(model, problem, built.times, given // problem.tick_s)
    built.hint(given // problem.tick_s)

    best = given
    for objective, parameters in ((clashes, CORE_BASED), (change, LINEAR)):
        model.minimize(objective)
        solution = run_cp_sat(model, {**parameters, **_EFFORT}, time_limit_s=_LONGEST_S).solution
        if solution is None:
            break
        best = built.times_in(solution) * problem.tick_s
        _go_on_from(model, solution)
    return best


def _go_on_from(model: CpModel, solution: Ints) -> None:
    """The next objective is minimised without making the present one worse."""
    terms, weights = list(model.proto.objective.vars), list(model.proto.objective.coeffs)
    variables = [model.get_int_var_from_proto_index(index) for index in range(len(solution))]
    model.add(LinearExpr.weighted_sum([variables[i] for i in terms], weights) <= int(solution[terms] @ weights))
    model.proto.clear_solution_hint()
    for variable, value in zip(variables, solution.tolist(), strict=True):
        model.add_hint(variable, value)


def _add_choices(model: CpModel, problem: Problem, table: EitherOr, times: Sequence[Time]) -> list[IntVar]:
    """Returns, for each choice that can be kept at all, whether it is broken."""
    table = table.keep(~table.is_impossible)
    takes_first, times = new_choices(model, table), [*times, 0]  # The last is the time of `MIDNIGHT`.
    broken = [model.new_bool_var("") for _ in takes_first]
    for first in (True, False):
        tail, head, gap, row = problem.open_precedences(table, first=first)
        for earlier, later, least, choice in each_row((tail, head, gap, table.group_of[row])):
            conditions = [~broken[choice]]
            if isinstance(literal := takes_first[choice], IntVar):
                conditions.append(literal if first else ~literal)
            model.add(times[later] - times[earlier] >= least).only_enforce_if(conditions)
    return broken


def _add_stays(model: CpModel, stays: Stays, times: Sequence[Time]) -> list[IntVar]:
    """Returns, for each group of stays, the number of tracks that it lacks."""
    lacking = []
    for capacity, intervals in groups_of_intervals(model, stays, times, lambda: None):
        lacking.append(model.new_int_var(0, len(intervals), ""))
        model.add_cumulative(intervals, [1] * len(intervals), capacity + lacking[-1])
    return lacking


def _change(model: CpModel, problem: Problem, times: Sequence[Time], given: Ints) -> LinearExpr:
    costs = []
    for event in np.flatnonzero(problem.step_low < problem.step_high).tolist():
        before, most = int(given[event] - given[event - 1]), int(problem.step_high[event])
        is_dwell = event % 2 == 0
        for tolerated, cost in ((0, _WAIT_COST),) if is_dwell else ((0, 1), (before // 5, _UNEVEN_COST)):
            beyond = model.new_int_var(0, most, "")
            model.add(times[event] - times[event - 1] <= before + tolerated + beyond)
            model.add(times[event] - times[event - 1] >= before - tolerated - beyond)
            costs.append(cost * beyond)
    return LinearExpr.sum(costs)
