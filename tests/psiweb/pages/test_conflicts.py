"""Only planners see clashes, remedies and waits, or press their buttons."""

import pytest
from django.urls import reverse
from django.utils.html import escape

from services.scenarios.actions import create_scenario
from services.scenarios.models import Version
from services.solves.models import Result
from tests.lake import lake, solve_now
from tests.two_operators import TIMES


@pytest.mark.parametrize("role", ["operator", "observer", "outsider"])
def test_others_are_refused(request, client, scenario, version, published, role):
    remedy = published.remedies.create(changes=[], effects=[], runs=[], harm=0, edits=[], solution=TIMES)
    client.force_login(request.getfixturevalue(role))
    pages = [
        client.get(reverse(f"pages:{name}", args=[scenario.pk])) for name in ("conflicts", "clash-figure", "waits")
    ]
    buttons = {"seek-remedies": published, "stop-seeking": published, "revert": version}
    buttons |= {"apply-remedy": remedy, "undo-remedy": remedy}
    pressed = [client.post(reverse(f"pages:{name}", args=[scenario.pk, row.pk])) for name, row in buttons.items()]
    assert {response.status_code for response in pages + pressed} <= {403, 404}
    assert (Version.objects.count(), published.remedy_searches.count()) == (1, 0)


def test_a_solve_that_ran_out_of_time_shows_what_fits(client, planner, scenario, solved):
    Result.objects.update(status="unknown", solution=None, revision=0, partial={"S1": TIMES["S1"]})
    client.force_login(planner)
    page = client.get(reverse("pages:conflicts", args=[scenario.pk]))
    assert "Partial timetable" in page.text
    assert [run.id for run in page.context["unplaced"]] == list(TIMES)[1:]
    traces = client.get(page.context["figure_url"]).json()["data"]
    assert {train["run"] for trace in traces for train in trace["meta"]["trains"]} == {"S1"}


def test_the_result_says_why_a_transfer_is_long(client, planner, scenario, solved):
    client.force_login(planner)
    for route in ("pages:result", "pages:waits"):
        assert "takes 11 min more than its least" in client.get(reverse(route, args=[scenario.pk])).text


def test_a_solve_that_proves_nothing_says_where_it_is_tight(client, planner, team):
    scenario = create_scenario(user=planner, team=team, document=lake())
    solve = solve_now(planner, scenario)
    Result.objects.update(status="unknown")
    client.force_login(planner)
    assert client.get(f"/api/v1/solves/{solve.pk}/").json()["conflict"] is None
    reason = client.get(f"/api/v1/solves/{solve.pk}/").json()["closest"]["reasons"][0]
    for route in ("pages:result", "pages:conflicts"):
        page = client.get(reverse(route, args=[scenario.pk]), follow=True).text
        assert escape(reason) in page
        assert reverse("pages:building", args=[scenario.pk]) in page
    assert "Closest attempt" in page


def test_the_list_of_clashes_names_each_line_once(client, planner, team):
    document = lake()
    document["runs"] = [run | {"line": "S9"} for run in document["runs"]]
    scenario = create_scenario(user=planner, team=team, document=document)
    solve_now(planner, scenario)
    client.force_login(planner)
    page = client.get(reverse("pages:conflicts", args=[scenario.pk]), follow=True)
    assert [lines for _, lines, *_ in page.context["clashes"]] == [["S9"]]
