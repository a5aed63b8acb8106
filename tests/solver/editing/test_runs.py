"""The railway is `valley`: `up` is planned at 06:06 from A, 06:13/06:14 at B and 06:23 at C."""

import pytest

from solver.editing.operations.copies import clip_of
from solver.formats.scenario import parse_scenario
from tests.solver.editing.trying import after, element, outcome_of, refusal, valley


def run(document, id_):
    return element(document, "runs", id_)


def test_a_new_run_takes_times_from_its_category_and_else_from_the_distance():
    pattern = {"first": "5:06", "last": "20:50", "every": "30", "leeway": "3"}
    document = valley() | {"connections": []}
    del document["runs"][1]
    document = after(document, "add_run", origin="a", destination="D", line="S2", category="S", **pattern)
    assert run(document, "S2 to D") == {
        "id": "S2 to D",
        "line": "S2",
        "category": "S",
        "every": 30,
        "repeat": 32,
        "stops": [
            {"node": "A", "departure": ["05:03", "05:09"], "wanted": {"departure": "05:06"}},
            {"node": "B", "trip": [7, 8], "dwell": [1, 10]},  # A loop on single track.
            {"node": "D", "trip": [9.5, 11]},  # 10 km at 65 km/h are 9:14.
        ],
    }


def test_freight_passes_and_a_run_may_come_back_to_its_origin():
    document = after(valley(), "add_run", origin="A", via="D", destination="A", category="Freight", first="9")
    stops = document["runs"][-1]["stops"]
    assert [stop["node"] for stop in stops] == ["A", "B", "D", "B", "A"]
    assert not any(stop.boarding for stop in parse_scenario(document).runs["A–A"].stops[1:-1])


@pytest.mark.parametrize(
    ("changes", "field"),
    [
        ({"origin": "Nowhere"}, "origin"),
        ({"destination": "A"}, "destination"),
        ({"destination": "Island"}, "destination"),
        ({"every": "30"}, "last"),
        ({"last": "9:00"}, "every"),
        ({"last": "9:00", "every": "0"}, "every"),
        ({"last": "0:30", "every": "30"}, "last"),
    ],
)
def test_a_new_run_is_refused_at_the_field_at_fault(changes, field):
    document = valley()
    document["nodes"].append({"id": "Island"})
    assert refusal(document, "add_run", **{"origin": "A", "destination": "C", "first": "6"} | changes)[0] == field


def test_the_return_is_symmetric_about_the_full_hour():
    document = valley()
    document["sections"][1]["tracks"] = 2
    # Arriving at :23 and :53 mirrors to leaving at :37 and :07.
    assert run(after(document, "add_return", run="up"), "S1 to A")["stops"] == [
        {"node": "C", "departure": ["06:04", "06:10"]},
        {"node": "B", "trip": 9, "dwell": [1, 3]},
        {"node": "A", "trip": [7, 8]},
    ]


def test_on_single_track_the_return_moves_to_cross_at_the_loop():
    # Leaving C at 06:07 would meet `up` at 06:15, a minute into B–C. From 06:06 they meet at 06:14:30.
    outcome = outcome_of(valley(), "add_return", run="up")
    assert run(outcome.document, "S1 to A")["stops"][0]["departure"] == ["06:03", "06:09"]
    assert "1 min before" in outcome.notes[0]


def test_slots_on_the_way_are_mirrored_too():
    document = valley()
    document["runs"][0]["stops"][1]["departure"] = ["06:14", "06:16"]
    stops = run(after(document, "add_return", run="up", first="6:37"), "S1 to A")["stops"]
    assert (stops[1]["arrival"], stops[2]["arrival"]) == (["06:44", "06:46"], ["06:51", "06:57"])


