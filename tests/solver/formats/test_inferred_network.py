"""The track that is inferred from a feed: no phantom sections, and no real ones lost."""

import random
from itertools import pairwise
from math import cos, pi, sin

import pytest

from solver.formats.imports import ImportOptions, import_file
from solver.model.clock import short_clock
from tests.feeds import feed, public_times, subjects
from tests.material import ROOT

INPUTS = ROOT / "tests" / "inputs"
KM = 1 / 111.195
"""In degrees, at the equator."""


def sections(imported):
    return sorted(imported.scenario.sections)


def ways(imported):
    return sorted("".join(call.node[0] for call in train.calls) for train in imported.trains)


def stops(**places):
    """Each place is kilometres east and north."""
    rows = (f"{name},{name},{north * KM},{10 + east * KM}\n" for name, (east, north) in places.items())
    return "stop_id,stop_name,stop_lat,stop_lon\n" + "".join(rows)


def shaped(trips, places, **shapes):
    """A feed in which each trip follows the shape of its name, if there is one."""
    points = (
        f"{name},{north * KM},{10 + east * KM},{index}\n"
        for name, shape in shapes.items()
        for index, (east, north) in enumerate(shape)
    )
    return feed(
        trips,
        stops=stops(**places),
        trips_txt="route_id,service_id,trip_id,shape_id\n" + "".join(f"{t[0]},week,{t},{t}\n" for t in trips),
        shapes="shape_id,shape_pt_lat,shape_pt_lon,shape_pt_sequence\n" + "".join(reversed(list(points))),
    )


def test_a_reversing_train_gives_the_expresses_no_section_of_their_own():
    imported = import_file(INPUTS / "gtfs-reversal-phantom")
    assert sections(imported) == ["Alder–Birch", "Birch–Cedar", "Cedar–Dogwood"]
    assert ways(imported) == ["ABCD", "ABCD", "ABCD", "ABCDC"]


@pytest.mark.parametrize(
    "others",
    [
        {"r1": "A 08:00, D 08:20 08:30, C 08:36"},
        {"r1": "C 08:00, D 08:06 08:16, A 08:36"},
        {"r1": "A 08:00, D 08:20, C 08:36", "r2": "A 09:00, D 09:20"},
    ],
)
def test_a_train_reverses_on_a_winding_line(others):
    places = stops(A=(0, 0), B=(2, 5), C=(8, 5), D=(10, 0))
    imported = import_file(feed({"s1": "A 06:00, B 06:08, C 06:16, D 06:24"} | others, stops=places))
    assert sections(imported) == ["A–B", "B–C", "C–D"]


def test_a_ring_stays_a_ring():
    places = stops(A=(0, 0), B=(5, 3), C=(10, 0))
    imported = import_file(feed({"s1": "A 06:00, B 06:06, C 06:12, A 06:22, B 06:28"}, stops=places))
    assert sections(imported) == ["A–B", "A–C", "B–C"]


def test_skip_stop_services_share_one_line():
    imported = import_file(INPUTS / "gtfs-skip-stop-phantom")
    assert sections(imported) == ["Alder–Birch", "Birch–Cedar", "Cedar–Dogwood"]
    assert ways(imported) == ["ABCD"] * 3
    assert subjects(imported, "no train calls at both") == ["Birch–Cedar"]


@pytest.mark.parametrize("seed", range(25))
def test_any_stopping_patterns_on_a_gentle_curve_give_one_line(seed):
    chance, names = random.Random(seed), list("ABCDEFGHIJKL")
    chance.shuffle(names)
    places = {name: (60 * sin(n / 20), 60 * cos(n / 20) + chance.uniform(-0.1, 0.1)) for n, name in enumerate(names)}
    services = {name: chance.sample(range(3), chance.choice((1, 1, 2))) for name in names[1:-1]}
    trips = {}
    for service in range(3):
        calls = [(n, name) for n, name in enumerate(names) if service in services.get(name, [service])]
        if service == 1:
            calls = [(len(names) - n, name) for n, name in reversed(calls)]
        trips[f"s{service}"] = ", ".join(f"{name} {short_clock(3600 * (6 + service) + 180 * n)}" for n, name in calls)
    imported = import_file(feed(trips, stops=stops(**places)))
    assert sections(imported) == sorted("–".join(sorted(ends)) for ends in pairwise(names))
    assert public_times(imported) == sorted(trips.values())


