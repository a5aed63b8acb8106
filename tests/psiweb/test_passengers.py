"""The passengers from a pasted demand to a solve, its connections and a comparison; and who may know of them."""

import io
import json
from pathlib import Path

import pytest
from django.urls import reverse
from openpyxl import load_workbook

from services.comparisons import passengers
from services.comparisons.models import Study
from services.scenarios.actions import create_scenario, edit_scenario, freeze_version
from services.scenarios.edits import Edit
from services.solves.actions import keep_given_times, publish_solve
from services.solves.history import branch_with_timetable
from services.solves.models import Solve
from services.solves.outdated import is_outdated
from tests.two_operators import TIMES, two_operators
from tests.worker import work

CASE = Path(__file__).parent.parent / "cases" / "passengers-find-the-connection.json"
SOLVED_MINUTES = 30 * 52 + 10 * 32
EARLY_MINUTES = 30 * 32 + 10 * 120


@pytest.fixture
def scenario(planner, team):
    document = json.loads(CASE.read_text())
    document["nodes"][0]["weight"] = 987654
    return create_scenario(user=planner, team=team, document=document)


@pytest.fixture
def given(planner, scenario):
    """Two timetables: the branch leaves at 08:12, and at 08:32."""
    version, feeders = (
        freeze_version(user=planner, scenario=scenario),
        {"FromP": [28800, 29400], "FromQ": [30000, 30600]},
    )
    return [
        keep_given_times(user=planner, version=version, times=feeders | {"Branch": [at_s, at_s + 600]}, source="x.csv")
        for at_s in (29520, 30720)
    ]


@pytest.fixture
def edit(api, planner, scenario):
    def send(operation, **arguments):
        body = {"operation": operation, "arguments": arguments}
        assert api(planner)("POST", f"scenarios/{scenario.pk}/operations/", body).status_code == 200

    return send


def test_a_solve_for_passengers_finds_connections_to_adopt(api, client, planner, observer, scenario, given, edit):
    client.force_login(planner)
    form = {"time_limit": 120, "method": "exact", "keep_trains": "on", "for_passengers": "on", "day": "tue"}
    client.post(reverse("pages:solve", args=[scenario.pk]), form)
    # The thread that stores the progress would wait for the test's transaction.
    solve = work(Solve.objects.first())
    answer = api(planner)("GET", f"solves/{solve.pk}/").json()
    assert (answer["passenger_minutes"], answer["passengers"]["day"]) == (SOLVED_MINUTES, "tue")
    assert "Passenger hours on Tuesday" in client.get(reverse("pages:result", args=[scenario.pk])).text
    assert "Require the ticked" in client.get(reverse("pages:found-connections", args=[scenario.pk])).text

    publish_solve(user=planner, solve=solve)
    for route in ("", "timetable/json/"):
        assert str(SOLVED_MINUTES) not in api(observer)("GET", f"solves/{solve.pk}/{route}").text

    edit("change_demand", wait=1)
    assert [is_outdated(Solve.objects.get(pk=one.pk)) for one in (solve, given[0])] == [True, False]
    (found,) = api(planner)("GET", f"solves/{solve.pk}/connections/").json()["connections"]
    edit("adopt_connections", connections=[found["key"]])
    scenario.refresh_from_db()
    assert [(one["from"]["run"], one["max"]) for one in scenario.document["connections"]] == [("FromQ", 4)]


@pytest.mark.parametrize(
    "options", [{"day": "sat"}, {"for_passengers": True, "day": "soon"}, {"for_passengers": True, "method": "periodic"}]
)
def test_options_that_cannot_be_met_are_refused(api, planner, scenario, options):
    assert api(planner)("POST", f"scenarios/{scenario.pk}/solves/", options).status_code == 400
    assert not Solve.objects.exists()


def test_both_sides_are_priced_with_the_newest_demand_unless_another_is_chosen(api, planner, given, edit):
    def minutes(query=""):
        return api(planner)("GET", f"solves/{given[0].pk}/compare/{given[1].pk}/passengers/{query}").json()

    edit("scale_demand", percent=100)
    assert minutes()["passenger_minutes"] == {"before": 2 * EARLY_MINUTES, "after": 2 * SOLVED_MINUTES}
    assert "the working copy" in minutes()["demand"]["words"]
    assert minutes("?demand=before")["passenger_minutes"] == {"before": EARLY_MINUTES, "after": SOLVED_MINUTES}


