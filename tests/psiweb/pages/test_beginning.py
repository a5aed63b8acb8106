"""The first account, and the ways to a new scenario."""

import json

import pytest
from django.contrib.auth.models import User
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from psiweb.pages.teams.home import EXAMPLES
from services.teams.actions import issue_setup_token
from solver.formats.scenario import parse_scenario
from solver.solve import solve
from tests.material import ROOT
from tests.two_operators import PASSWORD, two_operators


def test_the_setup_link_needs_a_good_password_and_works_once(client, db):
    url = reverse("pages:setup", args=[issue_setup_token()])
    form = {"username": "admin", "password": PASSWORD, "repeated": PASSWORD, "team_name": "Railway"}
    assert client.post(reverse("pages:setup", args=["guess"]), form).status_code == 404
    assert "The two passwords differ" in client.post(url, form | {"repeated": "other"}).text
    assert "too short" in client.post(url, form | {"password": "x1", "repeated": "x1"}).text
    assert "Plan your first timetable" in client.post(url, form, follow=True).text
    client.post(url, form | {"username": "second"})
    assert [user.username for user in User.objects.all()] == ["admin"]


def test_a_refused_upload_lists_every_fault(client, planner, team):
    document = two_operators()
    document["sections"][0]["headwey"] = 2
    document["runs"][0]["stops"][1]["node"] = "Atlantis"
    client.force_login(planner)
    file = SimpleUploadedFile("offer.json", json.dumps(document).encode())
    response = client.post(reverse("pages:upload", args=[team.slug]), {"file": file})
    assert response.status_code == 400
    assert all(word in response.text for word in ("offer.json", "headwey", "Atlantis"))
    assert not team.scenarios.exists()


@pytest.mark.parametrize("name", EXAMPLES)
def test_an_example_opens(client, planner, team, name):
    client.force_login(planner)
    assert "Ready to solve" in client.post(reverse("pages:example", args=[team.slug, name]), follow=True).text
    assert team.scenarios.get().name == EXAMPLES[name].title


def test_a_scenario_starts_from_what_another_saved_to_the_library(client, planner, team, scenario):
    client.force_login(planner)
    client.post(reverse("pages:save-network", args=[scenario.pk]), {"name": "Valley"})
    client.post(reverse("pages:save-intention", args=[scenario.pk]), {"name": "Hourly"})
    url = reverse("pages:library", args=[team.slug])
    assert "Valley" in client.get(url).text
    client.post(url, {"name": "Next year", "network": team.networks.get().pk, "intention": team.intentions.get().pk})
    assert team.scenarios.get(name="Next year").document["runs"] == scenario.document["runs"]


def test_a_scenario_without_runs_opens_everywhere(client, planner, team, scenario):
    client.force_login(planner)
    client.post(reverse("pages:save-network", args=[scenario.pk]), {"name": "Valley"})
    url = client.post(
        reverse("pages:library", args=[team.slug]), {"name": "Bare", "network": team.networks.get().pk}
    ).url
    assert {client.get(url + page).status_code for page in ("", "lines/", "network/", "diagram/", "tables/")} == {200}


def test_the_valley_example_does_what_the_tutorial_says():
    """The RE meets an S1 at Millbrook, and a loop there costs less than either second track."""
    document = json.loads((ROOT / "psiweb/pages/teams/examples/valley.json").read_text())
    assert solve(parse_scenario(document)).solution.dropped == {"RE up", "RE down"}
    next(node for node in document["nodes"] if node["name"] == "Millbrook")["passing"] = True
    assert not solve(parse_scenario(document)).solution.dropped
