from collections.abc import Sequence
from contextlib import suppress
from enum import StrEnum

from django.contrib.auth.models import User
from django.db.models import QuerySet

from services.drafts.draft import logged_changes
from services.drafts.undoing import taken_back
from services.errors import EditClashError, NotFoundError, found
from services.remedies.models import Goal, Remedy, RemedySearch
from services.scenarios.edits import Edit, apply_edits, undoing
from services.scenarios.models import Scenario
from services.solves.models import Solve
from services.teams.rules import SEE_PLANS, may, teams_where
from solver.formats.documents import Document
from solver.model.timetable import Status
from solver.text.message import phrase

MOST_REMEDIES = 3


class RemedyState(StrEnum):
    OPEN = "open"
    APPLIED = "applied"
    OVERTAKEN = "overtaken"


def visible_remedies(*, user: User) -> QuerySet[Remedy]:
    """They name runs of every operator, so only planners see any."""
    return Remedy.objects.filter(solve__version__scenario__team__in=teams_where(user, SEE_PLANS)).defer("solution")


def get_remedy(*, user: User, pk: int) -> Remedy:
    return found(visible_remedies(user=user), pk=pk)


def remedies_of(*, user: User, solve: Solve) -> list[Remedy]:
    """The least harmful first. One that was applied stays on the list, so that it can be undone."""
    ranked = visible_remedies(user=user).filter(solve=solve)
    return [remedy for rank, remedy in enumerate(ranked) if rank < MOST_REMEDIES or remedy.outcome_id]


def has_no_timetable(solve: Solve) -> bool:
    """It has ended, and either does not fit or has found nothing."""
    return not solve.is_active and solve.result.status in (Status.INFEASIBLE, Status.UNKNOWN)


def latest_search(*, user: User, solve: Solve, goal: Goal = Goal.REMEDIES) -> RemedySearch | None:
    if not may(user, SEE_PLANS, solve.team):
        raise NotFoundError(phrase("There are no such remedies."))
    return solve.remedy_searches.filter(goal=goal).first()


def remedy_behind(*, user: User, solve: Solve) -> Remedy | None:
    """The remedy that ended a clash with the timetable that this solve holds."""
    return visible_remedies(user=user).filter(outcome=solve).exclude(solve__result__revision__gt=0).first()


def state_of_remedy(remedy: Remedy, document: Document) -> RemedyState:
    """Told from the working copy itself, so that it is right however the edits came and went."""
    if not remedy.edits:  # It changes only the timetable.
        return RemedyState.OPEN if remedy.applied_revision is None else RemedyState.APPLIED
    with suppress(EditClashError):
        apply_edits(document, remedy.as_edits())
        return RemedyState.OPEN
    with suppress(EditClashError):
        edits_to_undo(remedy, document)
        return RemedyState.APPLIED
    return RemedyState.OVERTAKEN


def edits_to_undo(remedy: Remedy, document: Document) -> Sequence[Edit]:
    """They keep what has been done to other fields of the same runs since. Raises if that cannot be."""
    try:
        return apply_edits(document, undoing(remedy.as_edits()))[1]
    except EditClashError:
        if remedy.applied_revision is None:
            raise
    scenario = Scenario.objects.only("revision").get(versions__solves=remedy.solve_id)
    change, *later = logged_changes(scenario, remedy.applied_revision, scenario.revision)
    return taken_back(document, change, later).edits


def remedied_document(remedy: Remedy) -> Document:
    return apply_edits(remedy.solve.version.document, remedy.as_edits())[0]
