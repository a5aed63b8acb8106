"""How API tokens end."""

from datetime import timedelta

import pytest
from django.test import Client
from django.utils import timezone

from psiweb.consumers.callers import caller_of, unchanged
from services.teams.actions import issue_api_token
from services.teams.models import ApiToken
from tests.two_operators import PASSWORD

NEW = "another long one"


def call(token, route="account/", body=None):
    script = Client(headers={"Authorization": f"Token {token}"})
    address = f"/api/v1/{route}"
    return script.post(address, body, content_type="application/json") if body else script.get(address)


def test_a_token_works_until_it_expires_in_the_api_and_on_sockets(planner, client):
    token = issue_api_token(user=planner, name="Script", expires_at=timezone.now() + timedelta(hours=1))
    scope = {"headers": [(b"authorization", f"Token {token}".encode())]}
    connected = caller_of(scope)
    assert (call(token).status_code, unchanged([connected])) == (200, {connected})
    ApiToken.objects.update(expires_at=timezone.now())
    assert (call(token).status_code, "expired" in call(token).json()["detail"]) == (401, True)
    assert (caller_of(scope), unchanged([connected])) == (None, set())
    client.force_login(planner)
    assert "Expired" in client.get("/account/").text


@pytest.mark.parametrize(("days", "lasts"), [("30", 30), ("", None)])
def test_the_account_page_makes_a_token_for_a_chosen_time(planner, client, days, lasts):
    client.force_login(planner)
    client.post("/account/", {"form": "token", "name": "Script", "days": days})
    token = ApiToken.objects.get()
    assert (token.expires_at and round((token.expires_at - token.created_at) / timedelta(days=1))) == lasts


def test_a_token_cannot_make_one_that_outlasts_it(planner):
    def make(token, **more):
        return call(token, "account/tokens/", {"name": "Script", **more}).json()

    lasting = issue_api_token(user=planner, name="Lasting")
    assert make(lasting)["expires_at"] is None
    assert make(lasting, expires_at="2020-01-01T00:00:00Z")["faults"][0]["path"] == ["expires_at"]
    limited = make(lasting, expires_at="2090-01-01T00:00:00Z")["token"]
    assert make(limited)["expires_at"] == "2090-01-01T00:00:00Z"
    assert make(limited, expires_at="2095-01-01T00:00:00Z")["expires_at"] == "2090-01-01T00:00:00Z"
    assert make(limited, expires_at="2080-01-01T00:00:00Z")["expires_at"] == "2080-01-01T00:00:00Z"


@pytest.mark.parametrize(("choice", "status"), [({}, 200), ({"end_tokens": True}, 401)])
@pytest.mark.parametrize("by_page", [True, False])
def test_a_password_change_ends_ones_own_tokens_if_asked(planner, admin, client, by_page, choice, status):
    own, other = (issue_api_token(user=user, name="Script") for user in (planner, admin))
    change = {"current": PASSWORD, "password": NEW, **choice}
    if by_page:
        client.force_login(planner)
        assert "Also revoke my API tokens" in client.get("/account/").text
        assert client.post("/account/", {"form": "password", "repeated": NEW, **change}).status_code == 302
    else:
        assert call(own, "account/password/", change).status_code == 204
    assert (call(own).status_code, call(other).status_code) == (status, 200)
