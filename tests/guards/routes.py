"""Reads routes.txt, and calls its rows."""

from contextlib import contextmanager
from pathlib import Path
from string import Template
from typing import NamedTuple
from urllib.parse import parse_qs

from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import transaction
from django.test import Client
from django.urls import URLResolver

from services.teams.actions import issue_api_token
from tests.feeds import feed

ROLES = ("admin", "planner", "operator", "rival", "observer", "outsider", "anonymous")
FEED = feed({"s1": "A 6:00, B 6:05"})


class Row(NamedTuple):
    method: str
    address: str
    statuses: dict[str, str]
    body: object
    """JSON text or a file for the API; the fields of a form for a page."""

    @property
    def is_api(self):
        return self.address.startswith("/api/")

    def __str__(self):
        return f"{self.method} {self.address}"


def rows(ids):
    text = Path(__file__).with_name("routes.txt").read_text()
    for line in text.splitlines():
        if line and not line.startswith("#"):
            method, address, *rest = Template(line).substitute(ids).split(maxsplit=2 + len(ROLES))
            row = Row(method, address, dict(zip(ROLES, rest, strict=False)), "".join(rest[len(ROLES) :]))
            if row.body == "@feed":
                yield row._replace(body=FEED if row.is_api else {"file": FEED})
            else:
                yield row if row.is_api else row._replace(body=parse_qs(row.body))


def routes(patterns, prefix=""):
    """Each route of a URL configuration, written out in full, with its pattern."""
    for pattern in patterns:
        if isinstance(pattern, URLResolver):
            yield from routes(pattern.url_patterns, prefix + str(pattern.pattern))
        else:
            yield prefix + str(pattern.pattern), pattern


@contextmanager
def undone():
    with transaction.atomic():
        yield
        transaction.set_rollback(True)


class Caller:
    """Calls pages with the sign-in cookie, and the API with a token. Without a user, it has neither."""

    def __init__(self, user, **options):
        self.browser, self.script = Client(**options), Client(enforce_csrf_checks=True)
        if user:
            self.browser.force_login(user)
            self.script.defaults["HTTP_AUTHORIZATION"] = f"Token {issue_api_token(user=user, name='test')}"
        self._cookies = self.browser.cookies.output(header="")

    def __call__(self, row, **headers):
        if row.is_api:
            return self.script.generic(row.method, row.address, row.body, headers={"If-Match": '"1"', **headers})
        self.browser.cookies = type(self.browser.cookies)(self._cookies)  # Whatever the last row did to them.
        if row.method == "GET":
            return self.browser.get(row.address, headers=headers)
        files = {name: SimpleUploadedFile("upload", one) for name, one in row.body.items() if isinstance(one, bytes)}
        return self.browser.post(row.address, row.body | files, headers=headers)


def status_of(response):
    return "in" if response.get("Location", "").startswith("/accounts/login/") else str(response.status_code)
