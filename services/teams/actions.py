from datetime import datetime

from django.contrib.auth.models import User
from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Model
from django.utils import timezone
from django.utils.text import slugify

from services.errors import NotFoundError
from services.fields import storable
from services.teams.models import ApiToken, Membership, Role, SetupToken, Team
from services.teams.selectors import setup_token_is_valid
from services.teams.tokens import digest_of, new_token
from solver.model.errors import BadInputError, Fault
from solver.text.message import phrase


def issue_setup_token() -> str:
    token = new_token()
    SetupToken.objects.create(digest=digest_of(token))
    return token


@transaction.atomic
def create_first_account(*, token: str, username: str, password: str, team_name: str) -> Membership:
    """Make the first user, as admin of a new team. That uses up every setup link."""
    # Of two visitors at the same instant, only one finds rows to delete.
    if not (setup_token_is_valid(token) and SetupToken.objects.all().delete()[0]):
        raise NotFoundError(phrase("This link has been used, or is not the one that `start` printed."))
    slug = slugify(team_name)[:50].strip("-_") or "team"
    return add_member(username=username, password=password, team_slug=slug, team_name=team_name, role=Role.ADMIN)


@transaction.atomic
def add_member(
    *, username: str, team_slug: str, role: str, operator: str = "", password: str | None = None, team_name: str = ""
) -> Membership:
    """Make user and team where missing, and set the role. For whoever runs the server: it asks nobody's permission.

    An operator without a company's name keeps the one it has, or else stands for a company of its own name.
    """
    if operator and role != Role.OPERATOR:
        raise BadInputError.at("operator", phrase("only a member with the role operator stands for a railway company"))
    username = User.normalize_username(username)
    user = User.objects.filter(username=username).first() or User(username=username)
    if password or not user.pk:
        user.set_password(password or None)
    save_valid(user)
    team = Team.objects.filter(slug=team_slug).first() or Team(slug=team_slug, name=team_name or team_slug)
    save_valid(team)
    membership = Membership.objects.filter(team=team, user=user).first() or Membership(team=team, user=user)
    membership.role = role
    membership.operator = (operator or membership.operator or username) if role == Role.OPERATOR else ""
    save_valid(membership)
    return membership


def issue_api_token(*, user: User, name: str, expires_at: datetime | None = None) -> str:
    if expires_at and expires_at <= timezone.now():
        raise BadInputError([Fault("expires_at", phrase("must be in the future"), ("expires_at",))])
    token = new_token()
    save_valid(ApiToken(user=user, name=storable(name).strip(), digest=digest_of(token), expires_at=expires_at))
    return token


def set_valid_password(user: User, password: str) -> None:
    try:
        validate_password(storable(password), user)
    except ValidationError as error:
        raise BadInputError(Fault("password", cause, ("password",)) for cause in error.messages) from error
    user.set_password(storable(password))


def save_valid(row: Model) -> None:
    try:
        row.full_clean()
    except ValidationError as error:
        raise BadInputError(
            Fault(f"{row._meta.verbose_name}, {field}", cause, (field,))
            for field, causes in error.message_dict.items()
            for cause in causes
        ) from error
    row.save()
