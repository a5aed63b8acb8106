from contextlib import suppress
from enum import StrEnum

from django.contrib.auth.models import User
from django.db.models import QuerySet

from services.errors import EditClashError, NotFoundError, found
from services.remedies.models import Remedy, RemedySearch
from services.scenarios.edits import apply_edits, undoing
from services.solves.models import Solve
from services.teams.rules import SEE_PLANS, may, teams_where
from solver.formats.documents import Document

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


def latest_search(*, user: User, solve: Solve) -> RemedySearch | None:
    if not may(user, SEE_PLANS, solve.team):
        raise NotFoundError("There are no such remedies.")
    return solve.remedy_searches.first()


def remedy_behind(*, user: User, solve: Solve) -> Remedy | None:
    """The remedy whose timetable this solve holds."""
    return visible_remedies(user=user).filter(outcome=solve).first()


def state_of_remedy(remedy: Remedy, document: Document) -> RemedyState:
    """Told from the working copy itself, so that it is right however the edits came and went."""
    edits = remedy.as_edits()
    for standing, tried in ((RemedyState.OPEN, edits), (RemedyState.APPLIED, undoing(edits))):
        with suppress(EditClashError):
            apply_edits(document, tried)
            return standing
    return RemedyState.OVERTAKEN


def remedied_document(remedy: Remedy) -> Document:
    return apply_edits(remedy.solve.version.document, remedy.as_edits())[0]
