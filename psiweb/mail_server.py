"""The mail server's address, as Django's settings."""

from typing import Any
from urllib.parse import unquote, urlsplit

from django.core.exceptions import ImproperlyConfigured

PORTS = {"smtp": 25, "smtp+tls": 587, "smtps": 465}


def mail_settings(url: str, public_url: str, sender: str) -> dict[str, Any]:
    server = urlsplit(url)
    if server.scheme not in PORTS or not server.hostname:
        raise ImproperlyConfigured("PSIWEB_MAIL_URL must begin with smtp://, smtp+tls:// or smtps://, and name a host.")
    if not public_url:
        raise ImproperlyConfigured("PSIWEB_MAIL_URL needs PSIWEB_URL too, for the links in a mail.")
    return {
        "EMAIL_HOST": server.hostname,
        "EMAIL_PORT": server.port or PORTS[server.scheme],
        "EMAIL_HOST_USER": unquote(server.username or ""),
        "EMAIL_HOST_PASSWORD": unquote(server.password or ""),
        "EMAIL_USE_TLS": server.scheme == "smtp+tls",
        "EMAIL_USE_SSL": server.scheme == "smtps",
        "EMAIL_TIMEOUT": 10,
        "DEFAULT_FROM_EMAIL": sender or f"psiweb@{urlsplit(public_url).hostname}",
    }
