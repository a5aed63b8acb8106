"""Correcting a stretch in one step."""

from random import Random

import pytest

from services.scenarios.edits import apply_edits, undoing
from solver.check import Rule, check
from solver.editing.loops import loops_needed
from solver.editing.perform import perform
from solver.formats.scenario import FaultyScenarioError, parse_scenario, with_ids
from solver.model.errors import BadInputError
from solver.model.rollout import roll_out
from solver.plots.corridor import corridor_through
from tests.solver.editing.lake import clocks, lake, published
from tests.solver.editing.trying import after, element, outcome_of, refusal, valley

LOCAL = "07:49 08:00 08:01 08:12 08:14 08:25"
WHOLE_LINE = {"first": "A", "last": "D"}


def violations(outcome):
    scenario = parse_scenario(outcome.document)
    return check(scenario, roll_out(scenario, outcome.times)).violations


def stops(document, run):
    return element(document, "runs", run)["stops"]


def way(document, run):
    return "".join(stop["node"] for stop in stops(document, run))


def test_single_track_moves_the_passing_times_and_their_trips_but_no_published_minute():
    outcome = outcome_of(lake(), "set_tracks", **WHOLE_LINE, loops=["B"])
    assert [section["tracks"] for section in outcome.document["sections"]] == [1, 1, 1]
    assert [node.get("passing", True) for node in outcome.document["nodes"]] == [True, True, False, True]
    express = clocks(outcome.times["express"]).split()
    assert (express[:3], express[-1], clocks(outcome.times["local"])) == (["08:00", "08:12", "08:12"], "08:30", LOCAL)
    assert stops(outcome.document, "express")[1]["trip"] == [12, 13]
    assert violations(outcome) == ()
    assert outcome.notes[-1] == "The timetable on show keeps every rule."


def test_the_loops_that_the_trains_use_are_found():
    scenario = parse_scenario(lake())
    assert loops_needed(scenario, published(lake()), corridor_through(scenario, ["A", "D"])) == {"B"}


def test_what_still_clashes_is_told_with_its_place():
    outcome = outcome_of(lake(), "set_tracks", **WHOLE_LINE, loops=[])
    assert violations(outcome)
    assert "still has" in outcome.notes[-1]
    assert "B–C" in outcome.notes[-1]


def test_trips_that_a_planner_gave_are_not_estimated():
    document = lake()
    for stop in stops(document, "express"):
        stop.pop("meta", None)
    outcome = outcome_of(document, "set_tracks", **WHOLE_LINE)
    assert outcome.document["runs"] == document["runs"]
    assert {(one.rule, one.section) for one in violations(outcome)} == {(Rule.SINGLE_TRACK, "BC")}


def test_a_section_stays_double_and_the_stretch_becomes_double_again():
    single = outcome_of(lake(), "set_tracks", **WHOLE_LINE, double=["BC"], crossing="0:30")
    assert [(one.get("tracks"), one.get("crossing")) for one in single.document["sections"]] == [
        (1, 0.5),
        (None, None),
        (1, 0.5),
    ]
    double = after(single.document, "set_tracks", **WHOLE_LINE, tracks=2)
    assert not any("tracks" in section for section in double["sections"])


def test_a_loop_is_added_where_published_minutes_have_trains_meet():
    document = lake() | {"closures": [{"id": "night", "section": "BC", "from": "01:00", "to": "04:00"}]}
    stops(document, "express")[1:3] = [{"node": node, "trip": 10, "stop": True} for node in "BC"]
    outcome = outcome_of(document, "set_tracks", **WHOLE_LINE, add_loops=True)
    # The express leaves B 2 min before the local arrives. They close in at 1/10 + 1/11 of the section a minute.
    assert element(outcome.document, "sections", "B–Loop near B")["km"] == pytest.approx(10 * 2 / 21, abs=0.001)
    assert {one["section"] for one in outcome.document["closures"]} == {"B–Loop near B", "Loop near B–C"}
    local = clocks(outcome.times["local"]).split()
    assert " ".join(local[:3] + local[5:]) == LOCAL
    assert violations(outcome) == ()


@pytest.mark.parametrize(
    ("arguments", "field"),
    [
        ({"last": "A"}, "last"),
        ({"tracks": 3}, "tracks"),
        ({"last": "B", "loops": ["D"]}, "loops"),
        ({"double": ["X"]}, "double"),
    ],
)
def test_a_stretch_that_makes_no_sense_is_refused_at_its_field(arguments, field):
    assert refusal(lake(), "set_tracks", **WHOLE_LINE | arguments)[0] == field


def with_parallel_section():
    document = after(lake(), "add_section", a="B", b="C", id="fast", headway=1)
    return document | {"closures": [{"id": "night", "section": "fast", "from": "01:00", "to": "04:00"}]}


