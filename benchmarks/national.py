"""Times what a planner waits for at a country's size, from the request to the last byte, on SQLite.

    python -m benchmarks.national SCENARIO TIMETABLE [--only edit,pages,stored,analyses,wide] [--profile]

docs/administrators/load.md has the figures, and says how to make the two files.
"""

import argparse
import cProfile
import gc
import os
import pstats
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from itertools import count
from statistics import median
from typing import Any

import django

from solver.formats.documents import Document, read_json
from solver.formats.scenario import parse_scenario
from solver.formats.timetable import read_timetable
from solver.model.rollout import first_times
from solver.model.timetable import Times

ROUNDS = 3


class Planner:
    """Has the scenario with one result, and is signed in."""

    def __init__(self, document: Document, times: Times, *, profile: bool) -> None:
        from django.core.management import call_command
        from django.test import Client

        from services.scenarios.actions import create_scenario
        from services.teams.actions import add_member

        call_command("migrate", verbosity=0)
        member = add_member(username="planner", team_slug="railway", role="planner")
        self.user, self.times, self.profile = member.user, times, profile
        self.runs = [run["id"] for run in document["runs"]]
        self.scenario = create_scenario(user=self.user, team=member.team, document=document)
        self.client, self._weights = Client(SERVER_NAME="localhost"), count(11)
        self.client.force_login(self.user)
        self.results = [self.keep_result()]
        self.open("versions/")  # A server has loaded its code before a planner comes.
        gc.freeze()
        gc.set_threshold(200_000)

    def open(self, page: str) -> None:
        response = self.client.get(f"/scenarios/{self.scenario.pk}/{page}")
        assert response.status_code == 200, (page, response.status_code)

    def edit(self) -> None:
        weight = next(self._weights)
        arguments = {"kind": "runs", "id": self.runs[weight * 97 % len(self.runs)], "weight": weight}
        route = f"/api/v1/scenarios/{self.scenario.pk}/operations/"
        response = self.client.post(route, {"operation": "change", "arguments": arguments}, "application/json")
        assert response.status_code == 200, response.content

    def keep_result(self) -> int:
        """Stores what a solve would: a version, and a timetable in which every fifth run has moved."""
        from services.scenarios.actions import current_version
        from services.solves.actions import keep_given_times
        from services.solves.models import Result, Solve

        version = current_version(user=self.user, scenario=self.scenario)
        moved = self.runs[version.number % 5 :: 5]
        times = {**self.times, **{run: [time_s + 60 for time_s in self.times[run]] for run in moved}}
        solve = keep_given_times(user=self.user, version=version, times=times, source="benchmark")
        Solve.objects.filter(pk=solve.pk).update(source="")
        Result.objects.filter(solve=solve).update(status="feasible", objective=1, bound=0, floor=0)
        return solve.pk

    def report(
        self,
        what: str,
        action: Callable[[], object],
        *,
        before: Callable[[], object] = lambda: None,
        rounds: int = ROUNDS,
    ) -> None:
        times = []
        for _ in range(rounds):
            before()
            with _timing_the_lock() as locked_s:
                began = time.perf_counter(), time.process_time()
                action()
                times.append((time.perf_counter() - began[0], time.process_time() - began[1], sum(locked_s)))
        cells = [times[0][0], *map(median, zip(*times, strict=True))]
        print(f"| {what} | {' | '.join(f'{seconds:.3f}' for seconds in cells)} |", flush=True)
        if self.profile:
            before()
            with cProfile.Profile() as profile:
                action()
            pstats.Stats(profile).sort_stats("cumulative").print_stats("psiweb|services|solver|json", 45)


@contextmanager
def _timing_the_lock() -> Iterator[list[float]]:
    """How long each transaction held SQLite's write lock, for which every other writer waits."""
    from django.db import connection, transaction

    held_s: list[float] = []

    def watch(execute: Callable[..., Any], sql: str, *rest: Any) -> Any:
        if sql.startswith("BEGIN"):
            began_at = time.perf_counter()
            connection.run_on_commit.append((set(), lambda: held_s.append(time.perf_counter() - began_at), False))
        return execute(sql, *rest)

    with transaction.get_connection().execute_wrapper(watch):
        yield held_s


