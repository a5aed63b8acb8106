import random
from itertools import product

from solver.analysis.fleet import fleets
from solver.analysis.plan import Plan
from solver.check import check
from solver.engine.monitor import Monitor
from solver.formats.scenario import parse_scenario, with_ids
from solver.model.clock import parse_clock, short_clock
from solver.model.result import Options
from solver.model.rollout import roll_out
from solver.model.solution import Solution
from solver.remedies.saving.proposal import proposal_of
from solver.remedies.saving.search import seek_saving


def hourly(id_, way, leaves, leeway=0, trip=25, line="S1", **more):
    """It leaves at `leaves` now, and may leave `leeway` minutes sooner or later."""
    start_s = parse_clock(leaves)
    slot = [short_clock(start_s + sign * 60 * leeway) for sign in (-1, 1)]
    stops = [{"node": way[0], "departure": slot}, {"node": way[1], "trip": trip}]
    return {"id": id_, "line": line, "every": 60, "repeat": 4, "stops": stops, **more}, [start_s, start_s + 60 * trip]


def railway(*runs, tracks=2, **links):
    document = {
        "format": "psi-scenario/1",
        "name": "Shuttle",
        "nodes": [{"id": "A"}, {"id": "B"}],
        "sections": [{"id": "AB", "a": "A", "b": "B", "headway": 3, "tracks": tracks, "crossing": 6 * (tracks == 1)}],
        "runs": [run for run, _ in runs],
        **links,
    }
    return with_ids(document), Plan(parse_scenario(document), {run["id"]: times for run, times in runs})


def saving(plan):
    return seek_saving(plan, "S1", "mon", 300, Monitor(Options(time_limit_s=120)))


def vehicles(plan):
    return {fleet.name: fleet.vehicles for fleet in fleets(plan, "mon")}


def test_the_nearest_timetable_with_a_vehicle_fewer_is_proposed_with_its_turnarounds():
    # 25 + 5 + 25 + 5 = 60 min, so the train back must leave just 30 min after the one out.
    document, plan = railway(hourly("out", "AB", "06:00"), hourly("back", "BA", "06:27", leeway=5))
    proposal = proposal_of(document, plan, saving(plan).solution, "S1", "mon", 300)
    assert proposal.title == "S1 with 1 vehicle instead of 2"
    assert (proposal.runs, short_clock(proposal.solution["back"][0])) == (("back",), "06:30")
    assert "Moves 4 trains of back, by up to 3 min." in proposal.effects
    assert {link["node"] for link in proposal.document["turnarounds"]} == {"A", "B"}


def test_the_cost_to_passengers_is_told():
    # 600 people wish to leave B at 06:27. They now wait 3 min, which counts half: 900 min. They ride 25 min each.
    demand = {"flows": [{"from": "B", "to": "A", "passengers": 600, "between": ["06:27", "06:28"]}]}
    document, plan = railway(hourly("out", "AB", "06:00"), hourly("back", "BA", "06:27", leeway=5), demand=demand)
    effects = proposal_of(document, plan, saving(plan).solution, "S1", "mon", 300).effects
    assert effects[0] == "Passengers lose 15 hours a day, of 250."


def test_a_dropped_run_stays_out_and_no_other_is_dropped():
    ours = hourly("out", "AB", "06:00", drop_cost=0), hourly("back", "BA", "06:27", leeway=5)
    document, whole = railway(*ours, hourly("gone", "BA", "06:30", line="S2", drop_cost=1))
    plan = Plan(whole.scenario, Solution.of(whole.times) | Solution(dropped=frozenset(["gone"])))
    solution = proposal_of(document, plan, saving(plan).solution, "S1", "mon", 300).solution
    assert (set(solution), solution.dropped) == ({"out", "back"}, {"gone"})


def test_a_round_trip_that_is_too_long_is_the_reason():
    _, plan = railway(hourly("out", "AB", "06:00", 20, trip=26), hourly("back", "BA", "06:35", 20, trip=27))
    answer = saving(plan)
    assert answer.status == "infeasible"
    assert answer.reasons[1:] == (
        "From A to B and back takes at least 26 + 5 + 27 + 5 = 63 min, with both turns.",
        "With 1 vehicle and a train every 60 min it may take 60 min, so it is 3 min too long.",
    )
    assert answer.ways_out == ("Turn the vehicles 1′30″ faster.",)


def test_slots_that_prevent_it_are_named_with_the_minutes_that_they_lack():
    _, plan = railway(hourly("out", "AB", "06:00", pinned=True), hourly("back", "BA", "06:22", leeway=1))
    (way_out,) = saving(plan).ways_out
    assert way_out.startswith("Widen 1 slot by 7 min.")
    assert "06:21–06:30 instead of 06:21–06:23" in way_out


def test_a_stated_turnaround_and_a_slot_that_prevent_it_together_are_both_named():
    turn = {"node": "B", "from": {"run": "out"}, "to": {"run": "back", "repetition": 2}, "min": 5, "max": 70}
    _, plan = railway(hourly("out", "AB", "06:00", pinned=True), hourly("back", "BA", "06:22"), turnarounds=[turn])
    (way_out,) = saving(plan).ways_out
    assert way_out.startswith("Give up the stated turnarounds of these trains. Widen 1 slot by 8 min.")


def test_single_track_that_prevents_it_is_named():
    # A train may enter only 6 min after the opposite one has left: 25 + 6 + 25 + 6 is over an hour.
    _, plan = railway(hourly("out", "AB", "06:00", repeat=2), hourly("back", "BA", "07:31", 65, repeat=1), tracks=1)
    assert "Give A–B a second track." in saving(plan).ways_out


def test_another_line_makes_way_if_it_can_and_is_named_if_it_cannot():
    ours = hourly("out", "AB", "06:00"), hourly("back", "BA", "06:26", leeway=5)
    _, plan = railway(*ours, hourly("other", "BA", "06:31", leeway=3, line="S2"))
    assert short_clock(saving(plan).solution["other"][0]) == "06:33"
    _, plan = railway(*ours, hourly("other", "BA", "06:31", leeway=1, line="S2"))
    assert saving(plan).reasons[0].startswith("By itself S1 could do with 1 vehicle, but not while S2 ")


def test_a_vehicle_is_saved_exactly_if_some_timetable_saves_it_at_no_other_fleets_cost():
    answers = []
    for seed in range(40):
        dice = random.Random(seed)
        runs = [
            hourly(f"{line}{way}", way, f"06:{minute + dice.randrange(5):02}", 1, 24, line, repeat=2)
            for line, first in (("S1", 1), ("S2", 5))
            for way, minute in (("AB", first), ("BA", first + 27))
        ]
        _, plan = railway(*runs)
        scenario, now = plan.scenario, vehicles(plan)

        def saves(times, scenario=scenario, now=now):
            then = vehicles(Plan(scenario, times))
            is_fewer = then["S1"] < now["S1"] and then["S2"] <= now["S2"]
            return is_fewer and not check(scenario, roll_out(scenario, times)).violations

        if now["S1"] > 1 and not check(scenario, plan.trains.values()).violations:
            shifted = [[(run["id"], [time_s + by_s for time_s in own]) for by_s in (-60, 0, 60)] for run, own in runs]
            answer = saving(plan)
            assert (answer.status == "feasible") == any(saves(dict(times)) for times in product(*shifted)), seed
            assert answer.status == "infeasible" or saves(answer.solution)
            answers.append(answer.status)
    assert set(answers) == {"feasible", "infeasible"}
