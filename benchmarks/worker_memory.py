"""What the worker holds between jobs, while a planner edits `zug` and solves it over and over.

python -m benchmarks.worker_memory [--rounds 100]
"""

import argparse
import json
import tempfile
import time
from pathlib import Path

from benchmarks.browser import await_end, create
from tests.product import Product, running_product

READINGS = 10
TIME_LIMIT_S = 1
SETTLE_S = 1


def edit_and_solve(product: Product, token: str, scenario: int, number: int) -> None:
    """Each round changes the wanted time of one run, so that no two versions are alike."""
    route = f"scenarios/{scenario}/"
    revision = product.api(token, "GET", route)["revision"]
    document = product.api(token, "GET", f"{route}document/")
    lap, run = divmod(number, len(document["runs"]))
    start = document["runs"][run]["stops"][0]
    start["wanted"] = {"departure": start["departure"][lap % 2]}
    product.api(token, "PUT", f"{route}document/", document, {"If-Match": json.dumps(str(revision))})
    await_end(product, token, product.api(token, "POST", f"{route}solves/", {"time_limit": TIME_LIMIT_S})["id"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=100)
    rounds = parser.parse_args().rounds
    with tempfile.TemporaryDirectory() as folder, running_product("one-machine", Path(folder)) as product:
        token, worker = product.add_member("planner"), product.child("worker")
        scenario = create(product, token, "zug")
        for number in range(rounds + 1):
            if number:
                edit_and_solve(product, token, scenario, number)
            if number % max(rounds // READINGS, 1) == 0:
                time.sleep(SETTLE_S)
                print(f"After {number} rounds: {worker.memory_info().rss // 2**20} MB", flush=True)


if __name__ == "__main__":
    main()
