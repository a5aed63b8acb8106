"""The method from end to end: propagate, project, solve, roll out, check."""

from dataclasses import replace

from solver.check import check
from solver.diagnose.conflicts import conflict_of
from solver.diagnose.explain import find_clashes, plain_clashes
from solver.diagnose.fitting import runs_in
from solver.engine.closeness import earlier_times, stay_close
from solver.engine.cpsat.engine import solve_by_cp_sat
from solver.engine.events import Events, number_events
from solver.engine.monitor import Monitor, Outcome
from solver.engine.periodic.engine import solve_periodically
from solver.engine.platforms import Effort, tidied
from solver.engine.projection.exact import project_exactly
from solver.engine.propagate import Contradiction, Slots, propagate
from solver.engine.search.engine import solve_by_search
from solver.model.errors import SolverError
from solver.model.objective import floor
from solver.model.result import Engine, Method, OnProgress, Options, Result, ShouldStop, SolveStep
from solver.model.rollout import first_times, roll_out
from solver.model.scenario import Scenario
from solver.model.solution import Solution
from solver.model.timetable import Conflict, Status, Times
from solver.text.calendar import LEFT_OUT, some_of
from solver.text.lapses import lapse_notes
from solver.text.notes import MAY_BE_MORE_CLASHES

_DEFAULTS = Options()
_CHECK_S_FOR_A_CALL = 3e-6
_TIDYING_S_FOR_A_VISIT, _SHARE_FOR_TIDYING, _LONGEST_TIDYING_S = 2e-4, 0.1, 5
"""For choosing among the platforms that the final times allow. It may take longer where the search has ended early."""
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
    if idle := [run.id for run in scenario.runs.values() if not run.repetitions]:
        result = solve(scenario.with_trains_only(), options, on_progress, should_stop)
        return replace(result, notes=(LEFT_OUT(runs=some_of(idle), count=len(idle)), *result.notes))
    least = floor(scenario)
    monitor = Monitor(options, least, on_progress, should_stop)
    monitor.keep_back(_CHECK_S_FOR_A_CALL * sum(len(run.stops) * run.repeat for run in scenario.runs.values()))
    tidying_s = min(_TIDYING_S_FOR_A_VISIT * _platform_visits(scenario), _SHARE_FOR_TIDYING * options.time_limit_s)
    monitor.keep_back(tidying_s)

    monitor.begin(SolveStep.PROPAGATE)
    events = number_events(scenario)
    slots = propagate(events)
    if isinstance(slots, Contradiction):
        outcome = Outcome(is_infeasible=True, suspects=runs_in(events, slots))
    else:
        outcome = monitor.attempt(lambda: _project_and_solve(events, slots, options, monitor)) or Outcome()

    if outcome.times is not None:
        effort = Effort.GREEDY if options.first else Effort.THOROUGH
        limit = Options(time_limit_s=min(monitor.left_s, _LONGEST_TIDYING_S) + tidying_s)
        tidying = Monitor(limit, should_stop=should_stop)
        solution = tidied(scenario, Solution.of(outcome.times), options.close_to or (), effort, tidying)
        result = _checked(scenario, solution, least, outcome.least_excess, monitor)
    elif outcome.is_infeasible:
        result = _explained(scenario, outcome, least, options, monitor)
    else:
        result = Result(status=Status.UNKNOWN, floor=least, partial=_checked_part(scenario, outcome.partial))
    notes = (*outcome.notes, *result.notes, *lapse_notes(scenario, outcome.times))
    return replace(result, elapsed_s=monitor.elapsed_s, notes=notes)


def _platform_visits(scenario: Scenario) -> int:
    nodes = {node.id for node in scenario.nodes.values() if node.platforms}
    return sum(run.repeat for run in scenario.runs.values() for node in run.way if node in nodes) if nodes else 0


def _project_and_solve(events: Events, slots: Slots, options: Options, monitor: Monitor) -> Outcome:
    engine = solve_by_cp_sat if options.engine is Engine.CP_SAT else solve_by_search
    if options.close_to and len((earlier := earlier_times(events, slots, options.close_to)).event):
        return stay_close(events, slots, earlier, engine, options, monitor)
    if options.method is Method.PERIODIC:
        return solve_periodically(events, slots, options, monitor)
    monitor.begin(SolveStep.PROJECT)
    problem = project_exactly(events, slots)
    if suspects := next(plain_clashes(events, problem), None):
        return Outcome(is_infeasible=True, suspects=suspects)
    monitor.begin(SolveStep.SOLVE)
    return engine(events, problem, options, monitor)


def _explained(scenario: Scenario, outcome: Outcome, least: float, options: Options, monitor: Monitor) -> Result:
    monitor.begin(SolveStep.EXPLAIN)
    conflicts: list[Conflict] = []
    earlier = first_times(scenario, options.close_to or ()) | (options.start_from or {})
    diagnosis = find_clashes(
        scenario,
        monitor,
        earlier,
        outcome,
        on_clash=lambda clash: conflicts.append(conflict_of(scenario, clash, monitor)),
    )
    return Result(
        status=Status.INFEASIBLE,
        floor=least,
        conflicts=tuple(conflicts),
        partial=_checked_part(scenario, diagnosis.times),
        notes=() if diagnosis.is_complete else (MAY_BE_MORE_CLASHES(),),
    )


def _checked_part(scenario: Scenario, times: Times | None) -> Solution | None:
    """A train whose turnaround has lost its other train needs a track that the search did not count on."""
    placed = Solution.of(times or Solution())
    while placed:
        part = scenario.only(placed)
        if not (violations := check(part, roll_out(part, placed)).violations):
            return placed
        placed = placed.without({violation.trains[-1][0] for violation in violations})
    return None


def _checked(scenario: Scenario, solution: Solution, least: float, least_excess: float, monitor: Monitor) -> Result:
    monitor.begin(SolveStep.ROLL_OUT)
    trains = roll_out(scenario, solution)
    monitor.begin(SolveStep.CHECK)
    verdict = check(scenario, trains)
    if verdict.violations:
        raise SolverError(f"The timetable that was found fails the check: {verdict.violations[0]}")
    objective, bound = round(verdict.objective, 4), round(least + least_excess, 4)
    if objective - bound <= _ROUNDING:
        return Result(status=Status.OPTIMAL, floor=least, objective=objective, bound=objective, solution=solution)
    return Result(status=Status.FEASIBLE, floor=least, objective=objective, bound=bound, solution=solution)
