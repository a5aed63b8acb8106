"""Notifies the members whom a change to a request concerns."""

from django.db.models import Q, QuerySet

from services.inbox.actions import notify, refresh_pages_of
from services.offers import messages
from services.offers.models import PathRequest, Step
from services.offers.states import MOVES, State
from services.teams.models import Membership, Role
from services.teams.rules import NEGOTIATE


def company_of(request: PathRequest) -> QuerySet[Membership]:
    return request.team.memberships.filter(role=Role.OPERATOR, operator=request.operator).select_related("user")


def planners_of(request: PathRequest) -> QuerySet[Membership]:
    return request.team.memberships.filter(role__in=NEGOTIATE.roles).select_related("user")


def announce(request: PathRequest) -> None:
    """Save a locked request, and make the open pages of those who see it, or just did, look again."""
    was = PathRequest.objects.values_list("state", flat=True).get(pk=request.pk)
    request.revision += 1
    request.save()
    request.announce()
    viewers = Q(role=Role.OPERATOR, operator=request.operator)
    if {was, request.state} != {State.PRIVATE}:
        viewers |= Q(role__in=(Role.PLANNER, Role.ADMIN))
    if State.AGREED in (was, request.state):
        viewers |= Q(role=Role.OBSERVER)
    refresh_pages_of(request.team.memberships.filter(viewers).values_list("user", flat=True))


def tell_of(step: Step) -> None:
    """The other side."""
    request = step.request
    by_planner = MOVES[step.action].rule is NEGOTIATE
    notify(
        company_of(request) if by_planner else planners_of(request),
        kind="request",
        title=messages.STEP_TAKEN[step.action].filled_from(request=request.title, operator=request.operator),
        text=step.reason,
        path=request.get_absolute_url(),
        actor=step.author,
    )
