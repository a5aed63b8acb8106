"""Damaged input is read, or refused in words. Nothing else happens."""

import inspect
import json
from collections import Counter
from contextlib import suppress
from random import Random

import pytest

from solver.check import check
from solver.editing.perform import known_operations, perform
from solver.editing.summary import summarise
from solver.formats.documents import decode_json, encode_json
from solver.formats.exports import export, export_scenario, template
from solver.formats.imports import import_file, survey
from solver.formats.pesp import read_pesp
from solver.formats.scenario import parse_scenario
from solver.formats.timetable import parse_timetable, timetable_document
from solver.model.errors import BadInputError
from solver.model.rollout import roll_out
from solver.model.timetable import Status, Timetable
from tests.feeds import feed
from tests.guards.mutation import ROUNDS, VALUES, Crashes, mutated_file
from tests.solver.editing.test_any_order import some_arguments
from tests.solver.editing.trying import valley
from tests.two_operators import OBJECTIVE, TIMES, two_operators

SCENARIO = parse_scenario(two_operators())
TRAINS = roll_out(SCENARIO, TIMES)
TIMETABLE = Timetable(trains=TRAINS, status=Status.OPTIMAL, objective=OBJECTIVE, bound=OBJECTIVE)
TRIPS = {"s1": "A 6:00, B 6:05 6:06, C 6:12", "s2": "A 7:00, B, C 7:12", "r1": "C 6:20, A 6:30", "r2": "C 7:20, A 7:30"}
FEED = feed(
    TRIPS,
    calendar_dates="service_id,date,exception_type\nweek,20260606,1\nweek,20260608,2\n",
    frequencies="trip_id,start_time,end_time,headway_secs\nr2,07:20:00,09:00:00,1800\n",
    transfers="from_stop_id,to_stop_id,transfer_type,min_transfer_time\nC,C,2,180\n",
)


def imported(path):
    survey(path)
    decode_json(encode_json(import_file(path).document), "what would be stored")


def verified(path):
    check(SCENARIO, parse_timetable(decode_json(path.read_bytes(), "timetable")).trains or ())


# The whole file, its reader, and how many damaged ones make a round.
READERS = {
    "scenario": (lambda: encode_json(valley()), imported, 300),
    "timetable": (lambda: encode_json(timetable_document(TIMETABLE)), verified, 300),
    "gtfs": (lambda: FEED, imported, 120),
    "netzgrafik": (lambda: export(SCENARIO, TRAINS, "netzgrafik").content, imported, 120),
    "table-csv": (lambda: template("table", "csv").content, imported, 60),
    "table-xlsx": (lambda: template("table", "xlsx").content, imported, 15),
    "workbook-csv": (lambda: export_scenario(valley(), "csv").content, imported, 120),
    "workbook-xlsx": (lambda: export_scenario(valley(), "xlsx").content, imported, 15),
    "pesp": (lambda: b"3;3;60\n1;1;2;5;9;10\n2;2;3;1;4;2.5\n3;3;1;40;59;0\n", read_pesp, 200),
}


@pytest.mark.parametrize("kind", READERS)
def test_a_damaged_file_is_read_or_refused(tmp_path, kind):
    make, read, count = READERS[kind]
    whole, path, crashes, outcomes = make(), tmp_path / "file", Crashes(), Counter()
    for seed in range(count * ROUNDS):
        path.write_bytes(mutated_file(Random(seed), whole))
        with crashes.noting(f"seed {seed}"):
            try:
                read(path)
                outcomes["read"] += 1
            except BadInputError as error:
                outcomes["refused" if all(fault.place and fault.cause for fault in error.faults) else "mute"] += 1
    assert not crashes, str(crashes)
    assert outcomes.keys() == {"read", "refused"}


def test_an_operation_with_odd_arguments_is_done_or_refused():
    document, crashes, done = valley(), Crashes(), set()
    scenario = parse_scenario(document)
    for name, function in known_operations().items():
        for seed in range(40 * ROUNDS):
            arguments = odd_arguments(Random(seed), document, scenario, function)
            with crashes.noting((name, arguments)), suppress(BadInputError):
                edited = decode_json(json.dumps(perform(document, scenario, name, arguments).document).encode(), name)
                summarise(scenario, parse_scenario(edited))
                done.add(name)
    assert not crashes, str(crashes)
    assert len(done) > len(known_operations()) * 2 / 3


def odd_arguments(random, document, scenario, function):
    """Sensible ones, of which up to two are then spoilt."""
    kind = random.choice(["nodes", "sections", "closures", "runs", "connections"])
    element = random.choice(document[kind])
    usual = {"kind": kind, "id": element["id"], "name": "E", "a": "C", "b": "D", "x": 1, "y": 2, "by": "2"}
    usual |= {"arriving": "up", "arrival": 23000, "leaving": "bus", "departure": 24600, "text": "id\ttracks\nB\t2"}
    usual |= {"border": ["B"], "station": "D", "into": "B", "key": "headways", "gap_s": 120}
    _editor, *parameters = inspect.signature(function).parameters.values()
    names = [one.name for one in parameters]
    if "last" in names and not {"run", "origin"} & {*names}:  # These are the ends of a stretch, not trains.
        usual |= {"first": "A", "last": "C", "start": "10:00", "end": "11:00"}
    arguments = some_arguments(random, scenario, function) | {name: usual[name] for name in names if name in usual}
    if "values" in names:
        names += [*element, "trip", "dwell", "departure", "wanted", "period", "meta"]
    spoilt = random.choice([0, 1, 1, 1, 2]) if names else 0
    return arguments | {random.choice(names): random.choice(VALUES) for _ in range(spoilt)}
