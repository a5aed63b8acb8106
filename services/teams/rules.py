"""Who may do what. Actions call `require`, selectors filter by `teams_where`, and pages ask `may`."""

from dataclasses import dataclass

from django.contrib.auth.models import User
from django.db.models import QuerySet

from services.errors import ForbiddenError, found
from services.teams.models import Membership, Role, Team


@dataclass(frozen=True)
class Rule:
    deed: str
    roles: tuple[Role, ...]


_PLANNERS = (Role.ADMIN, Role.PLANNER)

SEE_TEAM = Rule("see the team", tuple(Role))
SEE_PLANS = Rule("see working copies, versions and unpublished solves", _PLANNERS)
SEE_RIVALS = Rule("see whose trains these are", (*_PLANNERS, Role.OBSERVER))
EDIT_PLANS = Rule("change scenarios or the library", _PLANNERS)
SOLVE = Rule("start or stop a solve", _PLANNERS)
PUBLISH = Rule("publish a timetable", _PLANNERS)
COMMENT = Rule("comment on plans", _PLANNERS)
SEE_MEMBERS = Rule("see who is in the team", _PLANNERS)
SEE_NETWORK = Rule("see the network as it is planned", (*_PLANNERS, Role.OPERATOR))
REQUEST_PATHS = Rule("act for an operator", (Role.OPERATOR,))
NEGOTIATE = Rule("answer an operator's request", (Role.PLANNER,))
MANAGE_MEMBERS = Rule("manage members", (Role.ADMIN,))


def teams_where(user: User, rule: Rule) -> QuerySet[Team]:
    return Team.objects.filter(memberships__user=user, memberships__role__in=rule.roles)


def may(user: User, rule: Rule, team: Team) -> bool:
    return teams_where(user, rule).filter(pk=team.pk).exists()


def require(user: User, rule: Rule, team: Team) -> Membership:
    """An outsider learns nothing, not even that the team exists."""
    found(teams_where(user, SEE_TEAM), pk=team.pk)
    membership = found(team.memberships.all(), user=user)
    if membership.role not in rule.roles:
        raise ForbiddenError(f"As {membership.role} of this team, you may not {rule.deed}.")
    return membership


def may_reset_password(admin: User, user: User) -> bool:
    """Setting a password opens all of the user's teams, so the admin must manage every one of them."""
    teams = teams_where(user, SEE_TEAM)
    return teams.exists() and not teams.exclude(pk__in=teams_where(admin, MANAGE_MEMBERS)).exists()
