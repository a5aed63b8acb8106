"""The screens that draw the working copy, for every run and station of the odd shapes."""

import pytest
from django.urls import reverse

from services.scenarios.actions import create_scenario
from tests.odd_shapes import odd_shapes
from tests.two_operators import SECRET


@pytest.fixture
def look(client, planner, team):
    client.force_login(planner)

    def look_at(document):
        pk = create_scenario(user=planner, team=team, document=document).pk

        def get(route, **query):
            response = client.get(reverse(f"pages:{route}", args=[pk]), query)
            assert response.status_code == 200
            assert "json" in response["Content-Type"] or "<img src=x" not in response.text
            return response

        return get

    return look_at


def test_every_odd_run_is_drawn_without_a_solve_and_without_a_clash(look):
    get = look(odd_shapes())
    for run in (run["id"] for run in odd_shapes()["runs"]):
        meta = get("figure", draft=1, run=run).json()["layout"]["meta"]
        assert (run in [one["id"] for one in meta["runs"]], meta["clashes"]["count"]) == (True, 0)
    assert get("trial", run="ring", by=-30 * 60).json()["count"] > 0


def test_every_odd_station_and_hour_opens(look):
    get = look(odd_shapes())
    for node in odd_shapes()["nodes"]:
        for tab in ("transfers", "departures", "tracks"):
            assert get("station", station=node["id"], tab=tab).context["node"].id == node["id"]
        get("network", chosen=node["id"])
    counts = [len(get("graphic", hour=hour, boxes="main").context["graphic"].lines) for hour in (7, 8, 23, 24, "x")]
    assert counts == [3, 2, 1, 0, 3]


def test_an_empty_scenario_says_what_to_do_first(look):
    get = look({"format": "psi-scenario/1", "name": "Empty", "nodes": [], "sections": [], "runs": []})
    assert all("Draw the network" in get(route).text for route in ("result", "diagram", "station", "graphic"))


def test_only_planners_see_the_draft(client, operator, scenario, published):
    client.force_login(operator)
    assert client.get(reverse("pages:trial", args=[scenario.pk]), {"run": "S1", "by": 60}).status_code == 403
    figure = client.get(reverse("pages:figure", args=[scenario.pk]), {"draft": 1, "earlier": 1})
    assert "runs" not in figure.json()["layout"]["meta"]
    station = reverse("pages:station", args=[scenario.pk])
    pages = [client.get(station, {"station": node, "tab": tab}) for node in "ABC" for tab in ("departures", "tracks")]
    assert not any(SECRET in page.text for page in (figure, *pages))
