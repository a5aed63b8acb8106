"""Every refusal has the same body: a `detail` to read, and for bad input its `faults`."""

from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

from django.http import HttpRequest, JsonResponse
from django.views.decorators.csrf import csrf_exempt
from rest_framework import serializers
from rest_framework.exceptions import ErrorDetail, NotAuthenticated, PermissionDenied
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.settings import api_settings

from psiweb.refusals import status_of
from services.drafts.clashes import OvertakenError
from services.errors import EditClashError
from solver.model.errors import BadInputError, Fault, KeyPath
from solver.text.faults import reason_of
from solver.text.message import phrase

SIGNED_OUT = phrase("You are signed out. Sign in again, and repeat this.")
NO_TOKEN = "Sign in at /accounts/login/, or send an API token as `Authorization: Token …`."
PAGE_TOO_OLD = phrase(
    "This page is from before you last signed in, or cookies are blocked. Reload it, and repeat this."
)


class FaultSerializer(serializers.Serializer[Any]):
    place = serializers.CharField()
    cause = serializers.CharField()
    path = serializers.ListField(child=serializers.JSONField(), help_text="Keys and indexes that lead to the value.")


class ClashSerializer(serializers.Serializer[Any]):
    kind = serializers.CharField()
    id = serializers.CharField()
    current = serializers.JSONField(allow_null=True)


class RefusalSerializer(serializers.Serializer[Any]):
    detail = serializers.CharField()
    faults = FaultSerializer(many=True, required=False)
    clashes = ClashSerializer(many=True, required=False)
    theirs = serializers.JSONField(required=False, help_text="For an operation: the changes that came first, in words.")
    mine = serializers.JSONField(required=False, help_text="For an operation: what it would change now, in words.")


def is_from_a_page(request: Request) -> bool:
    """Our pages send their CSRF token with every call."""
    return "X-CSRFToken" in request.headers and "Authorization" not in request.headers


def handle_exception(error: Exception, context: dict[str, Any]) -> Response | None:
    from rest_framework.views import exception_handler  # That module loads the settings which name this one.

    if isinstance(error, serializers.ValidationError):
        error = BadInputError(_faults(error.detail, ()))
    is_page = is_from_a_page(context["request"])
    if isinstance(error, NotAuthenticated) and is_page:
        signed_out = {"detail": SIGNED_OUT, "code": "signed_out"}
        return Response(signed_out, status=error.status_code, headers={"WWW-Authenticate": "Token"})
    if isinstance(error, NotAuthenticated):
        error.detail = ErrorDetail(NO_TOKEN, error.default_code)
    elif isinstance(error, PermissionDenied) and is_page and str(error.detail).startswith("CSRF Failed"):
        error.detail = ErrorDetail(PAGE_TOO_OLD, error.default_code)
    if (status := status_of(error)) is None:
        return exception_handler(error, context)
    body: dict[str, Any] = {"detail": reason_of(error)}
    if isinstance(error, BadInputError):
        body["faults"] = [asdict(fault) for fault in error.faults]
    if isinstance(error, EditClashError):
        body["clashes"] = [{"kind": kind, "id": name, "current": now} for (kind, name), now in error.current.items()]
    if isinstance(error, OvertakenError):
        body |= {"theirs": error.theirs, "mine": error.mine}
    return Response(body, status=status)


@csrf_exempt
def no_such_route(request: HttpRequest) -> JsonResponse:
    return JsonResponse(
        {"detail": "There is no such route. Routes end in a slash; /api/v1/docs/ lists them."}, status=404
    )


def _faults(detail: Any, path: KeyPath) -> Iterator[Fault]:
    if isinstance(detail, str):
        yield Fault(", ".join(map(str, path)) or "request body", str(detail), path)
        return
    for key, inner in detail.items() if isinstance(detail, dict) else enumerate(detail):
        is_a_step = key != api_settings.NON_FIELD_ERRORS_KEY and (
            isinstance(detail, dict) or not isinstance(inner, str)
        )
        yield from _faults(inner, (*path, key) if is_a_step else path)
