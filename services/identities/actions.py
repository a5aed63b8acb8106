from itertools import count

from django.contrib.auth.models import User
from django.db import transaction

from services.errors import ForbiddenError, WrongStateError
from services.identities.claims import Claims, address_in, address_is_verified, name_in
from services.identities.models import Identity
from services.identities.selectors import identity_of
from services.teams.selectors import needs_first_account
from solver.text.message import phrase


@transaction.atomic
def user_vouched_for(claims: Claims) -> User:
    """The user behind a verified ID token. A newcomer gets an account without password or team.

    An equal name or address never leads into an existing account: at many providers people choose those themselves.
    """
    if needs_first_account():
        raise WrongStateError(
            phrase("Nobody has an account yet. Make the first one with the link that `start` printed.")
        )
    if (identity := identity_of(claims)) is None:
        user = User.objects.create_user(_free_name(claims))
        identity = Identity.objects.create(user=user, issuer=claims["iss"], subject=claims["sub"])
    if not identity.user.is_active:
        raise ForbiddenError(phrase("This account has been closed."))
    _follow_address(identity, claims)
    return identity.user


def connect_identity(*, user: User, claims: Claims) -> None:
    """Let somebody who is signed in use the provider from now on."""
    identity, _ = Identity.objects.get_or_create(issuer=claims["iss"], subject=claims["sub"], defaults={"user": user})
    if identity.user != user:
        raise WrongStateError(phrase("That sign-on already leads to the account {user}.", user=identity.user))


def _free_name(claims: Claims) -> str:
    stem = name_in(claims) or "member"
    names = (stem if number == 1 else f"{stem}-{number}" for number in count(1))
    return next(name for name in names if not User.objects.filter(username__iexact=name).exists())


def _follow_address(identity: Identity, claims: Claims) -> None:
    """The account has the provider's address, until its user enters another or none.

    Where there is a password, the address can reset it, so only the user may change it.
    """
    user, address = identity.user, address_in(claims)
    if not address or address == identity.address:
        return
    if not address_is_verified(claims) and User.objects.filter(email__iexact=address).exclude(pk=user.pk).exists():
        return
    if user.email == identity.address and not user.has_usable_password():
        user.email = address
        user.save(update_fields=["email"])
    identity.address = address
    identity.save(update_fields=["address"])
