"""The run key `passengers` and its default, from the reader to each file that depends on it."""

import io
import zipfile
from datetime import date

import pytest

from services.solves.masking import mask_rivals
from solver.analysis.departures import departure_boards
from solver.analysis.differences import scenario_differences
from solver.analysis.journeys import served_stations
from solver.analysis.plan import Plan
from solver.engine.provisional import provisional_timetable
from solver.formats.exports import ExportOptions, export, export_scenario
from solver.formats.imports import import_file
from solver.formats.scenario import parse_scenario
from solver.model.errors import BadInputError
from solver.model.passengers import carries_passengers
from solver.model.rollout import roll_out
from tests.solver.editing.trying import after, element, valley


def with_bus(**keys):
    document = valley()
    element(document, "runs", "bus").update(keys)
    return document


def plan_of(document):
    scenario = parse_scenario(document)
    return Plan(scenario, provisional_timetable(scenario).times)


@pytest.mark.parametrize("category", ["G", "gex", "Güterzug", "GÜTER", "Fret", "Treno merci", "SBB Cargo", "Freight"])
def test_freight_takes_nobody_unless_it_says_so(category):
    assert not carries_passengers(parse_scenario(with_bus(category=category)).runs["bus"])
    assert carries_passengers(parse_scenario(with_bus(category=category, passengers=True)).runs["bus"])


@pytest.mark.parametrize("category", [None, "Commercial", "Fretin shuttle", "GoldenPass", "IC"])
def test_other_trains_take_passengers_unless_they_say_so(category):
    assert carries_passengers(parse_scenario(with_bus(category=category)).runs["bus"])
    assert not carries_passengers(parse_scenario(with_bus(category=category, passengers=False)).runs["bus"])


def test_the_key_is_true_or_false():
    with pytest.raises(BadInputError, match=r"passengers.*true or false"):
        parse_scenario(with_bus(passengers=120))


def test_the_editor_sets_the_key_and_gives_it_back_to_the_category():
    empty = after(valley(), "change", kind="runs", id="bus", passengers="false")
    assert element(empty, "runs", "bus")["passengers"] is False
    assert "passengers" not in element(after(empty, "change", kind="runs", id="bus", passengers=""), "runs", "bus")
    [difference] = scenario_differences(parse_scenario(valley()), parse_scenario(empty))
    assert [tuple(detail) for detail in difference.details] == [("Takes passengers", "yes", "no")]


@pytest.mark.parametrize(
    ("about", "stops"),
    [
        ({"category": "Commercial"}, True),
        ({"category": "Güterzug"}, False),
        ({"category": "Fret"}, False),
        ({"category": "Fret", "passengers": True}, True),
        ({"category": "S", "passengers": False}, False),
    ],
)
def test_a_new_line_stops_on_its_way_only_for_passengers(about, stops):
    document = after(valley(), "add_run", origin="A", destination="D", first="10:00", **about)
    assert parse_scenario(document).runs["A–D"].stops[1].boarding is stops


def test_an_empty_train_is_on_no_board_and_in_no_journey_even_as_a_rival():
    plan = plan_of(with_bus(passengers=False))
    assert served_stations(plan) == ["A", "B", "C"]
    scenario, times = mask_rivals(plan.scenario, plan.times, {})
    assert served_stations(Plan(scenario, times)) == ["A", "B", "C"]
    assert len(departure_boards(scenario, roll_out(scenario, times))["B"]) == 6


@pytest.mark.parametrize("stated", [True, False])
def test_the_workbook_has_a_column_for_it(stated):
    document = with_bus(passengers=stated)
    content = export_scenario(document, "csv").content
    assert b",passengers," in content
    assert import_file(content).document == document


@pytest.mark.parametrize(
    ("about", "is_public"),
    [({"category": "Commercial"}, True), ({"category": "Fret"}, False), ({"passengers": False}, False)],
)
def test_feeds_and_netzgrafik_tell_which_trains_take_passengers(about, is_public):
    document = with_bus(**about) | {"timezone": "Europe/Zurich"}
    document["nodes"] = [node | {"lat": 47 + n / 10, "lon": 8} for n, node in enumerate(document["nodes"])]
    plan = plan_of(document)
    trains = tuple(plan.trains.values())
    options = ExportOptions(start_date=date(2027, 1, 4), end_date=date(2027, 1, 10), agency_url="https://example.org")
    with zipfile.ZipFile(io.BytesIO(export(plan.scenario, trains, "gtfs", options).content)) as feed:
        assert len(feed.read("trips.txt").splitlines()) - 1 == 6 + 3 * is_public
    drawn = parse_scenario(import_file(export(plan.scenario, trains, "netzgrafik").content).document)
    assert [carries_passengers(run) for run in drawn.runs.values() if len(run.stops) == 2] == [is_public]
