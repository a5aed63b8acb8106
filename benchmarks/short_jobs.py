"""How soon an import and a download start, with 20 solves queued on one worker. It runs the product on loopback.

python -m benchmarks.short_jobs SCENARIO [--way servers]
"""

import argparse
import json
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

from tests.product import WAYS, Product, running_product
from tests.solving import crowded_line, start_solve


def measure(product: Product, document: dict[str, Any]) -> None:
    def api(*call: Any) -> Any:
        return product.api(token, *call)

    def report(what: str, ask: Callable[[], str]) -> None:
        route, asked_at = ask(), time.monotonic()
        seconds = []
        for states in (("queued",), ("queued", "running")):
            while (state := api("GET", route)["state"]) in states:
                time.sleep(0.05)
            seconds.append(time.monotonic() - asked_at)
        assert state == "finished", product.log
        print(f"| {what} | {seconds[0]:.2f} | {seconds[1]:.2f} |", flush=True)

    def upload() -> str:
        return f"imports/{api('POST', 'teams/railway/imports/', document)['id']}/"

    def download() -> str:
        later = {"Prefer": "respond-async"}
        return f"studies/{api('GET', f'scenarios/{scenario}/file/xlsx/', None, later)['id']}/"

    token = product.add_member("planner")
    scenario = api("POST", "teams/railway/scenarios/", document)["id"]
    for _ in range(21):
        start_solve(product, token, crowded_line(), time_limit=3600)
    print("| Job | Starts after, s | Has ended after, s |\n|---|--:|--:|")
    for what, ask in (("The first import", upload), ("A download", download), ("Another import", upload)):
        report(what, ask)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scenario", type=Path, help="one with more than 5,000 stops, so that its workbook is a job")
    parser.add_argument("--way", choices=WAYS, default=WAYS[0])
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder, running_product(options.way, Path(folder)) as product:
        measure(product, json.loads(options.scenario.read_text()))


if __name__ == "__main__":
    main()
