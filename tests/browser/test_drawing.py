"""The gestures of the drawn screens, and their forms. In the valley, `up` is drawn leaving A at 06:06 and 06:36."""

from xml.etree import ElementTree

import pytest
from playwright.sync_api import expect

from tests.browser.editing import Planner, press, submit
from tests.browser.steps import centre, drag, expect_trains, in_diagram
from tests.solver.editing.trying import element, valley


@pytest.fixture(scope="module")
def token(one_machine):
    return one_machine.add_member("planner")


@pytest.fixture
def opened(one_machine, token, new_page):
    """Opens a screen of a new valley. Also gives a function that reads an element as it is saved."""

    def open_screen(address):
        planner = Planner(one_machine, token, valley())
        return planner.open(new_page(), "planner", address), lambda *key: element(planner.document(), *key)

    return open_screen


def expect_revision(page, revision):
    expect(page.locator("#drawn-revision")).to_have_attribute("data-revision", str(revision))


def station(page, name):
    return centre(page.locator(".schematic .node").filter(has=page.get_by_text(name, exact=True)).locator("circle"))


def test_the_network_is_edited_by_gesture_paste_and_form(opened):
    page, saved = opened("network/")
    expect(page.locator("#network")).to_have_attribute("data-ready", "")
    (x, y), a = station(page, "D"), station(page, "A")
    drag(page, (x, y), (x, y + 60))
    expect_revision(page, 2)
    assert saved("nodes", "D")["y"] > saved("nodes", "C")["y"] + 110
    assert station(page, "A") == pytest.approx(a, abs=0.1)

    page.get_by_role("button", name="Draw").click()
    drag(page, station(page, "D"), station(page, "C"))
    expect_revision(page, 3)
    assert saved("sections", "D–C")["headway"] == 2

    page.get_by_role("button", name="Sections").click()
    expect(page.get_by_label("Headway on A–B")).to_be_visible()
    page.evaluate(
        """text => {
          const clipboardData = new DataTransfer();
          clipboardData.setData("text", text);
          document.body.dispatchEvent(new ClipboardEvent("paste", {clipboardData, bubbles: true}));
        }""",
        "C\tLake\tsingle\t4,5",
    )
    expect(page.get_by_role("dialog").locator("[data-preview]")).to_contain_text("Lake")
    page.get_by_role("button", name="Take these rows").click()
    expect_revision(page, 4)
    page.get_by_label("Search the table").fill("lake")
    expect(page.locator(".network-table tbody tr")).to_have_count(1)

    page.get_by_role("button", name="C–Lake").click()
    page.get_by_label("Id", exact=True).fill("shore")
    page.keyboard.press("Enter")
    expect_revision(page, 5)
    expect(page.get_by_label("Id", exact=True)).to_have_value("shore")
    assert saved("sections", "shore")["km"] == 4.5

    page.get_by_role("button", name="Move", exact=True).click()
    page.mouse.click(*station(page, "D"))
    expect(page.get_by_role("heading", name="D", exact=True)).to_be_visible()
    page.get_by_role("button", name="Remove").click()
    expect(page.get_by_role("dialog").locator("[data-preview]")).to_contain_text("bus")
    page.get_by_role("dialog").get_by_role("button", name="Remove").click()
    expect(page.locator(".schematic .node")).to_have_count(4)


def test_a_train_shows_its_clashes_while_it_is_dragged_and_the_keyboard_does_the_same(opened):
    page, saved = opened("diagram/?from=06:00&to=08:00&corridor=up")
    expect_trains(page, 6)
    clashes = page.locator("[data-clash-count]")
    page.get_by_role("button", name="One train").click()
    drag(page, in_diagram(page, 0, "06:06"), in_diagram(page, 0, "06:35"), release=False)
    expect(clashes).to_have_text("2 clashes")
    expect(page.locator(".clash-sign")).to_have_count(2)
    expect_revision(page, 1)
    page.mouse.up()
    expect(page.get_by_label("Selected run", exact=True)).to_have_value("up 06:06")
    expect(clashes).to_have_text("2 clashes")
    assert saved("runs", "up 06:06")["stops"][0]["departure"] == ["06:32", "06:38"]

    page.keyboard.press("Shift+ArrowUp")
    page.keyboard.press("Enter")
    expect(page.locator("#diagram")).to_have_attribute("data-revision", "3")
    expect(clashes).to_have_text("No clashes")
    page.get_by_label("Shift by").fill("-4")
    page.keyboard.press("Enter")
    expect(page.locator("#diagram")).to_have_attribute("data-revision", "4")
    assert saved("runs", "up 06:06")["stops"][0]["wanted"] == {"departure": "06:30"}

    page.get_by_role("button", name="Closure").click()
    drag(page, in_diagram(page, 0.1, "07:00"), in_diagram(page, 0.3, "07:20"))
    page.get_by_role("button", name="Close them").click()
    expect(clashes).to_have_text("1 clash")
    assert saved("closures", "closure-1") == {"id": "closure-1", "section": "AB", "from": "07:00", "to": "07:20"}


def test_a_cell_drops_and_requires_a_connection(opened):
    page, saved = opened("station/?station=B")
    cell = page.get_by_role("button", name="Connection from up to bus: 7 min")
    expect(cell).to_contain_text("holds 3 of 6")
    cell.click()
    expect(cell).to_have_attribute("aria-pressed", "false")
    page.keyboard.press("Enter")
    page.get_by_label("Most minutes").fill("8")
    page.keyboard.press("Enter")
    expect_revision(page, 4)
    assert saved("connections", "up → bus")["max"] == 8


@pytest.mark.parametrize(
    ("address", "words"),
    [("diagram/?corridor=up", {"S1", "13", "07:30"}), ("graphic/", {"06", "C"}), ("station/", {"07:13", "S1"})],
)
def test_a_picture_is_saved_with_its_labels(opened, address, words):
    page, _ = opened(address)
    expect(page.locator("main svg").get_by_text("S1").first).to_be_attached()
    files = {}
    for kind in ("SVG", "PNG"):
        with page.expect_download() as started:
            page.get_by_label(f"Download this picture as {kind}").click()
        files[kind] = started.value.path().read_bytes()
    assert words <= set(ElementTree.fromstring(files["SVG"]).itertext())
    assert b"var(" not in files["SVG"]
    assert files["PNG"].startswith(b"\x89PNG")
    assert len(files["PNG"]) > 10_000


def test_headways_by_category_are_set_in_a_sections_details(opened):
    page, saved = opened("network/?table=sections&chosen=AB")
    for values in ({"Category ahead": "G", "Headway, min": "5"}, {"Category behind": "S", "Headway, min": "2:30"}):
        press(page, "Add to Headways by category")
        submit(page, "Add", values)
    press(page, "Change: 5 min for any train behind G")
    submit(page, "Save", {"Headway, min": "6"})
    press(page, "Move up: 2′30″ for S behind any train")
    expect_revision(page, 5)
    assert saved("sections", "AB")["headways"] == [{"second": "S", "headway": 2.5}, {"first": "G", "headway": 6}]
    press(page, "Remove: 6 min for any train behind G")
    expect(page.locator("#entries-headways tbody tr")).to_have_count(1)
    page.keyboard.press("Control+z")
    expect(page.locator("#entries-headways tbody tr")).to_have_count(2)
