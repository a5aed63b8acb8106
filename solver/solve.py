"""The method from end to end: propagate, project, solve, roll out, check."""

from dataclasses import replace

from solver.analysis.passengers.common_demand import with_demand
from solver.check import check
from solver.diagnose.closest import closest_attempt, where_it_is_tight, with_places
from solver.diagnose.conflicts import conflict_of
from solver.diagnose.counting import find_overload
from solver.diagnose.explain import find_clashes, plain_clashes
from solver.diagnose.fitting import runs_in
from solver.engine.closeness import earlier_times, stay_close
from solver.engine.cpsat.engine import solve_by_cp_sat
from solver.engine.dropping.closeness import stay_close_and_drop
from solver.engine.dropping.engine import solve_and_drop
from solver.engine.events import Events, number_events
from solver.engine.monitor import Monitor, Outcome
from solver.engine.passengers.engine import require_demand, solve_for_passengers
from solver.engine.passengers.routing import passenger_minutes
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
from solver.text.dropping import dropping_notes
from solver.text.lapses import lapse_notes
from solver.text.notes import DEFAULT_FINDS_ONE, MAY_BE_MORE_CLASHES, NO_TIME_TO_SEARCH, STOPPED_EARLY

_DEFAULTS = Options()
_CHECK_S_FOR_A_CALL = 3e-6
_TIDYING_S_FOR_A_VISIT, _SHARE_FOR_TIDYING, _LONGEST_TIDYING_S = 2e-4, 0.1, 5
"""For choosing among the platforms that the final times allow. It may take longer where the search has ended early."""
_SHARE_FOR_PLACES, _KEPT_FOR_PLACES_S, _LONGEST_FOR_PLACES_S = 0.1, 2, 6
"""For saying where it is tight, if there is neither a timetable nor an explanation. Time left over adds to it."""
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
        if (solution := result.solution) is not None:  # A run without a date goes with the rest of its bundle.
            result = replace(result, solution=replace(solution, dropped=scenario.whole_bundles(solution.dropped)))
        return replace(result, notes=(LEFT_OUT(runs=some_of(idle), count=len(idle)), *result.notes))
    least = floor(scenario)
    monitor = Monitor(options, least, on_progress, should_stop)
    monitor.keep_back(_CHECK_S_FOR_A_CALL * sum(len(run.stops) * run.repeat for run in scenario.runs.values()))
    tidying_s = min(_TIDYING_S_FOR_A_VISIT * _platform_visits(scenario), _SHARE_FOR_TIDYING * options.time_limit_s)
    monitor.keep_back(tidying_s)
    monitor.keep_back_for_failure(min(_SHARE_FOR_PLACES * options.time_limit_s, _KEPT_FOR_PLACES_S))

    monitor.begin(SolveStep.PROPAGATE)
    if options.for_passengers:
        require_demand(scenario, options.day)
        scenario = with_demand(scenario, scenario.calendar.day(options.day))
        outcome = solve_for_passengers(scenario, _solve_ordinarily, options, monitor)
    else:
        outcome = _solve_ordinarily(scenario, options, monitor)

    def for_places() -> Monitor:
        return Monitor(Options(time_limit_s=min(monitor.left_s, _LONGEST_FOR_PLACES_S)), should_stop=should_stop)

    required = scenario.without(scenario.optional_runs)
    if outcome.times is not None:
        effort = Effort.GREEDY if options.first else Effort.THOROUGH
        limit = Options(time_limit_s=min(monitor.left_s, _LONGEST_TIDYING_S) + tidying_s)
        tidying = Monitor(limit, should_stop=should_stop)
        solution = tidied(scenario, Solution.of(outcome.times), options.close_to or (), effort, tidying)
        result = _checked(scenario, solution, least, outcome.least_excess, monitor)
        if options.for_passengers:
            result = replace(result, passenger_minutes=round(passenger_minutes(scenario, solution, options.day), 4))
        if monitor.has_stalled and result.status is Status.FEASIBLE:
            result = replace(result, notes=(STOPPED_EARLY(),))
    elif outcome.is_infeasible:
        result = _explained(required, outcome, least, options, monitor)
        placed, placing = result.partial or Solution(), for_places()
        conflicts = tuple(with_places(required, conflict, placed, placing) for conflict in result.conflicts)
        result = replace(result, conflicts=conflicts)
    else:
        result = _undecided(required, outcome, least, for_places())
    dropped = frozenset[str]() if result.solution is None else result.solution.dropped
    lapses = *dropping_notes(scenario, dropped), *lapse_notes(scenario.without(dropped), outcome.times)
    return replace(result, elapsed_s=monitor.elapsed_s, notes=(*outcome.notes, *result.notes, *lapses))


def _platform_visits(scenario: Scenario) -> int:
    nodes = {node.id for node in scenario.nodes.values() if node.platforms}
    return sum(run.repeat for run in scenario.runs.values() for node in run.way if node in nodes) if nodes else 0


def _solve_ordinarily(scenario: Scenario, options: Options, monitor: Monitor) -> Outcome:
    """For the objective alone."""
    if not scenario.optional_runs:
        return _solve_all(scenario, options, monitor)
    return (stay_close_and_drop if options.close_to else solve_and_drop)(scenario, _solve_all, options, monitor)


def _solve_all(scenario: Scenario, options: Options, monitor: Monitor) -> Outcome:
    """None of its runs may be dropped."""
    events = number_events(scenario)
    if isinstance(slots := propagate(events), Contradiction):
        return Outcome(is_infeasible=True, suspects=runs_in(events, slots))
    if overload := find_overload(events, slots):
        return Outcome(is_infeasible=True, suspects=overload.runs)
    return monitor.attempt(lambda: _project_and_solve(events, slots, options, monitor)) or Outcome()


def _project_and_solve(events: Events, slots: Slots, options: Options, monitor: Monitor) -> Outcome:
    engine = solve_by_cp_sat if options.engine is Engine.CP_SAT else solve_by_search
    if options.close_to and len((earlier := earlier_times(events, slots, options.close_to)).event):
        return stay_close(events, slots, earlier, engine, options, monitor)
    if options.method is Method.PERIODIC:
        return solve_periodically(events, slots, options, monitor)
    monitor.begin(SolveStep.PROJECT)
    problem = monitor.wait_for(lambda: project_exactly(events, slots))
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


def _undecided(scenario: Scenario, outcome: Outcome, least: float, monitor: Monitor) -> Result:
    result = Result(status=Status.UNKNOWN, floor=least, partial=_checked_part(scenario, outcome.partial))
    if result.partial is None and monitor.is_over():
        return replace(result, notes=(NO_TIME_TO_SEARCH(),))
    attempt = closest_attempt(scenario, result.partial or Solution(), monitor)
    if attempt.violations:
        closest = where_it_is_tight(scenario, attempt)
        return replace(result, closest=closest, notes=closest.reasons)
    is_complete = len(attempt.solution) == len(scenario.runs)
    return replace(result, notes=(DEFAULT_FINDS_ONE() if is_complete else NO_TIME_TO_SEARCH(),))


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
    verdict = check(scenario, trains, solution.dropped)
    if verdict.violations:
        raise SolverError(f"The timetable that was found fails the check: {verdict.violations[0]}")
    objective, bound = round(verdict.objective, 4), round(least + least_excess, 4)
    if objective - bound <= _ROUNDING:
        return Result(status=Status.OPTIMAL, floor=least, objective=objective, bound=objective, solution=solution)
    return Result(status=Status.FEASIBLE, floor=least, objective=objective, bound=bound, solution=solution)
