"""A search for remedies in the worker."""

from django.db import transaction

from services.fields import storable
from services.jobs.attempt import Attempt
from services.jobs.models import State
from services.jobs.repeating import repeating
from services.remedies.building_search import seek_building
from services.remedies.models import Goal, RemedySearch
from services.scenarios.edits import differences
from services.solves.models import Solve
from services.solves.selectors import plan_of, timetables_before
from services.vehicles.running import save_vehicle
from solver.remedies.find import Remedy, RemedyKind, find_remedies

LOOK_EVERY_S = 0.5


def run_search(attempt: Attempt[RemedySearch]) -> None:
    solve = attempt.job.solve

    def make_way() -> None:
        """A planner who solves again has moved on, and should not wait for this."""
        newer = Solve.objects.filter(version__scenario=solve.version.scenario_id, created_at__gt=attempt.job.created_at)
        if newer.filter(state=State.QUEUED).exists():
            attempt.save(stop_requested=True)

    with repeating(make_way, LOOK_EVERY_S):
        _SEARCHES[Goal(attempt.job.goal)](attempt)


def _seek_remedies(attempt: Attempt[RemedySearch]) -> None:
    solve = attempt.job.solve
    document, earlier = solve.version.document, timetables_before(solve).first()

    @transaction.atomic
    def store(remedy: Remedy) -> None:
        edits = list(map(vars, differences(document, remedy.document)))
        if attempt.save() and edits not in solve.remedies.values_list("edits", flat=True):
            solve.remedies.create(
                kind=remedy.kind,
                title=storable(remedy.title),
                changes=remedy.changes,
                effects=remedy.effects,
                runs=remedy.runs,
                harm=remedy.harm,
                edits=edits,
                solution=remedy.times,
            )

    find_remedies(
        document,
        time_limit_s=attempt.job.time_limit,
        earlier=plan_of(earlier) if earlier else None,
        on_found=store,
        kinds=set(RemedyKind) - {RemedyKind.BUILD},  # Building has a search of its own, with several answers.
        should_stop=attempt.should_stop,
    )


_SEARCHES = {Goal.REMEDIES: _seek_remedies, Goal.BUILDING: seek_building, Goal.VEHICLE: save_vehicle}
