"""Reads what an OpenID Connect provider says about a user. Only `iss` and `sub` are sure to be there."""

import re
from collections.abc import Mapping
from typing import Any

from django.contrib.auth.models import User
from django.core.exceptions import ValidationError
from django.core.validators import validate_email

Claims = Mapping[str, Any]
LONGEST_NAME = 140
LONGEST_ADDRESS = 254


def name_in(claims: Claims) -> str:
    """The best that is fit for a username, or nothing."""
    candidates = (
        _text(claims, "preferred_username"),
        _text(claims, "email").partition("@")[0],
        _text(claims, "name"),
        f"{_text(claims, 'given_name')} {_text(claims, 'family_name')}",
        _text(claims, "nickname"),
    )
    names = (re.sub(r"[^\w.@+-]+", "-", User.normalize_username(text)).strip("-") for text in candidates)
    return next(filter(None, names), "")[:LONGEST_NAME]


def address_in(claims: Claims) -> str:
    """Nothing if the provider says that it is not verified. Many, such as Entra ID, say neither."""
    address = _text(claims, "email")
    try:
        validate_email(address)
    except ValidationError:
        return ""
    return "" if "false" in _verdicts(claims) or len(address) > LONGEST_ADDRESS else address


def address_is_verified(claims: Claims) -> bool:
    return "true" in _verdicts(claims)


def _verdicts(claims: Claims) -> set[str]:
    """`xms_edov` is an optional claim of Entra ID. Some providers send a truth value as text."""
    return {str(claims.get(name)).lower() for name in ("email_verified", "xms_edov")}


def _text(claims: Claims, name: str) -> str:
    return value if isinstance(value := claims.get(name), str) else ""
