"""Absolute addresses, for links that are mailed or handed to somebody else."""

from django.conf import settings
from django.http import HttpRequest


def full_link(request: HttpRequest, path: str) -> str:
    """Behind a proxy, the request does not know the scheme that users type."""
    return settings.PUBLIC_URL + path if settings.PUBLIC_URL else request.build_absolute_uri(path)
