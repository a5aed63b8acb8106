"""Two planners in one scenario, in both ways of running."""

import pytest
from playwright.sync_api import expect

from tests.browser.editing import Planner, enter, expect_saved, field, press
from tests.solver.editing.trying import valley

# Pulled, it fails requests and drops sockets as a dead network does, but without the browser's console errors.
CABLE = """
const [fetch, Socket, sockets] = [window.fetch, window.WebSocket, []];
let pulled = false;
window.fetch = (...request) => (pulled ? Promise.reject(new TypeError("offline")) : fetch(...request));
window.WebSocket = class extends Socket {
  constructor(url) {
    super(url);
    sockets.push(this);
    this.addEventListener("open", () => pulled && this.close());
  }
};
window.pullCable = (state) => {
  pulled = state;
  for (const socket of sockets) if (pulled && socket.readyState === Socket.OPEN) socket.close();
};
"""


@pytest.fixture(scope="module")
def token(product):
    product.add_member("admin", "admin")
    return product.add_member("planner")


def test_two_planners_edit_at_once(new_page, product, token):
    planner = Planner(product, token, valley())
    mine, theirs = planner.open(new_page(), "planner", "lines/?run=up"), new_page()
    theirs.add_init_script(CABLE)
    planner.open(theirs, "admin", "lines/?run=bus")
    expect(mine.get_by_role("img", name="admin is on bus")).to_be_visible()

    # On different runs both edits land, and half-typed text stays.
    field(mine, "Trip to C").fill("1")
    enter(theirs, "Last train", "9:50")
    expect(mine.get_by_role("navigation", name="Runs")).to_contain_text("06:50–09:50")
    mine.keyboard.type("0\n")
    expect_saved(mine)
    assert (planner.run("up")["stops"][2]["trip"], planner.run("bus")["repeat"]) == (10, 4)

    # On the same run the later one is shown beside the other, and can be made on top of it.
    planner.open(theirs, "admin", "lines/?run=up")
    field(mine, "Trip to C").fill("11")
    enter(theirs, "Name", "uphill")
    expect(field(mine, "Name")).to_have_value("uphill")
    enter(theirs, "Trip to C", "12")
    expect_saved(theirs)
    mine.keyboard.press("Enter")
    clash = mine.get_by_role("dialog", name="admin changed this meanwhile")
    expect(clash).to_contain_text("was 10 min, now 12 min")
    expect(clash).to_contain_text("was 12 min, now 11 min")
    mine.keyboard.press("Escape")
    expect(mine.get_by_role("alert")).to_contain_text("Not saved")
    assert planner.run("uphill")["stops"][2]["trip"] == 12
    field(mine, "Trip to C").press("Enter")
    press(clash, "Apply mine")
    expect(field(theirs, "Trip to C")).to_have_value("11")

    # After a dropped connection the page catches up, and an edit that was made meanwhile lands.
    theirs.evaluate("pullCable(true)")
    expect(theirs.get_by_text("Reconnecting…")).to_be_visible()
    enter(mine, "Line", "S9")
    expect_saved(mine)
    theirs.evaluate("pullCable(false)")
    expect(field(theirs, "Line")).to_have_value("S9")
    theirs.evaluate("pullCable(true)")
    enter(theirs, "Weight", "3")
    expect(theirs.get_by_text("Offline: will save when back")).to_be_visible()
    theirs.evaluate("pullCable(false)")
    expect(field(mine, "Weight")).to_have_value("3")

    theirs.close()
    expect(mine.get_by_role("img", name="admin is on")).to_have_count(0)
