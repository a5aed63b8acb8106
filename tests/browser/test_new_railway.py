"""From nothing to a printed timetable, with mouse and keyboard only."""

import io
import re

from playwright.sync_api import expect
from pypdf import PdfReader

from tests.browser.editing import expect_saved, field, press, submit
from tests.browser.steps import centre, drag, go_to, in_diagram, sign_in, solve

STATIONS = ("Ash", "Birch", "Cedar", "Dale", "Elm", "Fir")


def edit_on(page, screen):
    go_to(page, screen)
    expect(page).to_have_title(re.compile(f"^{screen} ·"))
    expect(page.locator("#editing")).to_have_attribute("data-ready", "")


def test_a_new_user_plans_a_branch_line(one_machine, new_page):
    one_machine.add_member("planner")
    page = sign_in(new_page(), one_machine, "planner")
    press(page, "New empty scenario")
    field(page.get_by_role("dialog"), "Name").fill("Forest line")
    press(page, "Create")
    draw_the_network(page)
    add_the_lines(page)
    link_them(page)
    edit_on(page, "Day strip")
    page.get_by_role("button", name=re.compile("^12:06 S1 to Fir")).click()
    page.get_by_role("button", name="Cancel on all days").click()
    expect(page.get_by_role("region", name="Links that lapse")).to_contain_text("lapses")
    solve(page)
    expect(page.get_by_role("heading", name="The best timetable")).to_be_visible()
    move_and_pin_the_0800(page)
    solve(page)
    expect(page.get_by_text("Version 2")).to_have_count(2)
    expect(page.get_by_role("button", name="Publish")).to_be_visible()

    edit_on(page, "Station")
    page.get_by_role("link", name="Ash").click()
    page.get_by_role("link", name="Departures").click()
    expect(page.get_by_role("row", name=re.compile(r"^07:57 IC"))).to_be_visible()
    expect(page.get_by_role("row", name=re.compile(r"^12:.. S1"))).to_have_count(1)
    edit_on(page, "Diagram")
    expect(page.locator("[data-clash-count]")).to_have_text("No clashes")
    (sheet,) = PdfReader(io.BytesIO(page.pdf(prefer_css_page_size=True))).pages
    text = "".join(sheet.extract_text().split())
    assert [word for word in ("Forestline", "Monday", "Version2", *STATIONS) if word not in text] == []


def draw_the_network(page):
    """Double track as far as Cedar. Beyond it, trains can cross at Elm but not at Dale."""
    expect(page.locator("#network")).to_have_attribute("data-ready", "")
    x, y = centre(page.locator(".schematic").first)
    spots = [(x - 200 + 80 * index, y) for index in range(len(STATIONS))]
    page.mouse.click(*spots[0])
    submit(page, "Add station", {"Name": STATIONS[0]})
    for index in range(1, len(STATIONS)):
        drag(page, spots[index - 1], spots[index])
        submit(page, "Add station", {"Name": STATIONS[index], "Length, km": "4"})
    press(page, "Tracks and loops")
    for index in (2, 3, 4):
        page.mouse.click(spots[index][0] + 40, y)
        expect(page.locator(".schematic .double")).to_have_count(6 - index)
    page.mouse.click(*spots[3])
    expect(field(page, "Loop at Dale")).not_to_be_checked()
    page.get_by_role("button", name="Closures").click()
    press(page, "Add a closure")
    closure = {"From station": "Elm", "To station": "Fir", "Closed from": "23:00", "Open again at": "4:30"}
    submit(page, "Close them", closure)


def add_the_lines(page):
    edit_on(page, "Lines")
    page.get_by_role("button", name="New line").first.click()
    pattern = {"Every, min": "30", "First train": "6:06", "Last train": "21:06"}
    submit(page, "Add", {"Origin": "Ash", "Destination": "Fir", "Line": "S1", "Leeway, ± min": "3", **pattern})
    page.get_by_role("link", name=re.compile("S1 to Fir")).first.click()
    expect(field(page, "Name")).to_have_value("S1 to Fir")
    expect(page.locator("#editing")).to_have_attribute("data-ready", "")
    press(page, "Add variant")
    submit(page, "Add", {"From": "20:00", "Slower by, %": "10"})
    press(page, "New line")
    field(page, "In one direction only").check()
    submit(page, "Add", {"Origin": "Ash", "Destination": "Cedar", "Category": "IC", "Line": "IC", "Leeway, ± min": "3"})
    edit_on(page, "Day strip")
    for time in ("07:20", "17:20"):
        page.get_by_role("button", name=re.compile("^07:00 IC")).focus()
        page.keyboard.press("e")
        submit(page, "Add", {"Departure": time})


def link_them(page):
    edit_on(page, "Station")
    for station, link in (("Cedar", "Connection from IC to Cedar to S1 to Fir"), ("Fir", "Turnaround from S1 to Fir")):
        page.get_by_role("link", name=station, exact=True).click()
        expect(page.get_by_role("heading", name=station)).to_be_visible()
        expect(page.locator("#editing")).to_have_attribute("data-ready", "")
        cell = page.get_by_role("button", name=link).first
        cell.click()
        expect(cell).to_have_attribute("aria-pressed", "true")
        expect_saved(page)


def move_and_pin_the_0800(page):
    edit_on(page, "Diagram")
    page.get_by_label("Selected run", exact=True).select_option("IC to Cedar")
    start = page.get_by_label("Train", exact=True).locator("option").nth(3).inner_text().removeprefix("the ")
    press(page, "One train")
    drag(page, in_diagram(page, 0, start), in_diagram(page, 0, "07:57"))
    expect(page.get_by_label("Train", exact=True)).to_have_text("the 07:57")
    press(page, "Pin")
    expect(page.get_by_role("button", name="Unpin")).to_be_visible()
