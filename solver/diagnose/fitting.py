"""The question that every diagnosis asks again and again: do these runs fit?"""

from contextlib import suppress

import numpy as np

from solver.diagnose.counting import find_overload
from solver.engine.bundles import Bundles
from solver.engine.columns import Ints
from solver.engine.cpsat.model import build_model
from solver.engine.cpsat.runner import QUICK, REFUTING, Parameters, run_cp_sat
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
_MOST_OPEN_CHOICES = 2_500
_SHARE_FOR_THE_WHOLE = 0.3


def try_fitting(scenario: Scenario, monitor: Monitor, start_from: Times | None = None, few: int = _FEW_RUNS) -> Outcome:
    """Any timetable, or a proof that there is none, or neither. Up to `few` runs go to CP-SAT, not to the search."""
    events = number_events(scenario)
    slots = propagate(events)
    if isinstance(slots, Contradiction):
        return Outcome(is_infeasible=True, suspects=runs_in(events, slots))
    try:
        monitor.leave_if_over()
        if overload := find_overload(events, slots):
            return Outcome(is_infeasible=True, suspects=overload.runs)
        problem = monitor.wait_for(lambda: project_exactly(events, slots))
        if problem.run_count > few:
            return solve_by_search(events, problem, Options(first=True, start_from=start_from), monitor.share(1))
        times, is_infeasible = try_exactly(problem, monitor)
    except (TimeIsUp, BadInputError):  # A run that is cut off from its links may have slots too wide to project.
        return Outcome()
    return Outcome(times=None if times is None else solution_of(events, problem, times), is_infeasible=is_infeasible)


def try_exactly(problem: Problem, monitor: Monitor, parameters: Parameters = QUICK) -> tuple[Ints | None, bool]:
    """Any state, and whether it is proven that there is none."""
    if any(table.is_impossible.any() for table in problem.either_ors):
        return None, True
    built = build_model(problem, monitor.leave_if_over, minimise=False)
    answer = run_cp_sat(built.model, parameters, time_limit_s=monitor.left_s, should_stop=monitor.is_over)
    return None if answer.solution is None else built.state_in(answer.solution), answer.is_infeasible


def try_whole(events: Events, problem: Problem, monitor: Monitor, start_from: Times) -> Outcome:
    """By one model in which each run is merely assumed to be there, so that a proof names the runs that it rests on."""
    if problem.open_choice_count > _MOST_OPEN_CHOICES:
        return Outcome()
    each_run = Bundles(np.arange(problem.run_count), np.zeros(problem.run_count))
    if (
        built := monitor.attempt(lambda: build_model(problem, monitor.leave_if_over, minimise=False, bundles=each_run))
    ) is None:
        return Outcome()
    built.model.add_assumptions(built.presence.literals)
    built.hint(state_of(events, problem, start_from))
    answer = run_cp_sat(built.model, REFUTING, time_limit_s=monitor.left_s, should_stop=monitor.is_over)
    if answer.solution is not None:
        return Outcome(times=solution_of(events, problem, built.state_in(answer.solution)))
    suspects = (
        run.id for run, one in zip(events.runs, built.presence.literals, strict=True) if one.index in answer.core
    )
    return Outcome(is_infeasible=answer.is_infeasible, suspects=tuple(suspects))


def clashing_neighbours(scenario: Scenario, monitor: Monitor, start_from: Times) -> tuple[str, ...]:
    """A group of neighbours that is proven not to fit, or none in the time.

    CP-SAT may refute a whole region and not say where. The search keeps failing at one place, and looks there.
    """
    events = number_events(scenario)
    if isinstance(slots := propagate(events), Contradiction):
        return runs_in(events, slots)
    problem = project_exactly(events, slots)
    named = try_whole(events, problem, monitor.share(_SHARE_FOR_THE_WHOLE), start_from).suspects
    if 0 < len(named) <= 2 * _FEW_RUNS:
        return named
    best = SharedBest(problem)
    work, times = monitor.branch(lambda: best.clash is not None), state_of(events, problem, start_from)
    with suppress(TimeIsUp):
        compile_apart(work)
        from solver.engine.search.local_search import LocalSearch

        local_search = LocalSearch(best, lay_out(problem), work, [0])
        local_search.adopt(times, np.flatnonzero(times[problem.first[:-1]] >= 0))
        local_search.complete()
    return named if best.clash is None else tuple(events.runs[run].id for run in best.clash)


def runs_in(events: Events, contradiction: Contradiction) -> tuple[str, ...]:
    return tuple(dict.fromkeys(events.locate(event)[0].id for event in contradiction.events))
