from django.contrib.auth.models import User
from django.db.models import Exists, OuterRef, Prefetch, Q, QuerySet

from services.comments.models import Comment, Thread
from services.errors import found
from services.teams.models import Membership, Role
from services.teams.rules import SEE_PLANS, teams_where


def visible_threads(*, user: User) -> QuerySet[Thread]:
    """Newest first, each with its comments. A thread is seen by its audience and nobody else."""
    as_planner = Q(for_planners=True, scenario__team__in=teams_where(user, SEE_PLANS))
    of_company = Membership.objects.filter(
        user=user, team=OuterRef("scenario__team"), role=Role.OPERATOR, operator=OuterRef("operator")
    )
    return (
        Thread.objects.filter(as_planner | (Q(Exists(of_company), scenario__is_private=False) & ~Q(operator="")))
        .select_related("scenario__team", "resolved_by")
        .defer("scenario__document")
        .prefetch_related(Prefetch("comments", Comment.objects.select_related("author")))
    )


def get_thread(*, user: User, pk: int) -> Thread:
    return found(visible_threads(user=user), pk=pk)


def get_comment(*, user: User, pk: int) -> Comment:
    return found(Comment.objects.filter(thread__in=visible_threads(user=user)), pk=pk)
