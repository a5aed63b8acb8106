"""Symmetry beyond the property tests: the search by itself, explanations, and a Netzgrafik's."""

import numpy as np
import pytest

from solver.check import check
from solver.diagnose.waits import explain_waits
from solver.engine.events import number_events
from solver.engine.projection.exact import project_exactly
from solver.engine.propagate import propagate
from solver.engine.search import recreate
from solver.engine.search.layout import fastest_times, lay_out
from solver.engine.search.move import new_move
from solver.engine.search.placement import empty_placement, new_scratch
from solver.engine.search.retime import retime
from solver.engine.states import solution_of
from solver.formats.imports import import_file
from solver.formats.reading import ImportOptions
from solver.formats.scenario import parse_scenario
from solver.model.errors import BadInputError
from solver.model.result import Method, Options
from solver.model.rollout import roll_out
from solver.model.timetable import Status
from solver.remedies.find import RemedyKind, find_remedies
from solver.solve import solve
from tests.material import EXPECTED, case_document, shared

CASES = [name for name in EXPECTED if name.startswith("symmetry")]


@pytest.mark.parametrize("name", [*CASES, "turnaround-weight"])
def test_the_periodic_method_gets_each_cases_answer(name):
    result = solve(parse_scenario(case_document(name)), Options(method=Method.PERIODIC))
    assert (result.status, result.objective) == (Status.OPTIMAL, EXPECTED[name]["objective"])


@pytest.mark.parametrize("name", CASES)
def test_moves_and_retiming_find_each_cases_answer_without_cp_sat(name):
    events = number_events(scenario := parse_scenario(case_document(name)))
    layout = lay_out(problem := project_exactly(events, propagate(events)))
    placement, move = empty_placement(layout), new_move(layout)
    move.price[:] = 10**6
    recreate.fit_in(layout, placement, new_scratch(layout), move, 5, 1, 0)
    assert placement.is_placed.all()
    state = retime(problem, np.array(placement.delay[:-1] + fastest_times(problem)))
    verdict = check(scenario, roll_out(scenario, solution_of(events, problem, state)))
    assert (verdict.violations, verdict.objective) == ((), EXPECTED[name]["objective"])


def test_the_checker_names_the_place_and_the_minutes():
    scenario = parse_scenario(case_document("symmetry-both-ends"))
    times = {"Out": [21900, 23100], "Back": [23460, 24900]}  # 06:05–06:25 and 06:31–06:55.
    [violation] = check(scenario, roll_out(scenario, times)).violations
    assert (violation.node, violation.missing_s) == ("B", 240)
    assert "reaches B at 06:25" in violation.message


def test_runs_that_are_not_opposite_are_refused():
    document = case_document("symmetry")
    document["symmetries"][0]["other"] = "Out"
    with pytest.raises(BadInputError, match="in reverse"):
        parse_scenario(document)


def test_a_wait_is_put_down_to_the_opposite_run():
    scenario = parse_scenario(case_document("symmetry-both-ends"))
    [wait] = explain_waits(scenario, solve(scenario).solution)
    assert "to mirror Back" in wait.text


def test_a_symmetry_that_cannot_be_kept_is_explained_and_can_be_given_up():
    document = case_document("symmetry")
    document["runs"][1]["stops"][0]["departure"] = ["06:20", "06:31"]  # It would have to leave at 06:35.
    [conflict] = solve(parse_scenario(document)).conflicts
    assert (conflict.runs, conflict.missing_s) == (("Out", "Back"), 240)
    assert "The symmetry of Out and Back mirrors their times about :00." in conflict.reasons
    remedies = {remedy.kind: remedy for remedy in find_remedies(document)}
    assert remedies[RemedyKind.WIDEN].title == "Widen by 4 min"
    assert not remedies[RemedyKind.GIVE_UP_SYMMETRY].document["symmetries"]


def test_a_netzgrafik_brings_its_symmetry_only_when_asked():
    path = shared("data/netzgrafik/netzgrafik_demo_standalone_github.json")
    assert not import_file(path).scenario.symmetries
    scenario = import_file(path, ImportOptions(symmetry=True)).scenario
    assert 2 * len(scenario.symmetries) == len(scenario.runs)
    times = solve(scenario, Options(first=True)).times
    for symmetry in scenario.symmetries:
        period_s = min(scenario.runs[symmetry.one].every_s, 3600)
        assert {(a + b) % period_s for a, b in zip(times[symmetry.one], times[symmetry.other][::-1], strict=True)} == {
            0
        }
