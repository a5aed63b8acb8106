import json
import threading
from itertools import product

import pytest

from solver.formats.scenario import parse_scenario, read_scenario
from solver.formats.timetable import write_timetable
from solver.model.result import Engine, Method, Options, SolveStep
from solver.model.rollout import timetable_of
from solver.model.timetable import Status
from solver.solve import solve
from tests.material import CASES, EXPECTED, ROOT, case_document, judge, shared
from tests.solver.tiny import (
    instant_scenario,
    least_objective,
    station_scenario,
    symmetric_scenario,
    tiny_scenario,
    verdict_on,
)

CENTRAL = ROOT / "psiweb" / "pages" / "teams" / "examples" / "central.json"
PATIENT = 600


def line(*runs, **more):
    """A single track from A to B, with a headway of 2."""
    network = {
        "nodes": [{"id": "A"}, {"id": "B"}],
        "sections": [{"id": "AB", "a": "A", "b": "B", "tracks": 1, "headway": 2}],
    }
    return parse_scenario({"format": "psi-scenario/1", "name": "Line", **network, "runs": list(runs), **more})


def run(name, slot, trip=10, route="AB", **more):
    return {"id": name, "stops": [{"node": route[0], "departure": slot}, {"node": route[1], "trip": trip}], **more}


@pytest.mark.parametrize("engine", Engine)
@pytest.mark.parametrize("name", EXPECTED)
def test_each_case_gets_the_answer_that_its_description_works_out(name, engine):
    result = solve(parse_scenario(case_document(name)), Options(engine=engine, workers=2))
    assert (result.status, result.objective) == (EXPECTED[name]["status"], EXPECTED[name].get("objective"))
    assert result.bound == result.objective


def test_the_judge_accepts_every_case(tmp_path):
    for name in (name for name, answer in EXPECTED.items() if "objective" in answer):
        scenario = read_scenario(CASES / f"{name}.json")
        write_timetable(tmp_path / "timetable.json", timetable_of(scenario, solve(scenario)))
        verdict = judge(CASES / f"{name}.json", tmp_path / "timetable.json")
        assert verdict.returncode == 0, f"{name}: {verdict.stdout}"


@pytest.mark.parametrize(
    ("first_seed", "make"),
    [
        *product((0, 30, 60), [tiny_scenario]),
        *product((0, 30), [instant_scenario]),
        (0, station_scenario),
        (0, symmetric_scenario),
    ],
)
def test_both_engines_agree_with_exhaustive_search(first_seed, make):
    for seed in range(first_seed, first_seed + 30):
        scenario = make(seed)
        least = least_objective(scenario)
        expected = (Status.INFEASIBLE, None) if least is None else (Status.OPTIMAL, pytest.approx(least))
        for engine in Engine:
            result = solve(scenario, Options(engine=engine, workers=1, seed=seed))
            assert (result.status, result.objective) == expected, f"seed {seed}, {engine}"


EVERY_WAY = [{"engine": Engine.SEARCH}, {"engine": Engine.CP_SAT}, {"method": Method.PERIODIC}]


@pytest.mark.parametrize("way", EVERY_WAY)
def test_a_train_with_trips_of_no_time_does_not_cross_another_where_there_is_no_loop(way):
    scenario = read_scenario(shared("inputs/solve-zero-trips.json"))
    for seed in range(12):
        result = solve(scenario, Options(seed=seed, workers=1, **way))
        assert (result.status, result.objective) == (Status.OPTIMAL, 33), f"seed {seed}"


@pytest.mark.parametrize("way", EVERY_WAY)
def test_opposing_trains_may_pass_at_one_instant_on_a_section_that_takes_no_time(way):
    # Both are on BC at 07:05 and for no time, so each has left it as the other enters.
    def through(route):
        stops = [{"node": node, "trip": trip} for node, trip in zip(route[1:], (5, 0, 5), strict=True)]
        return {"id": route, "stops": [{"node": route[0], "departure": ["07:00", "07:00"]}, *stops]}

    nodes = [{"id": node, "passing": False} for node in "ABCD"]
    sections = [{"id": ends, "a": ends[0], "b": ends[1], "tracks": 1, "headway": 2} for ends in ("AB", "BC", "CD")]
    result = solve(line(through("ABCD"), through("DCBA"), nodes=nodes, sections=sections), Options(**way))
    assert (result.status, result.objective) == (Status.OPTIMAL, 20)


