"""Damaged input is read, or refused in words. Nothing else happens."""

import inspect
import json
from collections import Counter
from contextlib import suppress
from random import Random

import pytest

from services.scenarios.edits import LISTS, apply_edits, undoing
from solver.check import check
from solver.editing.perform import known_operations, parameters_of, perform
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
from tests.guards.operations import SENSIBLE, junction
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


@pytest.mark.parametrize("name", known_operations())
def test_an_operation_with_odd_arguments_is_done_or_refused(name):
    assert name in SENSIBLE, f"Give {name} arguments with which it works, in SENSIBLE of tests/guards/operations.py."
    document, crashes = junction(), Crashes()
    scenario = parse_scenario(document)
    assert done_and_undone(document, scenario, name, SENSIBLE[name]), "its sensible arguments change nothing"
    for seed in range(12 * ROUNDS):
        arguments = odd_arguments(Random(f"{name} {seed}"), document, name)
        with crashes.noting(arguments), suppress(BadInputError):
            done_and_undone(document, scenario, name, arguments)
    assert not crashes, str(crashes)
    assert document == junction()


def done_and_undone(document, scenario, name, arguments):
    """Returns the edits."""
    outcome = perform(document, scenario, name, arguments)
    edited = parse_scenario(decode_json(json.dumps(outcome.document).encode(), name))
    summarise(scenario, edited)
    stored, edits = apply_edits(document, outcome.edits)
    assert parse_scenario(stored) == edited
    assert parse_scenario(apply_edits(stored, undoing(edits))[0]) == scenario
    return edits


def odd_arguments(random, document, name):
    """The sensible ones, with one or two spoilt: by an odd value, or by one that suits another place."""
    arguments, parameters = dict(SENSIBLE[name]), inspect.signature(known_operations()[name]).parameters
    names = [*arguments, *parameters_of(known_operations()[name])]
    if "kind" in arguments and arguments.get("id") and random.random() < 0.5:
        kind = random.choice([kind for kind in LISTS if document.get(kind)])
        element = random.choice(document[kind])
        arguments |= {"kind": kind, "id": element["id"]}
        names += [*element] if "values" in parameters else []
    if "values" in parameters:
        names += ["trip", "dwell", "departure", "wanted", "period", "meta"]
    for key in random.choices(names, k=random.choice([1, 1, 2])) if names else ():
        elsewhere = [other[key] for other in SENSIBLE.values() if key in other]
        ids = [element["id"] for kind in ("nodes", "runs") for element in document[kind]]
        arguments[key] = random.choice(random.choice([VALUES, VALUES, elsewhere or VALUES, ids]))
    return arguments
