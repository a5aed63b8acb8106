"""Who is at the other end of a socket."""

from importlib import import_module
from typing import Any
from urllib.parse import urlsplit

from django.conf import settings
from django.contrib.auth import get_user
from django.contrib.auth.models import User
from django.http import HttpRequest

from services.teams.selectors import user_of_token

Scope = dict[str, Any]


def comes_from_our_pages(scope: Scope) -> bool:
    """Browsers send our cookie along from any site, but they name that site. Scripts name none."""
    origin = _header(scope, b"origin")
    try:
        return origin is None or origin == settings.PUBLIC_URL or urlsplit(origin).netloc == _header(scope, b"host")
    except ValueError:
        return False


def caller(scope: Scope) -> User | None:
    """By the token header, else by the sign-in cookie. Looked up afresh, so that signing out takes effect."""
    scheme, _, token = (_header(scope, b"authorization") or "").partition(" ")
    if scheme.lower() == "token":
        return user_of_token(token.strip())
    request = HttpRequest()
    sessions = import_module(settings.SESSION_ENGINE)
    request.session = sessions.SessionStore(scope["cookies"].get(settings.SESSION_COOKIE_NAME))
    user = get_user(request)
    return user if isinstance(user, User) else None


def _header(scope: Scope, name: bytes) -> str | None:
    return next((value.decode("latin-1") for key, value in scope["headers"] if key == name), None)
