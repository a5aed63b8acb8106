"""Steps on the editing screens."""

from playwright.sync_api import expect

from tests.browser.steps import sign_in
from tests.solver.editing.trying import element


class Planner:
    """A new scenario in a running product, and a look at what is stored of it."""

    def __init__(self, product, token, document):
        self.product, self.token = product, token
        self.id = product.api(token, "POST", "teams/railway/scenarios/", document)["id"]

    def open(self, page, name, screen):
        if page.url == "about:blank":
            sign_in(page, self.product, name)
        page.goto(f"{self.product.url}/scenarios/{self.id}/{screen}")
        expect(page.locator("#editing")).to_have_attribute("data-ready", "")
        return page

    def document(self):
        return self.product.api(self.token, "GET", f"scenarios/{self.id}/document/")

    def run(self, id_):
        return element(self.document(), "runs", id_)


def field(page, label):
    return page.get_by_label(label, exact=True).locator("visible=true")


def enter(page, label, text):
    field(page, label).fill(text)
    field(page, label).press("Enter")


def expect_saved(page):
    expect(page.locator("[data-saving]")).to_have_text("Saved")


def press(scope, name):
    scope.get_by_role("button", name=name, exact=True).click()


def submit(page, button, values=()):
    """Fills in the open dialog, and waits until it has landed."""
    dialog = page.get_by_role("dialog")
    for label, text in dict(values).items():
        field(dialog, label).fill(text)
    press(dialog, button)
    expect(dialog).to_have_count(0)
    expect_saved(page)
