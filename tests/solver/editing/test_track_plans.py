"""A station's track plan, and what follows from it."""

from itertools import product

import pytest

from solver.editing.operations.copies import clip_of
from solver.formats.scenario import parse_scenario, with_ids
from solver.model.platforms import usable_platforms
from solver.model.solution import Solution
from tests.solver.editing.trying import after, after_solving, element, outcome_of, refusal, valley


def junction():
    """Double track throughout. The main line goes straight on to C, and the branch to D leaves below it."""
    document = valley()
    for node, (x, y) in zip(document["nodes"], ((0, 0), (10, 0), (20, 0), (20, 8)), strict=True):
        node |= {"x": x, "y": y}
    del document["sections"][1]["tracks"]
    return after(document, "apply_layout", station="B", layout="junction")


def crossing(document, one, other):
    """Whether two routes cross, each given as an event, a section and a platform."""

    def fits(move, route):
        event, section, platform = route
        return (move.event, move.from_section or move.to_section) == (event, section) and platform in move.platforms

    exclusions = parse_scenario(document).nodes["B"].exclusions
    return any(fits(e.one, a) and fits(e.other, b) for e in exclusions for a, b in ((one, other), (other, one)))


def stop_at_b(document, run="up"):
    return next(stop for stop in element(document, "runs", run)["stops"] if stop["node"] == "B")


# Trains keep right: those that head left take the upper track 1, and those that head right take track 2.
FROM_BRANCH, TO_BRANCH = ("arrival", "BD", "1"), ("departure", "BD", "2")
FROM_MAIN, TO_MAIN = ("arrival", "BC", "1"), ("departure", "BC", "2")


def crossing_pairs(document):
    routes = product((FROM_BRANCH, TO_BRANCH), (FROM_MAIN, TO_MAIN))
    return [pair for pair in routes if crossing(document, *pair)]


def test_at_a_flat_junction_just_the_train_from_the_branch_crosses_the_main_line():
    assert crossing_pairs(junction()) == [(FROM_BRANCH, TO_MAIN)]


def test_with_the_branch_on_the_other_side_the_train_to_it_crosses():
    moved = after(junction(), "change_approach", station="B", section="BD", by=-1)
    assert crossing_pairs(moved) == [(TO_BRANCH, FROM_MAIN)]


def test_the_plan_is_fitted_to_trains_that_take_two_routes_at_once():
    document = junction()
    stops = [{"node": "D", "departure": ["06:04", "06:04"]}, {"node": "B", "trip": 10, "dwell": 1}]
    document["runs"] = [document["runs"][0], {"id": "in", "stops": [*stops, {"node": "A", "trip": 7}]}]
    document["connections"] = []
    at_once = {"up": [21960, 22380, 22440, 22980], "in": [21840, 22440, 22500, 22920]}
    shown = Solution(at_once, {("up", 1): (None, "2", None), ("in", 1): (None, "1", None)})
    assert crossing(document, FROM_BRANCH, TO_MAIN)
    assert not crossing(after_solving(document, shown, "fit_track_plan", station="B"), FROM_BRANCH, TO_MAIN)


def test_where_trains_keep_left_the_tracks_change_their_directions():
    left = after(junction(), "set_track_plan", station="B", keeps_left=True, route_margin="3")
    assert stop_at_b(left)["platforms"] == ["1"]
    assert crossing(left, ("departure", "BD", "1"), ("arrival", "BC", "2"))
    assert {one["margin"] for one in element(left, "nodes", "B")["exclusions"]} == {3}


def test_a_flyover_crosses_no_other_line():
    assert crossing_pairs(after(junction(), "change_approach", station="B", section="BD", flyover=True)) == []


def test_in_a_terminus_an_arrival_crosses_a_departure_from_its_own_side():
    document = after(junction(), "apply_layout", station="B", layout="terminus", tracks=3)
    assert {one["end"] for one in element(document, "nodes", "B")["approaches"]} == {"left"}
    # At the left end the arrival track is the lower one.
    assert crossing(document, ("arrival", "AB", "1"), ("departure", "AB", "3"))
    assert not crossing(document, ("arrival", "AB", "3"), ("departure", "AB", "1"))


