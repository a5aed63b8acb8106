"""A clock-face concept from nothing, through the screens alone."""

import re
from itertools import product

from playwright.sync_api import expect

from solver.model.clock import parse_clock
from tests.browser.editing import expect_saved, field, press
from tests.browser.steps import sign_in


class Counted:
    """An action is one click that opens, chooses or goes somewhere, or one form that is filled in and sent."""

    def __init__(self, page):
        self.page, self.actions = page, 0

    def click(self, name, role="button"):
        self.actions += 1
        self.page.get_by_role(role, name=name, exact=True).locator("visible=true").first.click()

    def send(self, button, values=()):
        self.actions += 1
        dialog = self.page.get_by_role("dialog")
        for label, value in dict(values).items():
            control = field(dialog, label)
            if isinstance(value, bool):
                control.set_checked(value)
            elif control.evaluate("control => control.tagName") == "SELECT":
                control.select_option(label=value)
            else:
                control.fill(value)
        press(dialog, button)
        expect(dialog).to_have_count(0)
        expect_saved(self.page)

    def go_to(self, screen):
        self.click(screen, "link")
        expect(self.page.locator("#editing")).to_have_attribute("data-ready", "")


def test_a_trunk_with_two_branches_takes_at_most_25_actions(new_page, one_machine):
    token, page = one_machine.add_member("designer"), new_page()
    sign_in(page, one_machine, "designer")
    user = Counted(page)
    user.click("New empty scenario")
    press(page, "Create")
    user.actions += 1
    page.wait_for_url("**/network/")
    user.go_to("Network graphic")
    user.click("Add the first line")
    user.send("Add line", {"Origin": "Port", "Via": "Park, Hub, Fork", "Destination": "Lake", "Line": "S1"})
    user.click("New line")
    user.send("Add line", {"Origin": "Port", "Via": "Fork", "Destination": "Hill", "Line": "S2"})
    user.click("Spread evenly")
    user.send("Spread")
    user.click("New line")
    user.send("Add line", {"Origin": "Port", "Destination": "Lake", "Line": "IR", "Category": "IR", "Every, min": "60"})
    user.click("Make Fork a hub")
    expect(page.get_by_text("S2 stays out of the hub")).to_be_in_viewport(ratio=1)
    user.send("Make hub", {"S2": False})
    user.go_to("Open in Lines")
    user.go_to(re.compile(r"^S1 \d runs"))
    expect(field(page, "Line name")).to_have_value("S1")
    user.click("Add band")
    short = {"And": "Fork", "No train goes further in these hours": True}
    user.send("Add", {"From": "20:00", "Until": "23:30", "Every, min": "30", **short})
    user.click("Solve")
    expect(page.get_by_role("heading", name="The best timetable")).to_be_visible(timeout=60_000)
    assert user.actions <= 25

    scenario = page.url.split("/scenarios/")[1].split("/")[0]
    solve = one_machine.api(token, "GET", f"scenarios/{scenario}/solves/")["results"][0]["id"]
    trains = one_machine.api(token, "GET", f"solves/{solve}/timetable/json/")["trains"]

    def seconds(line, station, event, hour):
        calls = (stop for train in trains if train["run"].startswith(line) for stop in train["stops"])
        times_s = [parse_clock(stop[event]) for stop in calls if stop["node"] == station and stop[event]]
        return sorted(time_s % 3600 for time_s in times_s if time_s // 3600 == hour)

    leaving = seconds("S", "Port", "departure", 10)
    assert [time_s - leaving[0] for time_s in leaving] == [0, 900, 1800, 2700]
    for line, station in product(("S1", "S2", "IR"), ("Port", "Fork")):
        mirrored = sorted(-time_s % 3600 for time_s in seconds(line, station, "arrival", 10))
        assert mirrored == seconds(line, station, "departure", 10)
    assert all(60 <= time_s % 1800 <= 420 for line in ("S1", "IR") for time_s in seconds(line, "Fork", "departure", 10))
    assert (len(seconds("S1", "Lake", "arrival", 22)), len(seconds("S1", "Fork", "arrival", 22))) == (0, 2)
