"""Every route against every kind of caller."""

import re

import pytest
from django.apps import apps
from django.urls import resolve

from psiweb.api import negotiating, requests
from psiweb.api.urls import urlpatterns
from services.scenarios.actions import save_network_to_library
from services.solves.actions import keep_given_times
from tests.psiweb.api import team_routes
from tests.two_operators import SECRET, TIMES, two_operators

RENAME = {"edits": [{"kind": "scenario", "id": "name", "before": "Two operators", "after": "Renamed"}]}

# Method, route, body, then the status for a planner or admin, and for an operator or observer.
ROUTES = [
    ("GET", "teams/railway/scenarios/", None, 200, 200),
    ("POST", "teams/railway/scenarios/", two_operators(), 201, 403),
    ("GET", "teams/railway/networks/", None, 200, 200),
    ("GET", "teams/railway/intentions/", None, 200, 200),
    ("POST", "teams/railway/scenarios/from-library/", lambda ids: {"name": "New", "network": ids["network"]}, 201, 404),
    ("GET", "scenarios/{scenario}/", None, 200, 200),
    ("GET", "scenarios/{scenario}/document/", None, 200, 404),
    ("PUT", "scenarios/{scenario}/document/", two_operators(), 200, 403),
    ("GET", "scenarios/{scenario}/changes/", None, 200, 404),
    ("POST", "scenarios/{scenario}/changes/", RENAME, 200, 403),
    ("POST", "scenarios/{scenario}/operations/", {"operation": "change_scenario", "arguments": {}}, 200, 404),
    ("POST", "scenarios/{scenario}/save-network/", {"name": "Valley"}, 200, 403),
    ("POST", "scenarios/{scenario}/save-intention/", {"name": "Hourly"}, 200, 403),
    ("GET", "scenarios/{scenario}/versions/", None, 200, 200),
    ("POST", "scenarios/{scenario}/versions/", {"message": "Second"}, 201, 403),
    ("GET", "scenarios/{scenario}/solves/", None, 200, 200),
    ("POST", "scenarios/{scenario}/solves/", {}, 202, 403),
    ("GET", "versions/{version}/", None, 200, 404),
    ("GET", "versions/{version}/document/", None, 200, 404),
    ("POST", "versions/{version}/solves/", {}, 202, 404),
    ("GET", "versions/{version}/compare/{version}/", None, 200, 404),
    ("POST", "versions/{version}/name/", {"name": "Draft"}, 200, 404),
    ("POST", "versions/{version}/branch/", {"name": "Variant"}, 201, 404),
    ("POST", "versions/{version}/restore/", None, 200, 404),
    ("GET", "solves/{published}/compare/{published}/", None, 200, 200),
    ("GET", "solves/{published}/compare/{unpublished}/", None, 200, 404),
    ("GET", "solves/{unpublished}/compare/{published}/", None, 200, 404),
    ("GET", "solves/{published}/", None, 200, 200),
    ("GET", "solves/{unpublished}/", None, 200, 404),
    ("POST", "solves/{published}/stop/", None, 200, 403),
    ("POST", "solves/{queued}/stop/", None, 200, 404),
    ("POST", "solves/{published}/publish/", None, 200, 403),
    ("POST", "solves/{unpublished}/publish/", None, 200, 404),
    ("GET", "solves/{published}/waits/", None, 200, 404),
    ("GET", "solves/{published}/remedies/", None, 200, 404),
    ("POST", "solves/{published}/remedies/", {}, 409, 403),
    ("POST", "solves/{published}/remedies/stop/", None, 200, 403),
    ("GET", "remedies/{remedy}/", None, 200, 404),
    ("POST", "remedies/{remedy}/apply/", None, 200, 404),
    ("POST", "remedies/{remedy}/undo/", None, 200, 404),
    ("GET", "solves/{published}/timetable/json/", None, 200, 200),
    ("GET", "solves/{published}/timetable/csv/", None, 200, 200),
    ("GET", "solves/{unpublished}/timetable/json/", None, 200, 404),
]
OF_NO_TEAM = {"teams", "schema", "docs", None}
IN_TEST_NEGOTIATING = [*requests.urlpatterns, *negotiating.urlpatterns]


@pytest.fixture
def ids(planner, scenario, version, published, queued):
    return {
        "scenario": scenario.pk,
        "version": version.pk,
        "published": published.pk,
        "queued": queued.pk,
        "remedy": published.remedies.create(
            title=SECRET, changes=[], effects=[], runs=[], harm=0, edits=[], times=TIMES
        ).pk,
        "unpublished": keep_given_times(user=planner, version=version, times=TIMES, source="today.csv").pk,
        "network": save_network_to_library(user=planner, scenario=scenario, name=SECRET).pk,
    }


def stored():
    return [list(model.objects.values()) for model in apps.get_models() if model.__module__.startswith("services.")]


@pytest.mark.parametrize("role", ["admin", "planner", "operator", "observer", "outsider", "anonymous"])
def test_each_route_answers_each_caller(request, api, ids, role):
    call = api(None if role == "anonymous" else request.getfixturevalue(role))
    for method, route, body, for_planners, for_others in ROUTES:
        expected = {"admin": for_planners, "planner": for_planners, "outsider": 404, "anonymous": 401}
        before = stored()
        response = call(method, route.format(**ids), body(ids) if callable(body) else body, **{"If-Match": '"1"'})
        assert response.status_code == expected.get(role, for_others), (method, route)
        if response.status_code >= 400:
            assert stored() == before, (method, route)
        if response.status_code >= 400 or role == "operator":
            assert SECRET not in f"{response.content}{response.headers}", (method, route)


@pytest.mark.parametrize("role", team_routes.ROLES)
def test_each_route_of_the_team_answers_each_caller(request, api, ids, admin, planner, operator, scenario, role):
    call = api(None if role == "anonymous" else request.getfixturevalue(role))
    ids |= team_routes.team_ids(admin, planner, scenario)
    for method, route, body, statuses in team_routes.ROUTES:
        before = stored()
        response = call(method, route.format(**ids), body)
        assert response.status_code == statuses[role], (method, route)
        if response.status_code >= 400:
            assert stored() == before, (method, route)
        if role not in ("admin", "planner"):
            assert SECRET not in f"{response.content}{response.headers}", (method, route)


def test_no_route_is_missing_from_the_table(ids):
    tried = {(method, resolve(f"/api/v1/{route.format(**ids)}").url_name) for method, route, *_ in ROUTES}
    for method, route, *_ in team_routes.ROUTES:
        tried.add((method, resolve("/api/v1/" + re.sub(r"{\w+}", "1", route).partition("?")[0]).url_name))
    offered = {
        (method, pattern.name)
        for pattern in urlpatterns
        if pattern.name not in OF_NO_TEAM and pattern not in IN_TEST_NEGOTIATING
        for method in pattern.callback.cls().allowed_methods
        if method not in ("HEAD", "OPTIONS")
    }
    assert offered == tried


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
