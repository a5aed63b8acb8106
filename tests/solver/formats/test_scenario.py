import copy
import json
import random

import pytest

from solver.formats.documents import decode_json
from solver.formats.scenario import parse_scenario, with_ids
from solver.model import limits
from solver.model.errors import BadInputError
from solver.model.runs import Range
from tests.material import case_document
from tests.solver.tiny import tiny_document

GONE = object()


def changed(name, *changes):
    """A case with some values set, each given by a dotted path."""
    document = case_document(name)
    for path, value in changes:
        *parents, last = (int(key) if key.isdigit() else key for key in path.split("."))
        owner = document
        for key in parents:
            owner = owner[key]
        if value is GONE:
            del owner[last]
        else:
            owner[last] = value
    return document


def faults_of(document):
    with pytest.raises(BadInputError) as refusal:
        parse_scenario(document)
    return [str(fault) for fault in refusal.value.faults]


@pytest.mark.parametrize(
    ("name", "path", "value", "fault"),
    [
        ("slots", "sections.0.headwy", 2, "section 'AP', headwy: unknown key; did you mean 'headway'?"),
        ("slots", "format", "psi-timetable/1", 'scenario, format: must be "psi-scenario/1"'),
        ("slots", "timezone", "Zurich", "timezone: 'Zurich' is not an IANA time zone"),
        ("four-tracks", "runs.1.id", "Slow", "run 'Slow', id: another run has this id too"),
        ("slots", "runs.0.stops.1.node", "p", "run 'X', stop 2 (p), node: there is no node 'p'; did you mean 'P'?"),
        ("slots", "runs.0.days", [], "run 'X', days: must not be empty"),
        ("slots", "runs.0.days", ["Monday"], 'days: "Monday" is not one of mon, tue'),
        ("slots", "runs.0.omit", [{"repetitions": [1]}], "run 'X', omit: every train is cancelled"),
        ("slots", "runs.0.omit", [{"repetitions": [2]}], "omission 1, repetitions: must be from 1 to 1, not 2"),
        ("slots", "nodes.0.tracks", 0, "node 'A', tracks: must be from 1 to"),
        ("slots", "nodes.0.clearance", 0.001, "clearance: must be a second or more"),
        ("slots", "nodes.0.meta", "note", "meta: must be an object"),
        ("slots", "sections.0.tracks", 4, "section 'AP', tracks: must be 1 or 2, not 4"),
        ("slots", "sections.0.tracks", True, "tracks: must be a number, not true"),
        ("slots", "runs.0.stops.2.node", "P", "no section joins 'P' and 'P'"),
        ("slots", "runs.0.stops.1.via", "PB", "via: section 'PB' does not join 'A' and 'P'"),
        ("four-tracks", "runs.0.stops.1.via", GONE, "via: is missing; 'A' and 'B' are joined by 'slow' and 'fast'"),
        ("slots", "runs.0.stops.0.arrival", ["07:00", "07:01"], "arrival: the run starts here"),
        ("slots", "runs.0.stops.2.wanted", {"departure": "09:00"}, "wanted, departure: the run ends here"),
        ("slots", "runs.0.stops.0.trip", 3, "trip: does not belong on the first stop"),
        ("slots", "runs.0.stops.1.trip", [12, 10], "trip: its low end, 12 min, is above its high end, 10 min"),
        ("slots", "runs.0.stops.1.dwell", -1, "dwell: must not be negative"),
        ("slots", "runs.0.stops.0.departure", ["23:50", "00:10"], "past midnight, count on from 24:00"),
        ("slots", "runs.0.stops.0.departure", ["8.00", "08:10"], '"8.00" is not a clock time'),
        ("slots", "runs.0.stops.0.departure", ["47:00", "48:00"], "48:00 is after 47:59:59"),
        ("slots", "runs.0.repeat", 3, "run 'X', every: is missing"),
        ("slots", "runs.0.weight", -1, "weight: must not be negative"),
        ("assumption-1", "runs.0.repeat", 25, "25 trains, one every 120 min, do not fit in 48 hours"),
        ("assumption-1", "runs.0.stops.0.departure", GONE, "run 'X': has no slot, and no link to a run with one"),
        ("closure", "closures.0.to", "21:15", "closure 'closure-1', to: it ends at 21:15, not after it begins"),
        ("ring", "connections.0.to.visit", 3, "to, visit: run 'Ring' has no departure from 'H' number 3, only 2"),
        ("ring", "connections.0.from.repetition", 2, "run 'Feeder' has no repetition 2, only 1"),
        ("ring", "connections.0.max", 1, "max: 1 min is below the min_transfer of 'H', 2 min"),
        ("one-platform", "turnarounds.0.to.run", "Other", "run 'Other' starts at 'C', not at 'B'"),
        ("one-platform", "turnarounds.0.to.visit", 1, "to, visit: unknown key"),
    ],
)
def test_a_fault_is_named_once_with_its_place_and_cause(name, path, value, fault):
    [found] = faults_of(changed(name, (path, value)))
    assert fault in found


