from datetime import date

import pytest

from solver.check import check, verify
from solver.engine.dropping.selection import Selection
from solver.engine.dropping.slots import certain_slots
from solver.engine.monitor import Monitor
from solver.engine.projection.exact import project_exactly
from solver.engine.states import selected, state_of
from solver.formats.exports import FORMATS, ExportOptions, export
from solver.formats.scenario import parse_scenario
from solver.model.clock import LAST_S
from solver.model.errors import BadInputError
from solver.model.result import Engine, Method, Options
from solver.model.rollout import roll_out, timetable_of
from solver.model.timetable import Status, Timetable
from solver.remedies.repair import repair
from solver.solve import solve
from solver.works.planner import plan_works
from tests.material import EXPECTED, case_document
from tests.solver.diagnose.lines import at, line, run
from tests.solver.tiny import station_document, symmetric_document, tiny_document
from tests.solver.tiny_choices import least_objective_with_dropping, with_drop_costs

EVERY_WAY = [{"engine": Engine.SEARCH}, {"engine": Engine.CP_SAT}, {"method": Method.PERIODIC}]


def solved(document, **options):
    return solve(parse_scenario(document), Options(workers=1, **options))


@pytest.mark.parametrize("way", EVERY_WAY)
@pytest.mark.parametrize("name", [name for name, answer in EXPECTED.items() if "dropped" in answer])
def test_each_case_drops_the_runs_that_its_description_works_out(name, way):
    assert sorted(solved(case_document(name), **way).solution.dropped) == EXPECTED[name]["dropped"]


@pytest.mark.parametrize("make", [tiny_document, station_document, symmetric_document])
def test_every_way_agrees_with_trying_every_subset(make):
    for seed in range(3):
        document = with_drop_costs(make(seed), seed)
        least = least_objective_with_dropping(parse_scenario(document))
        expected = (Status.INFEASIBLE, None) if least is None else (Status.OPTIMAL, pytest.approx(least))
        for way in EVERY_WAY:
            result = solved(document, **way)
            assert (result.status, result.objective) == expected, f"seed {seed}, {way}"


@pytest.mark.parametrize("way", EVERY_WAY)
def test_a_train_is_kept_if_only_it_lets_two_others_share_a_track(way):
    # West and East both join Whole on the one track of M. Without Whole they would need two.
    joining = [run("West", "07:00", way="WM"), run("East", "07:00", way="OM")]
    document = line(*joining, run("Whole", "07:15", way="MO", drop_cost=0))
    document["nodes"][1]["tracks"] = 1
    ends = {"node": "M", "to": {"run": "Whole"}, "min": 2, "max": 9}
    document["couplings"] = [ends | {"from": {"run": one["id"]}} for one in joining]
    result = solved(document, **way)
    assert (result.status, result.solution.dropped) == (Status.OPTIMAL, frozenset())


def fed_by_a_run_that_may_go():
    onward = {"id": "Onward", "stops": [{"node": "M"}, {"node": "W", "trip": 10}]}
    document = line(run("Feeder", "07:00", way="OM", drop_cost=5), onward, run("Fixed", "07:12", way="MW"))
    return document | {"connections": [{"node": "M", "from": {"run": "Feeder"}, "to": {"run": "Onward"}, "max": 3}]}


def test_a_link_to_a_run_that_may_be_dropped_narrows_no_slot():
    events, slots = certain_slots(parse_scenario(fed_by_a_run_that_may_go()))
    assert [events.by_run(ends)["Onward"][0] for ends in slots] == [0, LAST_S - 600]


@pytest.mark.parametrize("way", EVERY_WAY)
def test_a_run_is_dropped_to_free_another_from_its_connection(way):
    # With Feeder, Onward would leave within a minute of Fixed. 3 trains of 10 min, 2 for the transfer, and 5.
    result = solved(fed_by_a_run_that_may_go(), **way)
    assert (result.objective, result.solution.dropped) == (37, {"Feeder"})
    assert result.notes[-2:] == (
        "Feeder is dropped, with 1 train.",
        "The connection from Feeder to Onward at Mitte lapses, since Feeder is dropped.",
    )


