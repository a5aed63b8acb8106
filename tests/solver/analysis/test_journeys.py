from math import inf, isnan
from random import Random

import pytest
from numpy import nan_to_num

from solver.analysis.journeys import Travel, journeys, served_stations, travel_times
from solver.engine.passengers.routing import scan
from solver.model.clock import short_clock
from solver.model.runs import Range
from tests.solver.analysis.paper import at, link, plan, run

SLOW = run("slow", "A 07:00, B 07:10 07:11, C 07:40")
FAST = run("fast", "B 07:13, D 07:20, C 07:30")


def travel(start="07:00", end="07:00", penalty=5, day="mon"):
    return Travel(day=day, window=Range(at(start), at(end)), penalty_s=penalty * 60)


def cell(railway, origin, destination, **keys):
    """Fastest, its transfers, and the mean; None where there is no journey."""
    matrix = travel_times(railway, travel(**keys), [origin, destination])
    values = matrix.fastest_s[0, 1] / 60, matrix.transfers[0, 1], matrix.mean_s[0, 1] / 60
    return tuple(None if isnan(value) else value for value in values)


@pytest.mark.parametrize(("penalty", "expected"), [(5, (35, 1, 35)), (10, (40, 0, 40)), (15, (40, 0, 40))])
def test_a_transfer_that_saves_ten_minutes_is_made_for_a_smaller_penalty(penalty, expected):
    assert cell(plan(SLOW, FAST), "A", "C", penalty=penalty) == expected


def test_a_journey_lists_its_rides():
    (journey,) = journeys(plan(SLOW, FAST), travel(), "A", "C")
    rides = [(ride.working.run.id, ride.origin, ride.destination, ride.arrival_s) for ride in journey.rides]
    assert rides == [("slow", "A", "B", at("07:10")), ("fast", "B", "C", at("07:30"))]
    assert journey.cost_s == 35 * 60


def test_a_transfer_takes_the_stations_time_unless_a_connection_allows_less():
    nodes = {"B": {"min_transfer": 4}}
    assert cell(plan(SLOW, FAST, nodes=nodes), "A", "C")[0] == 40
    granted = plan(SLOW, FAST, nodes=nodes, connections=[link("B", "slow", "fast", min=3)])
    assert cell(granted, "A", "C")[0] == 35
    assert len(journeys(granted, travel(), "A", "C")[0].rides) == 2


def test_nobody_alights_where_a_train_passes_nor_rides_freight():
    railway = plan(SLOW, FAST, run("goods", "A 07:00, B 07:02, C 07:04", category="Freight"))
    assert served_stations(railway) == ["A", "B", "C"]
    assert cell(railway, "A", "D") == (None, None, None)
    assert cell(railway, "A", "C")[0] == 35


def test_the_mean_counts_the_wait_for_the_next_train():
    # From 07:01 to 07:30 passengers wait 29, 28, … 0 min for the 07:30: 14.5 on average, then ride for 10.
    railway = plan(run("S", "A 07:00, B 07:10", every=30, repeat=2))
    assert cell(railway, "A", "B", start="07:01", end="07:30") == (10, 0, 24.5)
    assert cell(railway, "A", "B", start="07:01", end="07:31") == (10, 0, None)


def test_fridays_night_train_and_saturdays_first_meet():
    night, early = run("night", "A 24:10, B 24:30", days=["fri"]), run("early", "B 00:40, C 00:50", days=["sat"])
    railway = plan(night, early)
    assert cell(railway, "A", "C", start="24:00", end="25:00", day="fri", penalty=0)[0] == 40
    assert cell(railway, "A", "C", start="00:00", end="01:00", day="sat", penalty=0)[0] == 40
    assert cell(railway, "A", "C", start="00:00", end="01:00", day="fri")[0] is None


def test_a_run_that_comes_back_is_boarded_at_its_second_visit():
    railway = plan(run("loop", "A 07:00, B 07:10 07:11, C 07:20 07:21, B 07:30 07:31, D 07:40"))
    assert cell(railway, "A", "D")[:2] == (40, 0)
    assert cell(railway, "B", "D", end="08:00")[:2] == (9, 0)


def random_railway(random):
    runs = []
    for n in range(8):
        time_s, calls = at("07:00") + 60 * random.randrange(40), []
        for node in random.sample("ABCDE", random.randint(2, 4)):
            dwell_s = 60 * random.randrange(2) * bool(calls)
            calls.append(f"{node} {short_clock(time_s)} {short_clock(time_s + dwell_s)}")
            time_s += dwell_s + 60 * random.randint(1, 9)
        calls[-1] = calls[-1].rsplit(" ", 1)[0]
        runs.append(run(f"r{n}", ", ".join(calls), every=20, repeat=2))
    return plan(*runs)


def every_ride(railway):
    for train in railway.trains.values():
        calls = [call for call in train.calls if call.arrival_s != call.departure_s]
        for n, start in enumerate(calls):
            yield from ((start.node, start.departure_s, end.node, end.arrival_s) for end in calls[n + 1 :])


def cheapest(rides, ride, destination):
    """By trying every way on."""
    if ride[2] == destination:
        return ride[3]
    onward = (other for other in rides if other[0] == ride[2] and other[1] >= ride[3] + 120)
    return 300 + min((cheapest(rides, other, destination) for other in onward), default=inf)


@pytest.mark.parametrize("seed", range(8))
def test_the_scan_agrees_with_trying_every_way(seed, monkeypatch):
    monkeypatch.setattr(scan, "_LANES", 2)
    monkeypatch.setattr(scan, "_MOST_DESTINATIONS", 2)
    railway, chosen = random_railway(Random(seed)), travel(end="07:30")
    rides, stations = list(every_ride(railway)), served_stations(railway)
    matrix = travel_times(railway, chosen, stations)
    for row, origin in enumerate(stations):
        for column, destination in enumerate(stations):
            if origin != destination:
                first = [ride for ride in rides if ride[0] == origin and ride[1] <= at("07:30")]
                expected = min((cheapest(rides, ride, destination) - ride[1] for ride in first), default=inf)
                found = journeys(railway, chosen, origin, destination)
                assert min((journey.cost_s for journey in found), default=inf) == expected
                assert nan_to_num(matrix.fastest_s[row, column], nan=inf) == expected


def test_passengers_stay_seated_into_a_portion_however_short_the_stop():
    wing = run("wing", "B 07:11, D 07:20")
    assert cell(plan(SLOW, wing), "A", "D") == (None, None, None)
    railway = plan(SLOW, wing, couplings=[link("B", "slow", "wing", min=0)])
    assert cell(railway, "A", "D") == (20, 0, 20)
    [journey] = journeys(railway, travel(), "A", "D")
    assert [(ride.origin, ride.destination) for ride in journey.rides] == [("A", "D")]


@pytest.mark.parametrize(("key", "barred", "allowed"), [("pick_up", "BC", "AB"), ("set_down", "AB", "BC")])
def test_nobody_gets_on_or_off_where_the_train_does_not_let_them(key, barred, allowed):
    document, times = run("slow", "A 07:00, B 07:10 07:11, C 07:40")
    document["stops"][1][key] = "no"
    railway = plan((document, times))
    assert [cell(railway, *ends, end="07:30")[0] is not None for ends in (barred, allowed, "AC")] == [False, True, True]
