"""A planner lays out a hub, lets its trains turn, and moves one to another platform."""

from playwright.sync_api import expect

from tests.browser.steps import centre, drag, sign_in
from tests.solver.editing.test_station_work import hub


def test_from_a_layout_to_a_pinned_platform(one_machine, new_page):
    token = one_machine.add_member("ada")
    pk = one_machine.api(token, "POST", "teams/railway/scenarios/", hub())["id"]
    page = sign_in(new_page(), one_machine, "ada")
    page.goto(f"{one_machine.url}/scenarios/{pk}/station/?station=H&tab=tracks")
    expect(page.get_by_role("heading", name="3 tracks needed")).to_be_visible()

    page.get_by_role("link", name="Give the station platforms").click()
    expect(page.locator("#editing[data-ready]")).to_be_attached()
    page.get_by_role("button", name="Terminus").click()
    page.get_by_role("button", name="Track", exact=True).click()
    expect(page.get_by_label("Name of track 3")).to_be_visible()
    expect(page.get_by_text("routes follow from the plan")).to_be_visible()
    page.get_by_label("Minutes between trains whose routes cross").fill("1")
    page.keyboard.press("Enter")
    expect(page.locator("[data-saving=saved]")).to_be_attached()

    page.get_by_role("link", name="Tracks", exact=True).click()
    expect(page.locator("#tracks-editor[data-ready]")).to_be_attached()
    page.get_by_role("button", name="Adopt here").click()
    expect(page.get_by_role("heading", name="3 of 3 platforms in use No clashes")).to_be_visible()

    first, second = (page.locator("[data-stay] .bar").nth(index) for index in (0, 1))
    drag(page, centre(first), centre(second))
    panel = page.get_by_role("region", name="Move to a platform")
    expect(panel.get_by_role("button", name="Pin this train: 1 clash")).to_be_visible()
    page.keyboard.press("Escape")
    expect(panel).not_to_be_visible()
    page.keyboard.press("Enter")
    expect(panel.get_by_role("button", name="Pin all 3 trains: no clash")).to_be_visible()
    page.keyboard.press("Enter")
    page.keyboard.press("Enter")
    expect(page.locator(".stay .pin")).to_have_count(3)
