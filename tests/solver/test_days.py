"""Sets of days, and that everything follows the scenario's calendar, also where it is no week."""

import copy
import json
import pickle
from dataclasses import replace
from datetime import date, timedelta

import pytest

from solver.analysis.comparison import Filter, compare
from solver.analysis.lines import supply
from solver.analysis.plan import Plan
from solver.check import check
from solver.formats.exports import ExportOptions, export
from solver.model.dated import DatedCalendar
from solver.model.days import NO_DAYS, WEEK, Days
from solver.model.result import Engine, Method, Options
from solver.model.rollout import roll_out
from solver.solve import solve
from tests.solver.engine.periodic.days import line, run
from tests.solver.tiny import least_objective, tiny_scenario

EVERY_WAY = [{"engine": Engine.SEARCH}, {"engine": Engine.CP_SAT}, {"method": Method.PERIODIC}]
DATES = [date(2027, 1, 4) + timedelta(days) for days in range(100)]  # From a Monday, and more than 64 bits hold.


SPRING = DatedCalendar(first=DATES[0], last=DATES[-1])


def on_dates(scenario):
    """The same railway, week after week."""

    def dated(days):
        return SPRING.of(*(when.isoformat() for when in DATES if WEEK.days[when.weekday()] in days))

    runs = {id_: replace(one, train_days=tuple(map(dated, one.train_days))) for id_, one in scenario.runs.items()}
    closures = tuple(replace(closure, days=dated(closure.days)) for closure in scenario.closures)
    return replace(scenario, calendar=SPRING, runs=runs, closures=closures)


def two_trains(late_days, early_days, calendar=SPRING):
    """`late` leaves at 24:30 and `early` at 00:30, so they clash where `early` runs on a day after `late`."""
    scenario, days = line(run("late", "24:30"), run("early", "00:30")), {"late": late_days, "early": early_days}
    runs = {id_: replace(one, train_days=(calendar.of(*days[id_]),)) for id_, one in scenario.runs.items()}
    return replace(scenario, calendar=calendar, runs=runs)


NIGHT = {"late": [88_200, 88_800], "early": [1800, 2400]}


def test_a_set_of_days_behaves_as_a_set():
    weekend, late = WEEK.of("sun", "sat"), WEEK.of("fri", "sat")
    assert (list(weekend), len(weekend), "sat" in weekend, "fri" in weekend) == (["sat", "sun"], 2, True, False)
    assert [list(days) for days in (weekend & late, weekend ^ late, weekend.without(late))] == [
        ["sat"],
        ["fri", "sun"],
        ["sun"],
    ]
    assert (list(weekend.day_after()), list(WEEK.of("mon").day_before())) == (["mon", "sun"], ["sun"])
    described = [days.describe() for days in (weekend, weekend | late, WEEK.every_day, NO_DAYS)]
    assert described == ["Sat, Sun", "Fri–Sun", "daily", "never"]
    assert [list(days) for days in WEEK.groups([weekend, late])] == [list(WEEK.days[:4]), ["fri"], ["sat"], ["sun"]]
    with pytest.raises(AttributeError, match="cannot be changed"):
        weekend.calendar = SPRING
    with pytest.raises(ValueError, match="'Sunday' is not one of mon, tue"):
        WEEK.of("Sunday")


def test_a_set_of_days_survives_copying_and_another_process():
    days = WEEK.of("wed")
    for again in (copy.deepcopy(days), pickle.loads(pickle.dumps(days))):
        assert isinstance(again, Days)
        assert (again.calendar, list(again)) == (WEEK, ["wed"])


def test_programs_may_still_read_days_as_integers():
    (days,) = two_trains(["mon", "wed"], ["sun"], WEEK).runs["late"].train_days
    assert (days, days & 4, 4 & days, days | 64, days >> 2 & 1, days & ~1, days - 1) == (5, 4, 4, 69, 1, 4, 4)
    assert (json.dumps([days]), f"{days:07b}", str(days), days.bit_count()) == ("[5]", "0000101", "5", 2)
    assert {5: "found"}[days] == "found"


@pytest.mark.parametrize("way", EVERY_WAY)
@pytest.mark.parametrize("seed", range(8))
def test_week_after_week_has_the_answer_of_one_week(seed, way):
    week = tiny_scenario(seed)
    least, result = least_objective(week), solve(on_dates(week), Options(**way))
    if least is None:
        assert result.times is None
        assert all(conflict.days.calendar is SPRING for conflict in result.conflicts)
    else:
        assert result.objective == pytest.approx(least)


@pytest.mark.parametrize("way", EVERY_WAY)
def test_trains_clash_only_on_their_dates_and_the_first_date_does_not_follow_the_last(way):
    assert solve(two_trains(["2027-04-13"], ["2027-01-04"]), Options(**way)).times
    assert not solve(two_trains(["sun"], ["mon"], WEEK), Options(**way)).times
    assert not solve(two_trains(["2027-04-01"], ["2027-04-02"]), Options(**way)).times


def test_the_check_names_the_date():
    scenario = two_trains(["2027-03-25", "2027-04-01"], ["2027-04-02", "2027-04-09"])
    (violation,) = check(scenario, roll_out(scenario, NIGHT)).violations
    assert list(violation.days) == ["2027-04-02"]


def test_analyses_and_exports_take_a_date():
    before = Plan(two_trains(["2027-04-01", "2027-04-08"], ["2027-04-08"]), NIGHT)
    after = Plan(two_trains(["2027-04-01"], ["2027-04-08"]), NIGHT)
    assert supply(before, None, lambda _: "")[""].trains == 3
    assert [list(train.days) for train in compare(before, after).removed] == [["2027-04-08"]]
    assert compare(before, after, Filter(day="2027-04-01")).removed == []
    table = export(after.scenario, after.trains.values(), "csv", ExportOptions(day="2027-04-08"))
    assert b"8 Apr" in table.content
    assert (b"early" in table.content, b"late" in table.content) == (True, False)
