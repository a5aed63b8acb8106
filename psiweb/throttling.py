"""What django-axes counts wrong passwords by."""

from typing import Any

from django.http import HttpRequest

LONGEST_NAME = 150


def name_tried(request: HttpRequest, credentials: dict[str, Any] | None) -> str:
    """Fit for a column and for a line of the log, whatever was typed."""
    name = str((credentials or {}).get("username") or "")
    return "".join(filter(str.isprintable, name[:LONGEST_NAME]))


def address_of(request: HttpRequest) -> str | None:
    """The web server has already put the client's address here, if a trusted proxy named it."""
    return request.META.get("REMOTE_ADDR")