def test_through_trains_keep_to_their_direction_also_when_added_later():
    document = after(junction(), "add_return", run="up")
    assert [stop_at_b(document, run["id"]).get("platforms") for run in document["runs"]] == [["2"], ["1"], None]
    assert "platforms" not in stop_at_b(after(document, "remove_track_plan", station="B"))


def test_a_direction_that_has_lost_its_platform_may_use_the_other():
    loop = after(junction(), "apply_layout", station="B", layout="loop")
    scenario = parse_scenario(after(loop, "remove_platform", station="B", platform="4"))
    assert usable_platforms(scenario, scenario.runs["up"], 1) == ["1"]


def test_a_planners_own_list_outlasts_changes_to_the_plan():
    document = after(junction(), "change_stop", run="up", position=1, platforms="1")
    assert stop_at_b(after(document, "add_platform", station="B"))["platforms"] == ["1"]
    assert stop_at_b(after(junction(), "add_platform", station="B"))["platforms"] == ["2", "3"]
    assert refusal(document, "change_stop", run="up", position=1, platforms="9")[0] == "platforms"


def test_a_bay_is_reached_from_its_end_alone_and_by_a_line_that_moves_there():
    document = after(junction(), "add_platform", station="B", name="bay")
    document = after(document, "change_platform", station="B", platform="bay", open_at="left")
    assert element(document, "nodes", "B")["platforms"][2]["sections"] == ["AB"]
    document = after(document, "change_approach", station="B", section="BD", end="left")
    assert set(element(document, "nodes", "B")["platforms"][2]["sections"]) == {"AB", "BD"}


def test_the_planner_is_told_of_a_run_that_no_platform_is_left_for():
    document = after(junction(), "change_approach", station="B", section="AB", platforms=["1"])
    [note] = outcome_of(document, "change_approach", station="B", section="BC", platforms=["2"]).notes
    assert note.startswith("At B, no platform lies on the way of up.")


def from_a_file():
    document = valley()
    cross = {"one": {"event": "arrival", "from": "AB", "platforms": ["2"]}, "other": {"event": "departure", "to": "BD"}}
    platforms = [{"id": "1", "sections": ["AB", "BD"]}, {"id": "2", "sections": ["AB", "BC"]}]
    document["nodes"][1] |= {"platforms": platforms, "exclusions": [cross | {"margin": 2}]}
    document["runs"][0]["stops"][1] |= {"platforms": ["2"], "wanted": {"platform": "2", "weight": 3}}
    return document


def test_routes_from_a_file_stay_beside_derived_ones_until_they_are_removed():
    stated = element(from_a_file(), "nodes", "B")["exclusions"]
    document = after(from_a_file(), "set_track_plan", station="B")
    both = element(document, "nodes", "B")["exclusions"]
    assert both[:1] == stated
    assert element(after(document, "remove_exclusion", station="B"), "nodes", "B")["exclusions"] == both[1:] != []
    assert element(after(document, "remove_track_plan", station="B"), "nodes", "B")["exclusions"] == stated


def test_a_renamed_platform_keeps_its_runs_routes_and_trains():
    outcome = outcome_of(from_a_file(), "change_platform", station="B", platform="2", name="2a")
    stop, [exclusion] = stop_at_b(outcome.document), element(outcome.document, "nodes", "B")["exclusions"]
    assert (stop["platforms"], stop["wanted"]["platform"], exclusion["one"]["platforms"]) == (["2a"], "2a", ["2a"])
    assert outcome.times.platforms["up", 1] == (None, "2a", None)
    assert refusal(from_a_file(), "change_platform", station="B", platform="2", name="1")[0] == "name"


def test_a_removed_platform_takes_all_that_named_just_it_along():
    document = after(from_a_file(), "remove_platform", station="B", platform="2")
    assert stop_at_b(document).keys() == {"node", "trip", "dwell"}
    assert "exclusions" not in element(document, "nodes", "B")


