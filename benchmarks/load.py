"""A crowd watches a solve while others edit its scenario, on loopback.

docs/administrators/load.md has the method and the figures.
"""

import argparse
import asyncio
import json
import os
import sys
import tempfile
from contextlib import suppress
from pathlib import Path
from random import Random
from statistics import quantiles
from time import monotonic
from typing import Any
from urllib.parse import urlencode

import django
import psutil

from benchmarks.crowd import Page, Tally
from benchmarks.harness import ROOT
from tests.product import WAYS, Product, running_product

EXAMPLE = ROOT / "psiweb" / "pages" / "teams" / "examples" / "central.json"
SCREENS = ("", "lines/", "network/", "diagram/", "station/", "versions/", "changes/")


class FinishedError(Exception):
    """Ends the pages' tasks."""


def signed_in(product: Product, count: int) -> list[tuple[int, str]]:
    """Each planner's id and session."""
    os.environ.update(product.environment, DJANGO_SETTINGS_MODULE="psiweb.settings")
    django.setup()
    from django.test import Client

    from services.teams.actions import add_member

    sessions = []
    for number in range(count):
        user, client = add_member(username=f"planner-{number}", team_slug="railway", role="planner").user, Client()
        client.force_login(user, "django.contrib.auth.backends.ModelBackend")
        sessions.append((user.pk, client.session.session_key or ""))
    return sessions


async def edit(page: Page, route: str, run: str, pause_s: float, until: float) -> list[tuple[int, str, int]]:
    """As the line editor does: try it, save it, redraw. Returns the revision, run and weight of what was confirmed."""
    confirmed: list[tuple[int, str, int]] = []
    while monotonic() + (wait_s := page.random.uniform(0, 2 * pause_s)) < until:
        await asyncio.sleep(wait_s)
        weight = 11 + len(confirmed)  # No run has that yet, so each edit changes something.
        asked = {"operation": "change", "arguments": {"kind": "runs", "id": run, "weight": weight}}
        await page.request("edit, tried", route, asked | {"dry_run": True})
        answer = json.loads(await page.request("edit, saved", route, asked | {"revision": page.drawn_revision}))
        confirmed.append((answer["revision"], run, weight))
        page.tally.edited_at[answer["revision"]] = monotonic()
        await page.draw("page, after an edit")
    return confirmed


async def browse(page: Page, scenario: int, until: float) -> list[Any]:
    while await asyncio.sleep(1, True) and monotonic() < until:
        await page.request("page, opened", f"/scenarios/{scenario}/{page.random.choice(SCREENS)}")
    return []


async def crowd(product: Product, token: str, sessions: list[tuple[int, str]], options: argparse.Namespace) -> Tally:
    def api(*call: Any) -> Any:
        return asyncio.to_thread(product.api, token, *call)

    document, tally = json.loads(options.scenario.read_text()), Tally()
    scenario = (await api("POST", "teams/railway/scenarios/", document))["id"]
    runs = [run["id"] for run in document["runs"]][: options.editors]
    addresses = [f"/scenarios/{scenario}/lines/?{urlencode({'run': run})}" for run in runs]
    addresses += [f"/scenarios/{scenario}/?from=06:{one % options.views:02}" for one in range(options.watchers)]
    try:
        async with asyncio.TaskGroup() as tasks:
            pages = [
                Page(product.port, *session, address, tally, tasks, Random(number))
                for number, (session, address) in enumerate(zip(sessions, addresses, strict=True))
            ]
            for page in pages:
                await page.open(scenario)
            await asyncio.sleep(1)
            tally.seconds.clear()
            web, began_at = product.child("web"), monotonic()
            busy_s, until = sum(web.cpu_times()[:2]), began_at + options.seconds
            solve = await api("POST", f"scenarios/{scenario}/solves/", {"time_limit": options.seconds})
            route = f"/api/v1/scenarios/{scenario}/operations/"
            work = [edit(page, route, run, options.pause, until) for page, run in zip(pages, runs, strict=False)]
            working = asyncio.gather(*work, browse(pages[-1], scenario, until))
            await asyncio.sleep(options.seconds)
            share = (sum(web.cpu_times()[:2]) - busy_s) / (monotonic() - began_at)
            confirmed = sorted(one for own in await working for one in own)
            with suppress(TimeoutError):
                async with asyncio.timeout(20):
                    while behind := sum(page.drawn_revision < confirmed[-1][0] for page in pages):
                        await asyncio.sleep(0.2)
            raise FinishedError
    except* FinishedError:
        pass

    stored = {run["id"]: run.get("weight") for run in (await api("GET", f"scenarios/{scenario}/document/"))["runs"]}
    logged = (await api("GET", f"scenarios/{scenario}/changes/"))["count"]
    if logged != len(confirmed) or not {run: weight for _, run, weight in confirmed}.items() <= stored.items():
        tally.errors.append("an edit was lost")
    if behind:
        tally.errors.append(f"{behind} pages never showed the last edit")
    solve = await api("GET", f"solves/{solve['id']}/")
    print(f"{len(confirmed)} edits; {tally.messages:,} socket messages; the web process took {share:.0%} of a core")
    print(
        f"The solve is {solve['state']}, after {solve['revision']} reports and {solve['timetable_revision']} timetables"
    )
    return tally


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--scenario", type=Path, default=EXAMPLE)
    parser.add_argument("--watchers", type=int, default=100, choices=range(1, 201), metavar="1…200")
    parser.add_argument("--editors", type=int, default=20, choices=range(1, 41), metavar="1…40")
    parser.add_argument("--views", type=int, default=5, help="different addresses among the watchers")
    parser.add_argument("--seconds", type=int, default=30, choices=range(10, 121), metavar="10…120")
    parser.add_argument("--pause", type=float, default=5, help="mean seconds between one person's edits")
    parser.add_argument("--way", choices=WAYS, default=WAYS[0])
    parser.add_argument("--equal-worker", action="store_true", help="let the solver compete for the cores")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder, running_product(options.way, Path(folder)) as product:
        if not options.equal_worker:  # On Linux each thread has its own priority.
            for thread in product.child("worker").threads():
                psutil.Process(thread.id).nice(19)
        token, sessions = product.add_member("planner"), signed_in(product, options.watchers + options.editors)
        tally = asyncio.run(crowd(product, token, sessions, options))
        tally.errors += [line for line in product.log.splitlines() if " ERROR " in line]
    print("\n| What | Count | Median, ms | 95th percentile, ms | Slowest, ms |\n|---|--:|--:|--:|--:|")
    for kind, seconds in sorted(tally.seconds.items()):
        cuts = quantiles(seconds, n=20, method="inclusive")
        print(
            f"| {kind} | {len(seconds):,} | {cuts[9] * 1e3:,.0f} | {cuts[18] * 1e3:,.0f} | {max(seconds) * 1e3:,.0f} |"
        )
    sys.exit("\n".join(tally.errors[:20]) or 0)


if __name__ == "__main__":
    main()
