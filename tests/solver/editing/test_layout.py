"""Saved corridors and the network graphic's boxes, through every change to the stations."""

import json

import pytest

from solver.engine.provisional import provisional_timetable
from solver.formats.exports import export
from solver.formats.imports import import_file
from solver.formats.scenario import parse_scenario
from solver.model.errors import BadInputError
from solver.model.rollout import roll_out
from solver.plots.corridor import corridor_named, default_corridors
from tests.solver.editing.trying import after, element, refusal, valley


def saved():
    return after(valley(), "save_corridor", name="To the lake", stations=["A", "D"])


def test_a_saved_corridor_is_offered_first():
    scenario = parse_scenario(saved())
    first = default_corridors(scenario)[0]
    assert (first.name, first.nodes, corridor_named(scenario, first.key)) == ("To the lake", ("A", "B", "D"), first)


@pytest.mark.parametrize(
    ("operation", "arguments", "stations"),
    [
        ("change", {"kind": "nodes", "id": "B", "new_id": "Bern"}, ["A", "Bern", "D"]),
        ("insert_station", {"section": "BD", "name": "New"}, ["A", "B", "New", "D"]),
        ("merge_stations", {"station": "A", "into": "B"}, ["B", "D"]),
        ("remove", {"kind": "nodes", "id": "D", "with_dependents": True}, ["A", "B"]),
        ("cut_to_perimeter", {"border": ["B", "D"]}, ["B", "D"]),
        ("cut_to_perimeter", {"border": ["B", "C"]}, None),
    ],
)
def test_a_corridor_follows_its_stations(operation, arguments, stations):
    corridors = after(saved(), operation, **arguments)["corridors"]
    assert corridors == ([{"id": "To the lake", "stations": stations}] if stations else [])


def test_a_halt_can_be_taken_out_of_a_corridor_again():
    with_halt = after(saved(), "insert_station", section="BD", name="New")
    assert after(with_halt, "remove_halt", station="New")["corridors"] == saved()["corridors"]


def test_a_corridor_between_two_stations_goes_when_they_are_merged():
    short = after(valley(), "save_corridor", name="Short", stations=["B", "C"])
    assert after(short, "merge_stations", station="C", into="B")["corridors"] == []


def test_where_its_track_is_broken_a_corridor_shows_what_is_left():
    broken = after(saved(), "remove", kind="sections", id="BD", with_dependents=True)
    assert default_corridors(parse_scenario(broken))[0].nodes == ("A", "B")


def test_faults_name_their_place():
    assert refusal(valley(), "save_corridor", name="One", stations=["A", "A"])[0] == "stations"
    assert refusal(valley(), "place_boxes", places={"A": [1]})[0] == "places"
    for stations, cause in ((["A", "Z"], "no node 'Z'"), ([], "two different")):
        with pytest.raises(BadInputError, match=cause):
            parse_scenario(valley() | {"corridors": [{"id": "One", "stations": stations}]})


def test_boxes_go_out_to_a_netzgrafik_and_come_in_again():
    scenario = parse_scenario(after(valley(), "place_boxes", places={"A": [0, 32], "C": [800, 32], "D": [400, 500]}))
    trains = roll_out(scenario, provisional_timetable(scenario).times)
    content = export(scenario, trains, "netzgrafik").content
    places = {"A": (0, 32), "B": (400, 32), "C": (800, 32), "D": (400, 500)}
    assert {one["fullName"]: (one["positionX"], one["positionY"]) for one in json.loads(content)["nodes"]} == places
    nodes = import_file(content).document["nodes"]
    assert {one["id"]: (one["box_x"], one["box_y"]) for one in nodes} == places


def test_a_typed_minute_is_that_of_the_train_on_show():
    # `up` leaves B at :14 and :44. Its second train shall leave at :46.
    typed = after(valley(), "set_minute", run="up", repetition=2, event=2, minute="46")
    assert element(typed, "runs", "up")["stops"][1]["departure"] == ["06:16", "06:16"]
    assert refusal(valley(), "set_minute", run="up", event=9, minute="46")[0] == "minute"


def test_lines_drawn_from_nothing_bring_their_stations_and_share_their_track():
    empty = {"format": "psi-scenario/1", "name": "Empty", "nodes": [], "sections": [], "runs": []}
    one = after(empty, "draw_line", origin="A", via="Hub, Fork", destination="C", new_track=True)
    two = after(one, "draw_line", origin="A", via="Fork", destination="D", new_track=True, x=500, y=300)
    assert [(one["a"], one["b"]) for one in two["sections"]] == [
        ("A", "Hub"),
        ("Hub", "Fork"),
        ("Fork", "C"),
        ("Fork", "D"),
    ]
    assert [stop["node"] for stop in two["runs"][2]["stops"]] == ["A", "Hub", "Fork", "D"]
    assert element(two, "nodes", "D") == {"id": "D", "box_x": 500, "box_y": 300}
    assert refusal(two, "draw_line", origin="A", destination="Elsewhere")[0] == "destination"
