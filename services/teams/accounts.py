"""A user's password, address and API tokens."""

from datetime import timedelta

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import Q
from django.utils import timezone

from services.errors import ForbiddenError, NotFoundError, found
from services.fields import storable
from services.languages.selectors import language_for_mail
from services.mail import mail_is_set, send_mail
from services.teams import messages
from services.teams.actions import save_valid, set_valid_password
from services.teams.members import recheck_sockets
from services.teams.models import Membership, PasswordReset
from services.teams.rules import MANAGE_MEMBERS, may_reset_password, require
from services.teams.selectors import reset_of_token
from services.teams.tokens import digest_of, new_token
from solver.model.errors import BadInputError
from solver.text.message import phrase

LINK_LASTS = timedelta(hours=24)
MAILED_LINK_LASTS = timedelta(hours=1)
PAUSE_BETWEEN_MAILS = timedelta(minutes=5)


class WrongPasswordError(BadInputError):
    """So that the way in can count guesses."""


@transaction.atomic
def change_password(*, user: User, current: str, password: str, end_tokens: bool = False) -> None:
    """It signs the user out in every other browser."""
    _confirm(user, current)
    if end_tokens:
        user.api_tokens.all().delete()
    _set_password(user, password)


@transaction.atomic
def change_email(*, user: User, email: str, current: str = "") -> None:
    """Whoever reads that mailbox can reset the password, so this takes the password too, if the account has one."""
    if user.has_usable_password():
        _confirm(user, current)
    user.email = email
    save_valid(user)
    user.password_resets.filter(issued_by=None).delete()


@transaction.atomic
def issue_reset_link(*, user: User, member: Membership) -> str:
    """The path of a link with which whoever has it sets the member's password, once."""
    require(user, MANAGE_MEMBERS, member.team)
    if member.user_id == user.pk:
        raise ForbiddenError(phrase("Change your own password in your account."))
    if not may_reset_password(user, member.user):
        raise ForbiddenError(
            phrase(
                "{user} also belongs to a team that you do not manage, so you may not reset their password. They can "
                "ask for a link by mail, or ask whoever runs this server.",
                user=member.user,
            )
        )
    return _new_link(member.user, LINK_LASTS, issued_by=user)


@transaction.atomic
def mail_reset_link(*, name: str) -> None:
    """By username or address. The caller does not learn whether there is such an account."""
    if not (mail_is_set() and (name := storable(name).strip())):
        return
    for user in User.objects.filter(Q(username=name) | Q(email__iexact=name), is_active=True).exclude(email=""):
        recent = user.password_resets.filter(issued_by=None, created_at__gt=timezone.now() - PAUSE_BETWEEN_MAILS)
        # Whoever signs in elsewhere must not gain a password that outlasts their account there.
        if user.has_usable_password() and not recent.exists():
            text = messages.PASSWORD_LINK(user=user.username)
            send_mail(
                to=user.email,
                subject=messages.PASSWORD_SUBJECT(),
                text=text,
                path=_new_link(user, MAILED_LINK_LASTS),
                language=language_for_mail(user=user),
            )


@transaction.atomic
def reset_password(*, token: str, password: str) -> User:
    """The account may have been in other hands, so its API tokens end too."""
    reset = reset_of_token(token)
    if not PasswordReset.objects.filter(pk=reset.pk).delete()[0]:
        raise NotFoundError(phrase("This link has just been used."))
    reset.user.api_tokens.all().delete()
    _set_password(reset.user, password)
    return reset.user


@transaction.atomic
def revoke_api_token(*, user: User, pk: int) -> None:
    found(user.api_tokens.all(), pk=pk).delete()
    recheck_sockets(user)


def _confirm(user: User, current: str) -> None:
    if not user.check_password(storable(current)):
        raise WrongPasswordError.at("current", phrase("this is not your password"))


def _set_password(user: User, password: str) -> None:
    set_valid_password(user, password)
    user.save(update_fields=["password"])
    user.password_resets.all().delete()
    recheck_sockets(user)


def _new_link(user: User, lasts: timedelta, issued_by: User | None = None) -> str:
    token = new_token()
    user.password_resets.filter(issued_by=issued_by).delete()
    user.password_resets.create(digest=digest_of(token), issued_by=issued_by, expires_at=timezone.now() + lasts)
    return f"/accounts/reset/{token}/"