def test_trains_move_to_a_parallel_section_and_the_two_are_merged():
    document = after(with_parallel_section(), "send_trains", first="B", last="C", by_section="fast", lines=["IC1"])
    assert (stops(document, "express")[2]["via"], stops(document, "local")[2]["via"]) == ("fast", "BC")
    cleared = after(document, "send_trains", **WHOLE_LINE, on_section="BC")
    assert stops(cleared, "local")[2]["via"] == "fast"

    merged = after(document, "merge_sections", **WHOLE_LINE)
    assert [(one["id"], one["headway"]) for one in merged["sections"]] == [("AB", 2), ("BC", 1), ("CD", 2)]
    assert merged["closures"][0]["section"] == "BC"
    assert not any("via" in stop for run in merged["runs"] for stop in run["stops"])
    assert refusal(merged, "merge_sections", **WHOLE_LINE)[1] == "this stretch has no parallel sections"


def test_the_express_takes_a_new_tunnel_in_its_published_minutes_and_the_local_stays():
    outcome = outcome_of(lake(), "send_trains", first="B", last="D", new_section=True, km=5)
    assert (way(outcome.document, "express"), way(outcome.document, "local")) == ("ABD", "DCBA")
    assert clocks(outcome.times["express"]) == "08:00 08:20 08:20 08:30"
    assert stops(outcome.document, "express")[1]["trip"] == [20, 22]
    assert "1 run stays, since it calls where the new way does not pass: local." in outcome.notes


def test_on_a_longer_way_trains_may_take_its_usual_time_and_miss_calls():
    document = after(lake(), "add_station", name="X", joined_to="B", km=26)
    document = after(document, "add_section", a="X", b="D", km=13)
    arguments = {"through": "X", "categories": ["S"], "keep_minutes": False, "skip_calls": True}
    outcome = outcome_of(document, "send_trains", first="B", last="D", **arguments)
    # A local makes 65 km/h.
    assert (way(outcome.document, "local"), clocks(outcome.times["local"])) == (
        "DXBA",
        "07:49 08:01 08:01 08:25 08:27 08:38",
    )
    assert outcome.document["runs"][0] == document["runs"][0]


def test_merged_stations_become_one_call_and_keep_their_links():
    branch = {"id": "branch", "stops": [{"node": "B", "departure": ["08:20", "08:20"]}, {"node": "A", "trip": 9}]}
    link = {"id": "meet", "node": "B", "from": {"run": "local"}, "to": {"run": "branch"}, "max": 30}
    document = lake() | {"runs": [*lake()["runs"], branch], "connections": [link]}
    outcome = outcome_of(document, "merge_stations", station="B", into="C")
    assert [(one["a"], one["b"]) for one in outcome.document["sections"]] == [("A", "C"), ("C", "D")]
    assert clocks(outcome.times["local"]) == "07:49 08:00 08:14 08:25"
    assert clocks(outcome.times["express"]) == "08:00 08:10 08:10 08:30"
    assert outcome.document["connections"] == [link | {"node": "C"}]
    assert violations(outcome) == ()
    assert "branch runs only between" in refusal(document, "merge_stations", station="B", into="A")[1]


def test_sections_to_the_same_neighbour_are_merged_with_their_stations_unless_kept():
    kept = after(valley(), "merge_stations", station="D", into="C", merge_sections=False)
    assert (stops(kept, "up")[2]["via"], stops(kept, "bus")[1]["via"]) == ("BC", "BD")
    merged = after(valley(), "merge_stations", station="D", into="C")
    assert ([one["id"] for one in merged["sections"]], way(merged, "bus")) == (["AB", "BC"], "BC")


@pytest.mark.parametrize("seed", range(12))
def test_corrections_in_any_order_keep_each_run_within_its_own_slots_and_ranges(seed):
    random, document, landed = Random(seed), with_ids(with_parallel_section()), 0
    times = dict(published(document))
    for _ in range(12):
        scenario = parse_scenario(document)
        a, b, c = (random.choice(list(scenario.nodes)) for _ in range(3))
        ends = {"first": a, "last": b}
        flags = {name: random.random() < 0.5 for name in ("new_section", "keep_minutes", "skip_calls")}
        name, arguments = random.choice(
            [
                ("set_tracks", ends | {"tracks": random.choice([1, 1, 2]), "add_loops": True, "crossing": 1}),
                ("send_trains", ends | flags),
                ("send_trains", ends | flags | {"through": c, "new_section": False}),
                ("merge_sections", ends),
                ("merge_stations", {"station": a, "into": b}),
                ("lock_trains", {"lines": random.choice(["IC1", "S2"])}),
                ("unlock_trains", {}),
            ]
        )
        try:
            outcome = perform(document, scenario, name, arguments, lambda times=times: times)
        except FaultyScenarioError:
            raise
        except BadInputError:
            continue
        edited, times = parse_scenario(outcome.document), outcome.times or times
        own = {Rule.TRIP, Rule.DWELL, Rule.SLOT, Rule.COMPLETENESS}
        assert not [one for one in check(edited, roll_out(edited, times)).violations if one.rule in own], name
        stored, edits = apply_edits(document, outcome.edits)
        assert parse_scenario(apply_edits(stored, undoing(edits))[0]) == scenario
        document, landed = stored, landed + 1
    assert landed
