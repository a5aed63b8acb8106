import json
from functools import partial

import pytest

from solver.editing.perform import perform
from solver.formats.scenario import parse_scenario
from solver.infrastructure.building import built
from solver.infrastructure.candidates import propose, with_candidates
from solver.infrastructure.search import find_infrastructure
from solver.model.building import with_measures
from solver.model.errors import BadInputError
from solver.model.measures import MeasureKind
from solver.model.timetable import Status
from tests.material import CASES, EXPECTED, case_document, judge, psiweb
from tests.solver.diagnose.lines import at, line, run
from tests.solver.tiny import station_document, tiny_document
from tests.solver.tiny_choices import least_sets, with_some_measures

UNIT_COSTS = dict(zip(MeasureKind, (8, 3, 5, 2, 40), strict=True))


@pytest.mark.parametrize("name", [name for name, answer in EXPECTED.items() if "least_cost" in answer])
def test_each_case_has_its_least_cost(name):
    found, least = find_infrastructure(parse_scenario(case_document(name))), EXPECTED[name]["least_cost"]
    assert (found.status, found.cost, found.bound) == (Status.OPTIMAL, least, least)
    assert list(found.built) == EXPECTED[name]["built"]


@pytest.mark.parametrize("make", [partial(tiny_document, runs=2), station_document])
def test_the_sets_agree_with_trying_every_subset(make):
    for seed in range(4):
        document = with_some_measures(make(seed), seed)
        scenario, expected = parse_scenario(document), least_sets(document)
        found = find_infrastructure(scenario, count=6)
        assert {frozenset(scheme.built): scheme.cost for scheme in found.schemes} == expected, f"seed {seed}"
        assert [scheme.cost for scheme in found.schemes] == sorted(expected.values())
        assert found.status is (Status.OPTIMAL if expected else Status.INFEASIBLE)
        written, modelled = parse_scenario(built(document, "wxyz")), with_measures(scenario, scenario.measures)
        assert (written.nodes, written.sections, written.runs) == (modelled.nodes, modelled.sections, modelled.runs)


def test_the_next_best_set_names_the_trains_that_need_each_measure():
    told = []
    found = find_infrastructure(parse_scenario(case_document("build-one-for-two")), count=3, on_progress=told.append)
    assert [(scheme.cost, scheme.is_proven) for scheme in found.schemes] == [(25, True), (29, True)]
    double, signals = found.schemes[1].needs
    assert ({run for run, _ in double.trains}, double.time_s) == ({"Up", "Down", "Extra"}, at("07:05"))
    assert signals.trains == (("Up", 1), ("Extra", 1))
    assert [one.bound for one in told] == sorted(one.bound for one in told)


def test_a_measure_that_is_ruled_out_is_not_built_and_no_run_is_dropped():
    document = case_document("build-a-loop")
    document["measures"][2]["ruled_out"], document["runs"][0]["drop_cost"] = True, 0
    assert find_infrastructure(parse_scenario(document)).cost == 30


def test_a_search_that_is_stopped_keeps_its_first_set_and_claims_no_proof():
    told = []
    scenario = parse_scenario(case_document("build-one-for-two"))
    found = find_infrastructure(scenario, on_progress=told.append, should_stop=lambda: bool(told))
    assert (found.status, found.bound, len(found.schemes)) == (Status.FEASIBLE, 0, 1)


def without_measures(name):
    return {key: value for key, value in case_document(name).items() if key != "measures"}


def test_measures_are_proposed_only_where_they_would_help_and_only_once():
    # Each section takes 10 min, and so counts as 10 km.
    document = without_measures("build-a-loop")
    candidates = propose(parse_scenario(document), UNIT_COSTS)
    costs = {"Double track A–H": 30, "Double track H–B": 30, "Passing loop at H": 8}
    assert {one.measure.name: one.measure.cost for one in candidates} == costs
    assert propose(parse_scenario(with_candidates(document, candidates)), UNIT_COSTS) == []


@pytest.mark.parametrize(
    ("at_mitte", "name"),
    [
        ({"tracks": 1}, "One more track at Mitte"),
        ({"platforms": [{"id": "1"}]}, "New platform beside 1 at Mitte"),
        (
            {"exclusions": [{"one": {"event": "arrival", "from": "OM"}, "other": {"event": "arrival"}, "margin": 2}]},
            "Flyover at Mitte for the line to Ostburg",
        ),
    ],
)
def test_a_station_gets_what_it_lacks(at_mitte, name):
    document = line(run("Up", "07:00"), run("Down", "07:00", way="WMO"))
    document["nodes"][1] |= at_mitte
    scenario = parse_scenario(with_candidates(document, propose(parse_scenario(document), UNIT_COSTS)))
    chosen = find_infrastructure(scenario).built
    assert [measure.name for measure in scenario.measures if measure.id in chosen] == [name]


@pytest.mark.parametrize(
    ("upgrade", "fault"),
    [
        ({"sections": [{"id": "XY", "tracks": 2}]}, "XY"),
        ({"nodes": [{"id": "H", "platform_beside": "9"}]}, "has no platform '9'"),
        ({"nodes": [{"id": "A", "flyover": "HB"}]}, "does not lead to"),
        ({"nodes": [{"id": "H"}, {"id": "H"}]}, "has this id too"),
    ],
)
def test_a_faulty_measure_is_refused(upgrade, fault):
    with pytest.raises(BadInputError, match=fault):
        parse_scenario(case_document("build-a-loop") | {"measures": [{"id": "odd", "cost": 1, **upgrade}]})


def test_a_measure_goes_with_its_place():
    document = case_document("build-a-loop") | {"runs": []}
    edited = perform(document, parse_scenario(document), "remove", {"kind": "sections", "id": "AH"})
    assert [measure.id for measure in parse_scenario(edited.document).measures] == ["east", "loop"]


def test_the_command_writes_an_ordinary_scenario_that_has_a_timetable(tmp_path):
    output, times = tmp_path / "built.json", tmp_path / "times.json"
    done = psiweb("infrastructure", CASES / "build-a-loop.json", "-o", output, "--timetable", times, "--json")
    assert {"status": "optimal", "cost": 8, "bound": 8, "built": ["loop"]}.items() <= json.loads(done.stdout).items()
    wanted = without_measures("build-a-loop")
    wanted["nodes"][1]["passing"] = True
    assert (done.returncode, json.loads(output.read_text()), judge(output, times).returncode) == (0, wanted, 0)
