"""What a user does again and again."""

import json

from playwright.sync_api import expect

from tests.two_operators import PASSWORD


def sign_in(page, product, name):
    page.goto(product.url)
    page.get_by_label("Username").fill(name)
    page.get_by_label("Password").fill(PASSWORD)
    page.get_by_role("button", name="Sign in").click()
    expect(page.get_by_label(f"Account of {name}")).to_be_visible()
    return page


def upload(page, document, name="offer.json"):
    file = {"name": name, "mimeType": "application/json", "buffer": json.dumps(document).encode()}
    page.get_by_label("Upload a scenario file").set_input_files(file)


def solve(page):
    page.get_by_role("button", name="Solve", exact=True).click()


def expect_trains(page, count):
    """Waits until the diagram holds this many trains."""
    expect(page.locator("#diagram")).to_have_attribute("data-trains", str(count))
