from solver.analysis.differences import scenario_differences
from solver.analysis.matching import match_trains
from solver.analysis.plan import Plan
from solver.engine.provisional import provisional_timetable
from solver.formats.scenario import parse_scenario
from tests.solver.editing.coast import coast
from tests.solver.editing.lake import lake, published
from tests.solver.editing.test_bands import all_day
from tests.solver.editing.trying import after, element, refusal

HALT = {"section": "BC", "name": "Halt", "km": 2.5}


def trips(document, run):
    return {stop.node: tuple(stop.trip) for stop in parse_scenario(document).runs[run].stops[1:]}


def test_trips_are_divided_and_the_ticked_lines_stop():
    document = after(lake(), "insert_station", **HALT, lines=["S2"])
    assert element(document, "nodes", "Halt") == {"id": "Halt", "lat": 47.1125, "lon": 8.5, "passing": False}
    assert [section["km"] for section in document["sections"]] == [10, 2.5, 7.5, 10]
    assert trips(document, "express") == {"B": (600, 660), "Halt": (150, 162), "C": (450, 498), "D": (600, 660)}
    local = trips(document, "local")
    assert (local["Halt"][0], local["B"][0]) == (492 + 21, 168 + 21)


def test_passing_times_follow_and_compare_sees_no_new_route():
    before, times = parse_scenario(lake()), published(lake())
    scenario = parse_scenario(after(lake(), "insert_station", **HALT, lines=["S2"]))
    now = provisional_timetable(scenario, before, times).times
    assert now["express"] == [*times["express"][:3], *[8 * 3600 + 750] * 2, *times["express"][3:]]
    for old, new in (((before, times), (scenario, now)), ((scenario, now), (before, times))):
        pairs = match_trains(Plan(*old), Plan(*new)).pairs
        assert [(pair.rerouted, any(pair.shifts_s)) for pair in pairs] == [(False, False)] * 2 + [(False, True)] * 2
        [run] = [one for one in scenario_differences(old[0], new[0]) if one.kind == "run"]
        assert run.details[0].field == "Halt at Halt"
        assert "Route" not in str(run)


def test_closures_platforms_and_crossing_routes_follow_both_ways():
    document = all_day() | {"closures": [{"id": "works", "section": "BC", "from": "01:00", "to": "03:00"}]}
    moves = {"one": {"event": "arrival", "from": "BC"}, "other": {"event": "departure", "to": "BE"}}
    document["nodes"][1]["exclusions"] = [moves | {"margin": 2}]
    document["nodes"][2]["platforms"] = [{"id": "1", "sections": ["BC", "CD"]}]
    divided = after(document, "insert_station", **HALT, measured_from="C", lines=["S1"])
    assert [closure["section"] for closure in divided["closures"]] == ["B–Halt", "Halt–C"]
    assert element(divided, "nodes", "B")["exclusions"][0]["one"]["from"] == "B–Halt"
    assert element(divided, "nodes", "C")["platforms"][0]["sections"] == ["Halt–C", "CD"]
    joined = after(after(divided, "remove_halt", station="Halt"), "change", kind="sections", id="B–C", new_id="BC")
    assert scenario_differences(parse_scenario(document), parse_scenario(joined)) == []


def test_a_parallel_section_stays_as_it_is():
    document = after(coast(), "add", kind="sections", id="fast", a="B", b="C", headway=2)
    joined = after(after(document, "insert_station", **HALT), "remove_halt", station="Halt")
    assert parse_scenario(joined).runs["S1 to D"].stops[2].section == "B–C"


def test_refusals_name_the_cause():
    assert refusal(coast(), "insert_station", **HALT | {"km": 10})[0] == "km"
    assert refusal(coast(), "insert_station", **HALT | {"name": "A"})[0] == "name"
    assert refusal(coast(), "insert_station", section="BE", name="X", lines=["S1"])[0] == "lines"
    assert "no halt" in refusal(coast(), "remove_halt", station="B")[1]
    assert "starts, ends or turns" in refusal(all_day(), "remove_halt", station="C")[1]
