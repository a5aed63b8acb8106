"""Passenger minutes equal those of the independent judge, and the loads add up to them."""

import random
import sys
from importlib import import_module
from itertools import accumulate, combinations

import pytest

from solver.engine.passengers.routing import Change, assign, passenger_minutes, scan
from solver.formats.scenario import FORMAT, parse_scenario
from solver.formats.timetable import timetable_document
from solver.model.clock import format_clock, parse_clock
from solver.model.days import WEEKDAYS
from solver.model.demand import Demand, Flow
from solver.model.rollout import roll_out
from solver.model.runs import Range
from solver.model.timetable import Timetable
from tests.material import case_document, shared

CALENDAR = {"from": "2027-05-03", "to": "2027-05-16", "holidays": [{"date": "2027-05-05", "as": "sun"}]}


@pytest.fixture(scope="module")
def judged():
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(shared("tools/passenger_minutes.py").parent)
        patch.setattr(sys, "dont_write_bytecode", True)
        return import_module("passenger_minutes").passenger_minutes


def sometimes(rng, chance, **keys):
    return keys if rng.random() < chance else {}


def random_day(seed):
    """A scenario and times that keep its links, though not its safety rules. In every third, little takes any time."""
    rng, nodes = random.Random(seed), [f"N{n}" for n in range(6)]
    is_instant, is_dated = seed % 3 == 0, seed % 4 == 1
    spans = [0, 0, 0, 1] if is_instant else [0, 0.5, 1, 2.25, 4, 9]

    def run(name):
        way = [rng.choice(nodes)]
        while len(way) < 2 or rng.random() < 0.7:
            way.append(rng.choice([node for node in nodes if node != way[-1]]))
        start = format_clock(7 * 3600 + (60 * rng.randint(0, 2) if is_instant else 10 * rng.randint(0, 200)))
        stops = [{"node": node, "trip": rng.choice(spans), "dwell": rng.choice(spans)} for node in way[1:]]
        stops = [{"node": way[0], "departure": [start, start]}, *stops]
        return (
            {"id": name, "stops": [stop | sometimes(rng, 0.3, stop=rng.random() < 0.7) for stop in stops]}
            | sometimes(rng, 0.6, repeat=3, every=rng.choice([10, 20]), omit=[{"repetitions": [2], "days": ["wed"]}])
            | sometimes(rng, 0.15, days=rng.sample(WEEKDAYS, 4))
            | sometimes(rng, 0.1, passengers=rng.random() < 0.3)
            | sometimes(rng, 0.1, category="Cargo")
            | sometimes(rng, 0.3 * is_dated, **{"except": ["2027-05-12"]})
        )

    def flow():
        first_s = 6 * 3600 + rng.choice([0, 3000, 3000, 3600, rng.randint(0, 7200)])
        between = [format_clock(first_s), format_clock(first_s + rng.choice([1, 60, 3600, 3600, 5000]))]
        ends = {"from": rng.choice(nodes), "to": rng.choice(nodes), "passengers": rng.choice([0, 1, 7.5, 120])}
        return ends | {"between": between} | sometimes(rng, 0.2, days=rng.sample(WEEKDAYS, 3))

    document = {
        "format": FORMAT,
        "name": "Random",
        "nodes": [{"id": node, "min_transfer": rng.choice(spans)} for node in nodes],
        "sections": [{"id": a + b, "a": a, "b": b, "headway": 1} for a, b in combinations(nodes, 2)],
        "runs": [run(f"R{n}") for n in range(9)],
        "demand": {"flows": [flow() for _ in range(25)]}
        | sometimes(rng, 0.6, wait=rng.choice([0, 0.3, 1, 2.5]))
        | sometimes(rng, 0.6, change=rng.choice([0, 1.5]))
        | sometimes(rng, 0.6, limit=rng.choice([0, 12, 30.5])),
        **({"calendar": CALENDAR} if is_dated else {}),
    }
    times = {
        run.id: list(accumulate((step.low for step in run.steps), initial=run.stops[0].departure.low))
        for run in parse_scenario(document).runs.values()
    }
    return document | random_links(rng, document["runs"], times), times


def random_links(rng, runs, times):
    links = {"connections": [], "couplings": []}
    for one in runs:
        for other in runs:
            arrivals = [stop["node"] for stop in one["stops"][1:]]
            departures = [stop["node"] for stop in other["stops"][:-1]]
            for node in sorted(set(arrivals) & set(departures)) if one is not other else ():
                gap_s = times[other["id"]][2 * departures.index(node)] - times[one["id"]][2 * arrivals.index(node) + 1]
                kind = rng.choice(list(links))
                can_couple = arrivals.index(node) == len(arrivals) - 1 or departures.index(node) == 0
                if 0 <= gap_s <= 600 and rng.random() < 0.6 and (can_couple or kind == "connections"):
                    ends = {"from": {"run": one["id"]}, "to": {"run": other["id"]}}
                    links[kind].append({"node": node, **ends, "min": 0, "max": 10})
    return links


