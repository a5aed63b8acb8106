"""A PDF and a workbook come in the language that is asked for. Files for programs do not."""

import io
import json
import re

import openpyxl
import pypdf
import pytest

from solver.formats.exports import ExportOptions, export
from solver.formats.extract import PDF_PARTS
from solver.formats.imports import import_file
from solver.formats.scenario import parse_scenario
from solver.formats.timetable import timetable_document
from solver.model.rollout import roll_out
from solver.model.timetable import Timetable
from solver.text.languages import reading_in
from tests.material import psiweb
from tests.pseudo_language import MARK, italian_marked, words_in

STOPS = [
    {"node": "A", "departure": ["06:00", "09:00"]},
    {"node": "B", "trip": 10, "dwell": 2, "pick_up": "request", "set_down": "request"},
    {"node": "C", "trip": 10},
]
RUNS = {"K1": ["mon", "tue", "wed", "thu", "fri"], "K2": ["tue", "thu", "sun"], "K3": ["tue"]}
DOCUMENT = {
    "format": "psi-scenario/1",
    "name": "Seetal",
    "nodes": [{"id": "A", "name": "Aesch"}, {"id": "B", "name": "Baldegg"}, {"id": "C", "name": "Cham"}],
    "sections": [{"id": a + b, "a": a, "b": b, "headway": 2, "km": 4.5} for a, b in ("AB", "BC")],
    "runs": [
        {"id": run, "line": "K", "days": days, "number": {"first": 101 + n}, "stops": STOPS}
        for n, (run, days) in enumerate(RUNS.items())
    ],
}
YEAR = {"calendar": {"from": "2027-01-04", "to": "2027-06-27", "holidays": [{"date": "2027-05-06", "as": "sun"}]}}
TIMES = {run: [3600 * (6 + n) + 60 * minute for minute in (0, 10, 12, 22)] for n, run in enumerate(RUNS)}
NAMES = {"Seetal", "Aesch", "Baldegg", "Cham", "K"}
UNITS_AND_MARKS = {"km", "x", "A", "B"}


def written(format, language, document=DOCUMENT, **options):
    scenario = parse_scenario(document)
    return export(scenario, roll_out(scenario, TIMES), format, ExportOptions(language=language, **options)).content


def pdf_text(content):
    return "\n".join(page.extract_text() for page in pypdf.PdfReader(io.BytesIO(content)).pages)


@pytest.mark.parametrize("tables", ["lines", "corridors"])
def test_only_names_are_left_in_a_language_of_marks(tables):
    with italian_marked():
        pdf = pdf_text(written("pdf", "it", DOCUMENT | YEAR, parts=PDF_PARTS, tables=tables))
        book = openpyxl.load_workbook(io.BytesIO(written("xlsx", "it", DOCUMENT | YEAR, tables=tables)))
    contents, _day_table, *sheets = book
    cells = [value for sheet in (contents, *sheets) for row in sheet.values for value in row if isinstance(value, str)]
    assert MARK in pdf
    pdf = re.sub("(?<=[a-z])(?=[A-Z])", " ", pdf)  # pypdf runs upright names together.
    assert words_in(pdf, *cells, *book.sheetnames) - UNITS_AND_MARKS == NAMES


def test_the_command_writes_german(tmp_path):
    scenario, timetable, out = (tmp_path / name for name in ("scenario.json", "timetable.json", "out.pdf"))
    scenario.write_text(json.dumps(DOCUMENT))
    trains = tuple(roll_out(parse_scenario(DOCUMENT), TIMES))
    timetable.write_text(json.dumps(timetable_document(Timetable(trains=trains))))
    flags = ("--format", "pdf", "--part", "tables", "--tables", "corridors", "--language", "de")
    psiweb("export_timetable", scenario, timetable, *flags, "-o", out)
    assert {"an", "ab", "Mo–Fr", "4,5", "Seite"} <= set(pdf_text(out.read_bytes()).split())


@pytest.mark.parametrize("format", ["csv", "netzgrafik"])
def test_files_for_programs_are_the_same_for_every_reader(format):
    english = written(format, "en")
    with reading_in("fr"):
        assert written(format, "fr") == english


@pytest.mark.parametrize("document", [DOCUMENT, DOCUMENT | YEAR], ids=["week", "year"])
@pytest.mark.parametrize("tables", ["lines", "corridors"])
def test_a_workbook_is_imported_alike_in_every_language(tables, document):
    def imported(language):
        again = import_file(written("xlsx", language, document, tables=tables)).scenario
        return again.nodes, again.runs

    assert [imported(language) for language in ("de", "fr", "it")] == [imported("en")] * 3
