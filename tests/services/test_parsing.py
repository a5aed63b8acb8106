"""Runs that are known from an earlier document must be judged just as if they were read afresh."""

import pytest

from services.scenarios.parsing import parsed
from solver.formats.scenario import parse_scenario
from solver.model.errors import BadInputError
from tests.solver.editing.trying import valley

CHANGES = {
    "a section is renamed": lambda document: document["sections"][0].update(id="low"),
    "a section is removed": lambda document: document["sections"].pop(0),
    "a section gets a twin": lambda document: document["sections"].append(document["sections"][0] | {"id": "twin"}),
    "a node is removed": lambda document: document["nodes"].pop(0),
    "true stands for 1": lambda document: document["runs"][0]["stops"][1].update(dwell=[True, 3]),
    "a run is there twice": lambda document: document["runs"].insert(0, {"id": "up", "stops": 5}),
    "a trip changes": lambda document: document["runs"][0]["stops"][2].update(trip=10),
}


def verdict(read, document):
    try:
        return read(document)
    except BadInputError:
        return "refused"


@pytest.mark.parametrize("change", CHANGES.values(), ids=CHANGES)
def test_a_known_run_is_judged_like_a_new_one(change):
    document = valley()
    parsed(document)
    change(document)
    assert verdict(parsed, document) == verdict(parse_scenario, document) != parsed(valley())
