import random
from functools import cache
from itertools import pairwise

import pytest

from solver.analysis.fleet import fleets
from solver.analysis.rosters import rosters
from solver.model.clock import short_clock
from tests.solver.analysis.paper import link, plan, run

LINE, TRIP_MIN, TURN_MIN = "ABCD", 10, 5


def names(roster):
    return ["empty" if tour.is_proposed else trip.working.run.id for tour in roster for trip in tour.trips]


def train(name, start, end, minute):
    way = LINE[start : end + 1] if start < end else LINE[end : start + 1][::-1]
    calls = (f"{node} {short_clock(60 * (minute + k * TRIP_MIN))}" for k, node in enumerate(way))
    return run(name, ", ".join(calls), line="S1")


def fewest(trains, stated, may_run_empty):
    """Vehicles and empty runs, by trying every vehicle for every train. A train is a start, an end and a minute."""

    def empty_runs_between(one, other):
        (start, end, minute), (origin, _, leaves) = trains[one], trains[other]
        if (stated.get(one, other) != other) or (other in stated.values() and one not in stated):
            return None
        ready = minute + abs(end - start) * TRIP_MIN + TURN_MIN
        if end == origin:
            return 0 if ready <= leaves else None
        return 1 if may_run_empty and ready + abs(end - origin) * TRIP_MIN + TURN_MIN <= leaves else None

    @cache
    def best(n, last_trains):
        if n == len(trains):
            return len(last_trains), 0
        ways = [] if n in stated.values() else [best(n + 1, last_trains | {n})]
        for one in last_trains:
            if (empty := empty_runs_between(one, n)) is not None:
                vehicles, later = best(n + 1, last_trains - {one} | {n})
                ways.append((vehicles, later + empty))
        return min(ways, default=(99, 0))

    return best(0, frozenset())


@pytest.mark.parametrize("may_run_empty", [False, True])
def test_the_count_and_the_rosters_are_the_least_of_all_ways_to_work_the_trains(may_run_empty):
    saved = 0
    for seed in range(120):
        dice = random.Random(seed)
        ends = [(0, 3), *(dice.sample(range(4), 2) for _ in range(7))]
        trains = sorted(((*own, 360 + 5 * dice.randrange(40)) for own in ends), key=lambda one: one[2])
        possible = [
            (a, b)
            for a, (start, end, minute) in enumerate(trains)
            for b, (origin, _, leaves) in enumerate(trains)
            if end == origin and minute + abs(end - start) * TRIP_MIN + TURN_MIN <= leaves
        ]
        stated = dict(dice.sample(possible, min(len(possible), seed % 2)))
        turns = [link(LINE[trains[a][1]], str(a), str(b), min=TURN_MIN, max=300) for a, b in stated.items()]
        railway = plan(*(train(str(n), *one) for n, one in enumerate(trains)), turnarounds=turns)
        (fleet,) = fleets(railway, "mon", empty_runs=may_run_empty)
        assert (fleet.vehicles, fleet.empty_runs) == fewest(trains, stated, may_run_empty), seed
        found = rosters(fleet.day)
        assert len(found) == fleet.vehicles
        assert sorted(name for roster in found for name in names(roster) if name != "empty") == list("01234567")
        for roster in found:
            for one, other in pairwise(trip for tour in roster for trip in tour.trips):
                assert one.destination == other.origin
                assert other.departure_s - one.arrival_s >= 60 * TURN_MIN
        saved += fleet.empty_runs
    assert (saved > 100) is may_run_empty


def test_an_empty_run_takes_time_to_reverse_where_no_train_runs_through():
    # From B to C it takes 10 + 5 + 10 min, and 5 to turn at each end.
    def vehicles(leaves):
        runs = run("b", "A 06:00, Y 06:10, B 06:20", line="S1"), run("c", f"C {leaves}, Y 07:05, A 07:15", line="S1")
        return fleets(plan(*runs), "mon", empty_runs=True)[0].vehicles

    assert (vehicles("06:55"), vehicles("06:54")) == (1, 2)


def test_lines_share_vehicles_if_they_name_one_fleet_and_have_one_operator():
    def counted(first, second):
        railway = plan(run("in", "A 06:00, B 06:25", **first), run("on", "B 06:30, C 06:40", **second))
        return {fleet.name: fleet.vehicles for fleet in fleets(railway, "mon")}

    assert counted({"line": "S1"}, {"line": "S2"}) == {"S1": 1, "S2": 1}
    assert counted({"line": "S1", "fleet": "Flirt"}, {"line": "S2", "fleet": "Flirt"}) == {"Flirt": 1}
    assert counted({"line": "S1", "operator": "X"}, {"line": "S1"}) == {"S1": 1}
    assert counted({"line": "S1", "operator": "X"}, {"line": "S1", "operator": "Y"}) == {"S1 (X)": 1, "S1 (Y)": 1}


def test_each_unit_of_a_train_that_splits_has_a_roster():
    runs = run("out", "A 06:00, Y 06:10 06:12, B 06:30"), run("wing", "Y 06:14, C 06:30")
    (fleet,) = fleets(plan(*runs, couplings=[link("Y", "out", "wing", min=0)]), "mon")
    ways = [[trip.origin + trip.destination for trip in tour.trips] for (tour,) in rosters(fleet.day)]
    assert ways == [["AB"], ["AY", "YC"]]


def test_regular_trains_keep_their_vehicles_while_extra_ones_come_and_go():
    hourly = {"line": "S1", "every": 60, "repeat": 3}
    regular = run("out", "A 06:00, B 06:20", **hourly), run("back", "B 06:35, A 06:55", **hourly)
    extras = run("early", "A 07:08, B 07:28", line="S1"), run("late", "B 07:50, A 08:10", line="S1")
    (fleet,) = fleets(plan(*regular, *extras), "mon")
    assert list(map(names, rosters(fleet.day))) == [["out", "back"] * 3, ["early", "late"]]