def test_the_annealing_alone_fills_a_gap_with_as_many_paths_as_fit():
    # From 07:03 to 07:12 there is room for four trains, 3 min apart, and the pair is worth most.
    paths = [run(f"Path {n}", "07:00", "07:15", drop_cost=50) for n in range(5)]
    pair = [run(f"Pair {n}", "07:00", "07:15", drop_cost=60, bundle="pair") for n in range(2)]
    scenario = parse_scenario(line(run("First", "07:00"), run("Last", "07:15"), *paths, *pair))
    events, slots = certain_slots(scenario)
    problem, offered = project_exactly(events, slots), []
    selection = Selection(problem, events.bundles, Monitor(Options()), [0], lambda *choice: offered.append(choice))
    assert selection.start_from(state_of(events, problem, solve(scenario.only(["First", "Last"])).times))
    selection.fill()
    selection.anneal(0.1)
    excess, solution = min((selected(events, problem, *choice) for choice in offered), key=lambda one: one[0])
    assert (excess, check(scenario, roll_out(scenario, solution), solution.dropped).violations) == (150, ())


def test_staying_close_moves_an_earlier_run_rather_than_dropping_it_and_moves_none_for_a_newcomer():
    extra = run("Extra", "07:00", "07:09", drop_cost=100)
    earlier = roll_out(parse_scenario(line(extra)), {"Extra": [at("07:04") + s for s in (0, 600, 600, 1200)]})
    newcomers = [run("In the way", "07:07", drop_cost=100), run("Later", "08:00", drop_cost=100)]
    solution = solved(line(extra, run("New", "07:03"), *newcomers), close_to=earlier).solution
    assert (solution["Extra"][0], solution.dropped) == (at("07:06"), {"In the way"})


def test_a_run_that_may_be_dropped_is_in_no_clash_and_needs_no_repair():
    document = line(run("X", "07:00"), run("Y", "07:01"), run("Extra", "07:00", drop_cost=1))
    assert [conflict.runs for conflict in solved(document).conflicts] == [("X", "Y")]
    found = repair(parse_scenario(document))
    assert (found.added_s, found.times.dropped) == (120, {"Extra"})


def test_a_run_without_a_date_is_dropped_with_its_bundle():
    pair = {"drop_cost": 1, "bundle": "pair"}
    document = line(run("X", "07:00"), run("Out", "07:01", **pair), run("Back", "09:00", dates=["2030-01-01"], **pair))
    assert solved(document | {"calendar": {"from": "2027-01-01", "to": "2027-01-07"}}).solution.dropped == {
        "Out",
        "Back",
    }


@pytest.mark.parametrize(
    ("dropped", "fault"),
    [
        (["Out"], "Back runs, but Out of the same bundle is dropped."),
        (["Fixed"], "Fixed is listed as dropped, but has no drop cost."),
        (["Ghost"], "Ghost is listed as dropped, but the scenario has no such run."),
    ],
)
def test_the_check_refuses_what_may_not_be_dropped(dropped, fault):
    pair = {"drop_cost": 1, "bundle": "pair"}
    scenario = parse_scenario(line(run("Fixed", "06:00"), run("Out", "07:00", **pair), run("Back", "08:00", **pair)))
    trains = roll_out(scenario.without(dropped), solve(scenario).solution)
    assert list(map(str, verify(scenario, Timetable(trains=trains, dropped=tuple(dropped))).violations)) == [fault]


def test_every_run_of_a_bundle_needs_a_drop_cost():
    with pytest.raises(BadInputError, match="every run of the bundle 'pair' needs one"):
        parse_scenario(line(run("Out", "07:00", bundle="pair")))


def test_works_keep_a_dropped_run_dropped_and_count_it():
    document = line(run("X", "07:00"), run("Extra", "07:01", drop_cost=7), run("Back", "07:30", way="WMO"))
    document["turnarounds"] = [{"node": "W", "from": {"run": "Extra"}, "to": {"run": "Back"}, "min": 5, "max": 20}]
    closure = {"section": "OM", "from": "07:35", "to": "07:42"}
    works = plan_works(document | {"closures": [closure]}, solved(document).solution, (), Options())
    assert (works.result.solution.dropped, len(works.changes)) == ({"Extra"}, 1)
    assert not verify(works.scenario, timetable_of(works.scenario, works.result)).violations


@pytest.mark.parametrize("format", FORMATS)
def test_every_export_does_without_a_dropped_run(format):
    document = case_document("drop-or-wait") | {"timezone": "Europe/Zurich"}
    document["nodes"] = [node | {"lat": 47 + n / 10, "lon": 8} for n, node in enumerate(document["nodes"])]
    scenario = parse_scenario(document)
    options = ExportOptions(agency_url="https://example.org", start_date=date(2027, 1, 1), end_date=date(2027, 1, 7))
    assert b"Goods" not in export(scenario, roll_out(scenario, solve(scenario).solution), format, options).content
