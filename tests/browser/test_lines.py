"""One planner on the Lines screen and the Day strip. `valley` has `up` at 06:06–08:36 every 30, and the `bus`."""

import re

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.browser.editing import Planner, enter, expect_saved, field, press, submit
from tests.browser.steps import go_to
from tests.solver.editing.trying import valley

HTML = "<img src=x onerror=alert(1)>\"&'"


@pytest.fixture(scope="module")
def token(one_machine):
    return one_machine.add_member("planner")


@pytest.fixture
def planner(one_machine, token):
    return Planner(one_machine, token, valley())


def tick(page, name):
    return page.get_by_role("button", name=re.compile(f"^{name}"))


def centre(locator):
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def drag(page, start, end):
    page.mouse.move(*start)
    page.mouse.down()
    page.mouse.move(*end, steps=4)


def test_a_line_is_made_with_its_return_variant_and_links(new_page, planner):
    page = planner.open(new_page(), "planner", "lines/")
    press(page, "New line")
    dialog = page.get_by_role("dialog")
    field(dialog, "Origin").fill("A")
    field(dialog, "Destination").fill("Nowhere")
    expect(dialog.get_by_role("alert")).to_have_text("There is no station “Nowhere”.")
    pattern = {"Every, min": "30", "First train": "5:16", "Last train": "2046"}
    submit(page, "Add", {"Destination": "D", "Line": "S2", **pattern})
    expect(field(page, "Line name")).to_have_value("S2")
    page.get_by_role("link", name="S2 to A").click()
    expect(page.locator("#editing")).to_have_attribute("data-ready", "")
    expect(page.get_by_role("heading", name="D → A")).to_be_visible()
    press(page, "Add turnaround")
    field(dialog, "Station").select_option("D")
    expect(field(dialog, "Arriving run")).to_have_value("S2 to D")
    field(dialog, "Arriving train").select_option("06:06")
    expect(dialog.get_by_role("status")).to_contain_text("As they run now: 06:06 to 06:24, 18 min.")
    submit(page, "Save")
    press(page, "Change the turnaround at D")
    expect(field(dialog, "Departing train")).to_have_value("06:24")
    submit(page, "Save", {"At most, min": "20"})
    press(page, "Add variant")
    submit(page, "Add", {"From": "19:00", "Slower by, %": "10"})
    expect(field(page, "First train")).to_have_value("19:24")
    assert [(link["to"]["run"], link["max"]) for link in planner.document()["turnarounds"]] == [
        ("S2 to A", 20),
        ("S2 to A from 19:24", 20),
    ]


def test_slots_follow_the_typing_and_edits_can_be_undone(new_page, planner):
    page = planner.open(new_page(), "planner", "lines/?run=up")
    field(page, "Trip to C").fill("12-9")
    expect(page.get_by_role("alert")).to_have_text("Write the shorter time first.")
    field(page, "Trip to C").fill("10:30")
    expect(field(page, "Arrival slot at C")).to_have_attribute("placeholder", "06:21:30–06:30:30")
    assert planner.run("up")["stops"][2]["trip"] == 9
    page.keyboard.press("ArrowUp")
    page.keyboard.type("6-7\n")
    expect(field(page, "Trip to B")).to_have_value("6–7")
    expect(field(page, "Trip to B")).to_be_focused()
    enter(page, "Arrival slot at C", "6:00")
    expect(page.get_by_role("alert")).to_contain_text("No times fit this run")
    page.keyboard.press("Control+z")
    expect(field(page, "Arrival slot at C")).to_have_value("")
    enter(page, "Name", "uphill")
    expect(page).to_have_url(re.compile("run=uphill"))
    go_to(page, "Changes")
    expect(page.get_by_text("Trip B → C: was 9 min, now 10′30″")).to_be_visible()
    for _ in range(3):
        press(page, "Undo")
        expect_saved(page)
    expect(page.get_by_role("button", name="Undo", exact=True)).to_be_disabled()
    assert planner.document() == valley()
    page.keyboard.press("Control+Shift+z")
    expect(page.get_by_text("Redone: Run up changed")).to_be_visible()
    assert planner.run("up")["stops"][2]["trip"] == 10.5


