"""A concept made line by line, on the network of tests/solver/editing/coast.py."""

from playwright.sync_api import expect

from tests.browser.editing import Planner, enter, expect_saved, field, press, submit
from tests.browser.steps import solve
from tests.solver.editing.coast import between, network, trains


def test_a_line_gets_its_bands_a_halt_and_its_minute(new_page, one_machine):
    planner = Planner(one_machine, one_machine.add_member("planner"), network())
    page = planner.open(new_page(), "planner", "lines/")
    dialog = page.get_by_role("dialog")
    press(page, "New line")
    submit(page, "Add", {"Origin": "A", "Destination": "D", "Line": "S1", "Every, min": "30"})
    press(page, "Add band")
    field(dialog, "And").select_option("C")
    field(dialog, "No train goes further in these hours").check()
    submit(page, "Add", {"From": "20:00", "Until": "23:00", "Every, min": "60"})
    enter(page, "End of band 2", "22:00")
    expect(page.locator("#bands")).to_contain_text("20:00–22:00 to C")
    press(page, "Insert station")
    field(dialog, "Section").select_option("BC")
    submit(page, "Insert", {"Name": "Halt", "Km from its start": "4"})
    expect(field(page, "Stops at Halt")).to_be_checked()
    field(page, "Stops at B").uncheck()
    expect(field(page, "Trip to B")).to_have_value("9′09″–10′39″")
    enter(page, "Departure minute at A, to D", "5")
    expect_saved(page)
    assert between(trains(planner.document()), "19:00", "30:00") == "19:05 D, 19:35 D, 20:05 C, 21:05 C, 22:05 C"
    page.keyboard.press("Control+z")
    expect(field(page, "Departure minute at A, to D")).to_have_value("")
    solve(page)
    expect(page.get_by_role("heading", name="The best timetable")).to_be_visible()
