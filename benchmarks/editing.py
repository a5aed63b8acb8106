"""How long an edit takes from Enter until the page shows it, for its author and for a colleague.

Usage: python -m benchmarks.editing URL SCENARIO_ID USER COLLEAGUE PASSWORD. It edits that scenario: use a copy.
"""

import shutil
import sys
from statistics import median

from playwright.sync_api import Browser, Page, sync_playwright

EDITS = 8
STOPWATCH = """
document.addEventListener("keydown", () => { window.began = Date.now(); }, true);
document.addEventListener("regions:refreshed", () => requestAnimationFrame(() => { window.shown = Date.now(); }));
"""


def open_lines(browser: Browser, url: str, scenario: str, user: str, password: str) -> Page:
    page = browser.new_context(viewport={"width": 1440, "height": 900}).new_page()
    page.add_init_script(STOPWATCH)
    page.goto(f"{url}/scenarios/{scenario}/lines/")
    page.get_by_label("Username").fill(user)
    page.get_by_label("Password").fill(password)
    page.get_by_role("button", name="Sign in").click()
    page.wait_for_selector("#editing[data-ready]")
    return page


def time_edit(author: Page, colleague: Page | None, longest_trip: int) -> int:
    """Milliseconds until the colleague sees it; without one, until the author does."""
    field, watcher = author.locator("[name=trip]").first, colleague or author
    field.fill(f"1-{longest_trip}")
    field.press("Enter")
    for page in (author, watcher):
        page.wait_for_selector(f"[name=trip][value='1–{longest_trip}']")
    author.wait_for_timeout(200)
    return int(watcher.evaluate("window.shown") - author.evaluate("window.began"))


def main(url: str, scenario: str, user: str, other_user: str, password: str) -> None:
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        author = open_lines(browser, url, scenario, user, password)
        own = [time_edit(author, None, 30 + n) for n in range(EDITS)]
        print(f"Saved and shown: median {median(own):.0f} ms, longest {max(own)} ms", flush=True)
        colleague = open_lines(browser, url, scenario, other_user, password)
        theirs = [time_edit(author, colleague, 50 + n) for n in range(EDITS)]
        print(f"Shown to a colleague: median {median(theirs):.0f} ms, longest {max(theirs)} ms")


if __name__ == "__main__":
    main(*sys.argv[1:])
