"""Tokens, cookies and unknown routes. tests/guards/routes.txt has every route against every kind of caller."""

import pytest


def test_teams_are_listed_to_their_members_alone(api, planner, outsider):
    assert [team["slug"] for team in api(outsider)("GET", "teams/").json()["results"]] == ["elsewhere"]
    assert api(None)("GET", "teams/").status_code == 401


def test_a_wrong_token_and_that_of_a_disabled_user_are_refused(api, planner, client):
    call = api(planner)
    planner.is_active = False
    planner.save()
    assert call("GET", "teams/").status_code == 401
    assert client.get("/api/v1/teams/", headers={"Authorization": "Token wrong"}).status_code == 401


def test_the_sign_in_cookie_reads_but_writes_only_with_the_csrf_token(client, planner, scenario):
    client.handler.enforce_csrf_checks = True
    client.force_login(planner)
    route = f"/api/v1/scenarios/{scenario.pk}/versions/"
    assert client.get(route).status_code == 200
    assert client.post(route, {}, content_type="application/json").status_code == 403


@pytest.mark.parametrize("route", [f"solves/{10**30}/", "solves/0/", "solves/1", "nothing/"])
def test_what_does_not_exist_is_404_in_json(api, planner, route):
    response = api(planner)("GET", route)
    assert (response.status_code, list(response.json())) == (404, ["detail"])
