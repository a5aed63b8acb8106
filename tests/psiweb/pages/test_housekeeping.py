"""Which scenarios are private, what the forms suggest, and where a refusal leads."""

import json
import re

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from services.imports.actions import start_import
from services.lifecycle.archive import set_archived
from services.scenarios.actions import create_scenario, save_intention_to_library, save_network_to_library
from services.scenarios.history import branch_version
from services.scenarios.models import Scenario
from services.solves.actions import publish_solve
from tests.guards.routes import FEED, Caller
from tests.negotiation import empty_line, wish
from tests.two_operators import two_operators
from tests.worker import work


@pytest.fixture
def network(planner, scenario):
    return save_network_to_library(user=planner, scenario=scenario, name="Valley")


def privacy_of_new(scenario):
    return list(Scenario.objects.exclude(pk=scenario.pk).values_list("is_private", flat=True))


def test_every_scenario_made_in_the_browser_is_private(client, planner, team, scenario, version, network):
    job = work(start_import(user=planner, team=team, name="feed.zip", content=FEED))
    client.force_login(planner)
    preview = client.get(f"/imports/{job.pk}/").context["form"]
    choices = {field.name: field.value() for field in preview if field.value() not in (None, False)}
    forms = {
        "/teams/railway/empty/": {},
        "/teams/railway/examples/branch-line/": {},
        "/teams/railway/upload/": {"file": SimpleUploadedFile("a.json", json.dumps(two_operators()).encode())},
        "/teams/railway/library/": {"name": "New", "network": network.pk},
        f"/scenarios/{scenario.pk}/copy/": {"name": "Copy"},
        f"/scenarios/{scenario.pk}/versions/{version.pk}/branch/": {"name": "Variant"},
        f"/imports/{job.pk}/": choices | {"save": job.revision},
    }
    for address, fields in forms.items():
        client.post(address, fields)
    assert privacy_of_new(scenario) == [True] * len(forms)


@pytest.mark.parametrize("asked", [{}, {"private": True}])
def test_the_api_makes_a_private_scenario_only_when_asked(planner, team, scenario, version, network, asked):
    job = work(start_import(user=planner, team=team, name="feed.zip", content=FEED))
    calls = {
        "teams/railway/scenarios/" + "?private=true" * bool(asked): two_operators(),
        "teams/railway/scenarios/from-library/": {"name": "New", "network": network.pk, **asked},
        f"scenarios/{scenario.pk}/copy/": {"name": "Copy", **asked},
        f"versions/{version.pk}/branch/": {"name": "Variant", **asked},
        f"imports/{job.pk}/save/": asked,
    }
    script = Caller(planner).script
    for route, body in calls.items():
        script.post(f"/api/v1/{route}", body, content_type="application/json")
    assert privacy_of_new(scenario) == [bool(asked)] * len(calls)


def test_a_new_request_suggests_where_the_company_last_asked_or_else_what_is_published(client, talks, team, solved):
    def suggested():
        return re.findall(r'<option value="(\d+)" selected>', client.get("/teams/railway/requests/").text)

    create_scenario(user=talks.planner, team=team, document=empty_line())
    client.force_login(talks.operator)
    assert suggested() == []
    publish_solve(user=talks.planner, solve=solved)
    assert suggested() == [str(solved.version.scenario_id)]
    talks.write(talks.operator, wish())
    assert suggested() == [str(talks.scenario.pk)]


@pytest.mark.parametrize("screen", ["pages:network", "pages:lines"])
def test_a_branch_is_not_led_to_replace_its_parents_library_entry(client, planner, scenario, version, network, screen):
    def suggested(pk):
        return re.search(r'id="save-name" name="name" value="(.*?)"', client.get(reverse(screen, args=[pk])).text)[1]

    save_intention_to_library(user=planner, scenario=scenario, name="Valley")
    version.refresh_from_db()
    branches = [branch_version(user=planner, version=version, name=name) for name in ("Variant", "Valley")]
    client.force_login(planner)
    assert [suggested(first.scenario_id) for first in branches] == ["Variant", "Valley (2)"]
    save_network_to_library(user=planner, scenario=scenario, name="Valley")
    assert (suggested(scenario.pk), suggested(branches[0].scenario_id)) == ("Valley", "Variant")


def test_a_form_from_before_archiving_leads_back_to_the_way_out(client, planner, scenario):
    set_archived(user=planner, scenario=scenario, archived=True)
    client.force_login(planner)
    here = reverse("pages:versions", args=[scenario.pk])
    page = client.post(here, {"message": "Late"}, headers={"Referer": here}, follow=True).text
    assert "A planner can restore it from the archive." in page
    assert "Restore from the archive" in page
    assert client.post(reverse("pages:restore-scenario", args=[scenario.pk]), {"back": here}).url == here


def test_after_signing_in_again_the_user_is_on_the_page_of_the_form(client, scenario):
    here, sign_in = {"Referer": "/teams/railway/"}, "/accounts/login/?next=/teams/railway/"
    assert client.post(f"/scenarios/{scenario.pk}/archive/", headers=here).url == sign_in
    assert client.get("/api/v1/teams/", headers=here | {"Sec-Fetch-Dest": "document"}).url == sign_in
    from_a_page = client.get("/api/v1/teams/", headers={"X-CSRFToken": "any"})
    assert (from_a_page.status_code, from_a_page.json()["code"]) == (401, "signed_out")
    assert "API token" in client.get("/api/v1/teams/").json()["detail"]


def test_a_network_that_does_not_fit_names_the_missing_station(client, planner, team, network):
    document = empty_line()
    document["nodes"].append({"id": "8502204", "name": "Far End"})
    document["sections"].append({"id": "far", "a": "A", "b": "8502204", "headway": 2})
    stops = [{"node": "8502204", "departure": ["08:00", "08:10"]}, {"node": "A", "trip": 5}]
    document["runs"] = [{"id": "X", "stops": stops}]
    other = create_scenario(user=planner, team=team, document=document)
    client.force_login(planner)
    page = client.get(reverse("pages:take-network", args=[other.pk])).text
    assert "<strong>Run X, stop at Far End:</strong> the network has no station Far End" in page
    [fault, *_] = (
        Caller(planner).script.get(f"/api/v1/scenarios/{other.pk}/take-network/{network.pk}/").json()["faults"]
    )
    assert fault["place"] == "run 'X', stop 1 (8502204), node"


@pytest.mark.parametrize("dry_run", [False, True])
def test_a_refused_edit_names_the_station_to_a_page_and_the_file_to_a_script(planner, team, dry_run):
    document = two_operators()
    document["nodes"][2] |= {"name": "Chur", "min_transfer": 2}
    link = document["connections"][0]
    link |= {"id": "wait", "max": 10}
    link.pop("min", None)
    route = reverse("api:operations", args=[create_scenario(user=planner, team=team, document=document).pk])
    edit = {"operation": "change", "arguments": {"kind": "nodes", "id": "C", "min_transfer": 11}, "dry_run": dry_run}
    caller = Caller(planner)
    [on_page] = caller.browser.post(route, edit, "application/json", headers={"X-CSRFToken": "any"}).json()["faults"]
    [in_file] = caller.script.post(route, edit, "application/json").json()["faults"]
    assert on_page["place"].startswith("connection from S1 to ")
    assert on_page["cause"] == "10 min is below the least transfer time at Chur, 11 min"
    assert in_file["place"] == "connection 'wait', max"
    assert in_file["cause"] == "10 min is below the min_transfer of 'C', 11 min"
    assert on_page["path"] == in_file["path"]
