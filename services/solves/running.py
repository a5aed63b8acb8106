"""A solve in the worker."""

from dataclasses import replace

from services.jobs.attempt import Attempt
from services.jobs.repeating import repeating
from services.scenarios.parsing import parsed_version
from services.solves.models import Result, Solve
from services.solves.options import SolveOptions
from services.solves.recorder import Recorder
from services.solves.reserving import reservations_of, solve_around
from solver.analysis.passengers import with_demand
from solver.engine.provisional import trains_to_keep
from solver.model.result import Result as Outcome
from solver.model.solution import Solution
from solver.model.timetable import Status, Times

STORE_EVERY_S = 0.05


def run_solve(attempt: Attempt[Solve]) -> None:
    job = attempt.job
    scenario = parsed_version(job.version)
    options = SolveOptions(**job.options).for_solver(spent_s=job.elapsed_s, start_from=_times_to_start_from(job))
    kept = job.start_from if job.options.get("keep_trains") else None
    if kept:
        times = Solution.of(kept.result.solution or {}).without(job.free_runs)
        options = replace(options, close_to=trains_to_keep(scenario, parsed_version(kept.version), times))
    day = scenario.choose_day(options.day) if options.for_passengers else None
    if day:
        scenario = with_demand(scenario, day)
    reservations = reservations_of(job.version)
    recorder = Recorder(attempt, scenario, keeps_trains=bool(kept), passengers_day=day)
    with repeating(recorder.store_progress, STORE_EVERY_S):
        outcome = solve_around(scenario, reservations, options, recorder.note, attempt.should_stop)
    if kept and kept.version_id == job.version_id:
        outcome = _with_bound_of(kept, outcome)
    attempt.patiently(lambda: recorder.store_outcome(outcome))


def _with_bound_of(earlier: Solve, outcome: Outcome) -> Outcome:
    """What was proven of a version still holds when its trains are kept."""
    if outcome.solution is None or outcome.solution != earlier.result.solution or not earlier.result.status:
        return outcome
    return replace(outcome, status=Status(earlier.result.status), bound=earlier.result.bound)


def _times_to_start_from(job: Solve) -> Times | None:
    """Its own best timetable after an interruption, else that of the earlier solve which it names."""
    results = Result.objects.filter(solve__in=[job.pk, job.start_from_id or job.pk], revision__gt=0)
    return results.order_by("-pk").values_list("solution", flat=True).first()
