"""What a feed says of its stops, routes and agencies comes in, is kept, and goes out again."""

import json
from datetime import date
from unicodedata import normalize

import pytest

from solver.engine.provisional import provisional_timetable
from solver.formats.exports import ExportOptions, export, export_scenario
from solver.formats.gtfs.writing.ids import ascii_ids
from solver.formats.imports import ImportOptions, import_file
from solver.formats.scenario import parse_scenario
from solver.model.rollout import roll_out
from tests.feeds import STOPS, feed, rows_of, validator_notices
from tests.material import ROOT

JUNE = ExportOptions(start_date=date(2026, 6, 1), end_date=date(2026, 6, 30))
STOP_TIMES = """trip_id,arrival_time,departure_time,stop_id,stop_sequence,pickup_type,drop_off_type,timepoint
s1,06:00:00,06:00:00,A,1,0,1,1
s1,06:10:00,06:11:00,B,2,1,0,1
s1,06:20:00,06:20:00,C,3,3,3,0
s1,06:30:00,06:30:00,D,4,2,0,
s1,06:40:00,06:40:00,E,5,,,
"""


def marked_feed():
    stops = STOPS.replace("A,A,", "A,Ämtli,").replace("B,B,", "B,大阪,")
    return feed({"s1": ""}, stop_times=STOP_TIMES, stops=stops)


def columns(content, table, *names):
    return [tuple(row[name] for name in names) for row in rows_of(content, table)]


def test_ids_types_and_marks_survive_the_workbook_and_go_out_again(tmp_path):
    imported = import_file(marked_feed())
    scenario = import_file(export_scenario(imported.document, "xlsx").content).scenario
    out = export(scenario, imported.trains, "gtfs", JUNE).content
    assert columns(out, "stop_times", "stop_id", "pickup_type", "drop_off_type", "timepoint") == [
        ("A", "0", "1", "1"),
        ("B", "1", "0", "1"),
        ("C", "3", "3", "0"),
        ("D", "2", "0", "1"),
        ("E", "0", "0", "1"),
    ]
    assert columns(out, "routes", "route_id", "agency_id", "route_type") == [("s", "1", "109")]
    assert columns(out, "agency", "agency_name", "agency_url") == [("Bähnli", "https://example.org")]
    # The validator warns of every extended route type, which is the feed's own.
    assert validator_notices(out, tmp_path) == {"unexpected_enum_value"}


def test_a_time_that_we_estimated_goes_out_as_approximate():
    imported = import_file(feed({"s1": "A 06:00, B, C 06:20"}))
    out = export(imported.scenario, imported.trains, "gtfs", JUNE).content
    assert columns(out, "stop_times", "timepoint") == [("1",), ("0",), ("1",)]


def test_runs_that_share_a_route_id_but_no_longer_a_line_or_mode_get_routes_of_their_own():
    imported = import_file(feed({"s1": "A 06:00, B 06:10", "s2": "B 07:00, A 07:10"}))
    imported.document["runs"][1] |= {"line": "EV", "category": "Replacement bus"}
    out = export(parse_scenario(imported.document), imported.trains, "gtfs", JUNE).content
    assert columns(out, "routes", "route_id", "route_type") == [("s", "109"), ("s (2)", "3")]


def test_ids_are_plain_ascii_and_stay_apart():
    wishes = ["Zürich", "Zurich", "Łódź–Gießen", "大阪", "=1", " a\tb "]
    assert list(ascii_ids(dict(enumerate(wishes))).values()) == [
        "Zurich (2)",
        "Zurich",
        "Lodz-Giessen",
        "u5927u962a",
        "_=1",
        "a b",
    ]


@pytest.mark.parametrize(
    "path",
    [
        "psiweb/pages/teams/examples/branch-line.json",
        "psiweb/pages/teams/examples/central.json",
        "services/offers/example.json",
    ],
)
def test_the_examples_export_as_they_are(path, tmp_path):
    document = json.loads((ROOT / path).read_bytes())
    scenario = parse_scenario(document.get("scenario", document))
    trains = roll_out(scenario, provisional_timetable(scenario).times)
    options = ExportOptions(**vars(JUNE) | {"agency_url": "https://example.org"})
    assert validator_notices(export(scenario, trains, "gtfs", options).content, tmp_path) == set()


@pytest.mark.parametrize(("in_feed", "typed"), [("NFD", "NFC"), ("NFC", "NFD")])
def test_a_name_matches_however_its_accents_are_encoded(in_feed, typed):
    stops = STOPS.replace("B,B,", f"B,{normalize(in_feed, 'Zürich')},")
    content = feed({"s1": "A 06:00, B 06:10, C 06:20, D 06:30"}, stops=stops)
    cut = import_file(content, ImportOptions(border=(normalize(typed, "Zürich, D"),)))
    assert set(cut.scenario.nodes) == {"Zürich", "C", "D"}
