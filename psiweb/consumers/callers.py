"""The user at the other end of a socket, and whether their access has changed since they connected."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass
from importlib import import_module
from typing import NamedTuple
from urllib.parse import urlsplit

from django.conf import settings
from django.contrib.auth import get_user
from django.contrib.auth.models import User
from django.contrib.sessions.models import Session
from django.http import HttpRequest
from django.utils import timezone

from psiweb.asgi_types import Scope
from services.teams.models import ApiToken
from services.teams.selectors import user_of_token
from services.teams.tokens import digest_of

MOST_REMEMBERED = 2000


class TeamAccess(NamedTuple):
    """A user in one team. One without a team has a single entry, with nothing but the password."""

    password: str
    membership: int | None
    revision: int | None
    team: int | None
    role: str | None
    operator: str | None


@dataclass(frozen=True, eq=False)
class Caller:
    """As on connecting. A socket ends when any of it changes."""

    user: User
    key: str
    """The digest of the token, or the key of the session."""
    accesses: frozenset[TeamAccess]

    @property
    def sight(self) -> frozenset[object]:
        """Callers with the same sight see the same of a team's rows."""
        return frozenset((one.team, one.role, one.operator) for one in self.accesses)


def comes_from_our_pages(scope: Scope) -> bool:
    """Browsers send our cookie along from any site, but they name that site. Scripts name none."""
    origin = _header(scope, b"origin")
    try:
        return origin is None or origin == settings.PUBLIC_URL or urlsplit(origin).netloc == _header(scope, b"host")
    except ValueError:
        return False


def caller_of(scope: Scope) -> Caller | None:
    """By the token header, else by the sign-in cookie."""
    scheme, _, token = (_header(scope, b"authorization") or "").partition(" ")
    if scheme.lower() == "token":
        user, key = user_of_token(token.strip()), digest_of(token.strip())
    else:
        request = HttpRequest()
        key = scope["cookies"].get(settings.SESSION_COOKIE_NAME)
        request.session = import_module(settings.SESSION_ENGINE).SessionStore(key)
        user = signed_in if isinstance(signed_in := get_user(request), User) else None
    if user is None:
        return None
    accesses = frozenset(one for one in _accesses([user.pk])[user.pk] if one.password == user.password)
    return Caller(user, key, accesses) if accesses else None


class RememberedCallers:
    """Signed-in users as they were when first seen. Nobody gets anything before `unchanged` has confirmed that."""

    def __init__(self) -> None:
        self._by_session: dict[str, Caller] = {}

    def recall(self, scope: Scope) -> Caller | None:
        session = scope["cookies"].get(settings.SESSION_COOKIE_NAME)
        return None if _header(scope, b"authorization") else self._by_session.get(session)

    def remember(self, scope: Scope, caller: Caller) -> None:
        if caller.key == scope["cookies"].get(settings.SESSION_COOKIE_NAME):
            if len(self._by_session) >= MOST_REMEMBERED:
                del self._by_session[next(iter(self._by_session))]
            self._by_session[caller.key] = caller

    def forget(self, caller: Caller) -> None:
        self._by_session.pop(caller.key, None)


remembered = RememberedCallers()


def unchanged(callers: Collection[Caller]) -> set[Caller]:
    """Those who are still signed in, with the same roles. It takes three queries, however many they are."""
    keys, accesses = {caller.key for caller in callers}, _accesses({caller.user.pk for caller in callers})
    valid = {*Session.objects.filter(pk__in=keys, expire_date__gt=timezone.now()).values_list("pk", flat=True)}
    valid |= {*ApiToken.objects.valid().filter(digest__in=keys - valid).values_list("digest", flat=True)}
    return {caller for caller in callers if caller.key in valid and caller.accesses == accesses[caller.user.pk]}


def _accesses(users: Collection[int]) -> defaultdict[int, set[TeamAccess]]:
    columns = [f"memberships__{name}" for name in ("pk", "revision", "team", "role", "operator")]
    accesses = defaultdict(set)
    for pk, *values in User.objects.filter(pk__in=users, is_active=True).values_list("pk", "password", *columns):
        accesses[pk].add(TeamAccess(*values))
    return accesses


def _header(scope: Scope, name: bytes) -> str | None:
    return next((value.decode("latin-1") for key, value in scope["headers"] if key == name), None)
