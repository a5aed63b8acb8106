"""Tries routes.txt: every route against every kind of caller."""

from collections import defaultdict
from contextlib import contextmanager
from urllib.parse import urlsplit

import pytest
from django.apps import apps
from django.db import connection
from django.urls import get_resolver, resolve

from psiweb.consumers.urls import urlpatterns as sockets
from services.teams.actions import issue_api_token
from services.teams.members import remove_member
from tests.conftest import member
from tests.guards.routes import ROLES, Caller, routes, rows, status_of, undone
from tests.psiweb.test_sockets import follow, token_of
from tests.two_operators import PASSWORD, SECRET

POLICY = (
    "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:; "
    "base-uri 'none'; form-action 'self'; frame-ancestors 'none'"
)
SLOW = ("/api/v1/schema/", "/negotiation-example/")
"""What they answer to the admin, they answer by the same code to planner and outsider."""


def over_http(ids):
    return [row for row in rows(ids) if row.method != "WS"]


def stored():
    models = [model for model in apps.get_models() if model._meta.app_label != "sessions"]
    return {model.__name__: list(model.objects.values()) for model in models}


@contextmanager
def watching(before):
    """Gives a function that names the tables which differ from `before`. Whatever happens is undone afterwards."""
    writes = connection.connection.total_changes

    def changed():
        now = before if connection.connection.total_changes == writes else stored()
        return [name for name in now if now[name] != before[name]]

    with undone():
        yield changed


def test_no_route_is_missing_from_the_table():
    table = list(rows(defaultdict(lambda: 1)))
    paths = [(row.method, urlsplit(row.address).path) for row in table if not row.address.startswith("/static/")]
    tried = {(method, resolve(path).route) for method, path in paths if method != "WS"}
    missing = []
    for route, pattern in routes(get_resolver().url_patterns):
        if view := getattr(pattern.callback, "cls", None):
            methods = {*view().allowed_methods} - {"HEAD", "OPTIONS"}
            missing += [f"{method} {route}" for method in methods if (method, route) not in tried]
        elif not {("GET", route), ("POST", route)} & tried:
            missing.append(route)
    followed = [path[1:] for method, path in paths if method == "WS"]
    missing += [route for route, pattern in routes(sockets) if not any(map(pattern.resolve, followed))]
    assert missing == []


@pytest.mark.parametrize("role", ROLES)
def test_each_route_answers_as_the_table_says_and_a_refusal_changes_nothing(ids, users, role):
    call = Caller(users[role])
    before, faults = stored(), []
    for row in over_http(ids):
        if row.address in SLOW and row.statuses[role] < "400" and role != "admin":
            continue
        with watching(before) as changed:
            response = call(row)
            status = status_of(response)
            is_refused = status >= "400"
            if status != row.statuses[role]:
                faults.append(f"{row} is {status}, not {row.statuses[role]}")
            if is_refused and (tables := set(changed()) - {"AccessAttempt"}):  # A wrong password is counted.
                faults.append(f"{row} is refused, but changes {tables}")
        if response.get("Content-Security-Policy") != POLICY or response["X-Content-Type-Options"] != "nosniff":
            faults.append(f"{row} lacks a header")
        may_know = role == "rival" or (role in ("admin", "planner", "observer") and not is_refused)
        if not may_know and SECRET in f"{response.getvalue()}{response.headers}":
            faults.append(f"{row} names the rival")
    assert faults == []


def test_a_page_that_is_listed_only_for_reading_takes_no_post(ids, observer):
    call, table = Caller(observer), [row for row in over_http(ids) if not row.is_api]
    before, posted = stored(), {row.address for row in table if row.method == "POST"}
    for row in (row for row in table if row.address not in posted and row.statuses["observer"] != "200"):
        with watching(before) as changed:
            assert status_of(call(row._replace(method="POST"))) in (row.statuses["observer"], "405"), str(row)
            assert changed() == [], str(row)


def test_no_write_is_taken_on_the_cookie_alone(ids, admin):
    browser = Caller(admin, enforce_csrf_checks=True).browser
    writes = [row for row in over_http(ids) if row.method != "GET"]
    assert [str(row) for row in writes if browser.generic(row.method, row.address).status_code != 403] == []


def test_a_removed_member_is_an_outsider_at_once(ids, admin, planner):
    """They stay in another team, so their token and their cookie still sign them in."""
    planner = member("admin", name="planner", team="elsewhere")
    call = Caller(planner)
    remove_member(user=admin, member=planner.memberships.get(team__slug="railway"))
    for row in over_http(ids):
        if row.statuses["outsider"] == "404" and "/account/" not in row.address:
            with undone():
                assert call(row).status_code == 404, str(row)


def test_no_secret_is_stored_as_it_was_given(ids, planner):
    secrets = [PASSWORD, issue_api_token(user=planner, name="test"), ids["invitation_secret"], ids["reset_secret"]]
    assert [secret for secret in secrets if secret in str(stored())] == []


@pytest.mark.django_db(transaction=True)
def test_each_socket_answers_as_the_table_says_and_only_to_our_own_pages(ids, users):
    tokens = {role: token_of(user) if user else {} for role, user in users.items()}
    for row in (row for row in rows(ids) if row.method == "WS"):
        statuses = {role: "101" if follow(row.address, token) else "403" for role, token in tokens.items()}
        assert statuses == row.statuses, str(row)
        welcome = next(role for role in ROLES if statuses[role] == "101")
        assert follow(row.address, tokens[welcome] | {"origin": "https://elsewhere.example"}) is None
