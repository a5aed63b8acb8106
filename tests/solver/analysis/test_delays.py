from dataclasses import replace
from math import exp

import pytest

from solver.analysis import delays as module
from solver.analysis.delays import Disturbance, delay_many, delay_one
from solver.model.errors import BadInputError
from solver.model.solution import Solution
from solver.text.rules.base import Reason
from tests.solver.analysis.paper import link, plan, run

FIRST = run("first", "A 07:00, B 07:10")


def spread(railway, minutes, day="mon", **keys):
    late = delay_one(railway, day, ("first", 1), minutes * 60, **keys).trains
    return {train.working.run.id: (train.reason, [delay_s / 60 for delay_s in train.delays_s]) for train in late}


def test_a_delay_fades_through_the_slack_in_trips():
    railway = plan(run("first", "A 07:00, B 07:10 07:11, C 07:20", slack=2))
    assert spread(railway, 3) == {"first": (Reason.OWN, [3, 1, 1, 0])}
    assert spread(railway, 3, event=2) == {"first": (Reason.OWN, [0, 0, 3, 1])}


def test_each_follower_is_later_by_its_buffer_less():
    railway = plan(FIRST, run("second", "A 07:03, B 07:13"), run("third", "A 07:09, B 07:19"))
    assert spread(railway, 5) == {"first": (Reason.OWN, [5, 5]), "second": (Reason.HEADWAY, [4, 4])}
    assert spread(railway, 6)["third"] == (Reason.HEADWAY, [1, 1])


def test_the_opposing_train_waits_for_the_single_track():
    railway = plan(FIRST, run("back", "B 07:10, A 07:20"), sections={"AB": {"tracks": 1}})
    assert spread(railway, 4)["back"] == (Reason.CROSSING, [4, 4])


def test_a_connection_waits_three_minutes_and_no_longer():
    # 5 min planned, 2 needed: the onward train inherits the delay less 3.
    railway = plan(FIRST, run("on", "B 07:15, C 07:25"), connections=[link("B", "first", "on")])
    assert spread(railway, 6)["on"] == (Reason.CONNECTION, [3, 3])
    late, (broken,) = delay_one(railway, "mon", ("first", 1), 7 * 60)
    assert (len(late), broken.node, broken.missing_s) == (1, "B", 4 * 60)


def test_a_turnaround_always_waits():
    railway = plan(FIRST, run("back", "B 07:20, A 07:30"), turnarounds=[link("B", "first", "back", min=6)])
    assert spread(railway, 30)["back"] == (Reason.TURNAROUND, [26, 26])


def test_a_train_waits_outside_for_the_only_station_track():
    # The track is free at 07:11, the other comes at 07:14.
    railway = plan(FIRST, run("other", "C 07:04, B 07:14"), nodes={"B": {"tracks": 1}})
    assert spread(railway, 5)["other"] == (Reason.PLATFORM, [0, 2])


def test_a_delay_reaches_the_next_day_but_no_train_of_another_day():
    railway = plan(run("first", "A 23:58, B 24:08"), run("early", "A 00:02, B 00:12", days=["sat"]))
    assert spread(railway, 5, day="fri")["early"] == (Reason.HEADWAY, [3, 3])
    assert "early" not in spread(railway, 5, day="sat")
    with pytest.raises(BadInputError, match="does not run"):
        delay_one(railway, "mon", ("early", 1), 60)


def test_a_lone_trains_punctuality_follows_the_exponential_law():
    # Late at the end if given more than 3 + 1 min of slack: 0.5 × e^(−4/4).
    whole = delay_many(plan(run("S", "A 07:00, B 07:10", slack=1)), Disturbance(share=0.5, trials=5000)).whole
    assert whole.punctual == pytest.approx(1 - 0.5 * exp(-1), abs=0.02)
    assert whole.given_s == pytest.approx(120, rel=0.08)
    assert whole.knock_on_s == 0


def test_the_seed_alone_decides_and_a_wider_buffer_only_lessens_the_knock_on(monkeypatch):
    tight, wide = (plan(FIRST, run("second", f"A 07:{m:02}, B 07:{m + 10}")) for m in (2, 8))
    chosen = Disturbance(trials=50, seed=3)
    outcome, relaxed = delay_many(tight, chosen), delay_many(wide, chosen)
    assert outcome.whole.given_s == relaxed.whole.given_s
    assert outcome.lines["second"].knock_on_s > relaxed.lines["second"].knock_on_s
    assert outcome.lines["first"].knock_on_s == 0
    assert delay_many(tight, replace(chosen, seed=4)) != outcome
    monkeypatch.setattr(module, "_DELAYS_AT_ONCE", 30)
    assert delay_many(tight, chosen) == outcome


def test_a_delay_crosses_a_single_track_that_takes_no_time():
    first, back = run("first", "A 07:00, B 07:10, C 07:10"), run("back", "C 07:10, B 07:15")
    assert spread(plan(first, back, sections={"BC": {"tracks": 1}}), 4)["back"] == (Reason.CROSSING, [4, 4])


@pytest.mark.parametrize(("platform", "late"), [("1", {"other": (Reason.PLATFORM, [0, 2])}), ("2", {})])
def test_a_train_waits_for_its_own_platform_only(platform, late):
    railway = plan(FIRST, run("other", "C 07:04, B 07:14"), nodes={"B": {"platforms": [{"id": "1"}, {"id": "2"}]}})
    seated = Solution(railway.times, {("first", 1): (None, "1"), ("other", 1): (None, platform)})
    assert spread(replace(railway, times=seated), 5) == {"first": (Reason.OWN, [5, 5]), **late}


def test_a_delay_passes_to_a_crossing_route_and_to_the_coupled_train():
    crossing = {
        "one": {"event": "arrival", "from": "AB"},
        "other": {"event": "departure", "to": "BC"},
        "margin": [2, 9],
    }
    others = run("across", "B 07:13, C 07:23"), run("wing", "B 07:14, D 07:24")
    railway = plan(
        FIRST, *others, nodes={"B": {"exclusions": [crossing]}}, couplings=[link("B", "first", "wing", min=4)]
    )
    late = spread(railway, 5)
    assert (late["across"], late["wing"]) == ((Reason.CROSSING_ROUTE, [4, 4]), (Reason.COUPLING, [5, 5]))
