import pytest

from solver.analysis.fleet import fleets
from tests.solver.analysis.paper import link, plan, run

OUT = run("out", "A 06:00, B 06:25", line="S1", every=30, repeat=8)
BACK = run("back", "B 06:30, A 06:55", line="S1", every=30, repeat=8)


@pytest.mark.parametrize(("turn", "vehicles"), [(5, 2), (6, 4)])
def test_vehicles_are_the_round_trip_over_the_interval(turn, vehicles):
    # 25 + 5 + 25 + 5 = 60 min. A minute more to turn misses the next train at both ends: 120 min.
    (fleet,) = fleets(plan(OUT, BACK), "mon", turn * 60)
    assert (fleet.vehicles, fleet.under_way, fleet.astray) == (vehicles, 2, 0)


def test_a_stated_turnaround_is_kept_even_if_it_costs_a_vehicle():
    # 25 + 35 + 25 + 5 = 90 min; and the first train back has no arrival to come from, while the last one out stays.
    turn = link("B", "out", "back", min=20, max=40) | {"to": {"run": "back", "repetition": 2}}
    (fleet,) = fleets(plan(OUT, BACK, turnarounds=[turn]), "mon")
    assert (fleet.vehicles, fleet.stated_turns) == (3, 7)


def test_lines_that_hand_over_vehicles_are_one_fleet():
    onward = run("on", "B 06:28, C 06:40", line="S2")
    (fleet,) = fleets(
        plan(run("in", "A 06:00, B 06:25", line="S1"), onward, turnarounds=[link("B", "in", "on", min=2)]), "mon"
    )
    assert (fleet.lines, fleet.vehicles, fleet.astray) == (("S1", "S2"), 1, 1)


def test_without_trains_back_each_train_needs_its_own_vehicle():
    weekend = run("back", "B 06:30, A 06:55", line="S1", every=30, repeat=8, days=["sat"])
    (fleet,) = fleets(plan(OUT, weekend), "mon")
    assert (fleet.vehicles, fleet.astray) == (8, 8)
