"""What every request passes through: headers, the log, and the answer while the database is away or full."""

import logging
import time
from collections.abc import Callable
from contextlib import suppress
from http import HTTPStatus
from typing import NamedTuple

from django.conf import settings
from django.contrib.sessions import middleware as sessions
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string
from django.utils.deprecation import MiddlewareMixin
from django.utils.encoding import escape_uri_path

from services.disk import is_full_disk, skipped_if_disk_is_full
from services.jobs.outage import DATABASE_AWAY, log_failure
from solver.text.message import phrase, said

logger = logging.getLogger("psiweb.requests")

View = Callable[[HttpRequest], HttpResponse]


class Outage(NamedTuple):
    cause: str
    """As `/healthz` names it."""
    title: str
    text: str


AWAY = Outage(
    "database",
    phrase("Back in a moment"),
    phrase("The database is away for a moment. What was confirmed is safe; try again shortly."),
)
FULL_DISK = Outage(
    "disk",
    phrase("The disk is full"),
    phrase(
        "The server's disk is full, so nothing can be saved. What was confirmed is safe. Ask whoever runs this server "
        "to make room, then try again."
    ),
)


def content_security_policy(get_response: View) -> View:
    def respond(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        response.setdefault("Content-Security-Policy", settings.CONTENT_SECURITY_POLICY)
        return response

    return respond


def request_log(get_response: View) -> View:
    """Who asked for what, and how long it took. Queries and the secrets in links are left out."""

    def respond(request: HttpRequest) -> HttpResponse:
        began_at = time.monotonic()
        response = get_response(request)
        if logger.isEnabledFor(logging.INFO) and request.path != "/healthz":
            path, user = request.path, "-"
            if request.resolver_match and (token := request.resolver_match.kwargs.get("token")):
                path = path.replace(token, "*")
            with suppress(AttributeError, *DATABASE_AWAY):
                user = request.user.get_username() or "-"
            took_ms, address = 1000 * (time.monotonic() - began_at), request.META.get("REMOTE_ADDR")
            asked = f"{request.method} {escape_uri_path(path)}"
            logger.info("%s %d in %.0f ms for %s at %s", asked, response.status_code, took_ms, user, address)
        return response

    return respond


class SessionMiddleware(sessions.SessionMiddleware):
    """A page that is ready is still shown if the disk has no room to note, say, which team the user was last in."""

    def process_response(self, request: HttpRequest, response: HttpResponse) -> HttpResponse:
        with skipped_if_disk_is_full():
            super().process_response(request, response)
        return response


class OutageMiddleware(MiddlewareMixin):
    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if is_full_disk(error):
            outage = FULL_DISK
        elif isinstance(error, DATABASE_AWAY):
            outage = AWAY
        else:
            return None
        log_failure("A request was put off", error)
        status, headers = HTTPStatus.SERVICE_UNAVAILABLE, {"Retry-After": "5"}
        if request.path.startswith("/api/"):
            return JsonResponse({"detail": said(outage.text), "cause": outage.cause}, status=status, headers=headers)
        return HttpResponse(render_to_string("503.html", {"outage": outage}), status=status, headers=headers)
