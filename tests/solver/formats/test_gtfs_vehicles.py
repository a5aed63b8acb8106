"""A feed's platforms, blocks, in-seat transfers and coupled portions."""

import random
from datetime import date

import pytest

from solver.formats.exports import ExportOptions, export
from solver.formats.imports import ImportOptions, import_file
from solver.formats.scenario import parse_scenario
from solver.model.clock import short_clock
from solver.model.links import LinkKind
from solver.model.objective import link_gaps
from solver.solve import solve
from tests.feeds import CALENDAR, STOPS, feed, rows_of, subjects, trains_by_date, validator_notices
from tests.material import ROOT
from tests.solver.editing.trying import after

INPUTS = ROOT / "tests" / "inputs"
PLATFORMS = ImportOptions(platforms=True)
JUNE = ExportOptions(start_date=date(2026, 6, 1), end_date=date(2026, 6, 30))
SERVICES = CALENDAR + (
    "week,1,1,1,1,1,0,0,20260601,20260630\nend,0,0,0,0,0,1,1,20260601,20260630\nall,1,1,1,1,1,1,1,20260601,20260630\n"
)
WITH_PLATFORMS = STOPS.replace("parent_station", "parent_station,platform_code") + "".join(
    f"B{code},B,47.10,8.0,B,{code}\n" for code in ("1", "2", "2AB", "10")
)


def listed_feed(trips, **others):
    """Each key has a trip's id, its service and its block."""
    rows = "".join(f"{key[0]},{key.replace(' ', ',')}\n" for key in trips)
    calls = {key.split(" ")[0]: own for key, own in trips.items()}
    return feed(calls, f"route_id,trip_id,service_id,block_id\n{rows}", calendar=SERVICES, **others)


def joined(imported, kind):
    """The station, arrival and departure of each pair of trains that a link joins on some day."""
    scenario, trains = imported.scenario, {train.key: train for train in imported.trains}
    return sorted(
        f"{link.source.node} {short_clock(arrival_s)} {short_clock(arrival_s + gap_s)}"
        for link in scenario.links_of(kind)
        for one, other, gap_s in link_gaps(scenario, link, trains)
        for arrival_s in [one.time_of(link.source.event)]
        if scenario.runs[one.run].days(one.repetition) & scenario.runs[other.run].days(other.repetition)
    )


def platforms_at(imported, node):
    return [
        train.platform_at(stop)
        for train in sorted(imported.trains, key=lambda train: train.time_of(0))
        for stop, call in enumerate(train.calls)
        if call.node == node
    ]


@pytest.mark.parametrize(
    ("name", "coupling"), [("gtfs-coupled-trains", "06:14 06:19"), ("gtfs-in-seat", "06:14 06:16")]
)
def test_portions_and_in_seat_transfers_are_couplings_and_go_out_as_such(name, coupling, tmp_path):
    imported = import_file(INPUTS / name)
    assert (joined(imported, LinkKind.COUPLING), len(imported.scenario.links)) == ([f"Cedar {coupling}"], 1)
    out = export(imported.scenario, imported.trains, "gtfs", JUNE).content
    assert [row["from_stop_id"] for row in rows_of(out, "transfers") if row["transfer_type"] == "4"] == ["C"]
    assert joined(import_file(out), LinkKind.COUPLING) == [f"Cedar {coupling}"]
    assert validator_notices(out, tmp_path) <= {"transfer_with_suspicious_mid_trip_in_seat"}


def test_portions_that_join():
    trips = {"s1": "A 06:00, C 06:10 06:15, D 06:20, E 06:30", "r1": "B 06:05, C 06:12 06:15, D 06:20, E 06:30"}
    assert joined(import_file(feed(trips)), LinkKind.COUPLING) == ["C 06:12 06:15"]


def test_a_portion_runs_alone_on_the_dates_without_its_carrier():
    trunk = "A 06:00, B 06:10 06:14"
    trips = {"s1 week ": f"{trunk}, C 06:20, E 06:40", "r1 all ": f"{trunk[:-1]}6, D 06:30"}
    imported = import_file(listed_feed(trips), ImportOptions(all_dates=True))
    assert joined(imported, LinkKind.COUPLING) == ["B 06:10 06:16"]
    assert {run.id: run.running_days.describe() for run in imported.scenario.runs.values()} == {
        "RE A–D 06:00": "Sat, Sun",
        "RE B–D 06:16": "Mon–Fri",
        "S1 A–E 06:00": "Mon–Fri",
    }


