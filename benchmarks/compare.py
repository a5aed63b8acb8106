"""Times the pages of a comparison, from the request to the last byte, and the studies that a worker makes.

    python -m benchmarks.compare SCENARIO TIMETABLE [TOPIC …]

The second version renames every run and moves four of five by some minutes, so no train is found by its id.
Both timetables count as imported, so opening the changes also checks them against every rule.
"""

import argparse
import json
import os
import tempfile
import threading
import time

import django

from solver.formats.documents import Document, read_json
from solver.formats.scenario import parse_scenario
from solver.formats.timetable import read_timetable
from solver.model.rollout import first_times
from solver.model.timetable import Times


def second_version(document: Document, times: Times) -> tuple[Document, Times]:
    document = json.loads(json.dumps(document))
    for run in document["runs"]:
        run["id"] += "'"
    for key in ("connections", "dependencies", "turnarounds"):
        for link in document.get(key, ()):
            link["from"]["run"] += "'"
            link["to"]["run"] += "'"
    return document, {f"{run}'": [t + 60 * (n % 5) for t in times[run]] for n, run in enumerate(times)}


def measure(document: Document, times: Times, topics: list[str]) -> None:
    from django.core.management import call_command
    from django.test import Client

    from psiweb.pages.comparing.views import COMPARISONS
    from services.jobs.actions import claim_next
    from services.jobs.attempt import Attempt
    from services.jobs.models import Worker
    from services.scenarios.actions import create_scenario, freeze_version
    from services.solves.actions import keep_given_times
    from services.teams.actions import add_member

    call_command("migrate", verbosity=0)
    member = add_member(username="planner", team_slug="railway", role="planner", operator="", password=None)
    user, solves = member.user, []
    for its_document, its_times in ((document, times), second_version(document, times)):
        version = freeze_version(
            user=user, scenario=create_scenario(user=user, team=member.team, document=its_document)
        )
        solves.append(keep_given_times(user=user, version=version, times=its_times, source="benchmark"))
    client, worker = Client(SERVER_NAME="localhost"), Worker.objects.create(host="benchmark", pid=os.getpid())
    client.force_login(user)
    client.get("/scenarios/1/versions/")  # A server has loaded its code before a planner comes.

    print("| Topic | Page, s | Worker, s |\n|---|---|---|")
    for topic in topics or COMPARISONS:
        url = f"/scenarios/1/compare/{topic}/?before=solve-{solves[0].pk}&after=solve-{solves[1].pk}"
        start, worked = time.perf_counter(), ""
        response = client.get(url)
        if b'id="study"' in response.content:
            client.post(url)
            start = time.perf_counter()
            Attempt(claim_next(worker), threading.Event()).run()
            start, worked = time.perf_counter(), f"{time.perf_counter() - start:.2f}"
            response = client.get(url)
        assert response.status_code == 200, response.status_code
        assert b'id="study"' not in response.content
        print(f"| {topic} | {time.perf_counter() - start:.2f} | {worked} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("scenario")
    parser.add_argument("timetable")
    parser.add_argument("topics", nargs="*")
    arguments = parser.parse_args()
    document = read_json(arguments.scenario)
    times = first_times(parse_scenario(document), read_timetable(arguments.timetable).trains or ())
    with tempfile.TemporaryDirectory() as folder:
        for name in ("DATABASE_URL", "REDIS_URL"):
            os.environ.pop(name, None)
        os.environ |= {"PSIWEB_DATA": folder, "DJANGO_SETTINGS_MODULE": "psiweb.settings"}
        django.setup()
        measure(document, times, arguments.topics)


if __name__ == "__main__":
    main()
