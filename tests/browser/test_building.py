"""From "does not fit" to a dossier with two costed variants. `tests/lake.py` works out the costs."""

import pypdf
from playwright.sync_api import expect

from tests.browser.editing import Planner, enter, field, press
from tests.browser.steps import solve
from tests.lake import lake


def test_two_sets_of_measures_become_the_variants_of_a_dossier(one_machine, new_page):
    document = lake()
    document["runs"][1]["drop_cost"] = 1000
    study = Planner(one_machine, one_machine.add_member("canton", "planner"), document)
    page = study.open(new_page(), "canton", "")
    solve(page)
    page.get_by_role("link", name="What would it take to run them all?").click()
    press(page, "Propose measures and search")
    sets = page.locator(".schemes a")
    expect(page.get_by_role("button", name="Search again")).to_be_visible()
    expect(sets.first).to_contain_text("CHF 15 million")

    enter(page, "Cost of Double track L–B", "9")
    expect(page.get_by_text("The measures have changed since")).to_be_visible()
    press(page, "Search again")
    expect(sets.first).to_contain_text("CHF 9 million")
    expect(page.get_by_role("button", name="Search again")).to_be_visible()
    for n in (0, 1):
        sets.nth(n).click()
        press(page, "Open as a branch")
        press(page.get_by_role("dialog"), "Open")
        page.get_by_role("link", name="Dossier" if n else "Other sets").click()

    field(page, "Summary").fill("Either will do.")
    press(page, "Make the dossier")
    with page.expect_download() as download:
        page.get_by_role("link", name="PDF", exact=True).click()
    first_page = pypdf.PdfReader(download.value.path()).pages[0].extract_text()
    assert all(text in first_page for text in ("Either will do.", "CHF 9 million", "CHF 15 million"))
