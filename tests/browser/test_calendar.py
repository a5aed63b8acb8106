"""A planner gives `valley` a year, holidays and a period, and its trains and a closure their dates."""

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.browser.editing import Planner, expect_saved, field, press, submit
from tests.browser.steps import centre, drag
from tests.solver.editing.trying import valley


def year_grid(page, opener):
    opener.locator(".days-field button").locator("visible=true").click()
    return page.locator(".year-dialog")


def date(grid, text):
    return grid.locator(f"[data-date='{text}']")


def use(grid, words):
    expect(grid.get_by_role("status")).to_contain_text(f"{words} · ")
    press(grid, "Use these dates")
    expect(grid).to_have_count(0)


def test_a_year_is_planned_on_the_grid(new_page, one_machine):
    planner = Planner(one_machine, one_machine.add_member("planner"), valley())
    page = planner.open(new_page(), "planner", "details/")
    press(page, "Add a calendar")
    submit(page, "Save", {"First date": "2026-12-13", "Last date": "2027-12-11"})
    press(page, "Add a country’s")
    field(page, "Country").select_option(label="Switzerland")
    field(page, "Region").select_option(label="Zug")
    submit(page, "Add")
    expect(field(page, "Name of Thu 27 May 2027")).to_have_value("Corpus Christi")
    press(page, "Add a period")
    grid = year_grid(page, page.get_by_role("dialog"))
    drag(page, centre(date(grid, "2027-07-05")), centre(date(grid, "2027-08-13")))
    use(grid, "5 Jul–13 Aug")
    submit(page, "Add", {"Name": "Summer"})

    planner.open(page, "planner", "lines/?run=bus")
    grid = year_grid(page, page.locator("#run-fields"))
    press(grid, "Sat")
    press(grid, "Sun")
    press(grid.get_by_role("group", name="Summer"), "Not")
    date(grid, "2027-05-07").press("Space")
    assert Axe().run(page).violations_count == 0
    use(grid, "Mon–Fri, not “Summer”, 7 May")
    expect_saved(page)
    assert planner.run("bus")["except"] == ["Summer", "2027-05-07"]

    planner.open(page, "planner", "day/")
    page.locator("#day-selector summary").click()
    date(page, "2027-05-07").hover()
    expect(page.locator(".year-status")).to_contain_text("6 trains. Against a usual Friday: 3 trains left out.")
    date(page, "2027-05-07").click()
    expect(page.locator("#day-selector summary")).to_have_text("Fri 7 May")
    page.get_by_role("button", name="06:36 up, daily").click()
    press(page, "Cancel on Fri 7 May")
    expect(page.get_by_role("button", name="06:36 up, daily, not 7 May")).to_be_visible()
    assert planner.run("up")["omit"] == [{"repetitions": [2], "dates": ["2027-05-07"]}]
