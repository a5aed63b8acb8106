"""Rosters and saving a vehicle, through the pages and the API."""

import csv
import io
import zipfile

import pytest
from django.urls import reverse
from openpyxl import load_workbook

from services.scenarios.actions import create_scenario, edit_scenario, freeze_version
from services.scenarios.edits import Edit
from services.solves.actions import keep_given_times, publish_solve
from services.solves.outdated import is_outdated
from services.solves.selectors import last_timetable, plan_of
from services.vehicles.models import SavingSearch
from tests.solver.test_saving import hourly, railway
from tests.worker import work


@pytest.fixture
def shuttle(planner, team, client, monkeypatch):
    """A published timetable in which S1 needs two vehicles, and could do with one."""
    document, plan = railway(
        hourly("out", "AB", "06:00", operator="Lakeside"),
        hourly("back", "BA", "06:27", leeway=5, operator="Lakeside"),
        hourly("theirs", "AB", "06:15", line="Hush", operator="Rival", fleet="Hush fleet"),
    )
    for node, lat in zip(document["nodes"], (47, 47.2), strict=True):
        node |= {"lat": lat, "lon": 8}
    version = freeze_version(user=planner, scenario=create_scenario(user=planner, team=team, document=document))
    solve = keep_given_times(user=planner, version=version, times=plan.times, source="today.csv")
    publish_solve(user=planner, solve=solve)
    client.force_login(planner)
    return solve


def page(solve, name, *arguments, **query):
    return reverse(f"pages:{name}", args=[solve.version.scenario_id, *arguments], query=query)


def test_a_planner_gets_one_count_on_the_page_in_the_analysis_the_workbook_and_the_api(client, shuttle):
    assert client.get(page(shuttle, "rosters", empty="none")).context["totals"]["vehicles"] == 6
    assert client.get(page(shuttle, "analysis", "vehicles")).context["content"].blocks[0].rows[0][0] == 6
    book = load_workbook(io.BytesIO(client.get(page(shuttle, "rosters", empty="none", download="xlsx")).content))
    assert (book["Vehicles"].max_row - 1, book["Trips"].max_row - 1) == (6, 12)
    answer = client.get(reverse("api:rosters", args=[shuttle.pk])).json()
    assert {fleet["name"]: len(fleet["rosters"]) for fleet in answer["fleets"]} == {"S1": 2, "Hush fleet": 4}
    with_empty = client.get(reverse("api:rosters", args=[shuttle.pk], query={"empty_runs": "true"})).json()
    assert with_empty["vehicles"] == 3
    assert client.get(page(shuttle, "rosters", download="pdf")).content.startswith(b"%PDF")


@pytest.mark.parametrize("query", [{"day": "someday"}, {"fleet": "S9"}, {"least_turn": "-1"}, {"download": "doc"}])
def test_a_faulty_choice_is_named(client, shuttle, query):
    response = client.get(reverse("api:rosters", args=[shuttle.pk], query=query))
    assert response.status_code == 400
    assert next(iter(query)) in response.text


def test_an_operator_sees_only_its_own_vehicles(client, shuttle, operator):
    client.force_login(operator)
    response = client.get(page(shuttle, "rosters"))
    assert [shown["fleet"].name for shown in response.context["fleets"]] == ["S1"]
    assert "Hush" not in response.text
    assert "Save a vehicle" not in response.text
    assert client.get(reverse("api:rosters", args=[shuttle.pk])).json()["vehicles"] == 2


def search(client, solve):
    address = client.post(page(solve, "save-vehicle"), {"fleet": "S1", "turn": "5"}).url
    assert "Stop searching" in client.get(address).text
    work((saving := SavingSearch.objects.first()).job)
    return address, saving


def test_a_saving_is_sought_looked_at_adopted_and_undone(client, planner, shuttle):
    scenario, (address, saving) = shuttle.version.scenario, search(client, shuttle)
    assert "S1 with 1 vehicle instead of 2" in client.get(address).text
    assert last_timetable(user=planner, scenario=scenario) == shuttle

    assert "Adopted" in client.post(page(shuttle, "saving-button", saving.pk, "adopt"), follow=True).text
    assert client.get(page(shuttle, "rosters", fleet="S1")).context["totals"]["vehicles"] == 1
    assert not is_outdated(last_timetable(user=planner, scenario=scenario))
    assert "S1 with 1 vehicle" not in client.get(page(shuttle, "conflicts")).text

    client.post(page(shuttle, "saving-button", saving.pk, "undo"))
    back = last_timetable(user=planner, scenario=scenario)
    assert (plan_of(back).times, is_outdated(back)) == (plan_of(shuttle).times, False)
    assert "Adopt this timetable" in client.get(address).text


def test_after_a_colleagues_edit_only_the_turnarounds_are_adopted(client, planner, admin, shuttle):
    scenario, (_, saving) = shuttle.version.scenario, search(client, shuttle)
    theirs = scenario.document["runs"][2]
    edit_scenario(user=admin, scenario=scenario, edits=[Edit("runs", "theirs", theirs, theirs | {"repeat": 3})])
    assert "Solve again" in client.post(page(shuttle, "saving-button", saving.pk, "adopt"), follow=True).text
    scenario.refresh_from_db()
    assert (len(scenario.document["turnarounds"]), scenario.document["runs"][2]["repeat"]) == (2, 3)
    assert last_timetable(user=planner, scenario=scenario) == shuttle


def test_the_api_says_why_not_and_runs_one_search_at_a_time(client, shuttle):
    def seek(**body):
        return client.post(reverse("api:seek_saving", args=[shuttle.pk]), body, content_type="application/json")

    first = seek(fleet="Hush").json()
    assert (first["fleet"], first["state"], seek(fleet="S1").status_code) == ("Hush fleet", "queued", 409)
    assert client.post(reverse("api:stop_saving", args=[first["id"]])).json()["state"] == "stopped"
    second = seek(fleet="S1", least_turn=6).json()
    work(SavingSearch.objects.get(pk=second["id"]).job)
    answer = client.get(reverse("api:saving", args=[second["id"]])).json()
    assert (answer["status"], answer["remedy"]) == ("infeasible", None)
    assert answer["ways_out"] == ["Turn the vehicles 1 min faster."]
    assert "25 + 6 + 25 + 6 = 62 min" in client.get(page(shuttle, "saving", second["id"])).text


def test_an_operators_feed_has_blocks_for_its_own_trips_alone(client, shuttle, operator):
    client.force_login(operator)
    query = {"start_date": "2027-01-04", "end_date": "2027-01-10", "agency_url": "https://example.org"}
    query |= {"timezone": "Europe/Zurich", "blocks": "true"}
    feed = zipfile.ZipFile(io.BytesIO(client.get(reverse("api:timetable", args=[shuttle.pk, "gtfs"]), query).content))
    trips = list(csv.DictReader(io.StringIO(feed.read("trips.txt").decode())))
    assert {trip["block_id"] for trip in trips if trip["trip_id"].startswith("other")} == {""}
    assert {trip["block_id"] for trip in trips} == {"", "S1:1", "S1:2"}