def test_a_worker_prices_a_large_network(api, planner, given, monkeypatch):
    route = f"solves/{given[0].pk}/passengers/"
    at_once = api(planner)("GET", route).json()
    monkeypatch.setattr(passengers, "STATIONS_WITHOUT_WORKER", 1)
    assert api(planner)("GET", route).status_code == 202
    work(Study.objects.get())
    assert api(planner)("GET", route).json() == at_once


def test_a_script_may_wait_for_several_and_hears_of_a_failure_once(api, planner, given, monkeypatch):
    def ask(solve):
        return api(planner)("GET", f"solves/{solve.pk}/passengers/")

    monkeypatch.setattr(passengers, "STATIONS_WITHOUT_WORKER", 1)
    monkeypatch.setattr("services.comparisons.studies.STUDIES_KEPT", 1)
    assert {ask(solve).status_code for solve in [*given, *given]} == {202}
    assert [study.state for study in Study.objects.all()] == ["queued"] * 2
    Study.objects.update(state="failed", error="It ran out of memory.")
    assert ask(given[0]).json()["detail"] == "It ran out of memory."
    assert ask(given[0]).status_code == 202


def test_a_branch_is_priced_with_the_demand_that_its_origin_got_later(api, planner, team):
    scenario = create_scenario(user=planner, team=team, document=two_operators())
    version = freeze_version(user=planner, scenario=scenario)
    today = keep_given_times(user=planner, version=version, times=TIMES, source="file")
    variant = branch_with_timetable(user=planner, version=version, name="Variant").solves.get()
    flows = {"flows": [{"from": "A", "to": "C", "passengers": 777, "between": ["05:50", "06:00"]}]}
    edit_scenario(user=planner, scenario=scenario, edits=[Edit("scenario", "demand", None, flows)])
    for before, after in ((today, variant), (variant, today)):
        answer = api(planner)("GET", f"solves/{before.pk}/compare/{after.pk}/passengers/").json()
        assert answer["passengers"] == 777


def test_a_worker_finds_a_large_networks_connections_again_only_once_one_is_required(
    api, client, planner, scenario, given, edit, monkeypatch
):
    def page():
        return client.get(address).text

    client.force_login(planner)
    (found,) = api(planner)("GET", f"solves/{given[1].pk}/connections/").json()["connections"]
    address = reverse("pages:found-connections", args=[scenario.pk])
    monkeypatch.setattr(passengers, "STATIONS_WITHOUT_WORKER", 1)
    assert "Waiting for a worker" in page()
    client.post(address)
    work(Study.objects.get())
    edit("change", kind="runs", id="FromQ", weight=2)
    assert "Require the ticked" in page()
    edit("adopt_connections", connections=[found["key"]])
    assert "Waiting for a worker" in page()


def test_compare_opens_with_the_passengers(client, planner, scenario, given):
    client.force_login(planner)
    page = client.get(reverse("pages:compare", args=[scenario.pk]), follow=True)
    assert [block.title for block in page.context["content"].blocks[:2]] == [
        "Passenger hours",
        "Who gains and who loses",
    ]
    book = load_workbook(io.BytesIO(client.get(f"{page.redirect_chain[-1][0]}&download=xlsx").content))
    assert list(book["Passenger hours"].values)[1][:3] == (36, 31.3, -4.7)


@pytest.mark.parametrize("role", ["operator", "observer"])
def test_members_get_an_estimate_that_knows_neither_flows_nor_weights(request, api, planner, given, role):
    publish_solve(user=planner, solve=given[1])
    ask = api(request.getfixturevalue(role))
    figures = ask("GET", f"solves/{given[1].pk}/passengers/").json()
    # P and Q have one train each and H has three, with 12 passengers for each. None leaves B.
    assert (figures["demand"]["estimated"], figures["passengers"]) == (True, pytest.approx(60, abs=0.1))
    assert ask("GET", f"solves/{given[1].pk}/passengers/?demand=current").status_code == 404
