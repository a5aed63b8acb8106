"""A planner and two operators who want the same path: from request through objection to agreement and download."""

import csv
import re

from playwright.sync_api import expect

from tests.browser.steps import expect_trains, sign_in
from tests.negotiation import empty_line
from tests.two_operators import SECRET

TRAINS = 2
DIALOG = "dialog[open]"


def press(page, name, within="body"):
    page.wait_for_load_state()
    page.locator(within).get_by_role("button", name=name, exact=True).click()


def step(page, name, state, fields=()):
    press(page, name)
    dialog = page.get_by_role("dialog")
    for label, text in dict(fields).items():
        dialog.get_by_label(label).fill(text)
    press(page, name, DIALOG)
    expect_state(page, state)


def expect_state(page, state):
    expect(page.locator("#request-state")).to_have_text(state)


def write_request(page, title, line, leeway):
    """From A to C at 08:00 and 09:00."""
    press(page, "New request")
    page.get_by_label("Title").fill(title)
    press(page, "Create")
    expect(page.locator("#editing")).to_have_attribute("data-ready", "")
    press(page, "New line")
    fields = {"Origin": "A", "Destination": "C", "Line": line, "First train": "8:00", "Last train": "9:00"}
    for label, text in (fields | {"Leeway, ± min": leeway}).items():
        page.get_by_role("dialog").get_by_label(label, exact=True).fill(text)
    press(page, "Add")
    expect(page.locator("#run")).to_be_visible()
    page.get_by_role("link", name="Review and submit").click()


def departure(page):
    return page.locator(".times .present").first


def test_two_operators_want_the_same_path(one_machine, new_page):
    product = one_machine
    token = product.add_member("planner")
    product.api(token, "POST", "teams/railway/scenarios/", empty_line())
    product.add_member("operator", "operator", "railway", "--operator", "Lakeside")
    product.add_member("rival", "operator", "railway", "--operator", f"{SECRET} rail")
    planner, operator, rival = (sign_in(new_page(), product, name) for name in ("planner", "operator", "rival"))

    # The rival can only leave at 08:00, so the other has to give way by the headway of 2 minutes.
    write_request(rival, f"{SECRET} express", SECRET, "0")
    step(rival, "Submit", "Submitted")
    write_request(operator, "Morning trains", "R1", "5")
    press(operator, "Would this fit?")
    expect(operator.get_by_role("heading", name="This would fit")).to_be_visible()
    expect(planner.get_by_role("link", name=f"{SECRET} express", exact=True)).to_be_visible()
    expect(planner.get_by_role("link", name="Morning trains", exact=True)).to_have_count(0)
    step(operator, "Submit", "Submitted")

    expect(planner.get_by_role("link", name="Morning trains", exact=True)).to_be_visible()
    press(planner, "Take up and solve together")
    expect(planner.get_by_text("As requested")).to_be_visible()
    for title in (f"{SECRET} express", "Morning trains"):
        planner.get_by_role("link", name="Requests").first.click()
        planner.get_by_role("link", name=title, exact=True).click()
        step(planner, "Offer", "Draft offer")

    expect_state(rival, "Draft offer")
    step(rival, "Accept", "Agreed")
    expect_state(operator, "Draft offer")
    expect(departure(operator)).to_have_text(re.compile("07:58|08:02"))
    expect(operator.get_by_label("Reasons for the shifts")).to_contain_text("another train")
    expect_trains(operator, 2 * TRAINS)
    operator.get_by_label("About").select_option(index=3)
    operator.get_by_label("New comment").fill("This one meets the ferry.")
    press(operator, "Comment")
    expect(planner.get_by_text("This one meets the ferry.")).to_be_visible()
    step(operator, "Object", "Observations", {"Reason": "The ferry is later.", "departure from A": "8:10"})

    expect_state(planner, "Observations")
    press(planner, "Solve")
    expect(departure(planner)).to_have_text("08:10")
    expect(planner.locator("#request-times")).to_contain_text("Optimal")
    press(planner, "Offer")
    planner.get_by_role("dialog").get_by_label("Final").check()
    planner.get_by_role("dialog").get_by_label("Note").fill(f"Well behind {SECRET} rail.")
    press(planner, "Offer", DIALOG)

    expect_state(operator, "Final offer")
    expect(operator.locator(".times tbody tr").first).to_contain_text(
        re.compile(r"08:00.*(07:58|08:02)\s+08:10\s+\+10", re.S)
    )
    step(operator, "Accept", "Agreed")
    expect(operator.locator("#request-log")).to_contain_text("Well behind [another operator].")
    operator.wait_for_load_state()
    operator.locator("#downloads").click()
    with operator.expect_download() as download:
        operator.get_by_role("link", name="Monday as CSV").click()
    text = download.value.path().read_text(encoding="utf-8-sig")
    rows = csv.DictReader(text.splitlines())
    assert [row["departure"] for row in rows if row["node"] == "A"] == ["08:10:00", "09:10:00"]
    assert SECRET not in text + operator.content()
    expect(departure(rival)).to_have_text("08:00")