@pytest.mark.parametrize("seed", range(8))
def test_turnarounds_join_just_the_trains_that_their_blocks_do(seed):
    chance, trips, turns = random.Random(seed), {}, []
    for hour in range(6, 18):
        in_block = chance.random() < 0.7
        trips[f"s{hour} week b{hour}"] = f"A {hour}:00, B {hour}:20"
        trips[f"r{hour} week {f'b{hour}' * in_block}"] = f"B {hour}:30, A {hour}:50"
        turns += [f"B {hour:02}:20 {hour:02}:30"] * in_block
    assert joined(import_file(listed_feed(trips)), LinkKind.TURNAROUND) == turns


def test_a_regular_block_is_one_turnaround():
    trips = {f"s{hour} week b": f"A {hour}:00, B {hour}:20" for hour in range(6, 18)}
    trips |= {f"r{hour} week b": f"B {hour}:30, A {hour}:50" for hour in range(6, 18)}
    document = import_file(listed_feed(trips)).document
    assert [(one["node"], one["min"], one["max"]) for one in document["turnarounds"]] == [("B", 5, 20), ("A", 5, 20)]


def test_a_train_turns_into_the_one_that_it_does_on_most_dates():
    trips = {"s1 week a": "A 6:00, B 6:20", "s2 end b": "A 6:00, B 6:20"}
    trips |= {"r1 all a": "B 6:30, A 6:50", "r2 all b": "B 6:45, C 7:00"}
    imported = import_file(listed_feed(trips), ImportOptions(all_dates=True))
    assert joined(imported, LinkKind.TURNAROUND) == ["B 06:20 06:30"]
    assert subjects(imported, "mostly goes on otherwise") == ["s1 to r2 at B 06:20"]


def test_a_block_whose_trips_do_not_meet_is_reported():
    imported = import_file(listed_feed({"s1 week a": "A 6:00, B 6:20", "s2 week a": "C 7:00, D 7:20"}))
    assert (imported.scenario.links, subjects(imported, "do not meet")) == ((), ["s1 to s2"])


def test_platforms_take_the_flag_and_go_out_with_their_ids(tmp_path):
    trips = {
        f"s{hour}": f"A {hour}:00, B{code} {hour}:10 {hour}:12, C {hour}:20"
        for hour, code in enumerate(("2", "10", "2AB"), 6)
    }
    content = feed(trips, stops=WITH_PLATFORMS)
    assert not import_file(content).scenario.nodes["B"].platforms
    imported = import_file(content, PLATFORMS)
    assert [(one.id, one.stop_id) for one in imported.scenario.nodes["B"].platforms] == [("2", "B2"), ("10", "B10")]
    assert platforms_at(imported, "B") == ["2", "10", "2"]
    assert [stop.get("wanted") for stop in imported.document["runs"][0]["stops"]] == [None, {"platform": "2"}, None]
    out = export(imported.scenario, imported.trains, "gtfs", JUNE).content
    assert [row["stop_id"] for row in rows_of(out, "stop_times")][1::3] == ["B2", "B10", "B2"]
    assert platforms_at(import_file(out, PLATFORMS), "B") == ["2", "10", "2"]
    assert validator_notices(out, tmp_path) <= {"unexpected_enum_value"}


def test_the_platform_of_most_dates_is_the_wish():
    trips = {"s1 end ": "A 6:00, B1 6:10", "s2 week ": "A 6:00, B2 6:10"}
    imported = import_file(listed_feed(trips, stops=WITH_PLATFORMS), ImportOptions(platforms=True, all_dates=True))
    [run] = imported.scenario.runs.values()
    assert (run.stops[1].wanted.platform, platforms_at(imported, "B")) == ("2", ["2"])


def test_a_stop_that_both_directions_use_at_once_is_no_platform():
    trips = {f"s{hour}": f"A {hour}:00, B1 {hour}:10 {hour}:12, C {hour}:20" for hour in range(6, 12)}
    trips |= {f"r{hour}": f"C {hour}:00, B1 {hour}:10 {hour}:12, A {hour}:20" for hour in range(6, 12)}
    imported = import_file(feed(trips, stops=WITH_PLATFORMS), PLATFORMS)
    assert (imported.scenario.nodes["B"].platforms, subjects(imported, "no single tracks")) == ((), ["B"])


def test_a_station_gets_the_tracks_that_its_published_trains_need():
    trips = {"s1": "A 6:00, B1 6:10 6:20, C 6:30", "r1": "A 6:08, C 6:22", "s2": "C 6:02, B1 6:12 6:19, A 6:40"}
    imported = import_file(feed(trips, stops=WITH_PLATFORMS), PLATFORMS)
    platforms = imported.scenario.nodes["B"].platforms
    assert [(one.id, one.boarding) for one in platforms] == [("1", True), ("extra", True), ("through", False)]
    assert len(subjects(imported, "another platform")) == 1


