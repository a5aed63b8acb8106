import csv
import json

from playwright.sync_api import expect

from tests.browser.steps import expect_trains, sign_in, solve, upload
from tests.two_operators import OBJECTIVE, PASSWORD, two_operators


def test_from_the_setup_link_to_wednesdays_timetable(product, new_page):
    page = new_page()
    page.goto(product.setup_link)
    page.get_by_label("Username").fill("admin")
    page.get_by_label("Password", exact=True).fill(PASSWORD)
    page.get_by_label("Password again").fill(PASSWORD)
    page.get_by_label("Team").fill("Railway")
    page.get_by_role("button", name="Create account").click()

    document = two_operators()
    document["runs"][0]["omit"] = [{"repetitions": [2], "days": ["wed"]}]
    upload(page, document)
    expect(page.get_by_role("heading", name="Ready to solve")).to_be_visible()

    # The colleague only watches: the solve that somebody else starts must reach them by itself.
    product.add_member("planner")
    colleague = sign_in(new_page(timezone_id="Pacific/Auckland"), product, "planner")
    colleague.get_by_role("link", name="Two operators").click()
    expect(colleague.get_by_role("heading", name="Ready to solve")).to_be_visible()

    solve(page)
    for viewer in (page, colleague):
        expect(viewer.get_by_role("heading", name="The best timetable")).to_be_visible()
        expect(viewer.locator("[data-objective]")).to_have_text(str(OBJECTIVE))
        expect_trains(viewer, 4)
        expect(viewer.locator(".diagram-plot").get_by_text("07:30")).to_be_attached()

    page.get_by_role("link", name="Wednesday").click()
    expect_trains(page, 3)
    rows = list(csv.DictReader(download(page, "Wednesday as CSV").splitlines()))
    # Of the two S1, only the one that is fixed at 06:00 runs on Wednesdays.
    assert [row["departure"] for row in rows if (row["run"], row["node"]) == ("S1", "A")] == ["06:00:00"]
    assert len(json.loads(download(page, "Wednesday as JSON"))["trains"]) == 3


def download(page, label):
    page.get_by_text("Download", exact=True).click()
    with page.expect_download() as started:
        page.get_by_role("link", name=label).click()
    return started.value.path().read_text(encoding="utf-8-sig")
