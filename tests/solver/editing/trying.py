"""Performs operations as the product does, and a small railway to perform them on."""

from copy import deepcopy

import pytest

from solver.editing.perform import perform
from solver.formats.scenario import parse_scenario, with_ids
from solver.model.errors import BadInputError


def outcome_of(document, operation, /, **arguments):
    document = with_ids(document)
    untouched = deepcopy(document)
    outcome = perform(document, parse_scenario(document), operation, arguments)
    assert document == untouched
    parse_scenario(outcome.document)
    return outcome


def after_solving(document, times, operation, /, **arguments):
    """As `after`, with these times on show."""
    document = with_ids(document)
    outcome = perform(document, parse_scenario(document), operation, arguments, lambda: times)
    parse_scenario(outcome.document)
    return outcome.document


def after(document, operation, /, **arguments):
    """The document that results, which must be valid."""
    return outcome_of(document, operation, **arguments).document


def refusal(document, operation, /, **arguments):
    """The field at which the first fault is shown, and its cause."""
    with pytest.raises(BadInputError) as refused:
        after(document, operation, **arguments)
    return refused.value.faults[0].path[-1], refused.value.faults[0].cause


def element(document, kind, id_):
    return next(one for one in document[kind] if one["id"] == id_)


def valley():
    """A–B–C, with D off B. `up` leaves A at 06:06 ±3 and every 30 min until 08:36; the hourly `bus` meets it at B."""
    return {
        "format": "psi-scenario/1",
        "name": "Valley",
        "nodes": [{"id": "A"}, {"id": "B"}, {"id": "C"}, {"id": "D"}],
        "sections": [
            {"id": "AB", "a": "A", "b": "B", "headway": 2},
            {"id": "BC", "a": "B", "b": "C", "headway": 2, "tracks": 1},
            {"id": "BD", "a": "B", "b": "D", "headway": 2, "km": 10},
        ],
        "closures": [{"id": "works", "section": "BC", "from": "22:00", "to": "28:00"}],
        "runs": [
            {
                "id": "up",
                "line": "S1",
                "category": "S",
                "every": 30,
                "repeat": 6,
                "stops": [
                    {"node": "A", "departure": ["06:03", "06:09"]},
                    {"node": "B", "trip": [7, 8], "dwell": [1, 3]},
                    {"node": "C", "trip": 9},
                ],
            },
            {
                "id": "bus",
                "every": 60,
                "repeat": 3,
                "stops": [{"node": "B", "departure": ["06:50", "06:50"]}, {"node": "D", "trip": 12}],
            },
        ],
        "connections": [
            {"id": "meet", "node": "B", "from": {"run": "up", "repetition": 2}, "to": {"run": "bus"}, "max": 10}
        ],
    }
