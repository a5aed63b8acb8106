"""Who may do what. Actions call `require`, selectors filter by `teams_where`, and pages ask `may`."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

from django.contrib.auth.models import User

from services.errors import ForbiddenError, NotFoundError
from services.teams.models import ROLE_NAMES, Membership, Role, Team
from solver.text.message import phrase


@dataclass(frozen=True)
class Permission:
    deed: str
    roles: tuple[Role, ...]


_PLANNERS = (Role.ADMIN, Role.PLANNER)

SEE_TEAM = Permission(phrase("see the team"), tuple(Role))
SEE_PLANS = Permission(phrase("see working copies, versions and unpublished solves"), _PLANNERS)
SEE_RIVALS = Permission(phrase("see whose trains these are"), (*_PLANNERS, Role.OBSERVER))
EDIT_PLANS = Permission(phrase("change scenarios or the library"), _PLANNERS)
SOLVE = Permission(phrase("start or stop a solve"), _PLANNERS)
PUBLISH = Permission(phrase("publish a timetable"), _PLANNERS)
SET_RATES = Permission(phrase("set the team’s costs and rates"), _PLANNERS)
COMMENT = Permission(phrase("comment on plans"), _PLANNERS)
SEE_MEMBERS = Permission(phrase("see who is in the team"), _PLANNERS)
SEE_NETWORK = Permission(phrase("see the network as it is planned"), (*_PLANNERS, Role.OPERATOR))
REQUEST_PATHS = Permission(phrase("act for an operator"), (Role.OPERATOR,))
NEGOTIATE = Permission(phrase("answer an operator's request"), (Role.PLANNER,))
SET_CLEARING_RULE = Permission(phrase("set the rule for clearing old versions"), (Role.ADMIN,))
MANAGE_MEMBERS = Permission(phrase("manage members"), (Role.ADMIN,))


_remembered: ContextVar[dict[int, dict[int, Membership]] | None] = ContextVar("memberships", default=None)


@contextmanager
def roles_read_once() -> Iterator[None]:
    """For work that only reads: a page asks for its user's role a dozen times."""
    token = _remembered.set({})
    try:
        yield
    finally:
        _remembered.reset(token)


def teams_where(user: User, rule: Permission) -> list[int]:
    return [team for team, membership in _memberships(user).items() if membership.role in rule.roles]


def may(user: User, rule: Permission, team: Team) -> bool:
    return team.pk in teams_where(user, rule)


def require(user: User, rule: Permission, team: Team) -> Membership:
    """An outsider learns nothing, not even that the team exists."""
    if (membership := _memberships(user).get(team.pk)) is None:
        raise NotFoundError(phrase("There is no such team."))
    if membership.role not in rule.roles:
        raise ForbiddenError(
            phrase("As {role} of this team, you may not {deed}.", role=ROLE_NAMES[membership.role], deed=rule.deed)
        )
    membership.team, membership.user = team, user
    return membership


def may_reset_password(admin: User, user: User) -> bool:
    """Setting a password opens all of the user's teams, so the admin must manage every one of them."""
    teams = set(teams_where(user, SEE_TEAM))
    return bool(teams) and teams <= set(teams_where(admin, MANAGE_MEMBERS))


def _memberships(user: User) -> dict[int, Membership]:
    """By their team."""
    known = {} if (remembered := _remembered.get()) is None else remembered
    if user.pk not in known:
        known[user.pk] = {one.team_id: one for one in Membership.objects.filter(user=user.pk)}
    return known[user.pk]


Rule = Permission
"""Its name in release 0.1.0."""
