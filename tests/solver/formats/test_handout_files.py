"""Platforms, marks, portions and dates in the files that are handed out, and on their way back in."""

import csv
import io

import pypdf
import pytest

from solver.formats.exports import ExportOptions, export
from solver.formats.imports import import_file
from solver.formats.reading import ImportOptions
from solver.formats.scenario import parse_scenario
from solver.model.clock import parse_clock
from solver.model.errors import BadInputError
from solver.model.rollout import roll_out
from solver.model.solution import Solution
from tests.feeds import subjects

DOCUMENT = {
    "format": "psi-scenario/1",
    "name": "Wings",
    "nodes": [
        {"id": "Alder", "platforms": [{"id": "1"}, {"id": "2"}]},
        {"id": "Birch"},
        {"id": "Yew", "platforms": [{"id": "3"}, {"id": "10a"}]},
        {"id": "Cedar"},
        {"id": "Elm"},
    ],
    "sections": [
        {"id": a + b, "a": a, "b": b, "headway": 2}
        for a, b in (("Alder", "Birch"), ("Birch", "Yew"), ("Yew", "Cedar"), ("Yew", "Elm"))
    ],
    "runs": [
        {"id": "trunk", "line": "S1", "every": 60, "repeat": 2, "number": {"first": 101}}
        | {
            "omit": [{"repetitions": [2], "days": ["tue", "thu"]}],
            "stops": [
                {"node": "Alder", "departure": ["06:00", "06:00"]},
                {"node": "Birch", "trip": 5, "dwell": 1, "pick_up": "request", "set_down": "request"},
                {"node": "Yew", "trip": 4, "dwell": 2},
                {"node": "Cedar", "trip": 8},
            ],
        },
        {"id": "wing", "line": "S1", "number": {"first": 201}}
        | {"stops": [{"node": "Yew", "departure": ["06:14", "06:14"]}, {"node": "Elm", "trip": 11}]},
    ],
}
SPLIT = {"couplings": [{"node": "Yew", "from": {"run": "trunk"}, "to": {"run": "wing"}, "min": 2, "max": 6}]}
YEAR = {"calendar": {"from": "2027-01-04", "to": "2027-12-11", "holidays": [{"date": "2027-05-06", "as": "sun"}]}}
CLOCKS = {"trunk": "6:00 6:05 6:06 6:10 6:12 6:20", "wing": "6:14 6:25"}
PLATFORMS = {("trunk", 1): ("1", None, "10a", None), ("trunk", 2): ("2", None, "3", None), ("wing", 1): ("10a", None)}


def written(format, more=SPLIT, **options):
    scenario = parse_scenario(DOCUMENT | more)
    times = {run: [*map(parse_clock, clocks.split())] for run, clocks in CLOCKS.items()}
    return export(scenario, roll_out(scenario, Solution(times, PLATFORMS)), format, ExportOptions(**options))


def pdf_text(more=SPLIT, **options):
    pages = pypdf.PdfReader(io.BytesIO(written("pdf", more, **options).content)).pages
    return " ".join(" ".join(page.extract_text() for page in pages).split())


def test_the_csv_has_platforms():
    rows = csv.DictReader(io.StringIO(written("csv").content.decode("utf-8-sig")))
    assert [row["platform"] for row in rows][:4] == ["1", "", "10a", ""]


@pytest.mark.parametrize(("format", "tables"), [("csv", "lines"), ("xlsx", "lines"), ("xlsx", "corridors")])
def test_trains_come_back_with_their_platforms_and_days(format, tables):
    again = import_file(written(format, tables=tables).content)
    runs = again.scenario.runs
    assert {
        runs[train.run].number(train.repetition): (
            [(call.node, train.platform_at(at)) for at, call in enumerate(train.calls)],
            runs[train.run].days(train.repetition).describe(),
        )
        for train in again.trains
    } == {
        101: ([("Alder", "1"), ("Birch", None), ("Yew", "10a"), ("Cedar", None)], "daily"),
        103: ([("Alder", "2"), ("Birch", None), ("Yew", "3"), ("Cedar", None)], "Mon, Wed, Fri–Sun"),
        201: ([("Yew", "10a"), ("Elm", None)], "daily"),
    }


def test_a_request_stop_and_a_split_come_back_from_the_workbook():
    again = import_file(written("xlsx").content)
    runs = again.scenario.runs.values()
    assert [link["node"] for link in again.document["couplings"]] == ["Yew"]
    assert not subjects(again, "Platforms")
    assert {stop.node for run in runs for stop in run.stops if stop.on_request} == {"Birch"}


def test_the_platforms_of_any_other_table_are_read_when_asked_for():
    table = b"Train,101,103\nAlder,6:00,7:00\nPlatform,1,2\nBirch,6:10,7:10\n"
    assert not any(train.platforms for train in import_file(table).trains)
    assert [one.platform_at(0) for one in import_file(table, ImportOptions(platforms=True)).trains] == ["1", "2"]


def test_a_poster_has_platforms_marks_and_both_destinations():
    text = pdf_text(parts=("posters",), station="Alder")
    assert all(words in text for words in ("Platform", "Cedar", "Elm", "06:25", "Birch 06:05x", "Stops on request"))
    assert all(
        words in text for words in ("Splits at Yew. Sit in the portion for your station.", "Runs Mon, Wed, Fri–Sun.")
    )


def test_a_year_has_footnotes_and_its_holidays_and_a_date_has_neither():
    year = pdf_text(YEAR, parts=("tables",))
    assert all(words in year for words in ("4 Jan 2027 – 11 Dec 2027", "Runs Mon, Wed, Fri–Sun.", "run on 6 May."))
    holiday, thursday = (pdf_text(YEAR, parts=("tables",), day=day) for day in ("2027-05-06", "2027-05-13"))
    assert ("103" in holiday, "103" in thursday, "Runs" in holiday) == (True, False, False)
    with pytest.raises(BadInputError, match="neither a date from 2027-01-04 to 2027-12-11"):
        written("csv", YEAR, day="2028-01-01")


def test_a_year_has_the_diagrams_of_its_usual_days():
    assert "commonest working day" in written("pdf", YEAR, parts=("diagrams",)).notes[0]
    assert "Monday 4 Jan 2027" in pdf_text(YEAR, parts=("diagrams",))
