from django.contrib.auth.models import User
from django.db import transaction
from django.utils import timezone

from services.errors import WrongStateError
from services.jobs.actions import request_stop, submit
from services.jobs.models import State
from services.remedies.models import Remedy, RemedySearch
from services.remedies.selectors import edits_to_undo, remedied_document
from services.scenarios.actions import current_version, edit_scenario, lock_scenario
from services.scenarios.messages import REMEDIED
from services.scenarios.parsing import parsed
from services.solves.models import Result, Solve
from services.solves.options import SolveOptions
from services.solves.reserving import leaves_reserved_paths_free
from services.teams.rules import SOLVE, require
from solver.model.objective import floor, objective
from solver.model.rollout import roll_out
from solver.model.timetable import Status
from solver.text.lapses import lapse_notes


@transaction.atomic
def seek_remedies(*, user: User, solve: Solve, time_limit: float = SolveOptions.time_limit) -> RemedySearch:
    """Starts a search, unless one is under way. What earlier ones found is kept."""
    require(user, SOLVE, solve.team)
    solve.version.scenario.refuse_if_archived()
    time_limit = SolveOptions(time_limit=time_limit).time_limit
    Solve.objects.select_for_update().get(pk=solve.pk)
    if solve.is_active or solve.result.status not in (Status.INFEASIBLE, Status.UNKNOWN):
        raise WrongStateError("Remedies are for a solve that has ended without a timetable.")
    if (search := solve.remedy_searches.first()) is None or not search.is_active:
        submit(search := RemedySearch(solve=solve, time_limit=time_limit, created_by=user))
    return search


def stop_seeking(*, user: User, solve: Solve) -> None:
    require(user, SOLVE, solve.team)
    if search := solve.remedy_searches.first():
        request_stop(search)


@transaction.atomic
def apply_remedy(*, user: User, remedy: Remedy) -> Solve | None:
    """Edits the working copy. If nothing else has changed in it, the remedy's timetable becomes the scenario's.

    It does not if it takes the place of an agreed path that stands aside, since the search for remedies knows none.
    """
    scenario = edit_scenario(user=user, scenario=remedy.solve.version.scenario, edits=remedy.as_edits())
    stop_seeking(user=user, solve=remedy.solve)
    _note_revision(remedy, scenario.revision)
    if (offer := parsed(scenario.document)) != parsed(remedied_document(remedy)):
        return None
    version = current_version(user=user, scenario=scenario, message=REMEDIED(title=remedy.title))
    if not leaves_reserved_paths_free(version, remedy.solution):
        return None
    remedy.outcome = Solve.objects.create(
        version=version, state=State.FINISHED, ended_at=timezone.now(), created_by=user
    )
    remedy.save(update_fields=["outcome"])
    least = floor(offer)
    Result.objects.create(
        solve=remedy.outcome,
        status=Status.FEASIBLE,
        objective=objective(offer, {train.key: train for train in roll_out(offer, remedy.solution)}),
        bound=least,
        floor=least,
        solution=remedy.solution,
        revision=1,
        notes=list(lapse_notes(offer, remedy.solution)),
    )
    return remedy.outcome


@transaction.atomic
def undo_remedy(*, user: User, remedy: Remedy) -> None:
    scenario = lock_scenario(user, remedy.solve.version.scenario)
    edit_scenario(user=user, scenario=scenario, edits=edits_to_undo(remedy, scenario.document))
    _note_revision(remedy, None)


def _note_revision(remedy: Remedy, revision: int | None) -> None:
    remedy.applied_revision = revision
    remedy.save(update_fields=["applied_revision"])
