"""Platforms where scenarios are shared: an operator's trial must know which ones a rival's train can take."""

import pytest

from services.offers import actions
from services.offers.trials import start_trial
from services.offers.views import offer_view
from services.scenarios.actions import create_scenario, current_version
from services.solves.actions import request_solve
from services.solves.options import SolveOptions
from solver.model.clock import parse_clock
from tests.negotiation import empty_line, rival_wish, wish
from tests.worker import work


@pytest.fixture
def long_rival(talks):
    """It has agreed to stand at B from 08:07 to 08:13, where only platform 1 is long enough for it."""
    document = empty_line()
    document["nodes"][1]["platforms"] = [{"id": "1"}, {"id": "2", "length": 150}]
    talks.scenario = create_scenario(user=talks.planner, team=talks.scenario.team, document=document)
    run = rival_wish() | {"length": 387}
    run["stops"][1]["dwell"] = 6
    request = talks.taken(talks.rival, run)
    version = current_version(user=talks.planner, scenario=talks.scenario)
    work(solve := request_solve(user=talks.planner, version=version, options=SolveOptions()))
    solve.refresh_from_db()
    request = actions.make_offer(user=talks.planner, request=request, solve=solve)
    return actions.accept(user=talks.rival, request=request, offer=request.offer_id)


@pytest.mark.parametrize(("length", "leaves", "free_from"), [(100, "08:02", 2), (300, "08:07", 7)])
def test_a_trial_waits_for_a_rivals_platform_only_if_no_other_fits(talks, long_rival, length, leaves, free_from):
    trial = start_trial(user=talks.operator, request=talks.write(talks.operator, wish(length=length)))
    work(trial)
    trial.refresh_from_db()
    assert trial.outcome["times"]["R1"][0] == parse_clock(leaves)
    assert next(first for first, _ in trial.outcome["gaps"]["R1"]["free"] if first > 0) == free_from


def test_an_offer_has_the_platforms_of_its_solve(talks, long_rival):
    assert [train.platform_at(1) for train in offer_view(user=talks.rival, request=long_rival).trains] == ["1", "1"]


def test_a_trial_knows_that_a_rivals_train_stands_until_it_turns(talks):
    """It holds the only track at C from 08:17 to 08:40, so a train that takes 17 minutes may leave A at 08:24."""
    document = empty_line()
    document["nodes"][2]["tracks"] = 1
    talks.scenario = create_scenario(user=talks.planner, team=talks.scenario.team, document=document)
    away = {"id": "away", "stops": [{"node": "C", "departure": ["08:40", "08:40"]}, {"node": "D", "trip": 5}]}
    turn = {"node": "C", "from": {"run": "in"}, "to": {"run": "away"}, "min": 5, "max": 30}
    request = talks.taken(talks.rival, wish("in", repeat=1), away, turnarounds=[turn])
    talks.offer(request, {"in": "08:00", "away": "08:40"})
    trial = start_trial(user=talks.operator, request=talks.write(talks.operator, wish("R1", "08:05", "08:30")))
    work(trial)
    trial.refresh_from_db()
    assert trial.outcome["times"]["R1"][0] == parse_clock("08:24")
    assert next(first for first, _ in trial.outcome["gaps"]["R1"]["free"] if first > 0) == 19