def test_central_is_proven_optimal_and_progress_only_gets_better():
    reports = []
    result = solve(read_scenario(CENTRAL), Options(time_limit_s=PATIENT), reports.append)
    assert (result.status, result.objective) == (Status.OPTIMAL, pytest.approx(25_353.9))
    steps = list(dict.fromkeys(report.step for report in reports))
    assert steps == [SolveStep.PROPAGATE, SolveStep.PROJECT, SolveStep.SOLVE, SolveStep.ROLL_OUT, SolveStep.CHECK]
    objectives = [report.objective for report in reports if report.objective]
    bounds = [report.bound for report in reports if report.bound]
    assert objectives == sorted(objectives, reverse=True)
    assert bounds == sorted(bounds)
    assert bounds[-1] <= objectives[-1] + 1e-6


@pytest.mark.parametrize("engine", Engine)
def test_stop_keeps_the_best_so_far(engine):
    scenario, stop, seen = read_scenario(CENTRAL), threading.Event(), []

    def stop_at_the_first(progress):
        if progress.objective:
            seen.append(progress.objective)
            stop.set()

    result = solve(scenario, Options(engine=engine, time_limit_s=PATIENT), stop_at_the_first, stop.is_set)
    assert result.objective <= seen[0] + 0.001
    assert not verdict_on(scenario, result.times).violations


@pytest.mark.parametrize("engine", Engine)
def test_no_time_proves_nothing(engine):
    result = solve(read_scenario(CENTRAL), Options(engine=engine, time_limit_s=0))
    assert (result.status, result.times, result.objective, result.bound) == (Status.UNKNOWN, None, None, None)


def test_a_seed_repeats_its_first_timetable():
    scenario = read_scenario(shared("scenarios/zug.json"))
    one, again, other = (solve(scenario, Options(first=True, seed=seed, time_limit_s=PATIENT)) for seed in (1, 1, 2))
    assert one.times == again.times != other.times


def test_a_solve_starts_from_the_earlier_timetable_as_far_as_it_fits():
    document = json.loads(shared("scenarios/zug.json").read_text())
    earlier = solve(parse_scenario(document), Options(first=True, time_limit_s=PATIENT)).times
    stale = {**earlier, "EC/1": [0] * len(earlier["EC/1"]), "gone": [1, 2]}
    later = solve(parse_scenario(document), Options(first=True, seed=5, start_from=stale, time_limit_s=PATIENT)).times
    assert sum(later[run_id] == earlier[run_id] for run_id in earlier) > 100


def test_a_scenario_without_runs_has_the_empty_timetable():
    result = solve(line())
    assert (result.status, result.objective, result.times) == (Status.OPTIMAL, 0, {})


def test_the_25th_hourly_train_meets_the_next_days_first():
    hourly = run("X", ["05:00", "05:30"], every=60, repeat=25)
    assert solve(line(hourly)).status is Status.INFEASIBLE
    assert solve(line(hourly | {"days": ["mon", "wed"]})).objective == 250


def test_a_train_may_arrive_in_the_very_last_second_and_no_later():
    wanted = run("X", ["47:00", "47:59"])
    wanted["stops"][1]["wanted"] = {"arrival": "47:59:59"}
    assert solve(line(wanted)).times == {"X": [172_199, 172_799]}
    assert solve(line(run("X", ["47:50", "47:59"]))).status is Status.INFEASIBLE


@pytest.mark.parametrize("weight", [1 / 3, 0.123456789, 1e-7, 999_999.5])
def test_any_weight_is_counted_exactly(weight):
    # The fast train enters behind the slow one, and so takes 20 min as well.
    result = solve(line(run("Slow", ["07:00", "07:00"], 20), run("Fast", ["07:02", "07:02"], [5, 30], weight=weight)))
    assert (result.status, result.objective) == (Status.OPTIMAL, pytest.approx(20 + 20 * weight, abs=0.001))


def test_a_lapsed_connection_is_told():
    [note] = solve(parse_scenario(case_document("cancelled-train"))).notes
    assert "lapses at 08:20" in note
    assert "holds 2 of 3" in note
