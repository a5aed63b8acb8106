import io
import json
import zipfile

import pytest
from playwright.sync_api import expect

from tests.browser.steps import expect_trains, sign_in
from tests.feeds import feed
from tests.two_operators import PASSWORD, two_operators


@pytest.fixture(scope="module")
def token(one_machine):
    return one_machine.add_member("admin", "admin")


def test_a_feed_is_imported_checked_and_exported(one_machine, token, new_page):
    page = sign_in(new_page(), one_machine, "admin")
    trips = {"s1": "A 6:00, B 6:10", "s2": "B 6:05, A 6:15", "r1": "B 7:00, C 7:10", "b1": "D 8:00, E 8:20"}
    page.get_by_label("Import a file").set_input_files({"name": "feed", "mimeType": "", "buffer": feed(trips)})
    expect(page.locator("dd[data-trains]")).to_have_text("3")
    expect(page.get_by_text("1 bus trips of modes")).to_be_visible()
    expect(page.get_by_role("cell", name="06:05")).to_be_visible()

    # Choices that were never previewed are not saved.
    page.get_by_label("S1 (2)").check()
    page.get_by_role("button", name="Save as a scenario").click()
    expect(page.locator("dd[data-trains]")).to_have_text("2")
    page.get_by_label("Name of the scenario").fill("Today")
    page.get_by_role("button", name="Save as a scenario").click()
    expect(page.get_by_text("These times keep every rule")).to_be_visible()
    expect_trains(page, 2)

    # The two trains meet between A and B, which a single track forbids.
    scenario = one_machine.api(token, "GET", "teams/railway/scenarios/")["results"][0]["id"]
    [section] = one_machine.api(token, "GET", f"scenarios/{scenario}/document/")["sections"]
    edit = {"kind": "sections", "id": section["id"], "before": section, "after": section | {"tracks": 1}}
    one_machine.api(token, "POST", f"scenarios/{scenario}/changes/", {"edits": [edit]})
    expect(page.get_by_text("1 violation of the scenario")).to_be_visible()

    page.get_by_text("Download", exact=True).click()
    page.get_by_role("button", name="More formats").click()
    page.get_by_label("Format").select_option("gtfs")
    page.get_by_label("Agency’s web address").fill("https://rail.example")
    page.get_by_label("Time zone").fill("Europe/Atlantis")
    page.get_by_role("button", name="Download", exact=True).click()
    expect(page.get_by_label("Time zone")).to_have_attribute("aria-invalid", "true")
    page.get_by_label("Time zone").fill("Europe/Zurich")
    with page.expect_download() as started:
        page.get_by_role("button", name="Download", exact=True).click()
    assert b"06:05:00" in zipfile.ZipFile(io.BytesIO(started.value.path().read_bytes())).read("stop_times.txt")

    page.get_by_label("Format").select_option("netzgrafik")
    with page.expect_download() as started:
        page.get_by_role("button", name="Download", exact=True).click()
    expect(page.locator("#export-regular option:checked")).to_have_text("The regular pattern")
    assert len(json.loads(started.value.path().read_text())["trainruns"]) == 2


def test_an_invited_colleague_is_mentioned_answers_and_is_removed(one_machine, token, new_page):
    scenario = one_machine.api(token, "POST", "teams/railway/scenarios/", two_operators())["id"]
    admin, colleague = sign_in(new_page(), one_machine, "admin"), new_page()
    admin.get_by_role("link", name="Members").click()
    admin.get_by_role("button", name="Invite").click()
    admin.get_by_role("button", name="Make a link").click()
    colleague.goto(admin.get_by_label("Invitation link").input_value())
    colleague.get_by_label("Username").fill("colleague")
    colleague.get_by_label("Password", exact=True).fill(PASSWORD)
    colleague.get_by_label("Password again").fill(PASSWORD)
    colleague.get_by_role("button", name="Create account and join").click()
    expect(colleague.get_by_label("Account of colleague")).to_be_visible()

    admin.goto(f"{one_machine.url}/scenarios/{scenario}/lines/?run=S1")
    admin.get_by_role("button", name="Comments").click()
    admin.get_by_label("New comment").fill("<b>Too</b> early, @col")
    admin.get_by_label("New comment").press("Enter")
    admin.get_by_role("button", name="Comment", exact=True).click()
    thread = admin.get_by_role("article", name="Thread on S1")
    expect(thread.locator(".comment-text")).to_have_text("<b>Too</b> early, @colleague")
    thread.get_by_label("Reply").fill("Half a thou")

    expect(colleague.get_by_role("link", name="Inbox 1")).to_be_visible()
    colleague.get_by_role("link", name="admin mentioned you on S1").click()
    colleague.get_by_label("Reply").fill("It is meant so.")
    expect(colleague.get_by_role("link", name="Inbox", exact=True)).to_be_visible()
    colleague.get_by_role("button", name="Reply").click()
    colleague.get_by_role("button", name="Resolve").click()
    expect(thread.get_by_text("Resolved")).to_be_visible()
    expect(thread.get_by_text("It is meant so.")).to_be_visible()
    expect(thread.get_by_label("Reply")).to_be_focused()
    expect(thread.get_by_label("Reply")).to_have_value("Half a thou")
    admin.reload()
    expect(thread.get_by_label("Reply")).to_have_value("Half a thou")

    colleague.goto(one_machine.url)
    expect(colleague.locator("[data-inbox][data-ready]")).to_be_visible()
    admin.goto(f"{one_machine.url}/teams/railway/members/", wait_until="networkidle")
    admin.get_by_role("row", name="colleague").get_by_role("button", name="Remove").click()
    admin.get_by_role("dialog").get_by_role("button", name="Remove").click()
    expect(colleague.get_by_role("heading", name="You are in no team")).to_be_visible()
