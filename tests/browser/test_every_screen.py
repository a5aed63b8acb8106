"""Whatever is in the navigation must open with odd shapes, fit a phone, and pass axe-core, light and dark."""

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from psiweb.pages.navigation import SCREENS
from tests.browser.steps import go_to, sign_in
from tests.odd_shapes import MARKUP, odd_shapes
from tests.servers import wait_until

FURTHER_VIEWS = {
    "Network": ["?table=sections&chosen=CA", "?table=closures"],
    "Station": ["?tab=departures", "?tab=tracks"],
    "Line tables": ["?tables=corridors&days=all"],
}


@pytest.fixture(scope="module")
def address(one_machine):
    token = one_machine.add_member("planner")
    pk = one_machine.api(token, "POST", "teams/railway/scenarios/", odd_shapes())["id"]
    solve = one_machine.api(token, "POST", f"scenarios/{pk}/solves/", {"time_limit": 60})["id"]
    wait_until(lambda: one_machine.api(token, "GET", f"solves/{solve}/")["status"] == "optimal", "the timetable")
    return f"{one_machine.url}/scenarios/{pk}/"


def complaints_about(page):
    page.wait_for_load_state("networkidle")
    expect(page.locator("h1")).to_have_text(MARKUP)
    expect(page.locator("img[src=x]")).to_have_count(0)
    found = []
    for theme, rules in (("light", {}), ("dark", {"runOnly": ["color-contrast", "link-in-text-block"]})):
        page.emulate_media(color_scheme=theme, reduced_motion="reduce")
        for violation in Axe().run(page, options={"resultTypes": ["violations"], **rules}).response["violations"]:
            if violation["impact"] in ("serious", "critical"):
                found.append(f"{theme}, {violation['id']}: {violation['nodes'][0]['html'][:200]}")
    return [f"{page.url}: {complaint}" for complaint in found]


def test_every_screen_opens_odd_shapes_and_is_accessible(one_machine, address, new_page):
    page = sign_in(new_page(timezone_id="Pacific/Auckland"), one_machine, "planner")
    page.goto(address)
    complaints = []
    for screen in SCREENS:
        if "planner" not in screen.rule.roles:
            continue
        go_to(page, screen.label)
        complaints += complaints_about(page)
        page.set_viewport_size({"width": 390, "height": 800})
        page.wait_for_function("() => document.documentElement.scrollWidth <= 390")
        page.set_viewport_size({"width": 1280, "height": 800})
        for query in FURTHER_VIEWS.get(screen.label, ()):
            page.goto(page.url.partition("?")[0] + query)
            complaints += complaints_about(page)
    assert complaints == []


def test_times_past_midnight_are_not_converted(one_machine, address, new_page):
    page = sign_in(new_page(timezone_id="America/Los_Angeles"), one_machine, "planner")
    page.goto(f"{address}station/?station=C&hour=24")
    expect(page.locator(".dial")).to_contain_text("24:09")
    page.goto(f"{address}diagram/?run=across+midnight&from=23:30&to=24:30")
    expect(page.locator(".diagram-plot").get_by_text("24:00")).to_be_attached()
    expect(page.get_by_label("Train", exact=True)).to_have_text("the 23:50")
