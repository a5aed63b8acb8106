"""In the browser, an edit lands once, changes only what was touched, and can be undone. The colleague uses the API."""

import re

import pytest
from playwright.sync_api import expect

from tests.browser.editing import Planner, enter, expect_saved, field, press, submit
from tests.browser.steps import centre, drag, sign_in
from tests.solver.editing.trying import element, valley

# The server takes the first operation that is not a dry run, and its answer never arrives.
LOSE_AN_ANSWER = """() => {
  const fetch = window.fetch;
  window.fetch = async (url, options) => {
    const response = await fetch(url, options);
    if (!options?.body?.includes('"key"')) return response;
    window.fetch = fetch;
    throw new TypeError("The connection was cut.");
  };
}"""
COPY = """parts => navigator.clipboard.write([new ClipboardItem(
  Object.fromEntries(Object.entries(parts).map(([type, text]) => [type, new Blob([text], {type})]))
)])"""


@pytest.fixture(scope="module")
def token(one_machine):
    one_machine.add_member("planner")
    return one_machine.add_member("admin", "admin")


@pytest.fixture
def planner(one_machine, token):
    return Planner(one_machine, token, valley())


@pytest.fixture
def colleague(planner):
    def perform(operation, **arguments):
        body = {"operation": operation, "arguments": arguments}
        planner.product.api(planner.token, "POST", f"scenarios/{planner.id}/operations/", body)

    return perform


def tick(page, name):
    return page.get_by_role("button", name=re.compile(f"^{name}"))


def test_an_extra_whose_answer_is_lost_is_added_once_and_can_be_undone(new_page, planner):
    page = planner.open(new_page(), "planner", "lines/?run=up")
    page.evaluate(LOSE_AN_ANSWER)
    press(page, "Add extra")
    submit(page, "Add", {"Departure": "7:21"})
    assert [run["id"] for run in planner.document()["runs"]] == ["up", "up extra 07:21", "bus"]
    page.evaluate(LOSE_AN_ANSWER)
    press(page, "Undo")
    expect(page.get_by_text("Undone:")).to_be_visible()
    assert planner.document() == valley()


def test_what_is_entered_before_the_scripts_have_loaded_is_saved(new_page, planner):
    page, held = new_page(), []
    sign_in(page, planner.product, "planner")
    page.route("**/editing/fields*.js", lambda route: held.append(route))
    page.goto(f"{planner.product.url}/scenarios/{planner.id}/lines/?run=up", wait_until="commit")
    enter(page, "Trip to C", "10")
    page.get_by_role("checkbox", name="Sunday").uncheck()
    enter(page, "Weight", "3")
    while not held:
        page.wait_for_timeout(50)
    assert planner.document() == valley()
    held[0].continue_()
    expect(page.locator("#drawn-revision")).to_have_attribute("data-revision", "4")
    up = planner.run("up")
    assert (up["stops"][2]["trip"], up["weight"], "sun" in up["days"]) == (10, 3, False)


def test_undo_keeps_a_colleagues_field_and_a_refusal_keeps_the_step(new_page, planner, colleague):
    page = planner.open(new_page(), "planner", "lines/?run=up")
    for label, text in (("Weight", "2"), ("Trip to B", "6"), ("Trip to C", "10")):
        enter(page, label, text)
        expect_saved(page)
    colleague("change_stop", run="up", position=1, dwell="2", trip="5")
    press(page, "Undo")
    expect(field(page, "Trip to C")).to_have_value("9")
    expect(field(page, "Dwell at B")).to_have_value("2")
    refusal = page.get_by_role("dialog", name="This change cannot be undone")
    for choice in ("Close", "Skip this step"):
        press(page, "Undo")
        expect(refusal).to_contain_text("Saved by admin")
        press(refusal, choice)
        assert planner.run("up")["weight"] == 2
    press(page, "Undo")
    expect(field(page, "Weight")).to_have_value("1")
    assert planner.run("up")["stops"][1] == {"node": "B", "trip": 5, "dwell": 2}


def test_a_held_back_value_lands_at_its_station(new_page, planner, colleague):
    page = planner.open(new_page(), "planner", "lines/?run=up")
    field(page, "Dwell at B").fill("4")
    colleague("extend_route", run="up", to="D", at_start=True)
    expect(field(page, "Dwell at A")).to_be_visible()
    before = planner.run("up")["stops"]
    page.keyboard.press("Enter")
    press(page, "Apply mine")
    expect(field(page, "Dwell at B (visit 2)")).to_have_value("4")
    assert planner.run("up")["stops"] == [*before[:3], before[3] | {"dwell": 4}, before[4]]


