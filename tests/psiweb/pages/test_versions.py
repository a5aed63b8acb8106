from urllib.parse import urlsplit

import pytest
from django.http import QueryDict
from django.urls import reverse

from services.scenarios.actions import create_scenario, edit_scenario, freeze_version
from services.scenarios.edits import Edit
from services.scenarios.housekeeping import rename_scenario
from services.solves.actions import keep_given_times
from services.solves.history import branch_with_timetable, restore_with_timetable, timetable_of_version
from services.solves.models import Solve
from tests.two_operators import TIMES, two_operators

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


def compared(client, scenario, version):
    """The two sides that "What changed" leads to."""
    query = QueryDict(urlsplit(client.get(f"/scenarios/{scenario.pk}/compare/?after=version-{version.pk}").url).query)
    return query["before"], query["after"]


def test_a_version_saved_without_an_edit_has_the_timetable(client, planner, scenario, solved):
    twin = freeze_version(user=planner, scenario=scenario, message="Sent to the canton")
    client.force_login(planner)
    assert "It is the same as version 1" in client.get(reverse("pages:versions", args=[scenario.pk])).text
    assert compared(client, scenario, twin) == (f"solve-{solved.pk}", f"solve-{solved.pk}")
    assert branch_with_timetable(user=planner, version=twin, name="Variant").solves.get().result.solution == TIMES
    edit_scenario(user=planner, scenario=scenario, edits=[Edit("nodes", "D", None, {"id": "D"})])
    assert timetable_of_version(user=planner, version=freeze_version(user=planner, scenario=scenario)) is None
    assert restore_with_timetable(user=planner, version=twin).solves.get().result.solution == TIMES


def test_a_version_that_was_solved_late_is_compared_with_the_one_before(client, planner, scenario, version):
    later = []
    for name in "DE":
        edit_scenario(user=planner, scenario=scenario, edits=[Edit("nodes", name, None, {"id": name})])
        later.append(freeze_version(user=planner, scenario=scenario))
    third, second = (keep_given_times(user=planner, version=one, times=TIMES, source="a") for one in reversed(later))
    client.force_login(planner)
    assert compared(client, scenario, later[0]) == (f"version-{version.pk}", f"solve-{second.pk}")
    assert compared(client, scenario, later[1]) == (f"solve-{second.pk}", f"solve-{third.pk}")


def test_restoring_keeps_the_name_and_brings_back_the_timetable(planner, scenario, version, solved):
    edit_scenario(user=planner, scenario=scenario, edits=[Edit("nodes", "D", None, {"id": "D"})])
    rename_scenario(user=planner, scenario=scenario, name="Summer")
    restored = restore_with_timetable(user=planner, version=version)
    scenario.refresh_from_db()
    assert (scenario.name, scenario.document) == ("Summer", version.document | {"name": "Summer"})
    assert (restored.message, restored.solves.get().result.solution) == ("Restored version 1", TIMES)
