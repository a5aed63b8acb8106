"""A feed's week or year comes in with a calendar, and goes out with the same trains on every date."""

import random
from datetime import date, timedelta

import pytest

from solver.formats.exports import ExportOptions, export
from solver.formats.imports import ImportOptions, import_file
from solver.model.errors import BadInputError
from tests.feeds import CALENDAR, feed, rows_of, subjects, trains_by_date, validator_notices

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")

YEAR = ImportOptions(all_dates=True)
WEEKDAYS = ["mon", "tue", "wed", "thu", "fri"]
SERVICES = CALENDAR + (
    "week,1,1,1,1,1,0,0,20260601,20260830\nsat,0,0,0,0,0,1,0,20260601,20260830\nsun,0,0,0,0,0,0,1,20260601,20260830\n"
)


def dated_feed(trips, exceptions="", calendar=SERVICES, **others):
    """Each trip's id has its route's letter, then its service and perhaps its number after dashes."""
    listed = "".join(f"{id_[0]},{[*id_.split('-'), ''][1]},{id_},{[*id_.split('-'), ''][2]}\n" for id_ in trips)
    return feed(
        trips,
        f"route_id,service_id,trip_id,trip_short_name\n{listed}",
        calendar=calendar,
        calendar_dates=f"service_id,date,exception_type\n{exceptions}",
        **others,
    )


def local(hour):
    return f"A {hour:02}:00, B {hour:02}:10 {hour:02}:11, C {hour:02}:20"


def days_of(run):
    return {key: run[key] for key in ("days", "dates", "except", "omit") if key in run}


def test_trips_that_differ_only_in_their_dates_are_one_train():
    trips = {f"s{hour}-{service}": local(hour) for hour in (7, 8) for service in ("week", "sat", "sun")}
    imported = import_file(dated_feed(trips | {"s6-week": local(6)}), YEAR)
    assert imported.document["calendar"] == {"from": "2026-06-01", "to": "2026-08-30"}
    [run] = imported.document["runs"]
    assert (run["repeat"], days_of(run)) == (3, {"omit": [{"repetitions": [1], "days": ["sat", "sun"]}]})


def test_a_train_with_another_number_is_another_train():
    imported = import_file(dated_feed({"s1-week-101": local(6), "s2-sat-901": local(6)}), YEAR)
    assert [(run["number"]["first"], run["days"]) for run in imported.document["runs"]] == [
        (101, WEEKDAYS),
        (901, ["sat"]),
    ]


@pytest.mark.parametrize("options", [YEAR, ImportOptions(first_date=date(2026, 7, 13), last_date=date(2026, 7, 19))])
def test_a_holiday_is_told_from_an_exception_even_in_one_week(options):
    trips = {"s1-week": local(6), "s2-week": "C 07:00, A 07:15", "r1-sun": "A 09:00, C 09:15"}
    trips["r2-sat"] = "A 10:05, C 10:21"
    imported = import_file(dated_feed(trips, "week,20260714,2\nsun,20260714,1\nweek,20260716,2\n"), options)
    assert imported.document["calendar"]["holidays"] == [{"date": "2026-07-14", "as": "sun"}]
    runs = imported.scenario.runs
    assert runs["RE A–C 09:00"].running_days.weekdays.written() == ["sun"]
    assert [day for day in ("2026-07-14", "2026-07-15", "2026-07-16") if day in runs["S1 A–C 06:00"].running_days] == [
        "2026-07-15"
    ]


def test_engineering_works_read_as_an_exception_and_a_run_of_their_own():
    trips = {
        "s1-week": local(6),
        "s2-works": "A 06:00, B 06:10",
        "r1-sun": "A 09:00, C 09:15",
        "r2-all": "C 12:00, A 12:15",
    }
    trips |= {f"r{hour}-usual": f"D {hour}:00, E {hour}:15" for hour in (13, 14, 15, 16)}
    calendar = SERVICES + "all,1,1,1,1,1,1,1,20260601,20260830\nusual,1,1,1,1,1,0,0,20260601,20260830\n"
    works = "".join(f"week,2026070{day},2\nworks,2026070{day},1\n" for day in (7, 8, 9))
    runs = {run["id"]: days_of(run) for run in import_file(dated_feed(trips, works, calendar), YEAR).document["runs"]}
    assert runs["S1 A–C 06:00"] == {"days": WEEKDAYS, "except": [["2026-07-07", "2026-07-09"]]}
    assert runs["S1 A–B 06:00"] == {"dates": [["2026-07-07", "2026-07-09"]]}


