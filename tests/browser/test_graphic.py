from playwright.sync_api import expect

from tests.browser.editing import Planner, enter, field, press, submit
from tests.browser.steps import centre, drag
from tests.solver.editing.trying import element, valley


def test_a_line_is_drawn_timed_and_arranged_while_a_colleague_watches(new_page, one_machine):
    token, _ = (one_machine.add_member(name) for name in ("anna", "ben"))
    planner = Planner(one_machine, token, valley() | {"runs": [], "connections": []})
    page, colleague = (planner.open(new_page(), name, "graphic/") for name in ("anna", "ben"))
    expect(page.locator("#graphic")).to_have_attribute("data-ready", "")

    def minute(on, kind, station):
        return on.locator(f'.minute.{kind}[data-at="{station}"]')

    drag(page, centre(page.locator('[data-node="A"] .handle')), centre(page.locator('.plate[data-node="D"]')))
    page.keyboard.type("S1\n")
    minute(page, "departure", "A").click()
    page.keyboard.type("07\n")
    expect(minute(colleague, "departure", "A")).to_have_text("07")
    expect(minute(page, "arrival", "A")).to_have_text("53")

    page.locator('circle.stop[data-at="B"]').click()
    expect(field(page, "Stops at B")).not_to_be_checked()
    press(page, "Undo")
    expect(field(page, "Stops at B")).to_be_checked()

    box = colleague.locator('rect.box[data-node="D"]')
    x, y = (float(box.get_attribute(axis)) for axis in "xy")
    enter(page, "Go to a station", "D")
    page.keyboard.press("Shift+ArrowRight")
    expect(box).to_have_attribute("x", f"{x + 28:g}")
    assert [element(planner.document(), "nodes", "D")[key] for key in ("box_x", "box_y")] == [x + 28, y]

    planner.open(page, "anna", "diagram/")
    expect(page.locator("#diagram")).to_have_attribute("data-trains", "70")
    press(page, "Save this corridor")
    submit(page, "Save", {"Name": "To the lake"})
    expect(field(page, "Corridor")).to_have_value("saved:To the lake")
