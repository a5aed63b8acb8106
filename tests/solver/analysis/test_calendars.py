"""Comparing across calendars, and telling which dates differ. The one train takes 30 minutes for 10 km."""

from dataclasses import replace

from solver.analysis.comparison import Filter, compare
from solver.analysis.differences import scenario_differences
from solver.analysis.plan import Plan
from solver.analysis.unusual_dates import summarise_dates
from solver.formats.scenario import parse_scenario
from solver.reports.documents import comparison_document

YEAR_2027 = {"from": "2026-12-13", "to": "2027-12-11"}
EASTER_MONDAY = {"holidays": [{"date": "2027-03-29", "as": "sun"}]}


def plan(calendar, **keys):
    stops = [{"node": "A", "departure": ["06:00", "06:00"]}, {"node": "B", "trip": 30}]
    document = {
        "format": "psi-scenario/1",
        "name": "One train",
        "calendar": calendar,
        "nodes": [{"id": "A"}, {"id": "B"}],
        "sections": [{"id": "AB", "a": "A", "b": "B", "headway": 2, "km": 10}],
        "runs": [{"id": "R", "days": ["mon", "tue", "wed", "thu", "fri"], "stops": stops} | keys],
    }
    return Plan(parse_scenario(document), {"R": [21_600, 23_400]})


def lost(before, after, **only):
    return [train.days.describe() for train in compare(before, after, Filter(**only)).removed]


def test_a_week_is_laid_over_the_calendar():
    week, year = plan(None), plan(YEAR_2027 | EASTER_MONDAY, **{"except": ["2027-05-07"]})
    assert (lost(week, year), lost(year, week)) == (["7 May"], [])
    assert (lost(week, year, day="2027-05-07"), lost(week, year, day="fri")) == (["7 May"], [])
    volume = comparison_document(compare(week, year))["volume"]
    assert volume["before"] == {
        "week": {"trains": 5, "km": 50, "hours": 2.5},
        "year": {"trains": 260, "km": 2600, "hours": 130},
    }
    assert volume["after"]["year"] == {"trains": 258, "km": 2580, "hours": 129}


def test_a_new_holiday_is_one_difference_and_costs_the_train_a_date():
    before, after = plan(YEAR_2027), plan(YEAR_2027 | EASTER_MONDAY)
    assert lost(before, after) == ["29 Mar"]
    [difference] = scenario_differences(before.scenario, after.scenario)
    assert difference.details == (("Holidays", "none", "29 Mar 2027 as Sunday"),)


def test_overlapping_calendars_are_compared_on_the_dates_they_share():
    later = plan({"from": "2027-01-06", "to": "2028-01-31"}, **{"except": ["2027-05-07", "2028-01-04"]})
    assert lost(plan(YEAR_2027), later) == ["7 May"]


def test_two_years_are_compared_by_their_usual_weeks():
    next_year = plan({"from": "2027-12-12", "to": "2028-12-09"}, days=["mon", "tue", "wed", "thu"])
    assert lost(plan(YEAR_2027, **{"except": ["2027-05-06"]}), next_year) == ["Fri"]
    assert lost(plan(YEAR_2027), next_year, day="2027-05-07") == ["Fri"]


def test_only_the_exception_differs_from_its_weekday():
    dates = summarise_dates(plan(YEAR_2027 | EASTER_MONDAY, **{"except": ["2027-05-07"]}).scenario)
    assert [(one.day, one.missing) for one in dates if one.added or one.missing] == [("2027-05-07", 1)]
    assert len({one.group for one in dates}) == 2


def test_the_usual_weekday_is_like_most_others_even_if_none_is_just_the_same():
    # R runs on the last three of five Mondays, and each of those has an extra train of its own.
    mondays = ["2027-03-01", "2027-03-08", "2027-03-15", "2027-03-22", "2027-03-29"]
    scenario = plan({"from": mondays[0], "to": mondays[-1]}, every=60, repeat=9).scenario
    run, of = scenario.runs["R"], scenario.calendar.of
    train_days = (*[of(*mondays[2:])] * 6, *map(of, mondays[2:]))
    dates = summarise_dates(replace(scenario, runs={"R": replace(run, train_days=train_days)}))
    assert [(one.added, one.missing) for one in dates if one.day in mondays] == [(0, 7), (0, 7), (0, 0), (1, 1), (1, 1)]