def test_trains_of_different_dates_need_no_track_of_their_own_but_those_of_one_night_do():
    apart = {"s1-week": local(6), "r1-sat": "A 06:01, B 06:08"}
    assert len(import_file(dated_feed(apart), YEAR).scenario.sections) == 2
    one_night = {"s1-sat": "A 24:00, B 24:10", "r1-sun": "A 00:01, B 00:08"}
    assert len(import_file(dated_feed(one_night), YEAR).scenario.sections) == 2


@pytest.mark.parametrize("seed", range(4))
def test_every_date_goes_out_as_it_came_in(seed, tmp_path):
    chance, exceptions = random.Random(seed), {}
    for service in ("week", "sat", "sun", "rare") * 6:
        exceptions[service, date(2026, 6, 1) + timedelta(chance.randrange(91))] = chance.choice("12")
    exceptions["rare", date(2026, 6, 3)] = "1"
    ways = (local, lambda hour: f"C {hour}:30, A {hour}:45")
    trips = {
        f"{'sr'[way]}{hour}-{service}": ways[way](hour)
        for way in (0, 1)
        for hour in range(20, 26)
        for service in [chance.choice(("week", "week", "sat", "sun", "rare"))]
    }
    content = dated_feed(trips, "".join(f"{one},{day:%Y%m%d},{kind}\n" for (one, day), kind in exceptions.items()))
    imported = import_file(content, YEAR)
    out = export(imported.scenario, imported.trains, "gtfs").content
    assert trains_by_date(out, tmp_path) == trains_by_date(content, tmp_path)
    if seed == 0:
        assert validator_notices(out, tmp_path) <= {"unexpected_enum_value"}


def test_one_date_or_some_dates_go_out(tmp_path):
    imported = import_file(dated_feed({"s1-week": local(6), "r1-sat": "A 09:00, C 09:15"}), YEAR)

    def out(**options):
        return export(imported.scenario, imported.trains, "gtfs", ExportOptions(**options)).content

    assert list(trains_by_date(out(day="2026-06-13"), tmp_path)) == [date(2026, 6, 13)]
    first_days = out(start_date=date(2026, 1, 1), end_date=date(2026, 6, 2))
    assert sorted(trains_by_date(first_days, tmp_path)) == [date(2026, 6, 1), date(2026, 6, 2)]
    assert [row["route_id"] for row in rows_of(first_days, "routes")] == ["s"]
    with pytest.raises(BadInputError, match="run only from 2026-06-01 to 2026-08-29"):
        out(start_date=date(2027, 1, 1))


def test_dates_hold_within_a_perimeter_and_on_a_given_network():
    content = dated_feed({"s1-week": f"{local(6)}, D 06:30", "r1-sat": "A 09:00, D 09:25"})
    network = import_file(content, ImportOptions(border=("A, C",), all_dates=True)).document
    network["closures"] = [
        {"section": "A–B", "from": "01:00", "to": "02:00", "dates": [day]} for day in ("2026-06-02", "2026-08-02")
    ]
    laid = import_file(content, ImportOptions(last_date=date(2026, 6, 30)), network=network)
    assert [(run["stops"][-1]["node"], run["days"]) for run in laid.document["runs"]] == [
        ("C", ["sat"]),
        ("C", WEEKDAYS),
    ]
    assert [closure.days.written() for closure in laid.scenario.closures] == [["2026-06-02"]]
    assert subjects(import_file(content, network=network), "closures on dates") == ["A–B"]


def test_a_feed_without_an_end_gives_a_year():
    calendar = f"{CALENDAR}week,1,1,1,1,1,0,0,20260601,20991231\n"
    imported = import_file(dated_feed({"s1-week": local(6)}, calendar=calendar), YEAR)
    assert imported.document["calendar"] == {"from": "2026-06-01", "to": "2027-05-30"}


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"first_date": date(2026, 6, 9), "last_date": date(2026, 6, 8)}, "before the first date"),
        ({"first_date": date(2026, 1, 1), "last_date": date(9999, 12, 31)}, "the limit is 800"),
        ({"first_date": date(9999, 12, 31)}, "The feed covers 2026-06-01 to 2026-08-28"),
        ({"last_date": date(1, 1, 1)}, "no train runs until"),
        ({"first_date": date(2026, 6, 9), "date": date(2026, 6, 9)}, "either one date"),
    ],
)
def test_dates_that_cannot_be_taken(options, cause):
    with pytest.raises(BadInputError, match=cause):
        import_file(dated_feed({"s1-week": local(6)}), ImportOptions(**options))
