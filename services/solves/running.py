"""A solve in the worker."""

from services.jobs.attempt import Attempt
from services.jobs.repeating import repeating
from services.scenarios.parsing import parsed
from services.solves.models import Result, Solve
from services.solves.options import SolveOptions
from services.solves.recorder import Recorder
from solver.solve import solve
from solver.timetable import Times

STORE_EVERY_S = 0.05


def run_solve(attempt: Attempt[Solve]) -> None:
    job = attempt.job
    scenario = parsed(job.version.document)
    options = SolveOptions(**job.options).for_solver(spent_s=job.elapsed_s, start_from=_times_to_start_from(job))
    recorder = Recorder(attempt, scenario)
    with repeating(recorder.store_progress, STORE_EVERY_S):
        outcome = solve(scenario, options, recorder.note, attempt.should_stop)
    recorder.store_outcome(outcome)


def _times_to_start_from(job: Solve) -> Times | None:
    """Its own best timetable after an interruption, else that of the earlier solve which it names."""
    results = Result.objects.filter(solve__in=[job.pk, job.start_from_id or job.pk], revision__gt=0)
    return results.order_by("-pk").values_list("times", flat=True).first()
