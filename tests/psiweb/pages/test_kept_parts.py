"""A part that is kept from an earlier drawing is never one that would be drawn otherwise today."""

import re

import pytest

from psiweb.templatetags import kept
from services.drafts.actions import perform_on
from services.drafts.draft import WorkingCopy
from services.languages.models import UserLanguage

TOKEN = re.compile(r"\b[A-Za-z0-9]{64}\b")


@pytest.fixture
def draw(client, scenario):
    def draw(user):
        client.force_login(user)
        return TOKEN.sub("", client.get(f"/scenarios/{scenario.pk}/lines/?run=S1").text)

    return draw


@pytest.mark.parametrize(
    ("arguments", "shows"),
    [
        ({"kind": "runs", "id": "S1", "weight": 4711}, "4711"),
        ({"kind": "runs", "id": "S1", "color": "#123456"}, "#123456"),
        ({"kind": "nodes", "id": "A", "name": "Elsewhere"}, "Stops at Elsewhere"),
    ],
)
def test_it_follows_an_edit(draw, planner, scenario, arguments, shows):
    assert shows not in draw(planner)
    perform_on(WorkingCopy(planner, scenario.pk), "change", arguments)
    page = draw(planner)
    kept._drawn.clear()
    assert shows in page
    assert page == draw(planner)


def test_it_follows_the_role_and_the_language(draw, planner, observer, published):
    assert "data-operation" in draw(planner)
    assert "data-operation" not in draw(observer)
    UserLanguage.objects.update_or_create(user=planner, defaults={"chosen": "de"})
    assert "About this run" not in draw(planner)
