"""Headways by category where scenarios are shared: with operators, who must not learn a rival's, and in the library."""

import pytest

from services.drafts.actions import perform_on
from services.drafts.draft import WorkingCopy
from services.errors import WrongStateError
from services.networks.actions import save_network
from services.offers.trials import start_trial
from services.offers.views import offer_view
from services.scenarios.actions import create_scenario
from services.scenarios.housekeeping import preview_network, take_network
from services.solves.actions import publish_solve
from services.solves.selectors import timetable_view
from solver.diagnose.waits import explain_waits
from solver.model.clock import parse_clock
from tests.negotiation import RIVAL_RUN, empty_line, rival_wish, wish
from tests.two_operators import SECRET
from tests.worker import work

SLOW = rival_wish()["category"]
ON_AB = {"kind": "sections", "id": "AB", "key": "headways"}


def perform(talks, operation, **arguments):
    return perform_on(WorkingCopy(talks.planner, talks.scenario.pk, locked=True), operation, arguments)


@pytest.fixture
def slow_rival(talks):
    """It has agreed to leave A at 08:00, and the next train must wait 5 min instead of 2."""
    perform(talks, "add_entry", **ON_AB, first=SLOW, headway=5)
    return talks.agreed(talks.rival, rival_wish(), {RIVAL_RUN: "08:00"})


def tried(talks, run):
    trial = start_trial(user=talks.operator, request=talks.write(talks.operator, run))
    work(trial)
    trial.refresh_from_db()
    assert SECRET not in str(trial.outcome)
    return trial.outcome


def test_a_trial_keeps_the_headway_behind_a_rival(talks, slow_rival):
    outcome = tried(talks, wish())
    assert outcome["times"]["R1"][0] == parse_clock("08:05")
    assert outcome["gaps"]["R1"]["free"] == [[-30, -2], [5, 30]]
    assert tried(talks, wish(until="08:04"))["status"] == "infeasible"


def test_an_offer_and_the_published_timetable_explain_the_wait_without_the_category(talks, slow_rival):
    request = talks.offer(talks.taken(talks.operator, wish()), {RIVAL_RUN: "08:00", "R1": "08:05"})
    offer = offer_view(user=talks.operator, request=request)
    wait = explain_waits(*offer.to_explain)[0]
    assert "5 min later than wanted, to follow" in wait.text
    assert SECRET not in repr((wait, offer.to_explain[0].runs))
    publish_solve(user=talks.planner, solve=request.offer.solve)
    shown = timetable_view(user=talks.operator, solve=request.offer.solve).scenario
    assert {run.category for run in shown.runs.values()} == {None}


def test_a_promised_run_keeps_its_category_only_where_a_headway_depends_on_it(talks, slow_rival):
    talks.agreed(talks.operator, wish(), {RIVAL_RUN: "08:00", "R1": "08:05"})
    perform(talks, "change", kind="runs", id="R1", category="RE")
    for run, category in (("R1", SLOW), (RIVAL_RUN, "RE")):
        with pytest.raises(WrongStateError, match="must stay as it is"):
            perform(talks, "change", kind="runs", id=run, category=category)


def test_undo_takes_back_one_entry_and_leaves_a_later_one(talks):
    first = perform(talks, "add_entry", **ON_AB, first="G", headway=5)
    perform(talks, "add_entry", **ON_AB, first="S", headway=3)
    undone = perform(talks, "undo", revision=first.revision)
    assert undone.outcome.document["sections"][0]["headways"] == [{"first": "S", "headway": 3}]


def test_they_travel_with_a_network_of_the_library(planner, team):
    document = empty_line()
    document["sections"][0]["headways"] = [{"first": "G", "headway": 5}]
    network = save_network(user=planner, team=team, name="Line", document=document)
    scenario = create_scenario(user=planner, team=team, document=empty_line())
    shown = preview_network(user=planner, scenario=scenario, network=network)
    assert [each.details[0].after for each in shown.differences] == ["5 min for any train behind G"]
    taken = take_network(user=planner, scenario=scenario, network=network, seen=shown.seen)
    assert taken.document["sections"] == document["sections"]
