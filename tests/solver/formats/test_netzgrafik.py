import json
from dataclasses import replace

import pytest

from solver.formats.exports import export
from solver.formats.imports import import_file
from solver.model.errors import BadInputError
from solver.model.rollout import first_times
from tests.feeds import feed, public_times, subjects
from tests.material import ROOT, shared

SWISS, OLTEN = "data/netzgrafik/netzgrafik_demo_standalone_github.json", "data/netzgrafik/Demo_OL_LZ.json"


def drawing(*sections, codes=("A", "B")):
    """An older file: no direction, no backward travel time, no metadata. A section is its nodes and four minutes."""
    keys = ("sourceDeparture", "targetArrival", "targetDeparture", "sourceArrival")
    return {
        "nodes": [{"id": n, "betriebspunktName": code, "positionX": n, "positionY": 0} for n, code in enumerate(codes)],
        "trainruns": [{"id": 1, "name": "X", "frequencyId": 3}],
        "trainrunSections": [
            {
                "id": n,
                "trainrunId": 1,
                "sourceNodeId": a,
                "targetNodeId": b,
                "travelTime": {"time": minutes[1] - minutes[0]},
            }
            | {"sourcePortId": 2 * n, "targetPortId": 2 * n + 1}
            | {key: {"time": minute} for key, minute in zip(keys, minutes, strict=True)}
            for n, (a, b, *minutes) in enumerate(sections)
        ],
    }


def read(document):
    return import_file(json.dumps(document).encode())


def test_the_swiss_reference_values():
    imported = import_file(shared(SWISS))
    times, found = first_times(imported.scenario, imported.trains), {}
    for run in imported.document["runs"]:
        start, end = times[run["id"]][0] // 60, times[run["id"]][-1] // 60
        found[run["meta"]["trainrun"], run["stops"][0]["node"]] = (start % run["every"], end - start)
    assert (len(imported.scenario.nodes), len(found)) == (51, 46)
    for trainrun, every, origin, start, end in [
        (75, 120, "Basel", 3, 178),
        (75, 120, "Lugano", 182, 357),
        (77, 120, "Basel", 63, 327),
        (77, 120, "Locarno", 273, 537),
        (85, 120, "Basel", 6, 142),
        (85, 120, "Chur", 218, 354),
        (84, 60, "Zürich", 9, 168),
        (84, 60, "Chur", 132, 291),
    ]:
        assert found[trainrun, origin] == (start % every, end - start)
    assert [subject.split()[1] for subject in sorted(subjects(imported, "contradict"))] == ["579", "707"]
    assert "Interlaken" in imported.scenario.nodes


def test_connections_take_the_first_train_after_the_transfer_time():
    imported = import_file(shared(OLTEN))
    assert {link["node"] for link in imported.document["connections"]} == {"ZF"}
    assert {link["max"] - 5 for link in imported.document["connections"]} == {11, 17, 15}


@pytest.mark.parametrize("name", [SWISS, OLTEN])
def test_a_drawing_comes_back_with_its_times_layout_and_colours(name):
    first = import_file(shared(name))
    again = import_file(export(first.scenario, first.trains, "netzgrafik").content)
    assert (again.trains, again.scenario) == (first.trains, replace(first.scenario, name="file"))


def test_extras_gaps_and_odd_intervals_come_back_in_both_directions():
    starts = (
        ("s", "A", "B", (6, 8, 10, 14)),
        ("sb", "B", "A", (7, 9, 11)),
        ("r", "C", "A", (5, 8, 11)),
        ("rx", "A", "C", (25,)),
    )
    trips = {f"{id_}{h}": f"{a} {h:02}:50, {b} {h + 2:02}:05" for id_, a, b, hours in starts for h in hours}
    first = import_file(feed(trips))
    written = export(first.scenario, first.trains, "netzgrafik")
    assert public_times(import_file(written.content)) == sorted(trips.values())
    assert "Lost are slots" in written.notes[0]


def test_an_older_file_with_decimals_and_repeated_codes():
    imported = read(drawing((0, 1, 2.5, 20, 40, 57.5), codes=("A ", "A")))
    assert [train.calls for train in imported.trains if train.repetition == 1] == [
        (("A 0", None, 18150), ("A 1", 19200, None)),
        (("A 1", None, 20400), ("A 0", 21450, None)),
    ]


def test_an_endless_ring_is_reported():
    ring = drawing((0, 1, 0, 10, 50, 0), (1, 0, 12, 22, 38, 48))
    ring["nodes"][0]["transitions"], ring["nodes"][1]["transitions"] = (
        [{"port1Id": a, "port2Id": 3 - a}] for a in (0, 1)
    )
    assert subjects(read(ring), "Endless rings") == ["X (trainrun 1)"]


def test_a_fault_names_its_place():
    with pytest.raises(BadInputError, match="section with id 0: there is no node with the id 9"):
        read(drawing((0, 9, 0, 10, 50, 0)))


def test_a_file_without_ports_is_chained_by_its_nodes():
    imported = import_file(ROOT / "tests" / "inputs" / "netzgrafik-no-ports.json")
    assert (len(imported.scenario.runs), len(imported.trains)) == (2, 36)
    assert {"ALD 05:00, CED 05:20 05:22, DOG 05:30", "DOG 05:30, CED 05:38 05:40, ALD 06:00"} < set(
        public_times(imported)
    )
    assert not subjects(imported, "gap")


@pytest.mark.parametrize(
    ("sections", "way"),
    [
        ([(1, 2, 12, 20, 40, 48), (1, 0, 50, 60, 0, 10)], "ABC"),
        ([(0, 1, 0, 10, 50, 60), (1, 2, 12, 20, 40, 48), (2, 0, 22, 30, 30, 38)], "ABCA"),
        ([(0, 1, 0, 10, 50, 60), (1, 2, 12, 20, 40, 48), (2, 1, 22, 30, 30, 38), (1, 3, 31, 40, 20, 29)], "ABCBD"),
    ],
    ids=["in any order and direction", "a ring", "a node visited twice"],
)
def test_sections_without_ports(sections, way):
    runs = read(drawing(*sections, codes="ABCD")).scenario.runs.values()
    assert sorted("".join(stop.node for stop in run.stops) for run in runs) == sorted((way, way[::-1]))


def test_an_interval_includes_its_end():
    document = drawing((0, 1, 0, 10, 50, 0))
    hours = {"id": 0, "weekday": [1], "dayTimeInterval": [{"from": 360, "to": 420}]}
    imported = read(document | {"metadata": {"trainrunTimeCategories": [hours]}})
    assert public_times(imported) == ["A 06:00, B 06:10", "A 07:00, B 07:10", "B 06:50, A 07:00"]
