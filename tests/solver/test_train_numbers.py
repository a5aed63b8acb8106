"""Trains whose numbers do not count up evenly keep them, through edits and into exports."""

import csv
import io

import pytest

from solver.formats.exports import ExportOptions, export, export_scenario
from solver.formats.imports import import_file
from solver.formats.scenario import parse_scenario
from solver.model.errors import BadInputError
from tests.solver.editing.trying import after

TABLE = b"Train,1A23,907,0042\nAlder,06:00,07:00,08:00\nBirch,06:08,07:08,08:08\n"
RUN = "Alder–Birch 06:00"


@pytest.fixture(scope="module")
def imported():
    return import_file(TABLE)


def numbers(document):
    return [[run.number(n) for n in run.repetitions] for run in parse_scenario(document).runs.values()]


def test_they_reach_the_exports(imported):
    written = export(imported.scenario, imported.trains, "csv", ExportOptions()).content.decode("utf-8-sig")
    assert [row["number"] for row in csv.DictReader(io.StringIO(written))][::2] == ["1A23", "907", "0042"]
    assert import_file(export_scenario(imported.document, "xlsx").content).document == imported.document


def test_they_follow_their_trains_through_edits(imported):
    assert numbers(after(imported.document, "set_pattern", run=RUN, first="05:00", last="07:00", every=60)) == [
        [None, "1A23", 907]
    ]
    assert numbers(after(imported.document, "change", kind="runs", id=RUN, numbers="A, , C")) == [["A", None, "C"]]
    assert numbers(after(imported.document, "change", kind="runs", id=RUN, **{"number.first": 1})) == [[1, 3, 5]]


def test_they_are_texts(imported):
    with pytest.raises(BadInputError, match=r"numbers.*text in quotes"):
        parse_scenario(imported.document | {"runs": [imported.document["runs"][0] | {"numbers": [1]}]})
