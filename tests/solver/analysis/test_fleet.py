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


def test_a_train_that_splits_sets_out_with_a_unit_for_each_portion():
    # Two units leave A at 06:00. Each is back there at 07:11, in time for 08:00 but not for 07:00.
    hourly = {"line": "S1", "every": 60, "repeat": 4}
    railway = plan(
        run("out", "A 06:00, Y 06:10 06:12, B 06:30", **hourly),
        run("wing", "Y 06:14, C 06:30", **hourly | {"line": "S11"}),
        run("back", "B 06:40, Y 06:58 07:01, A 07:11", **hourly),
        run("wing back", "C 06:40, Y 06:56", **hourly | {"line": "S11"}),
        couplings=[link("Y", "out", "wing", min=0), link("Y", "wing back", "back", min=0)],
    )
    (fleet,) = fleets(railway, "mon")
    assert (fleet.lines, fleet.trains, fleet.vehicles, fleet.under_way, fleet.astray) == (("S1", "S11"), 16, 4, 4, 0)


def test_a_unit_that_joins_a_train_and_leaves_it_again_counts_once():
    runs = run("trunk", "A 06:00, Y 06:10 06:14, Z 06:20 06:22, B 06:30"), run("in", "C 06:00, Y 06:12")
    couplings = [link("Y", "in", "trunk", min=0), link("Z", "trunk", "off", min=0)]
    (fleet,) = fleets(plan(*runs, run("off", "Z 06:24, D 06:30"), couplings=couplings), "mon")
    assert fleet.vehicles == 2
