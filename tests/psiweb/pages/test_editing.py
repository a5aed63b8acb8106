"""Who reaches the editing screens, and what a draft lets its user change."""

from datetime import timedelta

import pytest
from django.utils import timezone

from services.drafts.actions import perform_on
from services.drafts.draft import WorkingCopy
from services.drafts.models import Visit
from services.drafts.presence import leave, renew, stay, visitors
from services.errors import ForbiddenError, RefusedError
from services.scenarios.actions import create_scenario
from tests.two_operators import SECRET, two_operators


def test_an_operator_reads_lines_and_trains_without_a_rivals_name(client, operator, scenario, published):
    client.force_login(operator)
    for screen in ("lines/", "lines/?run=other-1", "lines/?run=S1&link=connections", "day/"):
        page = client.get(f"/scenarios/{scenario.pk}/{screen}")
        assert page.status_code == 200
        assert SECRET not in page.text
        assert "data-operation" not in page.text
    assert {client.get(f"/scenarios/{scenario.pk}/{screen}/").status_code for screen in ("changes", "details")} == {403}


def test_runs_are_not_copied_into_or_out_of_another_team(client, planner, outsider, scenario):
    foreign = create_scenario(user=outsider, team=outsider.memberships.get().team, document=two_operators())
    client.force_login(planner)
    for source, target in ((scenario, foreign), (foreign, scenario)):
        assert client.post(f"/scenarios/{source.pk}/lines/copy/", {"run": "S1", "target": target.pk}).status_code == 404
        assert not target.changes.exists()


def test_an_empty_scenario_opens_on_every_editing_screen(client, planner, observer, team):
    client.force_login(observer)
    assert client.post(f"/teams/{team.slug}/empty/").status_code == 403
    client.force_login(planner)
    home = client.post(f"/teams/{team.slug}/empty/", {"name": "Blank"}).url.removesuffix("network/")
    assert {client.get(f"{home}{screen}/").status_code for screen in ("lines", "day", "changes", "details")} == {200}


def test_a_draft_can_keep_its_network_as_it_is(planner, scenario):
    draft = WorkingCopy(planner, scenario.pk)
    draft.kinds = ("runs",)
    with pytest.raises(ForbiddenError, match="nodes"):
        perform_on(draft, "change", {"kind": "nodes", "id": "A", "tracks": 1})
    assert perform_on(draft, "change", {"kind": "runs", "id": "S1", "weight": 2}).revision == 2


def test_only_planners_see_who_is_here(planner, admin, operator, scenario):
    visit = stay(user=admin, pk=scenario.pk, visit=None, run="S1")
    assert visitors(user=planner, pk=scenario.pk)["present"] == [{"user": "admin", "run": "S1"}]
    with pytest.raises(RefusedError):
        visitors(user=operator, pk=scenario.pk)
    leave(pk=scenario.pk, visit=visit)
    assert visitors(user=planner, pk=scenario.pk)["present"] == []


def test_a_visit_is_renewed_quickly_unless_one_has_expired(admin, planner, scenario):
    def age(visit, seconds):
        Visit.objects.filter(pk=visit).update(seen_at=timezone.now() - timedelta(seconds=seconds))

    ours, theirs = (stay(user=user, pk=scenario.pk, visit=None, run="") for user in (planner, admin))
    age(ours, 50)
    assert renew(pk=scenario.pk, visit=ours)
    assert timezone.now() - Visit.objects.get(pk=ours).seen_at < timedelta(seconds=50)
    age(theirs, 70)
    assert not renew(pk=scenario.pk, visit=ours)
