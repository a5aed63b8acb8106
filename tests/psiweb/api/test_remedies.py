"""From a clash to a timetable by API, with a real worker's attempt."""

import threading

import pytest

from services.jobs.actions import claim_next
from services.jobs.attempt import Attempt
from services.jobs.models import Worker
from services.scenarios.actions import create_scenario, edit_scenario
from services.scenarios.edits import Edit
from tests.solver.diagnose.lines import freight_on_top, line, run

pytestmark = pytest.mark.django_db(transaction=True)


def work():
    Attempt(claim_next(Worker.objects.create(host="here", pid=1)), threading.Event()).run()


def solved_by(call, scenario, **options):
    pk = call("POST", f"scenarios/{scenario.pk}/solves/", options).json()["id"]
    work()
    return call("GET", f"solves/{pk}/").json()


@pytest.fixture
def clashing(planner, team):
    return create_scenario(user=planner, team=team, document=freight_on_top())


def remedies_for(call, solve):
    assert call("POST", f"solves/{solve['id']}/remedies/", {}).json() == {"state": "queued", "remedies": []}
    work()
    return call("GET", f"solves/{solve['id']}/remedies/").json()["remedies"]


def test_a_remedy_is_applied_with_its_timetable_and_undone(api, planner, clashing):
    call = api(planner)
    solve = solved_by(call, clashing)
    assert (solve["conflict"]["missing"], solve["conflict"]["days"]) == (2, ["tue"])
    remedies = remedies_for(call, solve)
    assert [remedy["kind"] for remedy in remedies] == ["widen", "cancel_train", "drop_run"]

    route = f"remedies/{remedies[2]['id']}/"
    applied = call("POST", f"{route}apply/").json()
    trains = call("GET", f"solves/{applied['solve']}/timetable/json/").json()["trains"]
    # The freight train runs on Tuesdays, so RE 7 stays for the other days.
    assert (applied["standing"], [train["run"] for train in trains]) == ("applied", [*["RE 7"] * 4, "Freight"])
    assert trains == call("GET", route).json()["trains"]
    assert call("POST", f"{route}apply/").status_code == 409

    assert call("POST", f"{route}undo/").json()["standing"] == "open"
    assert call("GET", f"scenarios/{clashing.pk}/document/").json() == freight_on_top()


def test_a_remedy_claims_no_timetable_once_something_else_has_changed(api, planner, clashing):
    call = api(planner)
    remedies = remedies_for(call, solved_by(call, clashing))
    edit_scenario(user=planner, scenario=clashing, edits=[Edit("runs", "Late", None, run("Late", "08:48"))])
    applied = call("POST", f"remedies/{remedies[0]['id']}/apply/").json()
    assert (applied["standing"], applied["solve"]) == ("applied", None)
    assert call("GET", f"remedies/{remedies[1]['id']}/").json()["standing"] == "overtaken"


def test_close_to_keeps_trains_that_a_better_timetable_would_move(api, planner, team):
    call, waiting = api(planner), run("Waits", "07:00", dwell=[0, 9])
    blocker = run("Blocks", "07:11", way="MW")
    scenario = create_scenario(user=planner, team=team, document=line(waiting, blocker))
    first = solved_by(call, scenario)
    [wait] = call("GET", f"solves/{first['id']}/waits/").json()
    assert (wait["minutes"], wait["held_by"]["run"]) == (4, "Blocks")  # From 07:10 until 3 min behind the 07:11.
    assert solved_by(call, scenario, close_to=first["id"])["status"] == "optimal"

    edit_scenario(user=planner, scenario=scenario, edits=[Edit("runs", "Blocks", blocker, None)])
    kept = solved_by(call, scenario, close_to=first["id"])
    assert (kept["status"], kept["objective"], kept["bound"]) == ("feasible", 24, 20)
    assert solved_by(call, scenario)["objective"] == 20


def test_there_is_no_staying_close_to_a_solve_without_a_timetable(api, planner, scenario, queued):
    assert api(planner)("POST", f"scenarios/{scenario.pk}/solves/", {"close_to": queued.pk}).status_code == 409
