"""A scenario from its private beginning to its deletion, and a session that ends on the way."""

import pytest
from playwright.sync_api import expect

from tests.browser.steps import sign_in, solve
from tests.two_operators import PASSWORD, two_operators


@pytest.fixture(scope="module")
def token(one_machine):
    return one_machine.add_member("planner")


def choose(page, item):
    page.get_by_label("More for Branch line").click()
    page.get_by_role("button", name=item, exact=True).click()


def test_a_scenario_is_opened_archived_and_deleted(one_machine, token, new_page):
    one_machine.add_member("operator", "operator", "railway", "--operator", "Lakeside")
    planner, operator = (sign_in(new_page(), one_machine, name) for name in ("planner", "operator"))
    planner.get_by_role("button", name="Branch line").click()
    solve(planner)
    expect(planner.get_by_role("button", name="Publish")).to_be_visible()
    address = planner.url
    operator.reload()
    expect(operator.get_by_text("No scenarios yet")).to_be_visible()

    planner.get_by_role("link", name="Private").click()
    planner.get_by_role("button", name="Open for requests").click()
    expect(operator.get_by_role("button", name="New request")).to_be_visible()

    planner.goto(one_machine.url)
    choose(planner, "Archive")
    planner.goto(address)
    for screen in ("Network", "Lines", "Day strip", "Details", "Diagram", "Versions", "Result"):
        planner.get_by_role("link", name=screen, exact=True).first.click()
        planner.wait_for_load_state("networkidle")
        expect(planner.get_by_text("This scenario is archived")).to_be_visible()
        expect(planner.get_by_role("button", name="Solve", exact=True)).to_have_count(0)
    planner.get_by_role("button", name="Restore from the archive").click()
    expect(planner.get_by_role("button", name="Solve", exact=True)).to_be_visible()

    planner.goto(one_machine.url)
    choose(planner, "Archive")
    planner.get_by_text("Archive (1)").click()
    planner.get_by_role("button", name="Delete", exact=True).click()
    expect(planner.get_by_role("dialog")).to_contain_text("“Branch line” goes with all its versions")
    planner.get_by_role("button", name="Delete for good").click()
    expect(planner.get_by_text("Deleted “Branch line”.")).to_be_visible()
    assert one_machine.api(token, "GET", "teams/railway/scenarios/")["results"] == []


def test_deleting_a_comment_asks_first(one_machine, token, new_page):
    scenario = one_machine.api(token, "POST", "teams/railway/scenarios/", two_operators())["id"]
    one_machine.api(token, "POST", f"scenarios/{scenario}/threads/", {"kind": "scenario", "text": "Too early"})
    planner = sign_in(new_page(), one_machine, "planner")
    planner.goto(f"{one_machine.url}/scenarios/{scenario}/comments/")
    planner.get_by_text("Edit", exact=True).click()
    for answer, threads in (("Cancel", 1), ("Delete", 0)):
        planner.get_by_role("article").get_by_role("button", name="Delete").click()
        planner.get_by_role("dialog").get_by_role("button", name=answer).click()
        expect(planner.get_by_role("article")).to_have_count(threads)
        assert one_machine.api(token, "GET", f"scenarios/{scenario}/threads/")["count"] == threads


def test_an_edit_after_the_session_has_ended_offers_to_sign_in(one_machine, token, browser):
    scenario = one_machine.api(token, "POST", "teams/railway/scenarios/", two_operators())["id"]
    with browser.new_context() as context:  # Not `new_page`: the browser logs the 401 as an error.
        planner = sign_in(context.new_page(), one_machine, "planner")
        planner.goto(address := f"{one_machine.url}/scenarios/{scenario}/details/", wait_until="networkidle")
        context.clear_cookies(name="sessionid")
        planner.get_by_label("Name", exact=True).fill("Later")
        planner.get_by_label("Name", exact=True).press("Enter")
        expect(planner.get_by_role("dialog", name="You are signed out")).to_be_visible()
        planner.get_by_role("link", name="Sign in").click()
        planner.get_by_label("Username").fill("planner")
        planner.get_by_label("Password").fill(PASSWORD)
        planner.get_by_role("button", name="Sign in").click()
        expect(planner).to_have_url(address)


def test_the_link_form_after_the_session_has_ended_offers_to_sign_in(one_machine, token, browser):
    scenario = one_machine.api(token, "POST", "teams/railway/scenarios/", two_operators())["id"]
    with browser.new_context() as context:
        planner = sign_in(context.new_page(), one_machine, "planner")
        planner.goto(f"{one_machine.url}/scenarios/{scenario}/lines/?run=S1", wait_until="networkidle")
        context.clear_cookies(name="sessionid")
        planner.get_by_role("button", name="Add connection").click()
        expect(planner.get_by_role("dialog")).to_have_accessible_name("You are signed out")
