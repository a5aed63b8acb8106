"""How long an edit of `lombardy` takes from Enter until the page shows it, for its author and for a colleague.

python -m benchmarks.editing
"""

from statistics import median

from playwright.sync_api import Browser, Page

from benchmarks.browser import create, product_and_browser, signed_in
from tests.product import Product

EDITS = 8
STOPWATCH = """
document.addEventListener("keydown", () => { window.began = Date.now(); }, true);
document.addEventListener("regions:refreshed", () => requestAnimationFrame(() => { window.shown = Date.now(); }));
"""


def open_lines(browser: Browser, product: Product, scenario: int, user: str) -> Page:
    page = signed_in(browser, product, user)
    page.add_init_script(STOPWATCH)
    page.goto(f"{product.url}/scenarios/{scenario}/lines/")
    page.locator(".listed-run").first.click()
    page.wait_for_selector("[data-shown-run]")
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


def main() -> None:
    with product_and_browser() as (product, browser):
        scenario = create(product, product.add_member("planner"), "lombardy")
        product.add_member("colleague")
        author = open_lines(browser, product, scenario, "planner")
        own = [time_edit(author, None, 30 + n) for n in range(EDITS)]
        print(f"Saved and shown: median {median(own):.0f} ms, longest {max(own)} ms", flush=True)
        colleague = open_lines(browser, product, scenario, "colleague")
        theirs = [time_edit(author, colleague, 50 + n) for n in range(EDITS)]
        print(f"Shown to a colleague: median {median(theirs):.0f} ms, longest {max(theirs)} ms")


if __name__ == "__main__":
    main()
