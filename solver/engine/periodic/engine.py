"""Steps 2 and 3 by the paper: choose T, check the assumptions, project, and solve the PESP with CP-SAT."""

from dataclasses import replace

from solver.engine.columns import Ints
from solver.engine.cpsat.runner import QUICK, Parameters, run_cp_sat
from solver.engine.events import Events
from solver.engine.monitor import Monitor, Outcome, TimeIsUp, thread_count
from solver.engine.periodic.assumptions import Assumptions
from solver.engine.periodic.day import survey_day
from solver.engine.periodic.model import build_periodic_model
from solver.engine.periodic.period import (
    choose_period,
    longest_period,
    note_on_second_assumption,
    require_first_assumption,
)
from solver.engine.periodic.projection import Projection
from solver.engine.propagate import Slots
from solver.engine.states import selected, state_of
from solver.model.result import Options, SolveStep
from solver.model.solution import Solution
from solver.text import periodic as words


def solve_periodically(events: Events, slots: Slots, options: Options, monitor: Monitor) -> Outcome:
    """Raises `BadInputError` where Assumption 1 fails. Where Assumption 2 does, it claims no proof of any kind."""
    monitor.begin(SolveStep.PROJECT)
    day = monitor.wait_for(lambda: survey_day(events, slots))
    assumptions = Assumptions(day, monitor.wait_for(lambda: choose_period(day, options.period, monitor.leave_if_over)))
    monitor.wait_for(lambda: require_first_assumption(assumptions))
    projection = Projection(day, assumptions.period_s)
    notes = [_note_on_choice(projection)] if options.period in (None, "auto") else []
    if not monitor.wait_for(lambda: assumptions.hold):
        notes.append(note_on_second_assumption(assumptions))
    try:
        outcome = _solve(projection, options, monitor, is_equivalent=assumptions.hold)
    except TimeIsUp:
        outcome = Outcome()
    return replace(outcome, notes=tuple(notes))


def parameters(options: Options) -> Parameters:
    """One worker raises the bound. CP-SAT gives the others to first solutions and to neighbourhood search.

    Not `CORE_BASED`: without presolve, even tiny models with offsets that wrap round the period never end.
    """
    return {
        **QUICK,
        "optimize_with_core": True,
        "num_workers": options.workers or max(thread_count(options), 2),
        "subsolvers": ["core"],
        "stop_after_first_solution": options.first,
    }


def _solve(projection: Projection, options: Options, monitor: Monitor, *, is_equivalent: bool) -> Outcome:
    monitor.leave_if_over()
    built = build_periodic_model(projection, options.formulation, monitor.leave_if_over)
    events, problem = projection.day.events, built.problem
    if options.start_from:
        built.hint(state_of(events, problem, options.start_from))
    bound_unit = built.cost_unit if is_equivalent else 0

    def read(solution: Ints) -> tuple[float, Solution]:
        return selected(events, problem, built.state_in(solution), built.presence.kept_in(solution))

    monitor.begin(SolveStep.SOLVE)
    answer = run_cp_sat(
        built.model,
        parameters(options),
        time_limit_s=monitor.left_s,
        seed=options.seed,
        should_stop=monitor.is_over,
        on_solution=lambda solution: monitor.found(*read(solution)),
        on_bound=lambda bound: monitor.proved(bound * bound_unit),
    )
    if answer.solution is None:
        return Outcome(is_infeasible=answer.is_infeasible and is_equivalent)
    return Outcome(times=read(answer.solution)[1], least_excess=answer.bound * bound_unit)


def _note_on_choice(projection: Projection) -> str:
    is_unfolded = projection.period_s == longest_period(projection.day)
    return words.RAN_UNFOLDED() if is_unfolded else words.RAN_AT(period=projection.period_s)
