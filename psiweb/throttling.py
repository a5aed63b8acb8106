"""Which wrong passwords django-axes counts, and by what."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from axes.handlers.proxy import AxesProxyHandler
from django.contrib.auth.signals import user_login_failed
from django.http import HttpRequest

from services.teams.accounts import WrongPasswordError
from solver.model.errors import BadInputError
from solver.text.message import phrase

LONGEST_NAME = 150


def name_tried(request: HttpRequest, credentials: dict[str, Any] | None) -> str:
    """Fit for a column and for a line of the log, whatever was typed."""
    name = str((credentials or {}).get("username") or "")
    return "".join(filter(str.isprintable, name[:LONGEST_NAME]))


def address_of(request: HttpRequest) -> str | None:
    """The web server has already put the client's address here, if a trusted proxy named it."""
    return request.META.get("REMOTE_ADDR")


@contextmanager
def guesses_counted(request: HttpRequest) -> Iterator[None]:
    """A wrong present password counts like one at sign-in, or an open browser would allow endless guesses."""
    credentials = {"username": request.user.get_username()}
    bare = HttpRequest()  # Axes stores the form of the request that it is given.
    bare.META["REMOTE_ADDR"] = address_of(request)
    if not AxesProxyHandler.is_allowed(bare, credentials):
        raise BadInputError.at("current", phrase("too many wrong passwords: try again in 15 minutes"))
    try:
        yield
    except WrongPasswordError:
        user_login_failed.send(sender=__name__, credentials=credentials, request=bare)
        raise
