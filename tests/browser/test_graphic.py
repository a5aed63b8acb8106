from xml.etree import ElementTree

from playwright.sync_api import expect

from tests.browser.editing import Planner, enter, field, press, submit
from tests.browser.steps import centre, drag
from tests.solver.editing.trying import after, element, valley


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


def test_a_wide_network_opens_legibly_round_its_hub_and_shows_all_by_names(new_page, one_machine):
    """Twenty boxes in a row, 330 apart: at full size the window would hold three."""
    names = [f"Town {n}" for n in range(20)]
    document = {key: value for key, value in valley().items() if key in ("format", "version", "name")}
    document |= {"nodes": [], "sections": [], "runs": []}
    route = {"origin": names[0], "via": ", ".join(names[1:-1]), "destination": names[-1], "new_track": True}
    document = after(document, "draw_line", line="S1", first="6:00", last="9:00", every=30, **route)
    for node in document["nodes"]:
        node |= {"box": True, "box_x": 330 * names.index(node["id"]), "box_y": 0}
    planner = Planner(one_machine, one_machine.add_member("wide"), document)
    page = planner.open(new_page(viewport={"width": 1440, "height": 900}), "wide", "graphic/")
    expect(page.locator("#graphic")).to_have_attribute("data-ready", "")
    window, minute = page.locator("svg.graphic").bounding_box(), page.locator(".minute").first
    boxes = [box.bounding_box() for box in page.locator("rect.box").all()]
    assert sum(window["x"] <= box["x"] <= window["x"] + window["width"] - box["width"] for box in boxes) >= 5
    assert minute.evaluate("text => parseFloat(getComputedStyle(text).fontSize) * text.getScreenCTM().a") >= 7.5

    press(page, "Show all")
    expect(minute).to_be_hidden()
    name = page.locator(".overview-names text", has_text="Town 7")
    assert name.bounding_box()["height"] >= 11
    with page.expect_download() as download:
        press(page, "Download this picture as SVG")
    texts = ElementTree.parse(download.value.path()).iterfind(".//{*}text")
    assert any(text.text == "00" and text.get("display") != "none" for text in texts)
    name.click()
    expect(page.locator('.minute[data-at="Town 7"]').first).to_be_in_viewport()