@pytest.mark.parametrize(
    ("back", "between", "turns"), [("B1", "B2", ["B 06:20 06:50"]), ("B2", "B10", []), ("B1", "B1", [])]
)
def test_a_vehicle_that_leaves_its_platform_makes_no_turnaround(back, between, turns):
    trips = {"s1 week a": "A 6:00, B1 6:20", "s2 week a": f"{back} 6:50, A 7:10", "r1 week ": f"C 6:20, {between} 6:30"}
    imported = import_file(listed_feed(trips, stops=WITH_PLATFORMS), PLATFORMS)
    assert (joined(imported, LinkKind.TURNAROUND), subjects(imported, "another platform")) == (turns, [])


def test_on_a_given_network_the_rarer_of_two_trains_gives_up_its_platform():
    trips = {
        "s1 all ": "A 6:00, B1 6:10 6:14, C 6:30",
        "r1 end ": "C 6:00, B1 6:12 6:13, A 6:31",
        "r2 all ": "C 8:00, B2 8:10",
    }
    content, options = listed_feed(trips, stops=WITH_PLATFORMS), ImportOptions(all_dates=True, platforms=True)
    laid = import_file(content, options, network=import_file(content, options).document)
    assert subjects(laid, "another platform") == ["the 06:00 RE C–A 06:00 at B 06:13, 2 for 1"]
    assert subjects(laid, "published times break") == []


def test_platforms_and_turnarounds_hold_within_a_perimeter_and_on_a_given_network():
    trips = {
        "s1 week a": "D 5:40, C 5:50, B2 6:20",
        "s2 week a": "B2 6:30, C 6:50, D 7:00",
        "r1 week ": "A 6:00, B1 6:10",
    }
    content = listed_feed(trips, stops=WITH_PLATFORMS)
    cut = import_file(content, ImportOptions(platforms=True, border=("A, C",)))
    for imported in (cut, import_file(content, PLATFORMS, network=cut.document)):
        assert platforms_at(imported, "B") == ["2", "1", "2"]
        assert joined(imported, LinkKind.TURNAROUND) == ["B 06:20 06:30"]
        assert subjects(imported, "published times break") == []


def test_the_halves_of_a_coupled_train_stay_together_in_a_solve():
    trips = {"s1": "A 06:00, B 06:10 06:14, C 06:20, E 06:40", "r1": "A 06:00, B 06:10 06:16, D 06:30"}
    document = import_file(feed(trips)).document
    trunk, portion = sorted(document["runs"], key=lambda run: -len(run["stops"]))
    trunk["stops"][0]["wanted"] = {"departure": "05:55", "weight": 9}
    portion["stops"][0]["wanted"] = {"departure": "06:21"}
    times = solve(parse_scenario(document)).times
    # Published, the portion leaves 6 min after the train has come. That may grow by 2 min, and no more.
    assert (short_clock(times[trunk["id"]][0]), times[portion["id"]][0] - times[trunk["id"]][1]) == ("05:55", 8 * 60)


def test_trips_that_run_in_another_train_go_out_again_on_their_dates(tmp_path):
    trunk = "A 06:00, B 06:10 06:14"
    trips = {
        "s1 all ": f"{trunk}, C 06:20, E 06:40",
        "r1 week ": f"{trunk[:-1]}6, D 06:30",
        "r2 end ": "B 06:14, C 06:20",
        "s2 all ": "A 07:00, B 07:10 07:14, C 07:20, E 07:40",
    }
    imported = import_file(given := listed_feed(trips), ImportOptions(all_dates=True))
    assert len(imported.trains) == 3
    out = export(imported.scenario, imported.trains, "gtfs", ExportOptions()).content
    assert trains_by_date(out, tmp_path) == trains_by_date(given, tmp_path)
    week = after(imported.document, "remove_calendar", with_dates=True)
    days = [trip["days"] for run in week["runs"] for trip in run.get("second_trips", ())]
    assert sorted(days) == [["mon", "tue", "wed", "thu", "fri"], ["sat", "sun"]]


def test_the_report_tells_only_of_what_lies_in_the_perimeter():
    trips = {f"s{hour}": f"A {hour}:00, B {hour}:10, C {hour}:20, D {hour}:30" for hour in (6, 7)}
    trips |= {f"s{hour}": f"D {hour}:00, E {hour}:10" for hour in (8, 9, 10)} | {"r1": "D 8:00, E 8:10"}
    whole, cut = import_file(feed(trips)), import_file(feed(trips), ImportOptions(border=("A", "C")))
    assert (len(subjects(whole, "second trips")), subjects(cut, "second trips")) == (1, [])
    counts = [note.message for one in (whole, cut) for note in one.report if "Periodic" in note.message]
    assert counts == [f"Periodic runs: {runs}, with {n} trains. Extra trains: 0" for runs, n in ((2, 5), (1, 2))]
