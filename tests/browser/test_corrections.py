"""Correcting a stretch and locking trains, through their dialogs."""

from playwright.sync_api import expect

from tests.browser.editing import Planner, field, press, submit
from tests.solver.editing.lake import lake


def test_a_stretch_becomes_single_track_and_its_express_is_locked(one_machine, new_page):
    planner = Planner(one_machine, one_machine.add_member("planner"), lake())
    page = planner.open(new_page(), "planner", "network/")
    page.get_by_text("Correct", exact=True).click()
    press(page, "Single or double track")
    dialog = page.get_by_role("dialog")
    field(dialog, "From station").fill("A")
    field(dialog, "To station").fill("D")
    expect(field(dialog, "B")).to_be_checked()
    expect(field(dialog, "C")).not_to_be_checked()
    expect(dialog.get_by_role("status")).to_contain_text("The timetable on show keeps every rule.")
    submit(page, "Change the stretch")
    assert [node.get("passing", True) for node in planner.document()["nodes"]] == [True, True, False, True]
    corrected = planner.run("express")

    planner.open(page, "planner", "lines/")
    press(page, "Lock trains")
    field(dialog, "IC").check()
    submit(page, "Lock them")
    expect(page.locator("#runs").get_by_title("Locked or pinned", exact=True)).to_have_count(1)
    assert planner.run("express")["stops"][1]["departure"] == ["08:12", "08:12"]
    press(page, "Unlock")
    submit(page, "Unlock them")
    assert planner.run("express") == corrected