@pytest.mark.parametrize(
    ("places", "second", "expected"),
    [
        ({"B": (8, 4), "C": (12, -4)}, "A 07:00, C 07:12, D 07:20", ["A–B", "A–C", "B–D", "C–D"]),
        ({"B": (8, 0), "C": (12, 0.3)}, "A 07:00, C 07:04, D 07:07", ["A–B", "A–C", "B–D", "C–D"]),
        ({"B": (8, 0), "C": (12, 1)}, "A 07:00, C 07:12", ["A–B", "A–C", "B–D"]),
    ],
    ids=["two valleys", "a high-speed line", "a branch"],
)
def test_two_real_routes_stay_two(places, second, expected):
    trips = {"s1": "A 06:00, B 06:08, D 06:20", "r1": second}
    assert sections(import_file(feed(trips, stops=stops(A=(0, 0), D=(20, 0), **places)))) == expected


def test_coupled_portions_are_one_train_on_the_shared_track():
    imported = import_file(INPUTS / "gtfs-coupled-trains")
    assert sections(imported) == ["Alder–Birch", "Birch–Cedar", "Cedar–Dogwood", "Cedar–Elm"]
    assert public_times(imported) == [
        "Alder 06:00, Birch 06:06 06:07, Cedar 06:14 06:16, Dogwood 06:24",
        "Cedar 06:19, Elm 06:28",
    ]
    assert subjects(imported, "Coupled portions") == ["t2 runs in t1 from Alder 06:00 to Cedar"]


FORKS = stops(A=(0, 0), B=(5, 0), C=(10, 0), D=(15, 4), E=(15, -4), F=(20, -8), G=(25, -12), H=(-5, 4), I=(-5, -4))


@pytest.mark.parametrize(
    ("trips", "expected"),
    [
        (
            {"s1": "D 06:00, C 06:08 06:15, B 06:20, A 06:25", "r1": "E 06:03, C 06:11 06:15, B 06:20, A 06:25"},
            ["D 06:00, C 06:08 06:15, B 06:20, A 06:25", "E 06:03, C 06:11"],
        ),
        (
            {
                "s1": "H 06:00, A 06:05 06:10, C 06:20 06:22, D 06:30",
                "r1": "I 06:02, A 06:07 06:10, C 06:20 06:25, E 06:33",
            },
            ["C 06:25, E 06:33", "H 06:00, A 06:05 06:10, C 06:20 06:22, D 06:30", "I 06:02, A 06:07"],
        ),
        (
            {
                "s1": "A 06:00, B 06:05, C 06:10 06:12, D 06:20",
                "r1": "A 06:00, C 06:10 06:15, E 06:22, F 06:30, G 06:40",
            },
            ["A 06:00, B 06:05, C 06:10 06:12, D 06:20", "C 06:15, E 06:22, F 06:30, G 06:40"],
        ),
        ({"s1": "A 06:00, B 06:05", "r1": "A 06:00, B 06:05 06:06, C 06:10"}, ["A 06:00, B 06:05 06:06, C 06:10"]),
        ({"s1": "A 06:00, B 06:05", "s2": "A 06:00, B 06:05", "r1": "A 06:00, B 06:05"}, ["A 06:00, B 06:05"]),
    ],
    ids=["a join", "a join and a split", "a portion that lists fewer stops", "extra coaches", "duplicates"],
)
def test_trips_that_are_one_train_lay_no_parallel_section(trips, expected):
    imported = import_file(feed(trips, stops=FORKS))
    assert public_times(imported) == expected
    assert not subjects(imported, "Parallel sections")