def test_the_day_strip_by_pointer(new_page, planner):
    page = planner.open(new_page(), "planner", "day/")
    tick(page, "07:36 up").hover()
    expect(page.locator("[data-status]")).to_contain_text("would let lapse: the connection from up to bus at B")
    tick(page, "07:36 up").click()
    press(page, "Cancel on all days")
    expect(page.get_by_role("region", name="Links that lapse")).to_contain_text("holds 2 of 3 times")
    (x, y), (later_x, _) = centre(tick(page, "06:06 up")), centre(tick(page, "07:06 up"))
    hour = later_x - x
    drag(page, centre(page.locator("[data-run=up] [data-end=first]")), (x - hour, y))
    page.mouse.up()
    expect(tick(page, "05:06 up")).to_be_visible()
    expect(tick(page, "07:36 up, cancelled")).to_be_visible()
    assert planner.document()["connections"][0]["from"]["repetition"] == 4
    drag(page, centre(tick(page, "05:06 up")), centre(tick(page, "05:36 up")))
    page.mouse.up()
    press(page, "Set days")
    for day in ("Saturday", "Sunday"):
        field(page.get_by_role("dialog"), day).uncheck()
    submit(page, "Save")
    expect(tick(page, "05:36 up, Mon–Fri")).to_be_visible()
    (x, y), (later_x, _) = centre(tick(page, "06:50 bus")), centre(tick(page, "07:50 bus"))
    page.mouse.dblclick((x + later_x) / 2, y)
    expect(tick(page, "07:20 bus extra")).to_be_visible()


def test_the_day_strip_by_keyboard(new_page, planner):
    page = planner.open(new_page(), "planner", "day/?run=up")
    expect(tick(page, "06:06 up")).to_be_visible()
    page.get_by_role("button", name="Zoom in").focus()
    for key in ("Tab", "ArrowRight", "Shift+ArrowRight", "Delete"):
        page.keyboard.press(key)
    expect(tick(page, "07:06 up, cancelled")).to_be_focused()
    page.keyboard.press("f")
    submit(page, "Save", {"Last train": "24:06"})
    expect(tick(page, "07:06 up")).to_be_focused()
    assert (planner.run("up")["repeat"], planner.run("up")["omit"]) == (37, [{"repetitions": [2, 3]}])


def test_a_run_is_copied_to_an_empty_scenario(new_page, planner):
    page = planner.open(new_page(), "planner", "lines/")
    page.get_by_role("link", name="Scenarios").click()
    press(page, "New empty scenario")
    field(page.get_by_role("dialog"), "Name").fill("Blank")
    press(page, "Create")
    expect(page.get_by_role("heading", name="Blank")).to_be_visible()
    planner.open(page, "planner", "lines/?run=up")
    page.get_by_label("More for this run").click()
    press(page, "Copy to another scenario")
    page.get_by_role("dialog").get_by_label("Scenario").select_option(label="Blank")
    press(page.get_by_role("dialog"), "Copy")
    expect(page.get_by_text("The network gains 3 stations and 2 sections.")).to_be_visible()
    expect(field(page, "Last train")).to_have_value("08:36")


def test_odd_shapes_open_edit_and_are_accessible(new_page, one_machine, token):
    document = valley()
    document["nodes"][1]["name"] = HTML
    stops = [{"node": node, "trip": trip} for node, trip in (("B", 0.5), ("D", 150), ("B", 0.25))]
    first = {"node": "A", "departure": ["23:50:30", "23:50:30"]}
    document["runs"].append({"id": HTML, "color": HTML, "every": 120, "repeat": 2, "stops": [first, *stops]})
    planner = Planner(one_machine, token, document)
    page = planner.open(new_page(timezone_id="Pacific/Auckland"), "planner", "day/")
    tick(page, "25:50:30").click()
    press(page, "Cancel on all days")
    expect(tick(page, "25:50:30.*cancelled")).to_be_visible()
    page.get_by_role("link", name="Lines", exact=True).click()
    expect(page.locator("#editing")).to_have_attribute("data-ready", "")
    expect(field(page, "Name")).to_have_value(HTML)
    expect(field(page, f"Arrival slot at {HTML} (visit 2)")).to_have_attribute("placeholder", "26:21:15")
    press(page, "Add connection")
    field(page, "Arriving run’s visit").select_option("2")
    expect(field(page, "Arriving train")).to_have_value("26:21:15")
    expect(page.locator("main img")).to_have_count(0)
    for screen in (None, "lines/", "lines/?run=up", "day/", "changes/", "details/"):
        if screen:
            planner.open(page, "planner", screen)
        found = Axe().run(page).response["violations"]
        assert not [(one["id"], one["nodes"][0]["html"]) for one in found if one["impact"] in ("serious", "critical")]
