"""A planner adds a train that does not fit, learns why, and takes a way out."""

from playwright.sync_api import expect

from tests.browser.steps import expect_trains, sign_in, solve
from tests.solver.diagnose.lines import freight_on_top, line, regional


def test_from_a_clash_to_a_timetable_and_back(new_page, one_machine):
    token = one_machine.add_member("planner")
    pk = one_machine.api(token, "POST", "teams/railway/scenarios/", line(regional()))["id"]
    page = sign_in(new_page(), one_machine, "planner")
    page.goto(f"{one_machine.url}/scenarios/{pk}/")
    solve(page)
    expect(page.get_by_role("heading", name="The best timetable")).to_be_visible()
    page.get_by_label("Solve options").click()
    expect(page.get_by_label("Keep trains where they are")).to_be_checked()

    one_machine.api(token, "PUT", f"scenarios/{pk}/document/", freight_on_top(), {"If-Match": '"1"'})
    page.get_by_role("button", name="Solve with these options").click()
    page.get_by_role("link", name="See the clash and remedies").click()
    expect(page.get_by_role("article", name="The clash")).to_contain_text("2 min are missing")
    expect(page.get_by_role("link", name="Tuesday")).to_have_attribute("aria-current", "true")
    expect(page.get_by_text("Partial timetable", exact=True)).to_be_visible()
    expect(page.get_by_role("form", name="Changed since version 1")).to_contain_text("Freight")
    expect_trains(page, 5)
    expect(page.get_by_label("From", exact=True).first).to_have_value("07:15")

    expect(page.get_by_role("button", name="Search longer")).to_be_visible()
    cancel = page.get_by_role("listitem", name="Cancel 1 train")
    cancel.get_by_role("link", name="Preview").click()
    expect_trains(page, 4)
    cancel.get_by_role("button", name="Apply").click()
    expect(page.locator("#scenario-state")).to_have_text("Conflict-free")
    assert "omit" in one_machine.api(token, "GET", f"scenarios/{pk}/document/")["runs"][0]

    cancel.get_by_role("button", name="Undo").click()
    expect(cancel.get_by_role("button", name="Apply")).to_be_visible()
    expect(page.locator("#scenario-state")).to_have_text("Out of date")
    assert one_machine.api(token, "GET", f"scenarios/{pk}/document/") == freight_on_top()

    page.get_by_role("button", name="Revert to version 1").click()
    expect_trains(page, 4)
    assert one_machine.api(token, "GET", f"scenarios/{pk}/document/") == line(regional())
