from django.contrib.auth.models import User
from django.db import transaction
from django.utils import timezone

from services.errors import WrongStateError
from services.jobs.actions import request_stop, submit
from services.jobs.models import State
from services.remedies.models import Goal, Remedy, RemedySearch
from services.remedies.selectors import edits_to_undo, has_no_timetable, remedied_document
from services.scenarios.actions import current_version, edit_scenario, lock_scenario
from services.scenarios.edits import differences
from services.scenarios.messages import REMEDIED, REMEDY_UNDONE
from services.scenarios.models import Version
from services.scenarios.parsing import parsed, parsed_version
from services.solves.history import copy_solve
from services.solves.models import Result, Solve
from services.solves.options import SolveOptions
from services.solves.outdated import ask_the_same
from services.solves.reserving import leaves_reserved_paths_free
from services.solves.selectors import last_timetable
from services.teams.rules import SOLVE, require
from solver.model.objective import floor
from solver.model.rollout import excess_of
from solver.model.solution import Solution
from solver.model.timetable import Status
from solver.text.dropping import dropping_notes
from solver.text.lapses import lapse_notes
from solver.text.message import phrase


@transaction.atomic
def seek_remedies(*, user: User, solve: Solve, time_limit: float = SolveOptions.time_limit) -> RemedySearch:
    """Starts a search, unless one is under way. What earlier ones found is kept."""
    require(user, SOLVE, solve.team)
    solve.version.scenario.refuse_if_archived()
    if not has_no_timetable(solve):
        raise WrongStateError(phrase("Remedies are for a solve that has ended without a timetable."))
    return start_search(user=user, solve=solve, goal=Goal.REMEDIES, time_limit=time_limit)


@transaction.atomic
def start_search(*, user: User, solve: Solve, goal: Goal, time_limit: float, **fields: object) -> RemedySearch:
    """A new search for this goal, or the one that is under way."""
    require(user, SOLVE, solve.team)
    solve.version.scenario.refuse_if_archived()
    time_limit = SolveOptions(time_limit=time_limit).time_limit
    Solve.objects.select_for_update().get(pk=solve.pk)
    if (search := solve.remedy_searches.filter(goal=goal).first()) is None or not search.is_active:
        submit(search := RemedySearch(solve=solve, goal=goal, time_limit=time_limit, created_by=user, **fields))
    return search


def stop_seeking(*, user: User, solve: Solve, goal: Goal = Goal.REMEDIES) -> None:
    require(user, SOLVE, solve.team)
    if search := solve.remedy_searches.filter(goal=goal).first():
        request_stop(search)


@transaction.atomic
def apply_remedy(*, user: User, remedy: Remedy) -> Solve | None:
    """Edits the working copy. If nothing else has changed in it, the remedy's timetable becomes the scenario's.

    It does not if it takes the place of an agreed path that stands aside, since the search for remedies knows none.
    """
    scenario = edit_scenario(user=user, scenario=remedy.solve.version.scenario, edits=remedy.as_edits())
    stop_seeking(user=user, solve=remedy.solve)
    _note_revision(remedy, scenario.revision)
    if not ask_the_same(parsed(scenario.document), parsed(remedied_document(remedy))):
        return None
    version = current_version(user=user, scenario=scenario, message=REMEDIED(title=remedy.title))
    if not leaves_reserved_paths_free(version, remedy.solution):
        return None
    remedy.outcome = keep_timetable(user, version, remedy.solution)
    remedy.save(update_fields=["outcome"])
    return remedy.outcome


def keep_timetable(user: User, version: Version, solution: Solution) -> Solve:
    """A checked timetable that a search has found for the version, stored as a solve's."""
    solve = Solve.objects.create(version=version, state=State.FINISHED, ended_at=timezone.now(), created_by=user)
    offer = parsed_version(version)
    least = floor(offer)
    Result.objects.create(
        solve=solve,
        status=Status.FEASIBLE,
        objective=least + excess_of(offer, solution),
        bound=least,
        floor=least,
        solution=solution,
        revision=1,
        notes=[*dropping_notes(offer, solution.dropped), *lapse_notes(offer.without(solution.dropped), solution)],
    )
    return solve


@transaction.atomic
def undo_remedy(*, user: User, remedy: Remedy) -> None:
    """One that replaced a timetable brings that back, unless the scenario has been changed or solved since."""
    scenario = lock_scenario(user, remedy.solve.version.scenario)
    shown = last_timetable(user=user, scenario=scenario)
    is_on_show = shown is not None and remedy.applied_revision is not None and remedy.outcome == shown
    scenario = edit_scenario(user=user, scenario=scenario, edits=edits_to_undo(remedy, scenario.document))
    before = remedy.solve
    has_replaced = Result.objects.filter(solve=before, revision__gt=0).exists()
    if is_on_show and has_replaced and not differences(before.version.document, scenario.document):
        copy_solve(before, current_version(user=user, scenario=scenario, message=REMEDY_UNDONE(title=remedy.title)))
    _note_revision(remedy, None)


def _note_revision(remedy: Remedy, revision: int | None) -> None:
    remedy.applied_revision = revision
    remedy.save(update_fields=["applied_revision"])
