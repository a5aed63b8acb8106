"""Passengers on a railway small enough to work out on paper."""

from collections import Counter
from dataclasses import replace

import pytest

from solver.analysis.passengers import PassengerDay, demand_for, gains, passenger_day, with_demand
from solver.analysis.passengers.connections import found_connections
from solver.analysis.transfers import Relation
from solver.reports.passengers import passenger_blocks
from tests.solver.analysis.paper import at, link, plan, run

DEMAND = {
    "flows": [
        {"from": "A", "to": "C", "passengers": 30, "between": ["08:00", "08:01"]},
        {"from": "B", "to": "C", "passengers": 10, "between": ["08:11", "08:12"]},
    ]
}
CHANGE_AT_B = Relation("B", "main", "A", "branch", "C")


def railway(minute, end="C", **keys):
    """The main line reaches B at 08:10. The branch leaves at that minute, and again half an hour later."""
    branch = run("branch", f"B 08:{minute}, {end} 08:{minute + 10}", every=30, repeat=2)
    return plan(run("main", "A 08:00, B 08:10", every=30, repeat=2), branch, **keys)


def days(*plans):
    common = demand_for([one.scenario for one in plans], "wed")
    return [passenger_day(one, common, "wed") for one in plans]


def test_a_minute_later_makes_the_connection_and_costs_the_others_their_wait():
    before, after = days(railway(11, demand=DEMAND), railway(12))
    # From A: 51 min and a change of 10, then 22 and 10. From B: 10 min, then half a minute more for the wait.
    assert (before.minutes, after.minutes) == (30 * 61 + 10 * 10, 30 * 32 + 10 * 10.5)
    gained = gains(before, after)
    assert gained.by_pair == pytest.approx({("A", "C"): 870 / 60, ("B", "C"): -5 / 60})
    assert gained.by_station == pytest.approx({"A": 435 / 60, "B": -2.5 / 60, "C": 432.5 / 60})
    assert (before.changes, before.missed) == ({CHANGE_AT_B: (30, 31 * 60)}, {CHANGE_AT_B: (30, 60)})
    assert (after.changes, after.missed) == ({CHANGE_AT_B: (30, 120)}, {})
    assert after.loads == {("main", 1): (30,), ("branch", 1): (40,)}
    assert PassengerDay.from_lists(before.as_lists()) == before


def test_a_required_connection_that_is_shorter_than_the_transfer_time_is_not_missed():
    (day,) = days(railway(11, demand=DEMAND, connections=[link("B", "main", "branch", min=1)]))
    assert (day.changes, day.missed) == ({CHANGE_AT_B: (30, 60)}, {})


def test_a_station_under_a_new_id_keeps_its_passengers():
    before, after = days(railway(12, demand=DEMAND), railway(12, "Z", nodes={"Z": {"name": "C"}}))
    assert before.by_pair == after.by_pair
    assert ("A", "Z") in after.by_pair


def test_the_report_counts_winners_and_losers_and_says_which_demand():
    plans = [railway(11, demand=DEMAND), railway(12)]
    headline, network, *_ = passenger_blocks(plans, demand_for([one.scenario for one in plans], "wed"), "wed")
    assert headline.rows[0][0] == (32.2, 17.8)
    assert headline.rows[0][-2:] == [30, 10]
    assert headline.note.startswith("Both timetables are priced with the demand in On paper.")
    assert {node: figure.text for node, figure in network.stations} == {"A": "−7.2", "B": "0", "C": "−7.2"}


def test_a_connection_is_found_from_its_first_trains_unless_it_is_required():
    late = {"flows": [{"from": "A", "to": "C", "passengers": 30, "between": ["08:30", "08:31"]}]}
    free, bound = railway(13, demand=late), railway(13, demand=late, connections=[link("B", "main", "branch")])
    ((found, arrival_s, times_a_day, passengers),) = found_connections(free, demand_for([free.scenario], "wed"))
    assert (found.source.repetition, found.target.repetition, found.gap.low) == (1, 1, 180)
    assert (arrival_s, times_a_day, passengers) == (at("08:10"), 2, 30)
    assert found_connections(bound, demand_for([bound.scenario], "wed")) == []


def test_an_estimate_has_as_many_board_as_the_weights_say_while_trains_run():
    hourly = {"every": 60, "repeat": 5}
    runs = (
        run("up", "A 07:00, B 07:10 07:11, C 07:20", **hourly),
        run("down", "C 07:00, B 07:10 07:11, A 07:20", **hourly),
    )
    freight = run("goods", "C 07:30, D 07:40", category="Freight")
    demand = with_demand(plan(*runs, freight, nodes={"B": {"weight": 200}}).scenario, "wed").demand
    boarding = Counter()
    for flow in demand.flows:
        boarding[flow.origin] += flow.passengers
    assert demand.estimated
    assert boarding == pytest.approx({"A": 10 * 12, "B": 200, "C": 10 * 12}, abs=0.05)
    assert max(flow.between.high for flow in demand.flows) <= at("11:00")


def test_an_estimate_keeps_the_passengers_of_a_line_that_only_the_earlier_timetable_has():
    whole = railway(12)
    before, after = days(whole, replace(whole.only({"main"}), times={"main": whole.times["main"]}))
    assert after.by_station["C"].unserved == after.by_station["C"].passengers > 0
    assert gains(before, after).hours < 0
