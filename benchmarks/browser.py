"""What a planner waits for in Chromium, with the product running as `start` runs it.

python -m benchmarks.browser
"""

import json
import shutil
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import median, quantiles

from playwright.sync_api import Browser, Page, sync_playwright

from benchmarks.harness import SHARED
from tests.browser.steps import sign_in, solve
from tests.product import Product, running_product
from tests.servers import wait_until

REPEATS = 3
_DRAWN = "#diagram[data-trains] .train-label"
_RECORD_FRAMES = """() => {
    window.frames_ms = [];
    let last = performance.now();
    requestAnimationFrame(function tick(now) { frames_ms.push(now - last); last = now; requestAnimationFrame(tick); });
}"""


@contextmanager
def product_and_browser() -> Iterator[tuple[Product, Browser]]:
    with (
        tempfile.TemporaryDirectory() as folder,
        running_product("one-machine", Path(folder)) as product,
        sync_playwright() as playwright,
    ):
        yield product, playwright.chromium.launch(executable_path=shutil.which("chromium"))


def signed_in(browser: Browser, product: Product, user: str) -> Page:
    return sign_in(browser.new_page(viewport={"width": 1440, "height": 900}), product, user)


def start_solve(product: Product, token: str, scenario: int, **options: int) -> int:
    version = product.api(token, "POST", f"scenarios/{scenario}/versions/", {"message": ""})["id"]
    return product.api(token, "POST", f"versions/{version}/solves/", options)["id"]


def await_end(product: Product, token: str, solving: int) -> None:
    wait_until(lambda: product.api(token, "GET", f"solves/{solving}/")["state"] in ("finished", "stopped"), "the solve")


def create(product: Product, token: str, name: str) -> int:
    document = json.loads((SHARED / "scenarios" / f"{name}.json").read_text())
    return product.api(token, "POST", "teams/railway/scenarios/", document)["id"]


def until_drawn(page: Page, action: Callable[[], object]) -> float:
    started = time.monotonic()
    action()
    page.locator(_DRAWN).first.wait_for(state="attached")
    return time.monotonic() - started


def first_diagram(product: Product, token: str, page: Page) -> float:
    page.goto(f"{product.url}/scenarios/{create(product, token, 'central')}/", wait_until="networkidle")
    seconds = until_drawn(page, lambda: solve(page))
    page.get_by_role("heading", name="The best timetable").wait_for()
    return seconds


def frames_while_panning(page: Page) -> str:
    page.evaluate(_RECORD_FRAMES)
    page.mouse.move(800, 750)
    page.mouse.down()
    page.mouse.move(800, 250, steps=80)
    page.mouse.up()
    frames_ms = page.evaluate("frames_ms")
    return f"{median(frames_ms):.0f} ms, 95% within {quantiles(frames_ms, n=20)[-1]:.0f} ms"


def report(what: str, seconds: list[float]) -> None:
    print(f"{what}: {', '.join(f'{s:.1f}' for s in seconds)} s", flush=True)


def comparing(product: Product, token: str, page: Page) -> None:
    scenario = create(product, token, "zug")
    for seed in range(2):
        solving = start_solve(product, token, scenario, time_limit=2, seed=seed)
        await_end(product, token, solving)
    for topic in ("changes", "travel-times"):
        seconds = []
        for _ in range(REPEATS):
            started = time.monotonic()
            page.goto(f"{product.url}/scenarios/{scenario}/compare/{topic}/")
            page.locator(".heatmaplayer image" if topic == "travel-times" else "main table").first.wait_for()
            seconds.append(time.monotonic() - started)
        report(f"zug, opening the comparison's {topic}", seconds)


def main() -> None:
    with product_and_browser() as (product, browser):
        token = product.add_member("planner")
        page = signed_in(browser, product, "planner")
        report(
            "central, from Solve to the first diagram", [first_diagram(product, token, page) for _ in range(REPEATS)]
        )

        scenario = create(product, token, "lombardy")
        diagram = f"{product.url}/scenarios/{scenario}/diagram/"
        solving = start_solve(product, token, scenario, time_limit=600)
        until_drawn(page, lambda: page.goto(diagram))
        print("lombardy, a frame while panning during the solve:", frames_while_panning(page))
        product.api(token, "POST", f"solves/{solving}/stop/")
        page.goto("about:blank")
        await_end(product, token, solving)
        report("lombardy, opening the diagram", [until_drawn(page, lambda: page.goto(diagram)) for _ in range(REPEATS)])
        print("lombardy, a frame while panning:", frames_while_panning(page))
        comparing(product, token, page)


if __name__ == "__main__":
    main()
