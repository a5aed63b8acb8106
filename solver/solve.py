"""The method from end to end: propagate, project, solve, roll out, check."""

from dataclasses import replace

from solver.check import check
from solver.cpsat.engine import solve_by_cp_sat
from solver.diagnose import conflict_of_contradiction, conflict_of_runs
from solver.errors import SolverError
from solver.events import Events, number_events
from solver.lapses import lapse_notes
from solver.objective import floor
from solver.periodic.engine import solve_periodically
from solver.projection.exact import project_exactly
from solver.propagate import Contradiction, Slots, propagate
from solver.result import Engine, Method, OnProgress, Options, Result, ShouldStop, Step
from solver.rollout import roll_out
from solver.scenario import Scenario
from solver.search.engine import solve_by_search
from solver.timetable import Status, Times
from solver.watch import Outcome, TimeIsUp, Watch

_DEFAULTS = Options()
_CHECK_S_FOR_A_CALL = 6e-6
_ROUNDING = 0.001
"""Minutes by which the objective may exceed a bound that was reckoned in whole numbers, and still meet it."""


def solve(
    scenario: Scenario,
    options: Options = _DEFAULTS,
    on_progress: OnProgress | None = None,
    should_stop: ShouldStop | None = None,
) -> Result:
    """Find the best timetable within the time limit.

    Both callbacks may be called from other threads, and should return quickly. Once `should_stop` says so, the
    best timetable so far is checked and returned.
    """
    least = floor(scenario)
    watch = Watch(options, least, on_progress, should_stop)
    watch.keep_back(_CHECK_S_FOR_A_CALL * sum(len(run.stops) * run.repeat for run in scenario.runs.values()))

    watch.begin(Step.PROPAGATE)
    events = number_events(scenario)
    slots = propagate(events)
    if isinstance(slots, Contradiction):
        result = Result(status=Status.INFEASIBLE, floor=least, conflicts=(conflict_of_contradiction(events, slots),))
        return replace(result, elapsed_s=watch.elapsed_s)

    try:
        outcome = _project_and_solve(events, slots, options, watch)
    except TimeIsUp:
        outcome = Outcome()

    if outcome.times is not None:
        result = _checked(scenario, outcome.times, least, outcome.least_excess, watch)
    elif outcome.is_infeasible:
        result = Result(
            status=Status.INFEASIBLE, floor=least, conflicts=(conflict_of_runs(scenario, outcome.suspects),)
        )
    else:
        result = Result(status=Status.UNKNOWN, floor=least)
    return replace(result, elapsed_s=watch.elapsed_s, notes=(*outcome.notes, *lapse_notes(scenario, outcome.times)))


def _project_and_solve(events: Events, slots: Slots, options: Options, watch: Watch) -> Outcome:
    if options.method is Method.PERIODIC:
        return solve_periodically(events, slots, options, watch)
    watch.begin(Step.PROJECT)
    problem = project_exactly(events, slots)
    watch.begin(Step.SOLVE)
    engine = solve_by_cp_sat if options.engine is Engine.CP_SAT else solve_by_search
    return engine(events, problem, options, watch)


def _checked(scenario: Scenario, times: Times, least: float, least_excess: float, watch: Watch) -> Result:
    watch.begin(Step.ROLL_OUT)
    trains = roll_out(scenario, times)
    watch.begin(Step.CHECK)
    verdict = check(scenario, trains)
    if verdict.violations:
        raise SolverError(f"The timetable that was found fails the check: {verdict.violations[0]}")
    objective, bound = round(verdict.objective, 4), round(least + least_excess, 4)
    if objective - bound <= _ROUNDING:
        return Result(status=Status.OPTIMAL, floor=least, objective=objective, bound=objective, times=times)
    return Result(status=Status.FEASIBLE, floor=least, objective=objective, bound=bound, times=times)
