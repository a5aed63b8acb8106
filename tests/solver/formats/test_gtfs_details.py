"""What a feed says survives, and a flaw in what is not imported costs nothing."""

import pytest

from solver.formats.imports import import_file
from solver.model.errors import BadInputError
from tests.feeds import STOPS, feed, public_times, subjects, tables, zipped
from tests.material import ROOT

INPUTS = ROOT / "tests" / "inputs"
LOCAL = "A 06:00, B 06:10 06:11, C 06:20"


def test_transfers_for_certain_trips_or_routes_do_not_set_the_stations_time():
    transfers = (
        "from_stop_id,to_stop_id,transfer_type,min_transfer_time,from_trip_id,to_trip_id,from_route_id\n"
        "B,B,2,300,,,\nB,B,2,0,s1,r1,\nB,B,2,0,r1,s1,\nB,B,2,0,,,s\nB,B,3,0,,,\n"
    )
    imported = import_file(feed({"s1": LOCAL, "r1": "B 07:00, C 07:10"}, transfers=transfers))
    assert imported.scenario.nodes["B"].min_transfer_s == 300


def test_a_train_of_several_days_is_kept_as_far_as_it_fits():
    imported = import_file(INPUTS / "gtfs-long-trip")
    assert public_times(imported)[1] == "Alder 10:00, Birch 10:06 10:07, Cedar 10:14 10:15, Dogwood 30:00"
    assert subjects(imported, "end at their last stop") == ["t2 at Dogwood"]


@pytest.mark.parametrize(
    ("trip", "kept"),
    [
        ("A 10:00, B 47:50 48:10, C 60:00", "A 10:00, B 47:50"),
        ("A 10:00, B 20:00, C, D 110:00", "A 10:00, B 20:00"),
        ("A 40:00, B 50:00, C 80:00", "A 16:00, B 26:00"),
    ],
)
def test_a_long_trip_ends_at_a_published_time(trip, kept):
    assert public_times(import_file(feed({"s1": trip}))) == [kept]


def test_trains_by_frequency_have_numbers_of_their_own():
    frequencies = "trip_id,start_time,end_time,headway_secs\n" + "".join(
        f"{trip},07:00:00,08:00:00,1200\n{trip},08:00:00,10:00:00,1800\n" for trip in ("s1", "s2", "s3")
    )
    listed = "route_id,service_id,trip_id,trip_short_name\ns,week,s1,501\ns,week,s2,700\ns,week,s3,\nr,week,r1,702\n"
    trips = {"s1": "A 0:00, B 0:10", "s2": "B 0:00, A 0:10", "s3": "C 0:00, D 0:10", "r1": "D 6:00, E 6:10"}
    imported = import_file(feed(trips, frequencies=frequencies, trips_txt=listed))
    numbers = {}
    for train in imported.trains:
        run = next(run for run in imported.document["runs"] if run["id"] == train.run)
        number = run["number"]["first"] + (train.repetition - 1) * run["number"].get("step", 2)
        numbers.setdefault(train.calls[0].node, []).append(number)
    assert (min(numbers["A"]), {number // 100 for number in numbers["A"]}, numbers["D"]) == (501, {5}, [702])
    assert len({number for own in numbers.values() for number in own}) == len(imported.trains) == 22


def test_the_bad_row_of_a_bus_costs_no_train():
    assert len(import_file(INPUTS / "gtfs-bad-row-of-a-bus").trains) == 1


@pytest.mark.parametrize(
    ("table", "of_a_bus", "of_a_train"),
    [
        ("routes", "x,Fair, Market,3", "x,Fair, Market,2"),
        ("trips", "b,week,b2,Fair, Market", "s,week,s2,Fair, Market"),
        ("stops", "F,Fair, Market,47,8,,x", "A,Fair, Market,47,8,,x"),
        ("stop_times", "b1,7:00:00,7:00:00,E,3,x", "s1,7:00:00,7:00:00,E,3,x"),
        ("stop_times", "b1,7:00:00", "s1,7:00:00"),
        ("calendar", "fair,1,1", "week,1,1"),
    ],
)
def test_a_malformed_row_is_a_fault_only_if_a_train_needs_it(table, of_a_bus, of_a_train):
    def with_row(row):
        files = tables({"s1": LOCAL, "b1": "D 06:00, E 06:30"})
        return zipped(files | {table: files[table].replace("\n", f"\n{row}\n", 1)})

    imported = import_file(with_row(of_a_bus))
    assert (public_times(imported), subjects(imported, "Malformed")) == ([LOCAL], [f"{table}.txt, line 2"])
    with pytest.raises(BadInputError, match=f"{table}.txt, line 2"):
        import_file(with_row(of_a_train))


def test_a_file_cut_short_in_the_row_of_a_bus_is_refused():
    files = tables({"s1": LOCAL, "b1": "D 06:00, E 06:30"})
    with pytest.raises(BadInputError, match="cut short"):
        import_file(zipped(files | {"stop_times": files["stop_times"][:-8]}))


def test_a_stray_quote_is_part_of_the_name():
    imported = import_file(INPUTS / "gtfs-stray-quote")
    assert list(imported.scenario.nodes) == ["Alder", 'Birch "Old Mill"', "Cedar"]
    assert subjects(imported, "Quotation marks") == ["stops.txt, line 3"]


@pytest.mark.parametrize(
    ("written", "name"),
    [
        ('"Birch ""Old Mill"""', 'Birch "Old Mill"'),
        ('Birch "Old Mill"', 'Birch "Old Mill"'),
        ('""Old Mill" Halt"', '"Old Mill" Halt'),
        ('"Old Mill" Halt', '"Old Mill" Halt'),
        ('"Birch "Old Mill", East"', 'Birch "Old Mill", East'),
        ('"The 15" Railway"', 'The 15" Railway'),
        ('"Birch, East"  ', "Birch, East"),
    ],
)
def test_quotation_marks_as_publishers_write_them(written, name):
    imported = import_file(feed({"s1": LOCAL}, stops=STOPS.replace("B,B,", f"B,{written},")))
    assert (imported.scenario.nodes[name].lat, len(imported.scenario.nodes)) == (47.1, 3)
