"""What operators and observers find on the pages. tests/guards/routes.txt has who may open which."""

from django.urls import reverse

from psiweb.pages.navigation import SCREENS
from psiweb.pages.news import news_of
from tests.two_operators import SECRET

ROUTES = [*(screen.route for screen in SCREENS), "pages:figure", "pages:thumbnail", "pages:state"]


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
