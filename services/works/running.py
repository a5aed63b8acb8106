"""Planning works in the worker."""

from django.db import transaction
from django.utils import timezone

from services.jobs.attempt import Attempt
from services.jobs.models import State
from services.scenarios.models import Scenario
from services.solves.models import Result, Solve
from services.works.models import WorksPlan, as_stored
from solver.model.errors import BadInputError
from solver.model.result import Options
from solver.text.faults import reason_of
from solver.text.message import phrase
from solver.works.planner import BrokenBaseError, WorksTimetable, plan_works


def run_plan(attempt: Attempt[WorksPlan]) -> None:
    plan = attempt.job
    base, options = Result.objects.get(solve=plan.base), Options(time_limit_s=plan.time_limit)
    try:
        works = plan_works(
            plan.base.version.document, base.solution, plan.asked.possessions, options, attempt.should_stop
        )
    except BrokenBaseError as error:
        raise BadInputError.at(
            phrase("base timetable"),
            phrase("it breaks rules even without the works, so solve first. {cause}", cause=reason_of(error)),
        ) from None
    # A plan that was cut short would cancel trains that could run.
    if not attempt.should_stop():
        attempt.patiently(lambda: _store(attempt, works))


@transaction.atomic
def _store(attempt: Attempt[WorksPlan], works: WorksTimetable) -> None:
    plan, result = attempt.job, works.result
    Scenario.objects.select_for_update().only("pk").get(pk=plan.scenario_id)  # Whoever stores a version holds it.
    if not attempt.save() or WorksPlan.objects.filter(pk=plan.pk, outcome__isnull=False).exists():
        return
    base = plan.base.version
    version = plan.scenario.versions.create(
        is_works=True,
        number=base.number,
        revision=base.revision,
        parent=base,
        document=works.document,
        author=plan.created_by,
    )
    outcome = Solve.objects.create(
        version=version,
        start_from=plan.base,
        state=State.FINISHED,
        elapsed_s=round(result.elapsed_s, 2),
        ended_at=timezone.now(),
        created_by=plan.created_by,
    )
    figures = {"status": result.status, "objective": result.objective, "bound": result.bound, "floor": result.floor}
    Result.objects.create(solve=outcome, solution=result.solution, revision=1, **figures)
    attempt.save(
        outcome=outcome, stored_changes=list(map(as_stored, works.changes)), ran_out_of_time=works.ran_out_of_time
    )
