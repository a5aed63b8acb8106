import io
from copy import deepcopy
from datetime import time, timedelta

import openpyxl
import pytest

from solver.formats.exports import export_scenario, template
from solver.formats.imports import import_file
from solver.formats.spreadsheets.columns import SHEETS
from solver.formats.spreadsheets.templates import WORKBOOK
from solver.model.days import days_of
from solver.model.errors import BadInputError
from tests.feeds import public_times, subjects
from tests.material import EXPECTED, case_document

TABLE = "Train,101,103\nLine,S1,S1\nZürich,07:05,23:50\nZug,07:30,24:15\nArth,07:50,24:35\n"
TIMES = ["Zürich 07:05, Zug 07:30, Arth 07:50", "Zürich 23:50, Zug 24:15, Arth 24:35"]


def xlsx(*rows):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    book.save(file)
    return file.getvalue()


@pytest.mark.parametrize("name", EXPECTED)
def test_the_workbook_round_trips_every_case(name):
    assert import_file(export_scenario(case_document(name), "csv").content).document == case_document(name)


@pytest.mark.parametrize("format", ["xlsx", "csv"])
def test_the_workbook_round_trips_meta_and_awkward_values(format):
    document = deepcopy(WORKBOOK) | {"meta": {"long": "a  b " * 20_000, "n": [1, None]}, "connections": []}
    odd = ["=1+1", " pad ", "007", "'@x", '"q"', "a\r\nb", "_x000D_", "[Nodes]", "\x07", "1;2", "<r>x</r>", "a", "😀"]
    document["nodes"] += [{"id": text, "name": text, "lat": 0.1 + 0.2, "meta": {text: text}} for text in odd]
    run = document["runs"][0]
    run["days"], run["number"]["meta"], run["omit"][0]["meta"] = ["sun", "mon"], {"a": 1}, {}
    run["stops"][0] |= {"departure": ["5:55", "06:10:00"], "meta": {}}
    run["stops"][2]["trip"] = [9, 9]
    document["turnarounds"][0]["from"]["meta"] = {"b": True}
    assert import_file(export_scenario(document, format).content).document == document


def test_an_edited_workbook_is_read_as_meant_and_faults_name_the_cell():
    text = template("workbook", "csv").content.decode("utf-8-sig")
    edited = text.replace("\r\nS1 out,B", "\r\n,b").replace(",", ";").replace("8.5", "8,5").replace("05:55", "5.55")
    edited = edited.replace("headway", "Headway (min)").replace("Sat; Sun", "Sat, Sun")
    assert import_file(edited.encode("cp1252")).document == WORKBOOK
    with pytest.raises(BadInputError, match=r"cell E13 \(km\): 'far' is not a number"):
        import_file(text.replace("8.5", "far").encode())
    commas = len(SHEETS["stops"]) - 3
    with pytest.raises(BadInputError, match=r"stop 3 \(C\), trip\): must be minutes"):
        import_file(
            text.replace("S1 out,C,9" + "," * commas, "S1 out,C," + "," * commas + '"{""trip"": [9]}"').encode()
        )
    with pytest.raises(BadInputError, match=r"row 14 \(section 'BC', b\): there is no node 'X'"):
        import_file(text.replace("BC,B,C", "BC,B,X").encode())


@pytest.mark.parametrize(
    "data",
    [
        TABLE.encode(),
        TABLE.replace(",", ";").replace(":", ",").encode("cp1252"),
        TABLE.replace(":", ".").replace("07.", "7.").replace("0,", ",").replace(".50", ".5").encode("utf-8-sig"),
        ("Winter timetable,,\n,,\n" + TABLE.replace("Train", "ZUG").replace("\n", "\r\n\r\n")).encode("utf-16"),
        TABLE.replace("24:", "00:").replace(",", "\t").encode(),
        TABLE.replace(":", "").encode(),
        TABLE.replace("\n", ",checked\n").replace("ü", "u\u0308").encode(),
        "Station,101,103\nArth,07:50,00:35\nZug,07:30,00:15\nZürich,07:05,23:50\n".encode(),
        xlsx(
            ["Timetable 2027"],
            [None, "Train", 101, 103],
            [None, "Zürich", time(7, 5), time(23, 50)],
            [None, "Zug", time(7, 30), timedelta(hours=24, minutes=15)],
            [None, "Arth", 470 / 1440, time(0, 35)],
        ),
        xlsx(["Train", 101, 103], ["Zürich", 7.05, 23.5], ["Zug", 7.3, 24.15], ["Arth", 7.5, 24.35]),
    ],
    ids=[
        "clean",
        "semicolons",
        "dots",
        "title",
        "midnight",
        "digits",
        "remarks",
        "upward",
        "time cells",
        "number cells",
    ],
)
def test_the_planners_table_as_people_keep_it(data):
    imported = import_file(data)
    assert public_times(imported) == TIMES
    assert sorted(run.first_number for run in imported.scenario.runs.values()) == [101, 103]


@pytest.mark.parametrize("format", ["xlsx", "csv"])
def test_the_table_template(format):
    scenario = import_file(template("table", format).content).scenario
    assert (scenario.train_count, [section.km for section in scenario.sections.values()]) == (10, [8.5, 10])
    assert scenario.runs["S1 Ashby–Castle 06:00"].days(1) == days_of("mon", "tue", "wed", "thu", "fri")
    assert [stop.boarding for stop in scenario.runs["RE 9 Ashby–Castle 07:15"].stops] == [True, False, True]


def test_arrival_and_departure_rows_and_trains_that_are_left_out():
    imported = import_file(b"No,,1,2,3\nA,dep,6:00,7:00,\nB,arr,6:10,6:50,\n,dep,6:12,6:52,\nC,arr,6:20,7:20,\n")
    assert public_times(imported) == ["A 06:00, B 06:10 06:12, C 06:20"]
    assert subjects(imported, "backwards") + subjects(imported, "without times") == [
        "train 2 (file, column D)",
        "train 3 (file, column E)",
    ]


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (TABLE.replace("07:30", "7.5").encode(), "cell B4: '7.5' is ambiguous"),
        (TABLE.replace("07:30", "7.25").replace("07:50", "7.75").encode(), "decimal hours"),
        (TABLE.replace("07:30", "07:3o").encode(), "cell B4: '07:3o' is not a time"),
        (xlsx(["A", time(7)], ["B", "=B1+0.01"]), "cell B2: its formula has no saved result"),
        (xlsx(["A", time(7)])[:-100], "cut short"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_unclear_is_refused_with_its_cell(data, cause):
    with pytest.raises(BadInputError, match=cause):
        import_file(data)
