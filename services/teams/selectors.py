from django.contrib.auth.models import User
from django.db.models import QuerySet

from services.errors import found
from services.teams.models import Membership, SetupToken, Team
from services.teams.rules import SEE_TEAM, teams_where
from services.teams.tokens import digest_of


def visible_teams(*, user: User) -> QuerySet[Team]:
    return teams_where(user, SEE_TEAM)


def get_team(*, user: User, slug: str) -> Team:
    return found(visible_teams(user=user), slug=slug)


def memberships_of(*, user: User) -> QuerySet[Membership]:
    return Membership.objects.filter(user=user).select_related("team").order_by("team__name", "pk")


def user_of_token(token: str) -> User | None:
    return User.objects.filter(api_tokens__digest=digest_of(token), is_active=True).first()


def needs_first_account() -> bool:
    return not User.objects.exists()


def setup_token_is_valid(token: str) -> bool:
    return needs_first_account() and SetupToken.objects.filter(digest=digest_of(token)).exists()