def test_faults_of_every_kind_are_reported_together():
    changes = ("sections.0.headway", "2"), ("runs.0.colour", "red"), ("runs.1.stops.1.node", "Nowhere")
    faults = faults_of(changed("ring", *changes, ("connections.0.to.visit", 7), ("sections.3.b", "H")))
    assert [fault.partition(":")[0] for fault in faults] == [
        "section 'HP', headway",
        "section 'HZ', b",
        "run 'Ring', colour",
        "run 'Ring', stop 5 (Z), node",
        "run 'Feeder', stop 2 (Nowhere), node",
        "connection 'connection-1', to, visit",
    ]


def test_one_train_turns_twice_only_on_different_days():
    document = case_document("one-platform")
    document["runs"].append(document["runs"][1] | {"id": "Weekend", "days": ["sat", "sun"]})
    document["turnarounds"].append(document["turnarounds"][0] | {"to": {"run": "Weekend"}})
    assert "already turns here by turnaround 'turnaround-1' (Sat, Sun)" in faults_of(document)[0]
    document["runs"][1]["days"] = ["mon"]
    assert len(parse_scenario(document).links) == 2


def test_durations_round_to_seconds_with_halves_to_even():
    scenario = parse_scenario(changed("slots", ("runs.0.stops.1.dwell", [0.125, 0.375])))
    assert scenario.runs["X"].stops[1].dwell == Range(8, 22)


def test_links_get_ids_that_are_free():
    document = {"connections": [{}, {"id": "connection-1"}, {}]}
    assert [link["id"] for link in with_ids(document)["connections"]] == [
        "connection-2",
        "connection-1",
        "connection-3",
    ]


def test_input_beyond_a_limit_is_refused_as_a_whole():
    run = case_document("assumption-1")["runs"][0] | {"every": 0.02, "repeat": limits.TRAINS}
    assert faults_of(changed("assumption-1", ("runs", [run, run]))) == [
        "scenario: has 400,000 trains; the limit is 200,000"
    ]


def test_no_value_in_any_place_crashes_the_reader():
    rng = random.Random(0)
    odd = [None, True, -1, 0, 1.5, 1e300, 10**400, "", "x", "07:00", [], [None], [[]], [1, "a"], [{}], {}, {"id": []}]
    refused = 0
    for seed in range(1500):
        owner = document = tiny_document(seed % 40)
        while True:
            key = rng.choice(list(owner) if isinstance(owner, dict) else range(len(owner)))
            if not (owner[key] and isinstance(owner[key], dict | list) and rng.random() < 0.85):
                break
            owner = owner[key]
        owner[key] = copy.deepcopy(rng.choice(odd))
        try:
            parse_scenario(document)
        except BadInputError:
            refused += 1
    assert refused > 1000


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
def test_a_file_reads_the_same_however_it_was_saved(encoding):
    document = changed("slots", ("name", "Zürich – Küssnacht"))
    text = json.dumps(document, ensure_ascii=False, indent=1).replace("\n", "\r\n")
    assert decode_json(text.encode(encoding), "file") == document


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b" ", "the file is empty"),
        (b"PK\x03\x04", "this is not a JSON file"),
        (b'{"name": "a",\n "runs": [1,', "line 2, column 13: the JSON breaks off here"),
        (b'{"runs": [1,]}', "remove the comma"),
        (b'{"id": "X", "every": 1, "every": 2}', "'every' is given twice in the object with the id 'X'"),
        (b'{"every": NaN}', "NaN is not a finite number"),
        (b'{"name": "\\u0000"}', "no character"),
        (b"[" * 100_000, "nested deeper than the limit"),
    ],
)
def test_a_broken_file_is_refused_with_its_cause(data, cause):
    with pytest.raises(BadInputError, match=cause):
        decode_json(data, "file")
