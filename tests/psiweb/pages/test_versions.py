import pytest
from django.urls import reverse

from services.scenarios.actions import create_scenario, freeze_version
from services.solves.models import Solve
from tests.two_operators import two_operators

ACTIONS = ("name-version", "branch-version", "restore-version")


def test_a_branch_and_its_origin_point_to_each_other(client, planner, scenario, version):
    client.force_login(planner)
    page = client.post(
        reverse("pages:branch-version", args=[scenario.pk, version.pk]), {"name": "Variant"}, follow=True
    )
    assert "branched from version 1" in page.text
    assert ">Variant</a>" in client.get(reverse("pages:versions", args=[scenario.pk])).text


@pytest.mark.parametrize("fields", [{"time_limit": "0"}, {"version": []}, {"version": "x"}])
def test_a_refused_solve_says_why_and_queues_nothing(client, planner, scenario, version, fields):
    client.force_login(planner)
    fields = {"time_limit": "5", "method": "exact", "version": version.pk} | fields
    assert "Not solved. " in client.post(reverse("pages:solve-versions", args=[scenario.pk]), fields, follow=True).text
    assert not Solve.objects.exists()


@pytest.mark.parametrize("action", ACTIONS)
def test_only_planners_act_and_only_on_the_scenarios_own_versions(client, planner, observer, team, version, action):
    other = create_scenario(user=planner, team=team, document=two_operators())
    foreign = freeze_version(user=planner, scenario=other)
    for user, target in ((observer, version), (planner, foreign)):
        client.force_login(user)
        url = reverse(f"pages:{action}", args=[version.scenario_id, target.pk])
        assert client.post(url, {"name": "Mine"}).status_code == 404
    assert client.get(url).status_code == 405
