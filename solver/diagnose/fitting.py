"""The question that every diagnosis asks again and again: do these runs fit?"""

from contextlib import suppress

import numpy as np

from solver.engine.columns import Ints
from solver.engine.cpsat.model import build_model
from solver.engine.cpsat.runner import QUICK, run_cp_sat
from solver.engine.events import Events, number_events
from solver.engine.monitor import Monitor, Outcome, TimeIsUp
from solver.engine.projection.exact import project_exactly
from solver.engine.projection.problem import Problem
from solver.engine.propagate import Contradiction, propagate
from solver.engine.search.best import SharedBest
from solver.engine.search.engine import solve_by_search
from solver.engine.search.kernels import compile_apart
from solver.engine.search.layout import lay_out
from solver.engine.states import solution_of, state_of
from solver.model.errors import BadInputError
from solver.model.result import Options
from solver.model.scenario import Scenario
from solver.model.timetable import Times

_FEW_RUNS = 12


def try_fitting(scenario: Scenario, monitor: Monitor, start_from: Times | None = None) -> Outcome:
    """Any timetable, or a proof that there is none, or neither."""
    events = number_events(scenario)
    slots = propagate(events)
    if isinstance(slots, Contradiction):
        return Outcome(is_infeasible=True, suspects=runs_in(events, slots))
    try:
        monitor.leave_if_over()
        problem = project_exactly(events, slots)
        if problem.run_count > _FEW_RUNS:
            return solve_by_search(events, problem, Options(first=True, start_from=start_from), monitor.share(1))
        times, is_infeasible = try_exactly(problem, monitor)
    except (TimeIsUp, BadInputError):  # A run that is cut off from its links may have slots too wide to project.
        return Outcome()
    return Outcome(times=None if times is None else solution_of(events, problem, times), is_infeasible=is_infeasible)


def try_exactly(problem: Problem, monitor: Monitor) -> tuple[Ints | None, bool]:
    """Any state, and whether it is proven that there is none."""
    if any(table.is_impossible.any() for table in problem.either_ors):
        return None, True
    built = build_model(problem, monitor.leave_if_over, minimise=False)
    answer = run_cp_sat(built.model, QUICK, time_limit_s=monitor.left_s, should_stop=monitor.is_over)
    return None if answer.solution is None else built.state_in(answer.solution), answer.is_infeasible


def clashing_neighbours(scenario: Scenario, monitor: Monitor, start_from: Times) -> tuple[str, ...]:
    """A group of neighbours that is proven not to fit, or none in the time.

    CP-SAT may refute a whole region and not say where. The search keeps failing at one place, and looks there.
    """
    events = number_events(scenario)
    if isinstance(slots := propagate(events), Contradiction):
        return runs_in(events, slots)
    best = SharedBest(problem := project_exactly(events, slots))
    work, times = monitor.branch(lambda: best.clash is not None), state_of(events, problem, start_from)
    with suppress(TimeIsUp):
        compile_apart(work)
        from solver.engine.search.local_search import LocalSearch

        local_search = LocalSearch(best, lay_out(problem), work, [0])
        local_search.adopt(times, np.flatnonzero(times[problem.first[:-1]] >= 0))
        local_search.complete()
    return () if best.clash is None else tuple(events.runs[run].id for run in best.clash)


def runs_in(events: Events, contradiction: Contradiction) -> tuple[str, ...]:
    return tuple(dict.fromkeys(events.locate(event)[0].id for event in contradiction.events))
