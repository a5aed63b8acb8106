"""Dates as a file states them, in words, and as a planner would have written them."""

import pickle
import random
from datetime import date, timedelta

import pytest

from solver.formats.imports import import_file
from solver.formats.scenario import parse_scenario
from solver.formats.scenario.calendar import calendar_of
from solver.formats.scenario.days import stated_days, write_run_days
from solver.formats.spreadsheets.workbook_writer import workbook_csv, workbook_xlsx
from solver.model.date_lists import typed_dates
from solver.model.day_rules import rule_for
from solver.model.days import WEEK
from solver.model.errors import BadInputError

MON_FRI = ["mon", "tue", "wed", "thu", "fri"]
YEAR = {
    "from": "2026-12-13",
    "to": "2027-12-11",
    "holidays": [{"date": day, "as": "sun"} for day in ("2026-12-25", "2027-01-01", "2027-03-29", "2027-05-17")],
    "periods": [{"id": "School holidays", "dates": [["2027-02-06", "2027-02-21"], ["2027-07-03", "2027-08-15"]]}],
}
CALENDAR = calendar_of({"calendar": YEAR})


def scenario_with(run, calendar=YEAR):
    stops = [{"node": "A", "departure": ["06:00", "06:00"]}, {"node": "B", "trip": 5}]
    return {
        "format": "psi-scenario/1",
        "name": "Dated",
        "calendar": calendar,
        "nodes": [{"id": "A"}, {"id": "B"}],
        "sections": [{"id": "AB", "a": "A", "b": "B", "headway": 2}],
        "runs": [{"id": "R", "stops": stops, **run}],
    }


def test_a_holiday_counts_as_its_weekday_and_exceptions_win():
    keys = {"days": ["sun"], "dates": [["2027-03-20", "2027-04-04"], "2031-01-05"], "except": ["2027-03-28"]}
    assert list(stated_days(keys, CALENDAR)) == ["2027-03-21", "2027-03-29", "2027-04-04"]


def test_a_weekday_means_the_first_date_that_counts_as_it():
    calendar = calendar_of({"calendar": YEAR | {"from": "2026-12-25"}})
    assert [calendar.find(day) for day in ("sun", "fri", "2027-05-08", "2026-12-24")] == [
        "2026-12-25",
        "2027-01-08",
        "2027-05-08",
        None,
    ]


def test_no_date_follows_the_last():
    assert list(CALENDAR.of("2026-12-31", "2027-12-11").day_after()) == ["2027-01-01"]


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({}, "daily"),
        ({"days": MON_FRI}, "Mon–Fri"),
        ({"days": MON_FRI, "except": [["2027-04-12", "2027-04-20"]]}, "Mon–Fri, not 12–20 Apr"),
        ({"except": [["2026-12-26", "2027-01-02"]]}, "daily, not 26 Dec–2 Jan"),
        ({"days": MON_FRI, "except": ["School holidays", "2027-05-07"]}, "Mon–Fri, not “School holidays”, 7 May"),
        ({"days": ["sat"], "dates": ["School holidays"]}, "Sat in “School holidays”"),
        (
            {"days": ["sat", "sun"], "dates": [["2027-06-05", "2027-10-31"]], "except": ["2027-08-01"]},
            "Sat, Sun in 5 Jun–31 Oct, not 1 Aug",
        ),
        ({"dates": ["2027-05-08"]}, "8 May"),
        ({"dates": ["2027-05-08", "2027-05-20", "2027-06-02"]}, "8, 20 May, 2 Jun"),
    ],
)
def test_what_a_planner_wrote_is_found_again(keys, words):
    days = stated_days(keys, CALENDAR)
    assert (rule_for(days).written(), days.describe()) == (keys, words)


def test_holidays_and_further_dates_in_words():
    weekdays, sundays = (CALENDAR.adopt(days) for days in (WEEK.of(*MON_FRI), WEEK.of("sun")))
    assert (weekdays | CALENDAR.of("2027-05-08")).describe() == "Mon–Fri, also 8 May"
    assert (weekdays | CALENDAR.holiday_days).describe() == "Mon–Fri, also holidays"
    assert sundays.without(CALENDAR.holiday_days).describe() == "Sun, not holidays"


def test_weekdays_that_pause_are_an_exception_to_the_whole_week():
    weekends = stated_days({"days": ["sat", "sun"], "dates": [["2027-09-04", "2027-10-31"]]}, CALENDAR)
    days = CALENDAR.every_day.without(weekends)
    assert days.describe() == "daily, not Sat, Sun in 4 Sep–31 Oct"
    assert days.without(CALENDAR.of("2027-11-12")).describe() == "daily, not 12 Nov, nor Sat, Sun in 4 Sep–31 Oct"


def test_a_date_that_the_calendar_has_twice_has_its_year():
    calendar = calendar_of({"calendar": {"from": "2026-12-01", "to": "2027-12-31"}})
    assert calendar.of("2026-12-08", "2027-05-20").describe() == "8 Dec 2026, 20 May"


