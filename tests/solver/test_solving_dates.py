"""Every method, and the checker, on scenarios with a calendar."""

import random
import runpy

import pytest

from solver.check import check
from solver.formats.scenario import parse_scenario
from solver.formats.timetable import parse_timetable, timetable_document
from solver.model.result import Engine, Method, Options
from solver.model.rollout import roll_out, timetable_of
from solver.model.timetable import Status, Timetable
from solver.solve import solve
from tests.material import EXPECTED, case_document, shared
from tests.solver.tiny import least_objective, paths, tiny_document
from tests.solver.tiny_calendar import with_calendar

EVERY_WAY = [{"engine": Engine.SEARCH}, {"engine": Engine.CP_SAT}, {"method": Method.PERIODIC}]


@pytest.mark.parametrize("name", ["dated-closure", "dates-apart", "holiday-as-sunday", "night-into-the-next-date"])
def test_the_periodic_method_answers_the_cases(name):
    result = solve(parse_scenario(case_document(name)), Options(method=Method.PERIODIC))
    assert (result.status, result.objective) == (EXPECTED[name]["status"], EXPECTED[name].get("objective"))


def test_every_method_agrees_with_exhaustive_search():
    for seed in range(20):
        scenario = parse_scenario(with_calendar(tiny_document(seed), seed))
        least = least_objective(scenario.only([run.id for run in scenario.runs.values() if run.repetitions]))
        expected = (Status.INFEASIBLE, None) if least is None else (Status.OPTIMAL, pytest.approx(least))
        for way in EVERY_WAY:
            result = solve(scenario, Options(workers=1, seed=seed, **way))
            assert (result.status, result.objective) == expected, f"seed {seed}, {way}"


def test_the_checker_agrees_with_the_judge():
    judge, verdicts = runpy.run_path(str(shared("tools/check_timetable.py")))["Judge"], set()
    for seed in range(200):
        rng, scenario = random.Random(seed), parse_scenario(document := with_calendar(tiny_document(seed), seed))
        trains = roll_out(scenario, {run.id: rng.choice(paths(run)) for run in scenario.runs.values()})
        faults = judge(document, timetable_document(Timetable(trains=trains))).judge()
        assert bool(check(scenario, trains).violations) == bool(faults), f"seed {seed}: {faults}"
        verdicts.add(bool(faults))
    assert verdicts == {True, False}


def test_a_run_without_a_date_is_left_out_with_a_note_even_if_it_could_never_run():
    document = case_document("holiday-as-sunday")
    document["runs"][2]["dates"] = ["2028-03-29"]
    document["runs"][2]["stops"][1]["arrival"] = ["05:00", "05:00"]
    result = solve(parse_scenario(document))
    assert (result.objective, result.notes) == (40, ("Special has no date in the calendar, and is left out.",))


def test_a_clash_names_its_date_also_when_read_from_the_file():
    scenario = parse_scenario(case_document("dated-closure"))
    written = timetable_document(timetable_of(scenario, solve(scenario)))
    assert written["conflict"]["days"] == ["2027-05-08"]
    assert "on 8 May" in " ".join(written["conflict"]["reasons"])
    assert list(parse_timetable(written).conflicts[0].days) == ["2027-05-08"]
