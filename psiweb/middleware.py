"""What every request passes through: headers, the log, and the answer while the database is away."""

import logging
import time
from collections.abc import Callable
from contextlib import suppress
from http import HTTPStatus

from django.conf import settings
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string
from django.utils.deprecation import MiddlewareMixin
from django.utils.encoding import escape_uri_path

from services.jobs.outage import DATABASE_AWAY, log_failure

logger = logging.getLogger("psiweb.requests")

View = Callable[[HttpRequest], HttpResponse]
OUTAGE = "The database is away for a moment. What was confirmed is safe; try again shortly."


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


class OutageMiddleware(MiddlewareMixin):
    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if not isinstance(error, DATABASE_AWAY):
            return None
        log_failure("A request was put off", error)
        status, headers = HTTPStatus.SERVICE_UNAVAILABLE, {"Retry-After": "5"}
        if request.path.startswith("/api/"):
            return JsonResponse({"detail": OUTAGE}, status=status, headers=headers)
        return HttpResponse(render_to_string("503.html", {"outage": OUTAGE}), status=status, headers=headers)