def test_a_new_section_reaches_the_platforms_and_joins_the_plan():
    document = after(after(from_a_file(), "set_track_plan", station="B"), "add_station", name="E", joined_to="B")
    node = parse_scenario(document).nodes["B"]
    assert all("B–E" in platform.sections for platform in node.platforms)
    assert "B–E" in [approach.section for approach in node.approaches]


def test_merged_stations_have_the_platforms_of_both():
    document = from_a_file()
    document["nodes"][0]["platforms"] = [{"id": "1"}]
    document["runs"][1]["stops"][0]["platforms"] = ["1"]
    merged = parse_scenario(after(document, "merge_stations", station="B", into="A"))
    assert [one.id for one in merged.nodes["A"].platforms] == ["1", "B 1", "2"]
    assert usable_platforms(merged, merged.runs["bus"], 0) == ["B 1"]


@pytest.mark.parametrize("planned", [False, True])
@pytest.mark.parametrize(
    ("operation", "arguments"),
    [
        ("remove", {"kind": "sections", "id": "BD", "with_dependents": True}),
        ("remove", {"kind": "nodes", "id": "D", "with_dependents": True}),
        ("change", {"kind": "sections", "id": "AB", "new_id": "West", "tracks": 1}),
        ("merge_stations", {"station": "A", "into": "B"}),
        ("merge_stations", {"station": "C", "into": "D"}),
        ("send_trains", {"first": "B", "last": "C", "new_section": True, "km": 5}),
        ("cut_to_perimeter", {"border": ["B", "C"]}),
        ("insert_station", {"section": "AB", "name": "Halt"}),
        ("shorten_route", {"run": "up", "end": 1}),
        ("copy_run", {"run": "up", "later": 10}),
        ("apply_layout", {"station": "B", "layout": "loop"}),
        ("remove_track_plan", {"station": "B", "with_platforms": True}),
    ],
)
def test_every_run_still_has_a_platform_after_the_network_changes(operation, arguments, planned):
    document = after(from_a_file(), "set_track_plan", station="B") if planned else from_a_file()
    scenario = parse_scenario(after(document, operation, **arguments))
    calls = [(run, k) for run in scenario.runs.values() for k, at in enumerate(run.way) if scenario.nodes[at].platforms]
    assert all(usable_platforms(scenario, run, k) for run, k in calls)
    assert calls or operation == "remove_track_plan"


def test_merged_sections_reach_what_either_did():
    document = after(junction(), "add_section", a="A", b="B", id="AB2")
    document = after(document, "change_approach", station="B", section="AB", platforms=["1"])
    node = parse_scenario(after(document, "merge_sections", first="A", last="B")).nodes["B"]
    assert "AB" in node.platforms[1].sections
    assert sorted(approach.section for approach in node.approaches) == ["AB", "BC", "BD"]


def test_a_loop_that_a_correction_adds_leaves_the_platforms_in_reach():
    document = from_a_file()
    down = [{"node": "B", "departure": ["06:08", "06:08"]}, {"node": "A", "trip": 7}]
    document["runs"].append({"id": "down", "stops": down})
    minutes = {"up": (366, 373, 374, 383), "bus": (410, 422), "down": (368, 375)}
    times = {run: [60 * minute for minute in own] for run, own in minutes.items()}
    scenario = parse_scenario(after_solving(document, times, "set_tracks", first="A", last="B", add_loops=True))
    assert len(scenario.runs["up"].stops) > 3
    assert usable_platforms(scenario, scenario.runs["up"], scenario.runs["up"].way.index("B")) == ["2"]


def test_a_run_is_pasted_where_its_platforms_are_unknown():
    document = with_ids(from_a_file())
    pasted = after(valley(), "paste_runs", clip=clip_of(document, parse_scenario(document), ["up"]))
    assert stop_at_b(pasted, "up 2").keys() == {"node", "trip", "dwell"}
