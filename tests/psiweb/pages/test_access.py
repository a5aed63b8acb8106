"""Who sees which page, and who may press which button."""

import pytest
from django.urls import reverse

from psiweb.pages.navigation import SCREENS
from psiweb.pages.news import news_of
from services.networks.models import Network
from services.solves.models import Solve
from tests.two_operators import SECRET

ROUTES = [*(screen.route for screen in SCREENS), "pages:figure", "pages:thumbnail", "pages:state"]


@pytest.mark.parametrize("route", ROUTES)
def test_only_the_team_sees_a_page(client, planner, outsider, scenario, published, route):
    url = reverse(route, args=[scenario.pk])
    assert client.get(url).url.startswith("/accounts/login/")
    client.force_login(outsider)
    assert client.get(url).status_code == 404
    client.force_login(planner)
    assert client.get(url).status_code == 200


def test_no_page_names_a_rival(client, operator, scenario, published):
    client.force_login(operator)
    pages = {route: client.get(reverse(route, args=[scenario.pk])).text for route in ROUTES}
    assert "S1" in pages["pages:figure"]
    assert [route for route, text in pages.items() if SECRET in text or "abc123" in text or "987601" in text] == []


def test_an_observer_sees_nothing_before_it_is_published(client, observer, scenario, solved):
    client.force_login(observer)
    for route in ("pages:result", "pages:lines", "pages:network", "pages:diagram", "pages:line-tables"):
        assert "Nothing is published yet" in client.get(reverse(route, args=[scenario.pk])).text
    assert client.get(reverse("pages:figure", args=[scenario.pk]), {"solve": solved.pk}).status_code == 404
    assert news_of(observer, scenario) == {"revision": 0, "edits": 0, "others": 0, "solve": None}


def test_an_observer_changes_nothing(client, observer, team, scenario, published):
    client.force_login(observer)
    urls = [
        *(reverse(f"pages:{name}", args=[scenario.pk]) for name in ("solve", "versions", "save-network")),
        *(reverse(f"pages:{name}", args=[scenario.pk, published.pk]) for name in ("stop", "search-on", "publish")),
        *(reverse(f"pages:{name}", args=[team.slug]) for name in ("upload", "library")),
        reverse("pages:example", args=[team.slug, "branch-line"]),
    ]
    assert {client.post(url, {"name": "Mine"}).status_code for url in urls} == {403}
    assert (Solve.objects.count(), team.scenarios.count(), Network.objects.count()) == (1, 1, 0)
