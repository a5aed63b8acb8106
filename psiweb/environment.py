"""Reads settings from the environment. A value that cannot be used is refused by its variable's name."""

import os
from collections.abc import Collection
from typing import Any
from urllib.parse import urlsplit
from zoneinfo import ZoneInfo

import dj_database_url
from django.core.exceptions import ImproperlyConfigured


def text(name: str, default: str = "") -> str:
    return os.environ.get(name, "").strip() or default


def number(name: str, default: int, *, least: int = 1) -> int:
    if not (value := text(name)):
        return default
    if not value.isdecimal() or int(value) < least:
        raise ImproperlyConfigured(f"{name} must be a whole number of at least {least}, not '{value}'.")
    return int(value)


def choice(name: str, default: str, choices: Collection[str]) -> str:
    if (value := text(name, default).upper()) not in choices:
        raise ImproperlyConfigured(f"{name} must be one of {', '.join(choices)}, not '{text(name)}'.")
    return value


def url(name: str, *schemes: str) -> str:
    """The value is never repeated in a message, since it may hold a password."""
    beginnings = tuple(f"{scheme}://" for scheme in schemes)
    if (value := text(name)) and not value.startswith(beginnings):
        raise ImproperlyConfigured(f"{name} must begin with {' or '.join(beginnings)}.")
    try:
        _ = urlsplit(value).port
    except ValueError:
        advice = "In a password, write / as %2F, ? as %3F and # as %23."
        raise ImproperlyConfigured(f"{name} has no valid host and port. {advice}") from None
    return value


def site(name: str) -> str:
    value = url(name, "https", "http").rstrip("/")
    if value and value.partition("://")[2] != (urlsplit(value).netloc or None):
        raise ImproperlyConfigured(f"{name} must name a host and no path, such as https://plan.example.org.")
    return value


def time_zone(name: str) -> str:
    try:
        return ZoneInfo(text(name, "UTC")).key
    except (KeyError, OSError, ValueError):
        raise ImproperlyConfigured(f"{name} must be a zone such as Europe/Zurich, not '{text(name)}'.") from None


def database(address: str) -> dict[str, Any]:
    settings: dict[str, Any] = dict(dj_database_url.parse(address))
    if settings["ENGINE"].endswith("postgresql"):
        settings["OPTIONS"] = {"connect_timeout": 10, "application_name": "psiweb"} | settings.get("OPTIONS", {})
    return settings


def single_sign_on() -> dict[str, str]:
    """Empty where there is none."""
    if not (issuer := url("PSIWEB_OIDC_ISSUER", "https", "http")):
        return {}
    for name in ("PSIWEB_OIDC_CLIENT_ID", "PSIWEB_OIDC_CLIENT_SECRET"):
        if not text(name):
            raise ImproperlyConfigured(f"PSIWEB_OIDC_ISSUER needs {name} too.")
    return {
        "issuer": issuer.rstrip("/"),
        "client_id": text("PSIWEB_OIDC_CLIENT_ID"),
        "client_secret": text("PSIWEB_OIDC_CLIENT_SECRET"),
        "name": text("PSIWEB_OIDC_NAME", "your organisation"),
    }
