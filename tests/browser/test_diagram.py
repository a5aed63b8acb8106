import re
from itertools import combinations

import pytest
from playwright.sync_api import expect

from tests.browser.steps import expect_trains, sign_in, solve, upload
from tests.material import case_document
from tests.two_operators import two_operators

MARKUP = "<b>A</b> & %{x}"


@pytest.fixture(scope="module")
def site(one_machine):
    one_machine.add_member("planner")
    return one_machine


@pytest.fixture
def page(site, new_page):
    return sign_in(new_page(), site, "planner")


def test_branch_line_can_be_explored_and_keeps_its_zoom_through_a_colleagues_solve(site, page, new_page):
    page.get_by_role("button", name="Branch line").click()
    solve(page)
    # Westport to Summit on Monday: 29 up and 30 down, 15 IR each way as far as Junction, and the freight.
    expect_trains(page, 90)
    expect(page.get_by_role("heading", name="The best timetable")).to_be_visible()
    page.get_by_role("link", name="Diagram").click()
    expect_trains(page, 90)

    page.get_by_label("From", exact=True).first.fill("9.30")
    page.keyboard.press("Tab")
    page.keyboard.type("11")
    page.keyboard.press("Tab")
    expect(page.locator(".train-label", has_text="Freight")).to_be_visible()
    boxes = page.locator(".minute").evaluate_all("all => all.map(({x, y}) => [x.baseVal[0].value, y.baseVal[0].value])")
    assert len(boxes) > 20
    assert all(abs(a[0] - b[0]) >= 13 or abs(a[1] - b[1]) >= 9 for a, b in combinations(boxes, 2))

    page.get_by_label("Swap the axes").click()
    expect(page.locator(".ytick", has_text="Oakfield")).to_be_visible()
    expect(page).to_have_url(re.compile("to=11%3A00"))
    colleague = sign_in(new_page(), site, "planner")
    colleague.goto(page.url)
    with page.expect_response(lambda response: "/figure/" in response.url):
        solve(colleague)
    for viewer in (page, colleague):
        expect(viewer.get_by_role("textbox", name="Until")).to_have_value("11:00")
        expect(viewer.locator(".ytick", has_text="Oakfield")).to_be_visible()

    # On a train, a drag would move that train.
    for x in range(800, 900, 5):
        page.mouse.move(x, 400)
        if not page.locator(".on-train").count():
            break
    page.mouse.down()
    page.mouse.move(x - 250, 400, steps=5)
    page.mouse.up()
    expect(page.get_by_role("textbox", name="Until")).to_have_value(re.compile(r"11:[23]\d"))

    page.get_by_label("Choose a corridor by its stations").click()
    page.get_by_role("dialog").get_by_label("From").select_option(label="Easton")
    page.get_by_role("dialog").get_by_label("To", exact=True).select_option(label="Junction")
    page.get_by_role("button", name="Show").click()
    expect_trains(page, 30)


def test_markup_in_names_stays_text(page):
    document = two_operators()
    document["name"] = document["nodes"][0]["name"] = document["runs"][0]["line"] = MARKUP
    upload(page, document)
    solve(page)
    expect_trains(page, 4)
    for place in ("h1", ".xtick", ".train-label", ".legend"):
        expect(page.locator(place).get_by_text(MARKUP).first).to_be_visible()
    page.get_by_role("link", name="Network", exact=True).click()
    expect(page.locator(".schematic text", has_text=MARKUP)).to_be_visible()


def test_an_offer_that_does_not_fit_says_why(page):
    upload(page, case_document("too-frequent"))
    solve(page)
    expect(page.get_by_role("heading", name="No timetable exists")).to_be_visible()
    expect(page.get_by_role("alert")).to_contain_text("headway")


def test_a_hub_keeps_its_name_where_a_halt_stands_too_close(page):
    def run(name, way, leaves):
        stops = [{"node": node, "trip": 5, "dwell": 1} for node in way[1:]]
        return {"id": name, "stops": [{"node": way[0], "departure": [leaves, leaves]}, *stops]}

    way, km = ["West", "Halt", "Hub", "East"], [50, 0.2, 50]
    sections = [{"id": a, "a": a, "b": b, "km": n, "headway": 2} for a, b, n in zip(way, way[1:], km, strict=False)]
    runs = [run("Local", way, "07:00"), run("Shuttle", way[2:], "08:00")]
    nodes = [{"id": name} for name in way]
    upload(page, {"format": "psi-scenario/1", "name": "Close", "nodes": nodes, "sections": sections, "runs": runs})
    page.get_by_role("link", name="Diagram").click()
    expect(page.locator(".xtick").filter(has_text=re.compile(r"\w"))).to_have_text(["West", "Hub", "East"])


def test_an_open_analysis_says_when_its_figures_grow_old(site, page):
    token = site.add_member("colleague")
    pk = site.api(token, "POST", "teams/railway/scenarios/", two_operators())["id"]
    page.goto(f"{site.url}/scenarios/{pk}/")
    solve(page)
    expect(page.get_by_role("heading", name="The best timetable")).to_be_visible()
    page.get_by_role("link", name="Analysis").click()
    expect(page.get_by_role("heading", name="Analysis")).to_be_visible()
    edited = two_operators()
    edited["sections"][0]["km"] = 99
    site.api(token, "PUT", f"scenarios/{pk}/document/", edited, {"If-Match": '"1"'})
    expect(page.locator("#analysis-banner")).to_contain_text("The scenario has changed")
    expect(page.locator("#scenario-state")).to_have_text("Out of date")
    site.api(token, "POST", f"scenarios/{pk}/solves/", {})
    expect(page.locator("#analysis-banner")).to_contain_text("There is a newer timetable")
