"""Measures, weights and costs of giving way follow the edits of stations and lines."""

import pytest

from solver.editing.perform import perform
from solver.formats.scenario import parse_scenario
from solver.model.errors import BadInputError
from tests.guards.operations import junction

GIVE_WAY = ("let_give_way", {"line": "IC", "cost": 100})
SPLIT = ("split_line", {"line": "IC", "station": "B", "to": "D", "name": "IC D"})


def after(document, *steps):
    for name, arguments in steps:
        document = perform(document, parse_scenario(document), name, arguments).document
    return parse_scenario(document)


@pytest.mark.parametrize("steps", [(GIVE_WAY, SPLIT), (SPLIT, GIVE_WAY)])
def test_a_portion_gives_way_with_its_line(steps):
    scenario = after(junction(), *steps)
    [bundle] = scenario.bundles()
    assert sorted(scenario.runs[run].line for run in bundle) == ["IC", "IC", "IC D", "IC D"]


def test_a_portion_keeps_to_its_line_at_a_cost_of_its_own():
    scenario = after(junction(), SPLIT, GIVE_WAY, ("let_give_way", {"line": "IC D", "cost": 7}))
    assert [sorted(scenario.runs[run].drop_cost for run in own) for own in scenario.bundles()] == [[7, 7, 100, 100]]
    with pytest.raises(BadInputError, match="cannot run without IC"):
        after(junction(), SPLIT, GIVE_WAY, ("let_give_way", {"line": "IC D"}))


@pytest.mark.parametrize("order", [1, -1])
def test_empty_runs_give_way_with_the_only_line_that_they_serve(order):
    steps = [("let_give_way", {"line": "G", "cost": 9}), ("adopt_rosters", {"fleet": "G", "empty_runs": True})]
    document = junction()
    document["runs"] = [run | {"pinned": False} if run["id"] == "freight" else run for run in document["runs"]]
    scenario = after(document, *steps[::order])
    assert [[scenario.runs[run].drop_cost for run in own] for own in scenario.bundles()] == [[9, 0, 0]]
    assert not after(document, *steps[::order], ("let_give_way", {"line": "G"})).bundles()


def test_the_parts_of_a_run_that_leaves_a_perimeter_give_way_together_at_its_cost():
    document = junction() | {"possessions": []}
    stops = [{"node": "H", "departure": ["12:00", "12:00"]}, *({"node": node, "trip": 5} for node in "BCECBH")]
    document["runs"].append({"id": "tour", "drop_cost": 10, "stops": stops})
    scenario = after(document, ("cut_to_perimeter", {"border": ["H", "C"]}))
    assert [[scenario.runs[run].drop_cost for run in bundle] for bundle in scenario.bundles()] == [[5, 5]]


def test_a_measure_follows_its_platforms_new_name():
    measure = "add_station_measure", {"station": "B", "kind": "platform", "beside": "1", "cost": 3}
    scenario = after(junction(), measure, ("change_platform", {"station": "B", "platform": "1", "name": "1a"}))
    assert [one.platform_beside for one in list(scenario.measures)[-1].nodes] == ["1a"]


def test_merged_stations_add_up_their_weights_and_a_measure_still_adds_one_track():
    document = junction()
    document["nodes"][0] |= {"tracks": 3, "weight": 100}
    document["nodes"][1] |= {"tracks": 2, "weight": 50}
    measure = "add_station_measure", {"station": "H", "kind": "platform", "cost": 3}
    scenario = after(document, measure, ("merge_stations", {"station": "H", "into": "A"}))
    [upgrade] = list(scenario.measures)[-1].nodes
    assert (scenario.nodes["A"].weight, scenario.nodes["A"].tracks, upgrade.tracks) == (150, 5, 6)
