"""The manual as help in the product."""

import re
from html import unescape
from urllib.parse import urldefrag, urljoin

import pytest
from django.conf import settings
from django.urls import get_resolver

from psiweb.pages.help.screens import ROUTES_BY_TOPIC, help_url_for
from psiweb.pages.navigation import SCREENS

pytestmark = pytest.mark.django_db


def addresses(html, attribute):
    return [unescape(address) for address in re.findall(rf'<(?:a|img) [^>]*?{attribute}="([^"]*)"', html)]


def opens(client, address):
    path, anchor = urldefrag(address)
    response = client.get(path)
    return response.status_code == 200 and (not anchor or f'id="{anchor}"' in response.text)


def test_every_link_and_image_of_every_page_opens(client):
    files = settings.DOCS_DIR.glob("*/*.md")
    links, images = set(), set()
    for path in (f"/help/{file.parent.name}/{file.stem}/" for file in files):
        html = client.get(path).text
        links |= {urljoin(path, address) for address in addresses(html, "href")}
        images |= set(addresses(html, "src"))
    assert {"/help/glossary/", "/help/programmers/api/", "/help/import-tables/#times"} <= links
    assert any(image.endswith("/help/clash.png") for image in images)
    ours = {link for link in links if link.startswith("/")} - {"/"}
    assert [address for address in ours | images if not opens(client, address)] == []


def test_the_navigation_lists_every_page_for_planners(client):
    navigation = re.search(r'aria-label="Main">(.*?)</nav>', client.get("/help/editing/").text, re.DOTALL)[1]
    pages = {f"/help/{file.stem}/" for file in settings.DOCS_DIR.glob("planners/*.md") if file.stem != "README"}
    assert set(addresses(navigation, "href")) == {"/", "/help/", *pages}


def test_every_screen_has_its_own_help(client):
    routes = {route for routes in ROUTES_BY_TOPIC.values() for route in routes}
    assert {screen.route.removeprefix("pages:") for screen in SCREENS} <= routes
    assert routes <= set(get_resolver().namespace_dict["pages"][1].reverse_dict)
    assert [route for route in routes if not opens(client, help_url_for(route))] == []


def test_a_screen_links_to_its_help(client, planner):
    assert "/help/team/#passwords-and-tokens" in addresses(client.get("/accounts/login/").text, "href")
    client.force_login(planner)
    assert "/help/team/#inbox" in addresses(client.get("/inbox/").text, "href")


@pytest.mark.parametrize("name", ["nothing", "images/clash", "planners/../../README"])
def test_only_the_manual_is_served(client, name):
    assert client.get(f"/help/{name}/").status_code == 404