def edits(planner: Planner) -> None:
    planner.report("One edit", planner.edit)


def pages(planner: Planner) -> None:
    def solve_again() -> None:
        planner.edit()
        planner.results.append(planner.keep_result())

    def compare(topic: str) -> None:
        planner.open(f"compare/{topic}?before=solve-{planner.results[-2]}&after=solve-{planner.results[-1]}")

    planner.report("Result, new", lambda: planner.open(""), before=solve_again)
    planner.report("Result, after an edit", lambda: planner.open(""), before=planner.edit)
    planner.report("Compare, new", partial(compare, ""), before=solve_again)
    planner.report("Compare, changes", partial(compare, "changes/"), before=solve_again)


def stored(planner: Planner) -> None:
    from django.db import connection

    def database_bytes() -> int:
        with connection.cursor() as cursor:
            cursor.execute("SELECT (page_count - freelist_count) * page_size FROM " + _SIZES)
            return int(cursor.fetchone()[0])

    before, rounds = database_bytes(), ROUNDS
    for _ in range(rounds):
        planner.edit()
        planner.results.append(planner.keep_result())
    print(f"\nAn edit and a solve store {(database_bytes() - before) / rounds / 1000:,.0f} kB.")


def analyses(planner: Planner) -> None:
    """What the web process spends. A worker's part is not in it."""
    from psiweb.pages.comparing.views import ANALYSES

    for page in (*(f"analysis/{topic}/" for topic in ANALYSES), "waits/", "station/", "graphic/", "method/"):
        planner.report(page, partial(planner.open, page), rounds=1)


def wide(planner: Planner) -> None:
    """1,200 single trains on one line, each with a slot of 12 hours, before any solve."""
    from services.scenarios.actions import create_scenario

    def run(number: int) -> Document:
        first, *rest = "ABCD"[:: 1 if number % 2 else -1]
        stops = [{"node": node, "trip": [3 + number % 9, 15], "dwell": [1, 5]} for node in rest]
        return {"id": f"R{number}", "stops": [{"node": first, "departure": ["06:00", "18:00"]}, *stops]}

    document = {
        "format": "psi-scenario/1",
        "name": "Wide",
        "nodes": [{"id": node} for node in "ABCD"],
        "sections": [{"id": a + b, "a": a, "b": b, "headway": 0.5} for a, b in ("AB", "BC", "CD")],
        "runs": list(map(run, range(1200))),
    }
    planner.scenario = create_scenario(user=planner.user, team=planner.scenario.team, document=document)
    for page in ("station/?station=B", "station/?station=A", "station/?station=A&tab=tracks", "graphic/", "method/"):
        planner.report(f"Wide: {page}", partial(planner.open, page), rounds=1)


_SIZES = "pragma_page_count, pragma_freelist_count, pragma_page_size"
PARTS = {"edit": edits, "pages": pages, "stored": stored, "analyses": analyses, "wide": wide}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("scenario")
    parser.add_argument("timetable")
    parser.add_argument("--only", default=",".join(PARTS))
    parser.add_argument("--profile", action="store_true", help="say where the time goes")
    arguments = parser.parse_args()
    document = read_json(arguments.scenario)
    times = first_times(parse_scenario(document), read_timetable(arguments.timetable).trains or ())
    with tempfile.TemporaryDirectory() as folder:
        for name in ("DATABASE_URL", "REDIS_URL"):
            os.environ.pop(name, None)
        os.environ |= {"PSIWEB_DATA": folder, "DJANGO_SETTINGS_MODULE": "psiweb.settings"}
        django.setup()
        planner = Planner(document, times, profile=arguments.profile)
        print("| What | First, s | Median, s | Of the processor, s | Under the lock, s |\n|---|--:|--:|--:|--:|")
        for name in arguments.only.split(","):
            PARTS[name](planner)


if __name__ == "__main__":
    main()
