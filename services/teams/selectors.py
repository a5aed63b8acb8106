from django.contrib.auth.models import User
from django.db.models import Q, QuerySet
from django.utils import timezone

from services.errors import NotFoundError, found
from services.teams.models import ApiToken, Invitation, Membership, PasswordReset, SetupToken, Team
from services.teams.rules import MANAGE_MEMBERS, SEE_MEMBERS, SEE_TEAM, may_reset_password, teams_where
from services.teams.tokens import digest_of
from solver.text.message import phrase


def visible_teams(*, user: User) -> QuerySet[Team]:
    return Team.objects.filter(pk__in=teams_where(user, SEE_TEAM))


def get_team(*, user: User, slug: str) -> Team:
    return found(visible_teams(user=user), slug=slug)


def memberships_of(*, user: User) -> QuerySet[Membership]:
    return Membership.objects.filter(user=user).select_related("team").order_by("team__name", "pk")


def visible_members(*, user: User) -> QuerySet[Membership]:
    """Operators and observers see only themselves: the list would name the rivals."""
    members = Membership.objects.filter(Q(team__in=teams_where(user, SEE_MEMBERS)) | Q(user=user))
    return members.select_related("user", "team").order_by("user__username")


def get_member(*, user: User, pk: int) -> Membership:
    return found(visible_members(user=user), pk=pk)


def open_invitations(*, user: User) -> QuerySet[Invitation]:
    invitations = Invitation.objects.filter(team__in=teams_where(user, MANAGE_MEMBERS), expires_at__gt=timezone.now())
    return invitations.select_related("team", "created_by")


def invitation_of_token(token: str) -> Invitation:
    return found(Invitation.objects.select_related("team"), digest=digest_of(token), expires_at__gt=timezone.now())


def reset_of_token(token: str) -> PasswordReset:
    """An admin's link ends as soon as they could no longer issue it, such as when the user joins another team."""
    resets = PasswordReset.objects.filter(expires_at__gt=timezone.now(), user__is_active=True)
    reset = found(resets, digest=digest_of(token))
    if reset.issued_by and not may_reset_password(reset.issued_by, reset.user):
        raise NotFoundError(phrase("There is no such password reset."))
    return reset


def api_tokens_of(*, user: User) -> QuerySet[ApiToken]:
    return user.api_tokens.order_by("-pk")


def find_api_token(token: str) -> ApiToken | None:
    """It may have expired."""
    return ApiToken.objects.select_related("user").filter(digest=digest_of(token), user__is_active=True).first()


def user_of_token(token: str) -> User | None:
    row = find_api_token(token)
    return row.user if row and not row.has_expired else None


def needs_first_account() -> bool:
    return not User.objects.exists()


def setup_token_is_valid(token: str) -> bool:
    return needs_first_account() and SetupToken.objects.filter(digest=digest_of(token)).exists()
