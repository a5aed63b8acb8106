"""Long downloads and large pages are made by a worker, which answers as the web process would."""

import re
import threading
from contextlib import nullcontext

import pytest
from django.utils import timezone

from psiweb import downloads
from psiweb.pages.comparing import views
from psiweb.pages.results import method
from services.comparisons import passengers
from services.comparisons.models import Reply, Study
from services.jobs.actions import claim_next
from services.jobs.attempt import Attempt
from services.jobs.models import State, Worker
from services.solves.actions import publish_solve, unpublish_solve
from services.solves.models import Result, Solve
from services.teams.models import Membership
from services.works.models import WorksPlan
from tests.works import POSSESSION, add_possession

LATER = {"Prefer": "respond-async"}


@pytest.fixture
def worker(db, monkeypatch):
    """Every download counts as long. A thread beside the job could not see the test's transaction."""
    monkeypatch.setattr("services.jobs.attempt.repeating", lambda *_: nullcontext())
    monkeypatch.setattr(downloads, "MOST_CALLS_AT_ONCE", {})
    monkeypatch.setattr(downloads, "MOST_CALLS_OTHERWISE", 0)
    return Worker.objects.create(host="another host", pid=1)


def work(worker):
    Attempt(claim_next(worker), threading.Event()).run()


@pytest.fixture
def route(published):
    return f"/api/v1/solves/{published.pk}/timetable/"


@pytest.mark.parametrize("asked", ["pdf/?day=mon&times=public", "csv/", "csv/?line=none"])
def test_an_operator_gets_from_a_worker_what_the_web_process_gives(client, operator, route, worker, asked):
    client.force_login(operator)
    started = client.get(route + asked, headers=LATER)
    assert (started.status_code, client.get(started.json()["file"]).status_code) == (202, 409)
    work(worker)
    assert client.get(started["Location"]).json()["state"] == "finished"
    made = client.get(started.json()["file"])
    worker.delete()
    direct = client.get(route + asked)
    assert (made.status_code, made.content) == (direct.status_code, direct.content)
    assert made.get("Content-Disposition") == direct.get("Content-Disposition")


def test_the_plain_route_waits_for_the_file_and_leaves_nothing(client, planner, route, worker, monkeypatch):
    def work_meanwhile(request, user, study):
        work(worker)
        return awaited(request, user, study)

    awaited = downloads._awaited
    monkeypatch.setattr(downloads, "_awaited", work_meanwhile)
    client.force_login(planner)
    assert client.get(route + "pdf/").content.startswith(b"%PDF")
    assert not Study.objects.exists()


def test_a_cancelled_download_stops_at_its_next_page(client, planner, route, worker):
    client.force_login(planner)
    study = client.get(route + "pdf/", headers=LATER)["Location"]
    attempt = Attempt(claim_next(worker), threading.Event())
    assert client.delete(study).status_code == 204
    attempt._keep_in_touch()
    attempt.run()
    assert (client.get(study).json()["state"], Reply.objects.count()) == ("stopped", 0)


def test_a_file_is_only_for_whoever_may_still_see_what_it_holds(client, planner, operator, solved, route, worker):
    def made_for(user):
        client.force_login(user)
        file = client.get(route + "csv/", headers=LATER).json()["file"]
        work(worker)
        assert client.get(file).status_code == 200
        return file

    planners, operators = made_for(planner), made_for(operator)
    assert client.get(planners).status_code == 404
    unpublish_solve(user=planner, solve=solved)
    assert client.get(operators).status_code == 404
    publish_solve(user=planner, solve=solved)
    Membership.objects.filter(user=planner).update(role="observer")
    client.force_login(planner)
    assert client.get(planners).status_code == 404


def test_a_large_analysis_and_its_download_come_from_a_worker(client, operator, published, worker, monkeypatch):
    client.force_login(operator)
    page = f"/scenarios/{published.version.scenario_id}/analysis/lines/"
    table = re.search("<table.*</table>", client.get(page).text, re.DOTALL)[0]
    monkeypatch.setattr(views, "MOST_CALLS_AT_ONCE", 0)
    assert table not in client.get(page).text
    client.post(page)
    work(worker)
    assert table in client.get(page).text
    file = client.get(page + "?download=pdf", headers=LATER).json()["file"]
    work(worker)
    assert client.get(file).content.startswith(b"%PDF")


def test_a_large_analysis_says_that_a_solve_goes_on_only_while_it_does(client, planner, solved, worker, monkeypatch):
    def drawn():
        client.post(page)
        work(worker)
        return client.get(page).text

    monkeypatch.setattr(views, "MOST_CALLS_AT_ONCE", 0)
    client.force_login(planner)
    page = f"/scenarios/{solved.version.scenario_id}/analysis/lines/"
    for state, goes_on in ((State.RUNNING, True), (State.FINISHED, False)):
        Solve.objects.update(state=state)
        assert ("still improving" in drawn()) == goes_on


def test_an_operator_gets_the_notice_of_works_that_are_only_offered(client, planner, operator, published, worker):
    base, scenario = published.version, published.version.scenario
    add_possession(planner, scenario)
    version = scenario.versions.create(is_works=True, number=1, revision=1, parent=base, document=base.document)
    outcome = Solve.objects.create(version=version, start_from=published, state=State.FINISHED)
    Result.objects.create(solve=outcome, solution=published.result.solution, revision=1)
    plan = WorksPlan.objects.create(
        scenario=scenario,
        base=published,
        possessions=[POSSESSION],
        time_limit=1,
        outcome=outcome,
        state=State.FINISHED,
        offered_at=timezone.now(),
    )
    plan.offers.create(operator="Lakeside")
    client.force_login(operator)
    file = client.get(f"/api/v1/works/{plan.pk}/notice/pdf/", headers=LATER).json()["file"]
    work(worker)
    assert client.get(file).content.startswith(b"%PDF")


def test_a_large_method_page_is_drawn_by_a_worker(client, planner, scenario, worker, monkeypatch):
    monkeypatch.setattr(method, "_MOST_PAIRS", 0)
    client.force_login(planner)
    page = f"/scenarios/{scenario.pk}/method/"
    assert 'id="study"' in client.get(page).text
    client.post(page)
    work(worker)
    drawn = client.get(page).text
    assert ('id="study"' in drawn, drawn.count("<main"), "Assumption" in drawn) == (False, 1, True)
    client.post(page, {"cancel": ""})
    assert not Study.objects.exists()


@pytest.mark.parametrize("address", ["/api/v1/scenarios/{scenario}/demand/csv/", "/api/v1/solves/{solve}/connections/"])
def test_a_large_demand_is_left_to_a_worker(client, planner, published, worker, monkeypatch, address):
    client.force_login(planner)
    address = address.format(scenario=published.version.scenario_id, solve=published.pk)
    at_once = client.get(address, headers=LATER)
    monkeypatch.setattr(passengers, "STATIONS_WITHOUT_WORKER", 1)
    file = client.get(address, headers=LATER).json()["file"]
    work(worker)
    assert (at_once.status_code, at_once.content) == (200, client.get(file).content)


def test_a_large_network_graphic_is_printed_by_a_worker(client, operator, published, worker):
    client.force_login(operator)
    file = client.get(f"/scenarios/{published.version.scenario_id}/graphic/pdf/", headers=LATER).json()["file"]
    work(worker)
    assert client.get(file).content.startswith(b"%PDF")
