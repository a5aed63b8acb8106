"""Every engine, explanation and analysis follows the headways by category."""

from dataclasses import replace
from datetime import date

import pytest

from solver.analysis.delays import delay_one
from solver.analysis.load import buffers, section_load
from solver.diagnose.waits import explain_waits
from solver.formats.exports import ExportOptions, export
from solver.formats.scenario import parse_scenario
from solver.model.network import Headway
from solver.model.result import Engine, Method, Options
from solver.model.rollout import roll_out
from solver.solve import solve
from tests.material import case_document
from tests.solver.analysis import paper
from tests.solver.engine.periodic.days import line, run
from tests.solver.tiny import least_objective, tiny_document, verdict_on, with_categories

EVERY_WAY = [{"engine": Engine.SEARCH}, {"engine": Engine.CP_SAT}, {"method": Method.PERIODIC}]


def with_headways(scenario, minutes):
    """Each run is a category of its own. `minutes` has the exceptions, by the run ahead and the run behind."""
    headways = tuple(Headway(first=a, second=b, headway_s=60 * value) for (a, b), value in minutes.items())
    return replace(
        scenario,
        sections={id_: replace(section, headways=headways) for id_, section in scenario.sections.items()},
        runs={id_: replace(one, category=id_) for id_, one in scenario.runs.items()},
    )


def test_the_first_entry_that_fits_counts():
    document = case_document("headway-by-category")
    document["sections"][0]["headways"] += [
        {"first": "Freight", "second": "S", "headway": 9},
        {"second": "S", "headway": 3},
    ]
    scenario = parse_scenario(document)
    section, (goods, local) = scenario.sections["AB"], scenario.runs.values()
    plain = replace(local, category=None)
    pairs = [(goods, local), (goods, plain), (plain, local), (local, goods), (local, plain)]
    assert [section.headway_between(*pair) // 60 for pair in pairs] == [5, 5, 3, 2, 2]


@pytest.mark.parametrize("way", EVERY_WAY)
def test_the_local_goes_ahead_of_the_freight_train(way):
    result = solve(parse_scenario(case_document("headway-by-category")), Options(workers=1, **way))
    assert (result.status, result.objective, result.times["Local"][0]) == ("optimal", 23, (7 * 60 + 58) * 60)


@pytest.mark.parametrize("way", EVERY_WAY)
def test_each_engine_agrees_with_exhaustive_search(way):
    for seed in range(200, 225):
        scenario = parse_scenario(with_categories(tiny_document(seed), seed))
        least = least_objective(scenario)
        assert solve(scenario, Options(workers=1, **way)).objective == (least and pytest.approx(least)), f"seed {seed}"


def test_a_clash_gives_the_headway_of_its_two_trains():
    scenario = with_headways(line(run("X", "07:00"), run("Y", "07:04")), {("X", "Y"): 5})
    assert [
        violation.missing_s for violation in verdict_on(scenario, {"X": [25200, 25800], "Y": [25440, 26040]}).violations
    ] == [60]
    reasons = " ".join(solve(scenario).conflicts[0].reasons)
    assert "A–B has a headway of 2–5 min, depending on which train follows which." in reasons
    assert "With a headway of 5 min, Y may follow at 07:05, but is due at 07:04: 1 min is missing." in reasons


def test_a_wait_names_the_train_whose_headway_holds_it():
    late = run("Y", ["07:00", "07:09"])
    late["stops"][0]["wanted"] = {"departure": "07:00"}
    scenario = with_headways(line(run("X", "07:00"), late), {("X", "Y"): 5})
    [wait] = explain_waits(scenario, solve(scenario).times)
    assert wait.text == "The 07:05 Y leaves A 5 min later than wanted, to follow the 07:00 X on A–B."


def test_delays_load_and_buffers_count_a_headway_past_the_train_between():
    plan = paper.plan(
        paper.run("X", "A 07:00, B 07:10"), paper.run("Y", "A 07:05, B 07:15"), paper.run("Z", "A 07:10, B 07:20")
    )
    plan = replace(plan, scenario=with_headways(plan.scenario, {("X", "Z"): 9}))
    # Y has 3 min to spare behind X, and Z only 1.
    late = delay_one(plan, "mon", ("X", 1), 180).trains
    assert [(train.working.run.id, train.delays_s) for train in late] == [("X", [180, 180]), ("Z", [120, 120])]
    assert [(each.first.run.id, each.second.run.id, each.buffer_s) for each in buffers(plan, "mon")] == [
        ("X", "Y", 180),
        ("X", "Z", 60),
    ]
    # Pushed together, Z enters 9 min after X, and a next train could follow 2 min later.
    [load] = section_load(plan, "mon").values()
    assert load.occupied_s == {7: 11 * 60}


@pytest.mark.parametrize("format", ["gtfs", "netzgrafik"])
def test_an_export_that_cannot_hold_them_says_so(format):
    document = case_document("headway-by-category") | {"timezone": "Europe/Zurich"}
    document["nodes"] = [node | {"lat": 47, "lon": 8 + n} for n, node in enumerate(document["nodes"])]
    scenario = parse_scenario(document)
    options = ExportOptions(start_date=date(2027, 1, 4), end_date=date(2027, 1, 10), agency_url="https://example.org")
    exported = export(scenario, roll_out(scenario, solve(scenario).times), format, options)
    assert "headways" in " ".join(exported.notes).lower()
