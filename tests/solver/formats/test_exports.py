import csv
import io
import zipfile
from dataclasses import replace
from datetime import date, timedelta

import openpyxl
import partridge
import pypdf
import pytest

from solver.analysis.departures import departure_boards
from solver.formats.exports import ExportOptions, export
from solver.formats.imports import import_file
from solver.formats.scenario import parse_scenario
from solver.model.errors import BadInputError
from solver.model.rollout import roll_out
from tests.feeds import public_times

NAMES = {"A": "Łódź Kaliska", "B": "=HYPERLINK(1)", "C": "Đà Nẵng Ștei"}
STOPS = [{"node": "A", "departure": ["06:00", "23:59"]}, {"node": "B", "trip": 10}, {"node": "C", "trip": 10}]
SCENARIO = parse_scenario(
    {
        "format": "psi-scenario/1",
        "name": "Night & day",
        "timezone": "Europe/Warsaw",
        "nodes": [
            {"id": id_, "name": name, "lat": 51 + n / 10, "lon": -19.5} for n, (id_, name) in enumerate(NAMES.items())
        ],
        "sections": [{"id": a + b, "a": a, "b": b, "headway": 2} for a, b in ("AB", "BC")],
        "runs": [
            {"id": "local", "line": "S1", "operator": "@North", "every": 60, "repeat": 2, "number": {"first": 101}}
            | {"omit": [{"repetitions": [2], "days": ["sun"]}], "stops": [STOPS[0], STOPS[1] | {"dwell": 1}, STOPS[2]]},
            {"id": "express", "line": "IC/1", "stops": STOPS},
            {"id": "goods", "category": "freight", "stops": STOPS},
        ],
    }
)
MINUTES = {"local": (1370, 1380, 1381, 1391), "express": (360, 370, 370, 380), "goods": (420, 430, 430, 440)}
TRAINS = roll_out(SCENARIO, {run: [60 * minute for minute in minutes] for run, minutes in MINUTES.items()})
FEED = {"start_date": date(2027, 1, 4), "end_date": date(2027, 1, 10), "agency_url": "https://example.org"}


def written(format, **options):
    return export(SCENARIO, TRAINS, format, ExportOptions(**options)).content


def csv_rows(**options):
    return list(csv.DictReader(io.StringIO(written("csv", **options).decode("utf-8-sig"))))


def test_csv_has_a_row_for_each_train_and_node():
    row = csv_rows(caption="Version 3")[4]
    assert (row["repetition"], row["arrival"], row["number"], row["days"]) == ("2", "24:00:00", "103", "Mon–Sat")
    assert (row["station"], row["operator"], row["timetable"]) == (
        "'=HYPERLINK(1)",
        "'@North",
        "Version 3 · Whole week",
    )


@pytest.mark.parametrize(
    ("options", "rows"),
    [
        ({}, 12),
        ({"day": "sun"}, 9),
        ({"line": "S1"}, 6),
        ({"operator": "@North", "day": "sun"}, 3),
        ({"station": "B"}, 4),
    ],
)
def test_filters(options, rows):
    assert len(csv_rows(**options)) == rows


def test_an_unknown_line_and_a_foreign_timetable_are_refused():
    with pytest.raises(BadInputError, match='Did you mean "S1"'):
        written("csv", line="S11")
    with pytest.raises(BadInputError, match="no such train"):
        export(SCENARIO.only(["local"]), TRAINS, "csv")


def test_xlsx_has_real_times_and_no_formula():
    book = openpyxl.load_workbook(io.BytesIO(written("xlsx")))
    assert book.sheetnames == ["Contents", "24-hour table", "goods", "IC 1", "S1"]
    assert (book["S1"]["A6"].value, book["S1"]["D7"].value) == (NAMES["B"], timedelta(hours=24, minutes=11))
    assert book["24-hour table"]["F7"].value == timedelta(hours=24, minutes=11)
    assert all(cell.data_type != "f" for sheet in book for row in sheet for cell in row)