def test_a_variant_takes_over_the_later_trains_with_their_numbers_and_links():
    document = valley()
    document["runs"][0] |= {"number": {"first": 101}, "omit": [{"repetitions": [5]}]}
    document = after(document, "add_variant", run="up", first="7:00", slower="10")
    early, late = run(document, "up"), run(document, "up from 07:06")
    assert (early["repeat"], early.get("omit")) == (2, None)
    assert (late["repeat"], late["number"], late["omit"]) == (4, {"first": 105}, [{"repetitions": [3]}])
    assert [stop.get("trip") for stop in late["stops"]] == [None, [7.7, 8.8], 9.9]
    assert [(link["from"], link["to"]) for link in document["connections"]] == [
        ({"run": "up", "repetition": 2}, {"run": "bus"}),
        ({"run": "up from 07:06", "repetition": 2}, {"run": "bus", "repetition": 2}),
    ]


def test_a_variant_after_the_last_train_continues_the_pattern():
    assert refusal(valley(), "add_variant", run="up", first="21:00")[0] == "last"
    document = after(valley(), "add_variant", run="up", first="21:00", last="24:10", every="60")
    late = run(document, "up from 21:06")
    assert (late["repeat"], late["stops"][0]["departure"]) == (4, ["21:03", "21:09"])
    assert run(document, "up") == valley()["runs"][0]


def test_an_extra_is_one_train_of_the_same_line():
    extra = run(after(valley(), "add_extra", run="up", at="7:21", days=["mon"]), "up extra 07:21")
    assert (extra["line"], extra["days"], extra["stops"][0]["departure"]) == ("S1", ["mon"], ["07:18", "07:24"])
    assert "repeat" not in extra


def test_a_stop_becomes_a_pass_and_back():
    passing = after(valley(), "change_stop", run="up", position=1, stop=False)
    assert run(passing, "up")["stops"][1] == {"node": "B", "trip": [7, 8], "dwell": [0, 10]}
    stopping = after(passing, "change_stop", run="up", position=1, stop=True, **{"wanted.arrival": "613"})
    assert run(stopping, "up")["stops"][1] == {
        "node": "B",
        "trip": [7, 8],
        "dwell": [1, 10],
        "wanted": {"arrival": "06:13"},
    }


def test_a_link_keeps_its_stop_when_the_run_visits_the_station_once_more():
    document = after(valley(), "extend_route", run="up", to="D", at_start=True)
    assert [stop["node"] for stop in run(document, "up")["stops"]] == ["D", "B", "A", "B", "C"]
    assert document["connections"][0]["from"] == {"run": "up", "repetition": 2, "visit": 2}


def test_a_shortened_run_keeps_its_times_and_tells_of_the_link_that_it_loses():
    outcome = outcome_of(valley(), "shorten_route", run="up", start=1, end=2)
    assert run(outcome.document, "up")["stops"] == [
        {"node": "B", "departure": ["06:11", "06:17"]},
        {"node": "C", "trip": 9},
    ]
    assert outcome.document["connections"] == []
    assert outcome.notes[0].startswith("The connection from up to bus at B is removed")


def test_a_diversion_replaces_the_way_between_two_stops():
    document = after(valley(), "divert_route", run="up", start=1, end=2, via="D")
    assert [stop["node"] for stop in run(document, "up")["stops"]] == ["A", "B", "D", "B", "C"]


def test_a_copy_is_later_by_the_minutes_given():
    assert run(after(valley(), "copy_run", run="up", later="15"), "up 2")["stops"][0]["departure"] == ["06:18", "06:24"]


def test_pasted_runs_find_stations_by_name_and_bring_the_track_that_is_missing():
    clip = clip_of(valley(), parse_scenario(valley()), ["up", "bus"])
    nodes = [{"id": "1", "name": "A"}, {"id": "2", "name": "B"}]
    target = {"format": "psi-scenario/1", "name": "Other", "nodes": nodes, "runs": []}
    target["sections"] = [{"id": name, "a": "2", "b": "1", "headway": 3} for name in ("slow", "fast")]
    outcome = outcome_of(target, "paste_runs", clip=clip)
    assert [(stop["node"], stop.get("via")) for stop in run(outcome.document, "up")["stops"]] == [
        ("1", None),
        ("2", "slow"),
        ("C", None),
    ]
    assert outcome.document["connections"][0]["node"] == "2"
    assert outcome.notes == ("The network gains 2 stations and 2 sections.",)