def as_file(scenario, times):
    return timetable_document(Timetable(trains=roll_out(scenario, times)))


@pytest.mark.parametrize("seed", range(60))
def test_the_judge_counts_the_same_minutes(judged, seed):
    document, times = random_day(seed)
    scenario = parse_scenario(document)
    for day in ("wed", "2027-05-05" if "calendar" in document else "sun"):
        expected = judged(document, as_file(scenario, times), day)
        assert passenger_minutes(scenario, times, day) == pytest.approx(expected, abs=1e-6)
        assert assign(scenario, times, day).minutes == pytest.approx(expected, abs=1e-6)


def test_more_destinations_than_one_sweep_serves(judged, monkeypatch):
    monkeypatch.setattr(scan, "_LANES", 2)
    monkeypatch.setattr(scan, "_MOST_DESTINATIONS", 2)
    document, times = random_day(2)
    scenario = parse_scenario(document)
    assert passenger_minutes(scenario, times) == pytest.approx(judged(document, as_file(scenario, times)))


@pytest.mark.parametrize("seed", [1, 2, 4, 5, 7, 8, 10, 11])
def test_loads_and_changes_add_up_to_the_minutes(seed):
    """Where waiting is free and no train dwells, a journey's minutes are those of its trips and its changes."""
    document, times = random_day(seed)
    document["demand"] |= {"wait": 0, "change": 3, "limit": 200}
    times = {
        run: [own[event - (event > 0 and event % 2 == 0)] for event in range(len(own))] for run, own in times.items()
    }
    found = assign(parse_scenario(document | {"couplings": []}), times)
    riding_s = sum(
        load * (times[run][2 * k + 1] - times[run][2 * k])
        for (run, _), loads in found.loads.items()
        for k, load in enumerate(loads)
    )
    changing_s = sum(change.passengers * (change.transfer_s + 180) for change in found.changes)
    assert riding_s > 0
    assert (riding_s + changing_s) / 60 + 200 * found.unserved == pytest.approx(found.minutes)
    assert found.flow_changes.sum() == pytest.approx(sum(change.passengers for change in found.changes))


def at(*clocks):
    return [parse_clock(clock) for clock in clocks]


def test_who_changes_where_and_who_is_left_behind():
    scenario = parse_scenario(case_document("passengers-find-the-connection"))
    times = {"Branch": at("08:12", "08:22"), "FromP": at("08:00", "08:10"), "FromQ": at("08:20", "08:30")}
    found = assign(scenario, times)
    assert found.flow_minutes.tolist() == [30 * 32, 10 * 120]
    assert found.flow_unserved.tolist() == [0, 10]
    assert found.loads == {("FromP", 1): (30,), ("Branch", 1): (30,)}
    assert found.changes == (Change("H", ("FromP", 1), 1, ("Branch", 1), 0, 30, 120),)


def test_passengers_who_stay_seated_make_no_change():
    scenario = parse_scenario(case_document("passengers-stay-seated"))
    found = assign(scenario, {"Wing": at("08:11", "08:21"), "Trunk": at("08:00", "08:10", "08:13", "08:23")})
    assert (found.minutes, found.changes) == (460, ())
    assert found.loads == {("Trunk", 1): (20, 0), ("Wing", 1): (20,)}


@pytest.mark.parametrize(("stop", "key"), [(0, "pick_up"), (1, "set_down")])
def test_nobody_takes_a_train_where_it_does_not_let_them_on_or_off(stop, key):
    document = case_document("passengers-even-interval")
    document["runs"][0]["stops"][stop][key] = "no"
    times = {"Extra": at("08:30", "08:40"), "Hourly": at("08:00", "08:10")}
    assert passenger_minutes(parse_scenario(document), times) == 60 * 10 + sum(range(60)) / 2


def test_without_their_station_or_any_train_passengers_count_the_limit():
    scenario = parse_scenario(case_document("passengers-even-interval"))
    elsewhere = Demand(flows=(Flow("A", "Z", 3, Range(0, 600)),))
    assert assign(scenario, {"Hourly": at("08:00", "08:10")}, demand=elsewhere).unserved == 3
    assert passenger_minutes(scenario, {}) == 60 * 240
    assert assign(scenario, {}, demand=Demand()).minutes == 0
