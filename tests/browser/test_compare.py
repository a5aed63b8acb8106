"""A second version of the central example, from the history to the comparison and what it is worth."""

import re

from playwright.sync_api import expect

from tests.browser.steps import sign_in
from tests.second_draft import central, second_central
from tests.servers import wait_until


def first_timetable(product, token, version):
    solve = product.api(token, "POST", f"versions/{version}/solves/", {"time_limit": 600})["id"]
    wait_until(lambda: product.api(token, "GET", f"solves/{solve}/")["objective"], "a timetable", 300)
    product.api(token, "POST", f"solves/{solve}/stop/")
    wait_until(lambda: product.api(token, "GET", f"solves/{solve}/")["state"] != "running", "the end of the solve")


def two_versions(product, token):
    scenario = product.api(token, "POST", "teams/railway/scenarios/", central())["id"]
    for message in ("Today", "Next year"):
        if message == "Next year":
            product.api(token, "PUT", f"scenarios/{scenario}/document/", second_central(), {"If-Match": '"1"'})
        version = product.api(token, "POST", f"scenarios/{scenario}/versions/", {"message": message})["id"]
        first_timetable(product, token, version)
    return scenario


def rows(page, title):
    return page.get_by_role("region", name=title, exact=True).locator("tbody tr")


def choose(page, label, option):
    expect(page.locator("form.choices")).to_have_attribute("data-ready", "")
    with page.expect_navigation():
        page.get_by_label(label, exact=True).select_option(label=option)


def topic(page, name):
    page.get_by_role("navigation", name="Topic").get_by_role("link", name=name).click()


def act(page, number, action):
    expect(page.locator("[data-module='versions/screen']")).to_have_attribute("data-ready", "")
    page.get_by_label(f"More for version {number}").click()
    page.get_by_role("button", name=action).click()
    return page.get_by_role("dialog")


def test_a_second_version_shows_what_was_asked_and_what_came_of_it(one_machine, new_page):
    scenario = two_versions(one_machine, one_machine.add_member("planner"))
    page = sign_in(new_page(), one_machine, "planner")
    page.goto(f"{one_machine.url}/scenarios/{scenario}/versions/")
    page.get_by_label("Version 1", exact=True).check()
    page.get_by_label("Version 2", exact=True).check()
    page.get_by_role("button", name="Compare these two").click()
    expect(page.get_by_role("heading", name="Who gains and who loses (estimate)")).to_be_visible()
    page.get_by_label("Topic").get_by_role("link", name="Changes").click()

    asked = [
        "Run RE24-LZ.*Trip Gütsch → Luzern.*2′42″–3′18″.*5′42″–6′18″",
        "Run RE24-SS.*Trip Sempach-Neuenkirch → Sursee.*4′42″–5′42″.*7′42″–8′42″",
        r"Run S2-ER.*Train \d\d:\d\d from Baar.*daily.*cancelled",
        "Run S3-peak.*added.*Küssnacht am Rigi → Luzern, 1 train",
        "Connection from IR15-LZ to IR70-BAA at Luzern.*removed",
    ]
    expect(rows(page, "What was asked")).to_have_text(list(map(re.compile, asked)))
    expect(rows(page, "Lost trains")).to_have_text([re.compile(r"S 2Baar → Erstfeld1\d\d:\d\ddaily")])
    expect(rows(page, "Added trains")).to_have_text([re.compile(r"S 3Küssnacht am Rigi → Luzern107:\d\dMon–Fri")])
    lapsed = ["LuzernIR 15.*IR 70.*15.*no longer asked for", "ZugIR 75.*S 2.*a train is missing"]
    expect(rows(page, "Lapsed connections")).to_have_text(list(map(re.compile, lapsed)))
    expect(page.get_by_text("The two objectives cover different services")).to_be_visible()
    choose(page, "Line", "RE 24")
    expect(rows(page, "Moved trains")).to_have_text([re.compile("^RE 24.*16.* every 60")] * 2)
    expect(page.get_by_text("No train is lost.")).to_be_visible()

    colleague = sign_in(new_page(), one_machine, "planner")
    colleague.goto(page.url)
    expect(rows(colleague, "Moved trains")).to_have_count(2)
    choose(page, "Line", "All")
    page.get_by_text("Download", exact=True).click()
    with page.expect_download() as download:
        page.get_by_role("link", name="Changes as PDF").click()
    assert download.value.path().read_bytes().startswith(b"%PDF")

    topic(page, "Diagrams")
    before, after = (page.locator("[data-figure]").nth(n) for n in (0, 1))
    expect(after.locator(".ytick").first).to_be_visible()
    ticks = after.locator(".ytick").all_text_contents()
    before.get_by_role("application").press("+")
    expect(after.locator(".ytick")).not_to_have_text(ticks)
    wait_until(
        lambda: len({tuple(one.locator(".ytick").all_text_contents()) for one in (before, after)}) == 1, "one zoom"
    )
    choose(page, "Show", "Overlaid")
    expect(page.locator("[data-figure][data-trains]")).to_have_count(1)

    topic(page, "Travel times")
    page.locator(".heat-plot .nsewdrag").click(position={"x": 40, "y": 8})
    expect(page.get_by_role("heading", name=re.compile("^Baar → .*, after"))).to_be_visible()
    topic(page, "Random delays")
    expect(rows(page, "Delays by line")).to_have_count(19)

    page.get_by_role("link", name="Versions").click()
    dialog = act(page, 2, "Name")
    dialog.get_by_label("Name of version 2").fill("Sent out")
    dialog.get_by_role("button", name="Name it").click()
    expect(page.get_by_role("heading", name="Version 2: Sent out")).to_be_visible()
    act(page, 1, "Restore").get_by_role("button", name="Restore").click()
    expect(page.get_by_text("Restored version 1")).to_be_visible()
    act(page, 2, "Branch a scenario").get_by_role("button", name="Branch").click()
    expect(page.get_by_role("heading", level=1)).to_have_text("Central Switzerland, variant")
    page.get_by_label("Version 1", exact=True).check()
    page.get_by_role("button", name="Solve the ticked").click()
    page.get_by_role("dialog").get_by_label("Time limit").fill("0.5")
    page.get_by_role("button", name="Solve them").click()
    expect(rows(page, "Solves of version 1")).to_have_count(2)