def test_the_line_tables_can_be_imported_again():
    again = import_file(written("xlsx", line="S1"))
    assert public_times(again)[1] == f"{NAMES['A']} 23:50, {NAMES['B']} 24:00 24:01, {NAMES['C']} 24:11"


@pytest.mark.filterwarnings("ignore")
def test_a_gtfs_library_reads_the_passenger_trains(tmp_path):
    (path := tmp_path / "feed.zip").write_bytes(written("gtfs", **FEED))
    counts = partridge.read_trip_counts_by_date(str(path))
    assert (counts[date(2027, 1, 9)], counts[date(2027, 1, 10)]) == (3, 2)
    times = partridge.load_feed(str(path)).stop_times
    assert list(times[times.trip_id == "express:1"].stop_id) == ["A", "C"]
    assert list(times[times.trip_id == "local:2"].departure_time) == [85800, 86460, 87060]
    assert b",=" not in zipfile.ZipFile(path).read("stops.txt")
    assert [node.name for node in import_file(path).scenario.nodes.values()] == sorted(NAMES.values())


def test_gtfs_asks_for_all_that_it_lacks():
    bare = replace(SCENARIO, timezone=None, nodes={**SCENARIO.nodes, "C": replace(SCENARIO.nodes["C"], lat=None)})
    with pytest.raises(BadInputError, match=f"these stations lack: {NAMES['C']}") as refusal:
        export(bare, TRAINS, "gtfs")
    assert [fault.place for fault in refusal.value.faults] == [
        "start_date",
        "end_date",
        "agency_url",
        "timezone",
        "nodes",
    ]


def test_pdf_has_its_three_parts_in_any_latin_script_and_no_pictures():
    pages = pypdf.PdfReader(io.BytesIO(written("pdf", day="mon", caption="Version 3"))).pages
    texts = [page.extract_text() for page in pages]
    assert list(dict.fromkeys(text.splitlines()[0].split()[0] for text in texts)) == [
        "TIME-DISTANCE",
        "LINE",
        "DEPARTURES",
    ]
    assert all("Version 3 · Monday" in text and f"Page {n} of" in text for n, text in enumerate(texts, 1))
    assert all(name in texts[0] for name in NAMES.values())
    assert not any(page.images for page in pages)


def test_pdf_parts_paper_and_signs_that_no_font_has():
    made = export(SCENARIO, TRAINS, "pdf", ExportOptions(parts=("posters",), station="A", paper="a3", caption="\u0378"))
    [page] = pypdf.PdfReader(io.BytesIO(made.content)).pages
    assert round(page.mediabox.height) == 1191
    assert made.notes[0].endswith("U+0378")


def test_departure_boards_list_no_freight_and_no_passing_or_ending_trains():
    boards = departure_boards(SCENARIO, TRAINS, "sun")
    assert {node: [one.run for one in board] for node, board in boards.items()} == {
        "A": ["express", "local"],
        "B": ["local"],
    }
    local = boards["A"][-1]
    assert (local.via, local.destination.arrival_s) == ((("B", NAMES["B"], 23 * 3600),), 1391 * 60)


def test_xlsx_of_more_lines_than_a_mac_may_open_files():
    resource = pytest.importorskip("resource")
    runs = {
        f"L{number}": replace(SCENARIO.runs["express"], id=f"L{number}", line=f"L{number}") for number in range(260)
    }
    scenario = replace(SCENARIO, runs=runs)
    trains = roll_out(scenario, {run: [60 * minute for minute in MINUTES["express"]] for run in runs})
    limits = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (256, limits[1]))
    try:
        content = export(scenario, trains, "xlsx", ExportOptions()).content
    finally:
        resource.setrlimit(resource.RLIMIT_NOFILE, limits)
    assert set(openpyxl.load_workbook(io.BytesIO(content)).sheetnames) == {"Contents", "24-hour table", *runs}
