"""A feed's trains within a perimeter, and on a network that the user gives."""

import json
from itertools import pairwise

import pytest
from django.core.management import call_command

from solver.formats.imports import ImportOptions, import_file
from solver.model.clock import short_clock
from solver.model.errors import BadInputError
from tests.feeds import feed, public_times, subjects

# The feed's stations A to E lie on a straight line, 11 km apart.
LOCAL = {"s1": "A 5:00, B 5:10, C 5:20, D 5:30, E 5:40"}


def network(stations="B C D", tracks=2, **changes):
    """A line through these stations. A keyword holds what a station has in place of the feed's name and place."""
    ids = stations.split()
    places = {name: {"lat": 47 + index / 10, "lon": 8} for index, name in enumerate("ABCDE")}
    nodes = [{"id": id_} | places.get(id_, {}) | changes.get(id_, {}) for id_ in ids]
    sections = [{"id": a + b, "a": a, "b": b, "headway": 2, "tracks": tracks} for a, b in pairwise(ids)]
    return {"format": "psi-scenario/1", "name": "Surveyed", "nodes": nodes, "sections": sections, "runs": []}


def calls(imported, line):
    """Of each train of the line, passing times included."""
    trains = (train for train in imported.trains if imported.scenario.runs[train.run].line == line)
    return [
        ", ".join(" ".join([call.node, *dict.fromkeys(short_clock(t) for t in call[1:] if t)]) for call in train.calls)
        for train in trains
    ]


def clashes(imported):
    return subjects(imported, "Rules of the network")


def test_a_perimeter_cuts_an_express_where_it_passes_the_border():
    imported = import_file(feed(LOCAL | {"r1": "A 6:00, E 6:20"}), ImportOptions(border=("B, D",), window=3))
    assert (calls(imported, "RE"), public_times(imported)) == (
        ["B 06:05, C 06:10, D 06:15"],
        ["", "B 05:10, C 05:20, D 05:30"],
    )
    express = next(run for run in imported.document["runs"] if run["line"] == "RE")
    assert (express["stops"][0]["departure"], express["stops"][-1]["arrival"]) == (
        ["06:02", "06:08"],
        ["06:12", "06:18"],
    )
    assert subjects(imported, "Stations outside") == ["A", "E"]


def test_trains_are_cut_at_the_edge_and_routed_over_track_that_stays_as_it_is():
    given = network("B Loop C D", Loop={"lat": 47.15, "lon": 8})
    given["closures"] = [{"id": "works", "section": "CD", "from": "01:00", "to": "02:00"}]
    imported = import_file(feed(LOCAL | {"r1": "A 6:00, C 6:12", "s2": "D 7:00, E 7:10"}), network=given)
    assert all(imported.document[key] == given[key] for key in ("nodes", "sections", "closures"))
    assert calls(imported, "S1") == ["B 05:10, Loop 05:15, C 05:20, D 05:30"]
    assert calls(imported, "RE") == ["B 06:06, Loop 06:09, C 06:12"]
    assert subjects(imported, "no section of the network") == ["S1 D–E 07:00"]
    assert (subjects(imported, "Stations of the file"), subjects(imported, "Stations of the network")) == (
        ["A", "E"],
        ["Loop"],
    )


def test_a_train_is_followed_to_an_end_of_the_network_that_the_feed_does_not_know():
    given = network("Junction B", Junction={"lat": 47.075, "lon": 8})
    assert calls(import_file(feed({"r1": "A 6:00, B 6:08"}), network=given), "RE") == ["Junction 06:06, B 06:08"]


def matches_on(given, *corrections):
    found = []
    import_file(feed(LOCAL), ImportOptions(matches=corrections), network=given, on_matches=found.extend)
    return {match.station: (match.node, match.by) for match in found if match.node}


def test_stations_are_matched_by_id_name_and_place_unless_the_user_says_otherwise():
    given = network(
        "n1 n2 n3 n4 n5",
        n1={"name": "Renamed", "meta": {"stop_id": "A"}},
        n2={"name": "b Station"},
        n3={"name": "Near", "lat": 47.201, "lon": 8},
        n4={"name": "D", "lat": 48, "lon": 8},
    )
    assert matches_on(given) == {"A": ("n1", "id"), "B": ("n2", "name"), "C": ("n3", "place")}
    assert matches_on(given, "A=", "E=n5") == {"B": ("n2", "name"), "C": ("n3", "place"), "E": ("n5", "user")}
    with pytest.raises(BadInputError, match="matches: there is no station “Z”"):
        matches_on(given, "A=Z")


def test_a_new_halt_is_listed_and_another_line_gives_two_parts():
    halt = import_file(feed(LOCAL), network=network("A B D E"))
    assert (public_times(halt), subjects(halt, "Calls at")) == (["A 05:00, B 05:10, D 05:30, E 05:40"], ["C"])
    other_line = import_file(feed(LOCAL), network=network("A B Far D E", Far={"lat": 47.2, "lon": 8.5}))
    assert public_times(other_line) == ["A 05:00, B 05:10", "D 05:30, E 05:40"]


def test_an_express_gives_way_on_single_track_and_published_times_stay():
    # At an even speed the express would pass B at 6:10, and meet the S1 before C.
    trips = {"s1": "C 6:02, B 6:11 6:13, A 6:23", "r1": "A 6:00, C 6:20"}
    imported = import_file(feed(trips), network=network("A B C", tracks=1))
    assert public_times(imported) == ["A 06:00, C 06:20", "C 06:02, B 06:11 06:13, A 06:23"]
    assert (calls(imported, "RE"), clashes(imported)) == (["A 06:00, B 06:11, C 06:20"], [])


def test_the_time_at_the_edge_gives_way_too():
    trips = {"s1": "C 6:02, B 6:11 6:13, A 6:23", "r1": "A 6:00, C 6:20"}
    imported = import_file(feed(trips), network=network("B C", tracks=1))
    assert (calls(imported, "RE"), clashes(imported)) == (["B 06:11, C 06:20"], [])


def test_published_times_that_clash_are_listed_and_kept():
    trips = {"s1": "B 6:00, C 6:10", "s2": "C 6:05, B 6:15"}
    given = network("B C", tracks=1)
    imported = import_file(feed(trips), network=given)
    assert (len(clashes(imported)), public_times(imported)) == (1, ["B 06:00, C 06:10", "C 06:05, B 06:15"])
    given["sections"].append(given["sections"][0] | {"id": "second"})
    assert clashes(import_file(feed(trips), network=given)) == []


def test_a_network_that_no_train_uses_is_refused():
    with pytest.raises(BadInputError, match="none of its trains runs between two stations of the network"):
        import_file(feed(LOCAL), network=network("X Y"))


def test_the_command_lays_a_table_on_a_network_file_and_cuts_it(tmp_path):
    (tmp_path / "table.csv").write_text("Station,1\nA,6:00\nBee,6:10\nD,6:30\nE,6:40\n")
    (tmp_path / "network.json").write_text(json.dumps(network("A B C D E")))
    flags = ["--network", tmp_path / "network.json", "--match", "Bee=B", "--border", "B,D", "--include", "E"]
    call_command("import_scenario", tmp_path / "table.csv", "-o", tmp_path / "out.json", *flags)
    [run] = json.loads((tmp_path / "out.json").read_text())["runs"]
    assert [stop["node"] for stop in run["stops"]] == ["B", "C", "D", "E"]
    assert run["stops"][0]["departure"] == ["06:05", "06:15"]
