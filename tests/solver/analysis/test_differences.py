from copy import deepcopy

import pytest

from solver.analysis.differences import scenario_differences
from solver.formats.scenario import parse_scenario


def branch_line():
    out = [
        {"node": "A", "departure": ["06:00", "06:10"]},
        {"node": "B", "trip": [7, 8], "dwell": [1, 4]},
        {"node": "C", "trip": 9},
    ]
    back = [{"node": "C", "departure": ["06:20", "06:40"]}, {"node": "B", "trip": 9}]
    return {
        "format": "psi-scenario/1",
        "name": "Branch line",
        "nodes": [{"id": "A", "name": "Aach"}, {"id": "B", "name": "Berg"}, {"id": "C", "name": "Cham"}],
        "sections": [{"id": "AB", "a": "A", "b": "B", "headway": 2}, {"id": "BC", "a": "B", "b": "C", "headway": 2}],
        "runs": [
            {"id": "S1", "every": 30, "repeat": 4, "stops": out},
            {"id": "S2", "every": 30, "repeat": 4, "stops": back},
        ],
        "connections": [
            {"node": "C", "from": {"run": "S1"}, "to": {"run": "S2"}, "max": 10},
            {"node": "B", "from": {"run": "S2"}, "to": {"run": "S1", "repetition": 2}, "max": 15},
        ],
    }


def told(after, before=None, times=None):
    scenarios = parse_scenario(before or branch_line()), parse_scenario(after)
    return [str(difference) for difference in scenario_differences(*scenarios, times)]


def test_another_spelling_is_no_difference():
    after = branch_line()
    after["nodes"].reverse()
    after["connections"].reverse()
    after["sections"][0] |= {"tracks": 2, "a": "B", "b": "A", "meta": {"note": "checked"}}
    after["runs"][0]["stops"][2]["trip"] = [9.0, 9]
    assert told(after) == []


@pytest.mark.parametrize(
    ("path", "value", "words"),
    [
        (("period",), 60, "Scenario changed. Period: was none, now 60 min"),
        (("nodes", 1, "passing"), False, "Node Berg changed. Passing loop: was yes, now no"),
        (("nodes", 1, "name"), "Burg", "Node Burg changed. Name: was Berg, now Burg"),
        (("sections", 1, "headway"), 2.5, "Section Berg–Cham changed. Headway: was 2 min, now 2′30″"),
        (("runs", 0, "days"), ["sat", "sun"], "Run S1 changed. Days: was daily, now Sat, Sun"),
        (("runs", 0, "stops", 1, "trip"), [10, 11], "Run S1 changed. Trip Aach → Berg: was 7–8 min, now 10–11 min"),
        (("runs", 0, "stops", 1, "stop"), False, "Run S1 changed. Passenger stop at Berg: was yes, now no"),
        (
            ("runs", 0, "stops", 0, "departure"),
            ["06:05", "06:05"],
            "Run S1 changed. Departure slot at Aach: was 06:00–06:10, now 06:05",
        ),
        (
            ("runs", 0, "omit"),
            [{"repetitions": [3]}],
            "Run S1 changed. Train 07:00–07:10 from Aach: was daily, now cancelled",
        ),
        (
            ("connections", 0, "max"),
            6,
            "Connection from S1 to S2 at Cham changed. Transfer time: was 2–10 min, now 2–6 min",
        ),
        (
            ("closures",),
            [{"section": "AB", "from": "22:00", "to": "28:00", "days": ["fri"]}],
            "Closure of Aach–Berg added. 22:00–28:00, Fri",
        ),
    ],
)
def test_one_changed_field_is_one_sentence(path, value, words):
    after = element = branch_line()
    for key in path[:-1]:
        element = element[key]
    element[path[-1]] = value
    assert told(after) == [words]


def test_a_cancelled_train_is_named_by_its_time_where_there_is_one():
    after = branch_line()
    after["runs"][0]["omit"] = [{"repetitions": [3], "days": ["sun"]}]
    times = {"S1": [6 * 3600 + 240]}
    assert told(after, times=times) == ["Run S1 changed. Train 07:04 from Aach: was daily, now Mon–Sat"]


def test_dropping_the_first_link_does_not_change_those_that_move_up():
    after = branch_line()
    del after["connections"][0]
    assert told(after) == ["Connection from S1 to S2 at Cham removed. 2–10 min, 4 times a day"]


def test_a_renamed_run_keeps_its_links():
    after = branch_line()
    after["runs"][1]["id"] = after["connections"][0]["to"]["run"] = after["connections"][1]["from"]["run"] = "R2"
    assert told(after) == ["Run R2 renamed. Name: was S2, now R2"]


def test_a_longer_route_is_told_from_where_it_parts():
    after = branch_line()
    after["runs"][1]["stops"].append({"node": "A", "trip": 7})
    after["runs"][1]["stops"][1]["dwell"] = 1
    assert told(after) == ["Run S2 changed. Route after Berg: was ends there, now Aach"]


def test_an_earlier_first_train_leaves_a_cancellation_where_it_was():
    before = branch_line() | {"connections": []}
    before["runs"][0]["omit"] = [{"repetitions": [2]}]
    after = deepcopy(before)
    after["runs"][0] |= {"repeat": 5, "omit": [{"repetitions": [3]}]}
    after["runs"][0]["stops"][0]["departure"] = ["05:30", "05:40"]
    assert told(after, before) == [
        "Run S1 changed. Trains a day: was 4, now 5; Departure slot at Aach: was 06:00–06:10, now 05:30–05:40"
    ]


def test_an_added_run_is_summed_up():
    after = branch_line()
    after["runs"].append({"id": "peak", "days": ["mon"], "stops": after["runs"][0]["stops"]})
    assert told(after) == ["Run peak added. Aach → Cham, 1 train, 06:00–06:10 from Aach, Mon"]