def test_one_saturday_more_takes_no_list_of_all_the_others():
    run = {}
    weekdays = CALENDAR.adopt(WEEK.of(*MON_FRI))
    write_run_days(run, [weekdays, weekdays | CALENDAR.of("2027-05-08")])
    omit = [{"repetitions": [1], "days": ["sat"]}, {"repetitions": [2], "days": ["sat"], "except": ["2027-05-08"]}]
    assert run == {"days": [*MON_FRI, "sat"], "omit": omit}


def any_dates(draw):
    """Worked out with the standard library alone."""
    start, weekdays = date(2026, 12, 13), draw.sample(range(7), draw.randint(0, 7))
    chosen = {n for n in range(364) if n % 7 in weekdays}
    for _ in range(draw.choice((0, 1, 3, 30))):
        first = draw.randrange(364)
        chosen ^= set(range(first, min(first + draw.choice((1, 1, 9, 80)), 364)))
    return [str(start + timedelta(n)) for n in sorted(chosen)]


@pytest.mark.parametrize("seed", range(5))
def test_any_dates_are_written_exactly(seed):
    draw = random.Random(seed)
    for _ in range(12):
        trains, run = [any_dates(draw) for _ in range(3)], {"every": 60, "repeat": 3}
        assert list(stated_days(rule_for(CALENDAR.of(*trains[0])).written(), CALENDAR)) == trains[0]
        write_run_days(run, [CALENDAR.of(*dates) for dates in trains])
        assert list(map(list, parse_scenario(scenario_with(run)).runs["R"].train_days)) == trains


def test_sets_of_two_calendars_are_combined_by_their_dates():
    other = calendar_of({"calendar": {"from": "2027-05-01", "to": "2028-04-30"}})
    assert list(CALENDAR.of("2027-01-04", "2027-05-03", "2027-05-04") & other.adopt(WEEK.of("mon"))) == ["2027-05-03"]
    assert WEEK.adopt(stated_days({"days": MON_FRI, "except": ["School holidays"]}, CALENDAR)).describe() == "Mon–Fri"


def test_dates_survive_pickling():
    assert list(pickle.loads(pickle.dumps(CALENDAR.of("2027-05-08")))) == ["2027-05-08"]


@pytest.mark.parametrize(
    ("run", "calendar", "fault"),
    [
        ({"dates": ["2027-05-08"]}, None, "run 'R', dates: needs a calendar"),
        ({"except": ["School holiday"]}, YEAR, "did you mean 'School holidays'"),
        ({"dates": ["2027-02-30"]}, YEAR, '"2027-02-30" is not a date'),
        ({"dates": [["2027-05-09", "2027-05-08"]]}, YEAR, "is before its first"),
        ({"dates": [["2027-05-09"]]}, YEAR, "must be [first, last]"),
        ({"dates": [None]}, YEAR, "null is not a date"),
        ({"except": ["School holidays"]}, YEAR | {"to": "2029-02-20"}, "are 801 dates; the limit is 800"),
        ({}, YEAR | {"to": "2026-01-01"}, "is before the first"),
        ({}, {"from": "2027-01-01"}, "calendar, to: is missing"),
        ({}, YEAR | {"holidays": [{"date": "2027-01-01", "as": "sunday"}]}, "holiday 1, as"),
        ({}, YEAR | {"periods": [{"id": "a", "dates": []}, {"id": "b", "dates": ["a"]}]}, "period 'b', dates"),
        ({"dates": ["2027-05-08"]}, [], "calendar: must be an object"),
    ],
)
def test_bad_input_has_one_fault(run, calendar, fault):
    with pytest.raises(BadInputError) as raised:
        parse_scenario(scenario_with(run, calendar))
    assert len(raised.value.faults) == 1
    assert fault in str(raised.value)


@pytest.mark.parametrize(("write", "name"), [(workbook_csv, "year.csv"), (workbook_xlsx, "year.xlsx")])
def test_the_workbook_gives_everything_back(write, name, tmp_path):
    omit = [
        {"repetitions": [1], "days": ["sat"], "except": ["2027-05-08"]},
        {"repetitions": [2, 3], "dates": ["Fair, old town", ["2027-06-01", "2027-06-03"]], "except": ["2027-06-02"]},
    ]
    calendar = YEAR | {"periods": [*YEAR["periods"], {"id": "Fair, old town", "dates": ["2027-09-04"]}]}
    document = scenario_with({"every": 60, "repeat": 3, "except": ["School holidays"], "omit": omit}, calendar)
    (tmp_path / name).write_bytes(write(document))
    assert import_file(tmp_path / name).document == document
    assert b"{" not in workbook_csv(document)


def test_dates_are_typed_in_any_form_that_cannot_be_misread():
    typed = "4.3.2027; 2027/3/4, 4 Mar 2027 – 9-Mar-2027, 2027-03-04 00:00:00, 04/03/2027"
    assert typed_dates(typed) == ["2027-03-04", "2027-03-04", ["2027-03-04", "2027-03-09"], "2027-03-04", "04/03/2027"]