def test_trains_side_by_side_with_no_time_to_split_stay_two():
    trips = {"s1": "B 06:00, C 06:05 06:06, D 06:12", "r1": "B 06:00, C 06:05 06:06, E 06:13"}
    imported = import_file(feed(trips, stops=FORKS))
    assert public_times(imported) == sorted(trips.values())
    assert subjects(imported, "Parallel sections") == ["B–C (2)"]


def test_stops_of_one_name_metres_apart_are_one_station():
    imported = import_file(INPUTS / "gtfs-platforms-no-parent")
    assert (list(imported.scenario.nodes), len(sections(imported))) == (["Alder", "Birch", "Cedar"], 2)


def test_stops_of_one_name_in_two_villages_stay_apart():
    places = "stop_id,stop_name,stop_lat,stop_lon\nA,Church,47,8\nB,Church,47.01,8\n"
    assert list(import_file(feed({"s1": "A 06:00, B 06:05"}, stops=places)).scenario.nodes) == [
        "Church (A)",
        "Church (B)",
    ]


@pytest.mark.parametrize(("name", "trains"), [("gtfs-replacement-110", 1), ("gtfs-trip-route-type", 2)])
def test_replacement_buses_lay_no_track(name, trains):
    imported = import_file(INPUTS / name)
    assert (len(imported.trains), sections(imported)) == (trains, ["Alder–Birch", "Birch–Cedar"])
    assert [subject.split()[0] for subject in subjects(imported, "Replacement buses")] == ["bus"]
    assert ways(import_file(INPUTS / name, ImportOptions(modes=("bus",)))) == ["AEC"]


def test_shapes_lead_trains_round_a_horseshoe_and_give_its_length():
    half_circle = [(-10 * cos(pi * n / 90), 10 * sin(pi * n / 90)) for n in range(91)]
    places = {"A": half_circle[0], "B": half_circle[30], "C": half_circle[60], "D": half_circle[90]}
    trips = {"s1": "A 06:00, B 06:10, D 06:30", "s2": "D 07:00, C 07:10, A 07:30", "r1": "A 08:00, D 08:25"}
    imported = import_file(shaped(trips, places, s1=half_circle, s2=half_circle[::-1], r1=half_circle))
    assert ways(imported) == ["ABCD", "ABCD", "DCBA"]
    assert [section["km"] for section in imported.document["sections"]] == pytest.approx([10 * pi / 3] * 3, abs=0.01)
    assert public_times(imported) == sorted(trips.values())


def test_shapes_tell_which_express_takes_the_cut_off():
    places, old_line = {"A": (0, 0), "B": (10, 2), "C": (20, 0)}, [(0, 0), (5, 1.2), (10, 2), (15, 1.2), (20, 0)]
    trips = {"s1": "A 06:00, B 06:10, C 06:20", "r1": "A 07:00, C 07:15", "r2": "A 08:00, C 08:15"}
    imported = import_file(shaped(trips, places, s1=old_line, r1=old_line, r2=[(0, 0), (10, -1), (20, 0)]))
    assert ways(imported) == ["ABC", "ABC", "AC"]


def test_a_line_that_crosses_under_a_station_does_not_pass_through_it():
    places = {"A": (0, 0), "B": (10, 0), "C": (5, -5), "D": (5, 0), "E": (5, 5)}
    trips = {"s1": "A 06:00, B 06:10", "r1": "C 06:00, D 06:05, E 06:10"}
    data = shaped(trips, places, s1=[(east, 0) for east in range(11)], r1=[(5, north) for north in range(-5, 6)])
    assert ways(import_file(data)) == ["AB", "CDE"]


@pytest.mark.parametrize(
    "shape", [[(0, 0), (20, 0)], [(50, 50), (60, 55), (70, 50)], [(0, 0)]], ids=["straight", "elsewhere", "a point"]
)
def test_a_shape_that_draws_no_track_is_passed_over(shape):
    trips = {"s1": "A 06:00, B 06:10, C 06:20", "r1": "A 07:00, C 07:15"}
    assert ways(import_file(shaped(trips, {"A": (0, 0), "B": (10, 2), "C": (20, 0)}, r1=shape))) == ["ABC", "ABC"]