def test_forms_send_only_what_was_touched(new_page, planner, colleague):
    page = planner.open(new_page(), "planner", "lines/?run=up")
    press(page, "Change the connection at B")
    expect(field(page, "At most, min")).to_have_value("10")
    colleague("change", kind="connections", id="meet", min=4, weight=2)
    submit(page, "Save", {"At most, min": "12"})
    assert planner.document()["connections"] == [valley()["connections"][0] | {"min": 4, "max": 12, "weight": 2}]

    planner.open(page, "planner", "day/")
    tick(page, "06:06 up").click()
    press(page, "First and last")
    colleague("set_pattern", run="up", first="05:06")
    submit(page, "Save", {"Last train": "09:06"})
    assert (planner.run("up")["stops"][0]["departure"], planner.run("up")["repeat"]) == (["05:03", "05:09"], 9)


def test_the_day_strip_selects_by_a_click_and_cancels_on_the_day_shown(new_page, planner):
    page = planner.open(new_page(), "planner", "day/?day=wed")
    tick(page, "07:06 up").click()
    expect(page.get_by_role("button", name="Cancel on Wednesday")).to_be_enabled()
    assert planner.document() == valley()
    tick(page, "07:06 up").dblclick()
    expect(page.get_by_role("button", name="Run on Wednesday")).to_be_visible()
    assert planner.run("up")["omit"] == [{"repetitions": [3], "days": ["wed"]}]
    press(page, "Cancel on all days")
    press(page, "Restore")
    expect(tick(page, "07:06 up, Mon, Tue, Thu")).to_be_visible()
    press(page, "Run on Wednesday")
    expect(tick(page, "07:06 up, daily")).to_be_visible()
    assert planner.document() == valley()


def test_a_reader_sees_the_days_and_no_boxes_over_them(new_page, planner):
    planner.product.api(planner.token, "POST", f"scenarios/{planner.id}/archive/")
    page = new_page()
    sign_in(page, planner.product, "planner")
    page.goto(f"{planner.product.url}/scenarios/{planner.id}/lines/?run=up")
    expect(page.get_by_label("Monday", exact=True).and_(page.locator("input"))).to_be_disabled()
    expect(page.locator(".weekdays input").first).to_have_css("opacity", "0")


def test_cells_are_pasted_as_excel_puts_them_on_the_clipboard(new_page, planner):
    page = planner.open(new_page(permissions=["clipboard-read", "clipboard-write"]), "planner", "network/")
    expect(page.locator("#network")).to_have_attribute("data-ready", "")
    plain = 'Von\tNach\tGleise\t"Länge\n(km)"\r\nC\t"Lake\n""Nord"""\t1\t4,5\r\nA\tB\t\t7\r\n\t\t\t\r\n'
    rich = (
        '<html xmlns:x="urn:schemas-microsoft-com:office:excel"><body><table><!--StartFragment-->'
        "<tr><td>Von</td><td>Nach</td><td>Gleise</td><td>Länge<br>(km)</td></tr>"
        '<tr><td>C</td><td>Lake<br>&quot;Nord&quot;</td><td align="right">1</td><td align="right">4,5</td></tr>'
        "<tr><td>A</td><td>B</td><td></td><td>7</td></tr><!--EndFragment--></table></body></html>"
    )
    page.evaluate(COPY, {"text/plain": plain, "text/html": rich})
    page.get_by_label("Tracks at A").focus()
    page.keyboard.press("Control+v")
    expect(page.get_by_role("dialog").locator("[data-preview]")).to_contain_text("These rows are read as sections.")
    submit(page, "Take these rows")
    expect(page.get_by_label("Length on A–B")).to_have_value("7")
    document = planner.document()
    assert document["nodes"] == [*valley()["nodes"], {"id": 'Lake "Nord"'}]
    assert [(one["b"], one["tracks"], one["km"]) for one in document["sections"][3:]] == [('Lake "Nord"', 1, 4.5)]

    # One cell comes with a line end too, and goes into the field.
    page.evaluate(COPY, {"text/plain": "8,5\r\n", "text/html": "<table><tr><td>8,5</td></tr></table>"})
    page.get_by_label("Length on A–B").select_text()
    page.keyboard.press("Control+v")
    page.keyboard.press("Enter")
    expect(page.get_by_label("Length on A–B")).to_have_value("8.5")
    assert element(planner.document(), "sections", "AB")["km"] == 8.5


def test_drawing_along_a_section_asks_first(new_page, planner):
    page = planner.open(new_page(), "planner", "network/")
    expect(page.locator("#network")).to_have_attribute("data-ready", "")
    press(page, "Draw")
    a, b = (centre(page.locator(".schematic .node", has_text=name).locator("circle")) for name in "AB")
    drag(page, a, b)
    expect(page.get_by_role("dialog")).to_contain_text("You drew along track that is there already.")
    assert planner.document() == valley()
    submit(page, "Add section")
    assert len(planner.document()["sections"]) == 4
