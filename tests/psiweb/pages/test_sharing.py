"""A page that is drawn once for a crowd crosses no role or company, and holds nothing of whoever asked first."""

import re

import pytest
from django.middleware.csrf import _does_token_match
from django.test import Client
from django.urls import reverse

from psiweb.pages import sharing
from services.scenarios.actions import edit_scenario
from services.scenarios.edits import Edit
from tests.conftest import member
from tests.two_operators import SECRET

TOKEN = re.compile(r"\b[A-Za-z0-9]{64}\b")


@pytest.fixture
def fetch(scenario, published, monkeypatch):
    monkeypatch.setattr(sharing, "_drawings", {})
    monkeypatch.setattr(sharing, "monotonic", iter(range(10**6)).__next__)
    monkeypatch.setattr(sharing, "OLDEST_S", 1000)

    def fetch(user, page="result", max_age_s=1000, query=None):
        client = Client()
        client.force_login(user)
        client.cookies["csrftoken"] = "s" * 32
        return client.get(
            reverse(f"pages:{page}", args=[scenario.pk]), query, headers={"Psiweb-Max-Age": f"{max_age_s}000"}
        )

    return fetch


@pytest.mark.parametrize("role", ["planner", "operator"])
def test_it_is_the_same_whoever_of_a_role_asks(fetch, role):
    company = "Lakeside" if role == "operator" else ""
    users = [member(role, name=name, operator=company) for name in ("first-asker", "second-asker")]
    for page in sharing.SHARED_PAGES:
        first, second = (fetch(user, page, max_age_s=0) for user in users)
        assert first.status_code == 200
        assert TOKEN.sub("", first.text) == TOKEN.sub("", second.text), page
        assert not any(_does_token_match(token, "s" * 32) for token in TOKEN.findall(first.text))
        assert not first.cookies


def test_it_lacks_no_live_region(fetch, client, planner, scenario):
    def regions(page):
        return re.findall(r'<\w+ [^>]*?\bid="([^"]+)"[^>]* data-live\b', page.text)

    client.force_login(planner)
    for page in set(sharing.SHARED_PAGES) - {"figure"}:
        own = regions(client.get(reverse(f"pages:{page}", args=[scenario.pk])))
        assert "scenario-name" in own
        assert regions(fetch(planner, page)) == own, page


def test_it_goes_only_to_those_who_see_the_same(fetch, planner, operator, rival, outsider, solved):
    assert SECRET in fetch(planner, "figure").text
    assert SECRET in fetch(rival, "figure").text
    assert SECRET not in fetch(operator, "figure").text
    assert fetch(outsider, "figure").status_code == 404
    rival.memberships.all().delete()
    assert fetch(rival, "figure").status_code == 404


def test_it_is_never_older_than_was_asked_for(fetch, planner, scenario):
    colleague = member("planner", name="colleague")
    fetch(planner)
    edit_scenario(user=planner, scenario=scenario, edits=[Edit("scenario", "name", "Two operators", "Renamed")])
    assert "Renamed" not in fetch(colleague).text
    assert "Renamed" in fetch(colleague, max_age_s=0).text


def test_what_was_drawn_while_a_role_changed_is_not_kept(fetch, operator, monkeypatch):
    impersonal = sharing._impersonal

    def promoted_meanwhile(request):
        operator.memberships.update(role="planner", operator="")
        return impersonal(request)

    with monkeypatch.context() as patch:
        patch.setattr(sharing, "_impersonal", promoted_meanwhile)
        assert SECRET in fetch(operator, "figure").text
    assert SECRET not in fetch(member("operator", name="colleague", operator="Lakeside"), "figure").text
