"""What a user does again and again."""

import json

from playwright.sync_api import expect

from psiweb.pages.navigation import SCREENS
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
    page.get_by_label("Import a file").set_input_files(file)


def solve(page):
    page.get_by_role("button", name="Solve", exact=True).click()


def expect_trains(page, count):
    """Waits until the diagram holds this many trains."""
    expect(page.locator("#diagram")).to_have_attribute("data-trains", str(count))


def drag(page, start, end, *, release=True):
    page.mouse.move(*start)
    page.mouse.down()
    page.mouse.move(*end, steps=4)
    if release:
        page.mouse.up()


def centre(locator):
    expect(locator).to_be_visible()
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def in_diagram(page, share, time):
    """The spot at a share of the corridor's length and at `HH:MM`, in a diagram with time downward."""
    times = [time, *(page.locator(f"#diagram .toolbar [name={name}]").input_value() for name in ("from", "to"))]
    at, start, end = (int(one[:2]) * 60 + int(one[3:]) for one in times)
    box = page.locator(".diagram-labels").bounding_box()
    return box["x"] + box["width"] * (share + 0.025) / 1.05, box["y"] + box["height"] * (at - start) / (end - start)


def go_to(page, screen):
    """By the side navigation, which lists some screens only while the one above them is open."""
    navigation = page.get_by_role("navigation", name="Main")
    link = navigation.get_by_role("link", name=screen, exact=True)
    page.wait_for_load_state()
    if not link.count():
        above = next(one for one in SCREENS if screen in [below.label for below in one.beneath])
        navigation.get_by_role("link", name=above.label, exact=True).click()
        page.wait_for_load_state()
    link.click()
