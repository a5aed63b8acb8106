from django.contrib.auth.models import User
from django.db.models import Exists, OuterRef, Q, QuerySet

from services.errors import NotFoundError, found
from services.offers.models import Offer, PathRequest, Step, Terms
from services.offers.promises import endangered
from services.offers.states import MOVES, OFFERED, PROMISED, State
from services.scenarios.models import Scenario
from services.teams.models import Membership, Role, Team
from services.teams.rules import SEE_NETWORK, SEE_PLANS, SEE_TEAM, may, require, teams_where
from solver.formats.documents import Document
from solver.formats.scenario.calendar import calendar_document, calendar_of
from solver.model.dated import DatedCalendar
from solver.text.message import phrase

_PLANNERS_OWN = ("meta", "weight")
_NETWORK = ("nodes", "sections", "closures", "corridors")


def visible_requests(*, user: User) -> QuerySet[PathRequest]:
    """A company sees its own, planners all that are not private, and observers those that are agreed."""
    member = Membership.objects.filter(user=user, team=OuterRef("scenario__team"))
    own = Exists(member.filter(role=Role.OPERATOR, operator=OuterRef("operator")))
    planned = Q(scenario__team__in=teams_where(user, SEE_PLANS)) & ~Q(state=State.PRIVATE)
    observed = Q(Exists(member.filter(role=Role.OBSERVER)), state=State.AGREED)
    replaced = Exists(Step.objects.filter(request=OuterRef("pk"), action="replace"))
    return (
        PathRequest.objects.filter(Q(own, scenario__is_private=False) | planned | observed)
        .annotate(is_replaced=replaced)  # type: ignore[no-redef]  # It fills the cached property.
        .select_related("scenario__team", "offer")
        .defer("scenario__document")
    )


def get_request(*, user: User, pk: int) -> PathRequest:
    return found(visible_requests(user=user), pk=pk)


def takes_part(*, user: User, request: PathRequest) -> bool:
    """Observers learn what was agreed, but not what was asked, said or offered before."""
    return require(user, SEE_TEAM, request.team).role != Role.OBSERVER


def offers_of(*, user: User, request: PathRequest) -> QuerySet[Offer]:
    offers = request.offers.all()
    return offers if takes_part(user=user, request=request) else offers.filter(pk=request.offer_id or 0)


def steps_of(*, user: User, request: PathRequest) -> QuerySet[Step]:
    steps = request.steps.select_related("author", "offer")
    return steps if takes_part(user=user, request=request) else steps.none()


def actions_for(*, user: User, request: PathRequest) -> list[str]:
    """What this user can do now."""
    role = require(user, SEE_TEAM, request.team).role
    if request.scenario.archived_at:
        return []
    actions = [name for name, move in MOVES.items() if role in move.rule.roles and request.state in move.sources]
    return [name for name in actions if name != "confirm" or request.is_overdue]


def waits_for(request: PathRequest) -> Role | None:
    if request.scenario.archived_at:
        return None
    if request.state in (State.SUBMITTED, State.ELABORATION, State.OBSERVATIONS):
        return Role.PLANNER
    if request.state == State.DRAFT_OFFER and request.is_overdue:
        return Role.PLANNER
    return Role.OPERATOR if request.state in (State.PRIVATE, *OFFERED) else None


def is_endangered(request: PathRequest) -> bool:
    """Whether the network no longer allows the promised times, as after a new closure."""
    return request.state in PROMISED and request in endangered(request.scenario)


def terms_of(team: Team) -> Terms:
    return Terms.objects.filter(team=team).first() or Terms(team=team)


def known_network(*, user: User, scenario: Scenario) -> Document:
    """The working copy without its runs, the planners' notes and the stations' weights."""
    if not may(user, SEE_NETWORK, scenario.team):
        raise NotFoundError(phrase("There is no such network."))
    document = Scenario.objects.get(pk=scenario.pk).document
    network = {
        key: document[key]
        for key in ("format", "name", "timezone", "symmetry_minute", "symmetry_tolerance")
        if key in document
    }
    for kind in _NETWORK:
        network[kind] = [{key: one[key] for key in one if key not in _PLANNERS_OWN} for one in document.get(kind) or ()]
    if isinstance(calendar := calendar_of(document), DatedCalendar):
        network["calendar"] = calendar_document(calendar)
    return network | {"runs": []}
