import re
from collections.abc import Mapping
from contextlib import suppress
from itertools import count
from typing import Any

from django.contrib.auth.models import User
from django.core.exceptions import ValidationError
from django.core.validators import validate_email
from django.db import transaction

from services.errors import ForbiddenError, WrongStateError
from services.identities.models import Identity
from services.teams.selectors import needs_first_account

Claims = Mapping[str, Any]
LONGEST_NAME = 140
LONGEST_ADDRESS = 254


@transaction.atomic
def user_vouched_for(claims: Claims) -> User:
    """The user behind a verified ID token. A newcomer gets an account without password or team.

    An equal name or address never leads into an existing account: at many providers people choose those themselves.
    """
    if needs_first_account():
        raise WrongStateError("Nobody has an account yet. Make the first one with the link that `start` printed.")
    identity = Identity.objects.filter(issuer=claims["iss"], subject=claims["sub"]).first()
    if identity is None:
        user = User.objects.create_user(_free_name(claims), email=_verified_address(claims))
        identity = Identity.objects.create(user=user, issuer=claims["iss"], subject=claims["sub"])
    if not identity.user.is_active:
        raise ForbiddenError("This account has been closed.")
    return identity.user


def connect_identity(*, user: User, claims: Claims) -> None:
    """Let somebody who is signed in use the provider from now on."""
    identity, _ = Identity.objects.get_or_create(issuer=claims["iss"], subject=claims["sub"], defaults={"user": user})
    if identity.user != user:
        raise WrongStateError(f"That sign-on already leads to the account {identity.user}.")


def _free_name(claims: Claims) -> str:
    wanted = str(claims.get("preferred_username") or str(claims.get("email") or "").partition("@")[0])
    stem = re.sub(r"[^\w.@+-]+", "-", User.normalize_username(wanted)).strip("-")[:LONGEST_NAME] or "member"
    names = (stem if number == 1 else f"{stem}-{number}" for number in count(1))
    return next(name for name in names if not User.objects.filter(username__iexact=name).exists())


def _verified_address(claims: Claims) -> str:
    address = str(claims.get("email"))
    if claims.get("email_verified") is True and len(address) <= LONGEST_ADDRESS:
        with suppress(ValidationError):
            validate_email(address)
            return address
    return ""
