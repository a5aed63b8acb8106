from dataclasses import replace

import pytest

from solver.analysis.comparison import Cause, Filter, compare
from solver.model.days import days_of
from solver.reports.changes import key_figures
from tests.solver.analysis.paper import link, plan, run

WAY = "A 06:00, B 06:10 06:11, C 06:20"
WEEKDAYS = ["mon", "tue", "wed", "thu", "fri"]


def half_hourly(name="S1", way=WAY, repeat=4, **keys):
    return run(name, way, every=30, repeat=repeat, **keys)


def counts(comparison):
    return len(comparison.removed), len(comparison.added), len(comparison.moved), comparison.kept


def test_renaming_and_splitting_a_run_change_no_train():
    after = plan(half_hourly("early", repeat=2), half_hourly("late", "A 07:00, B 07:10 07:11, C 07:20", repeat=2))
    comparison = compare(plan(half_hourly()), after)
    assert counts(comparison) == (0, 0, 0, 4)
    assert comparison.caveats == []


def test_splitting_by_days_changes_no_train_but_the_objective_counts_twice():
    after = plan(half_hourly("week", days=WEEKDAYS), half_hourly("weekend", days=["sat", "sun"]))
    comparison = compare(plan(half_hourly()), after)
    assert counts(comparison) == (0, 0, 0, 8)
    assert comparison.caveats == ["the service is written as 4 trains before and 8 after"]


def test_an_earlier_first_train_is_one_added_train():
    comparison = compare(plan(half_hourly()), plan(half_hourly(way="A 05:30, B 05:40 05:41, C 05:50", repeat=5)))
    assert counts(comparison) == (0, 1, 0, 4)
    assert comparison.added[0].working.key == ("S1", 1)


def test_a_run_shifted_by_most_of_its_interval_is_moved_as_a_whole():
    comparison = compare(plan(half_hourly()), plan(half_hourly(way="A 06:20, B 06:30 06:31, C 06:43")))
    assert counts(comparison) == (0, 0, 4, 0)
    assert {pair.shifts_s for pair in comparison.moved} == {(1200, 1200, 1200, 1380)}


def test_a_number_holds_a_train_however_far_it_moves():
    before, after = run("a", WAY, number={"first": 7}), run("b", "A 09:00, B 09:10", number={"first": 7})
    (pair,) = compare(plan(before), plan(after)).moved
    assert (pair.shifts_s, pair.rerouted) == ((3 * 3600, 3 * 3600), True)


def test_a_number_that_all_trains_share_is_passed_over():
    number = {"first": 1, "step": 0}
    before = plan(half_hourly(repeat=10, number=number, omit=[{"repetitions": [1]}]))
    after = plan(half_hourly(repeat=10, number=number, omit=[{"repetitions": [10]}]))
    assert counts(compare(before, after)) == (1, 1, 0, 8)


def test_renumbered_trains_are_found_by_route_and_time():
    before, after = half_hourly(number={"first": 100}), half_hourly("new", number={"first": 900})
    assert counts(compare(plan(before), plan(after))) == (0, 0, 0, 4)


def test_a_train_taken_out_of_its_run_is_moved_if_near_and_else_lost():
    cancelled = half_hourly(omit=[{"repetitions": [2]}])
    near, far = run("x", "A 06:33, B 06:43 06:44, C 06:53"), run("x", "A 06:48, B 06:58 06:59, C 07:08")
    assert counts(compare(plan(half_hourly()), plan(cancelled, near))) == (0, 0, 1, 3)
    comparison = compare(plan(half_hourly()), plan(cancelled, far))
    assert counts(comparison) == (1, 1, 0, 3)
    assert comparison.caveats == ["1 train removed and 1 train added"]


def test_cancelling_another_train_instead_is_no_move():
    before, after = (plan(half_hourly(omit=[{"repetitions": [n]}])) for n in (2, 3))
    assert counts(compare(before, after)) == (1, 1, 0, 2)


def test_a_line_cut_back_is_rerouted_not_replaced():
    after = plan(half_hourly("short", "B 06:11, C 06:20", line="S"))
    comparison = compare(plan(half_hourly(line="S")), after)
    assert counts(comparison) == (0, 0, 4, 0)
    assert comparison.caveats == ["4 trains on another route"]


def test_a_train_that_loses_sunday_is_lost_on_sunday_only():
    before, after = plan(half_hourly()), plan(half_hourly(omit=[{"repetitions": [1], "days": ["sun"]}]))
    (week,), (sunday,) = compare(before, after).removed, compare(before, after, Filter(day="sun")).removed
    assert (week.days, week.wholly, sunday.wholly) == (days_of("sun"), False, True)
    assert compare(before, after, Filter(day="mon")).removed == []


def test_filters_by_line_operator_and_size_of_the_move():
    before = plan(run("a", WAY, operator="Blue"), run("b", "C 07:00, B 07:10"))
    after = plan(run("a", "A 06:03, B 06:13 06:14, C 06:23", operator="Blue"), run("b", "C 07:00, B 07:14"))

    def moved(**keys):
        return [pair.after.run.id for pair in compare(before, after, Filter(**keys)).moved]

    assert (moved(moved_over_s=180), moved(line="b"), moved(operator="Blue")) == (["b"], ["b"], ["a"])


def test_the_stand_in_ids_of_anonymous_runs_pair_nothing():
    before = replace(plan(run("other-1", WAY)), anonymous=frozenset({"other-1"}))
    after = plan(run("other-1", "A 05:00, B 05:10 05:11, C 05:20"), run("other-2", WAY))
    assert counts(compare(before, replace(after, anonymous=frozenset(after.times)))) == (0, 1, 0, 1)


def connected(feeder, onward_way="C 06:25, D 06:40", asked=True):
    links = [link("C", feeder[0]["id"], "S2")] * asked
    return plan(feeder, half_hourly("S2", onward_way), connections=links)


def test_a_connection_lapses_with_its_train():
    comparison = compare(connected(half_hourly()), connected(half_hourly("renamed", omit=[{"repetitions": [3]}])))
    assert [(lost.feeder, lost.cause) for lost in comparison.lapsed] == [(("S1", 3), Cause.TRAIN)]
    assert comparison.gained == []


def test_a_dropped_connection_tells_what_became_of_the_transfer():
    comparison = compare(connected(half_hourly()), connected(half_hourly(), "C 06:19, D 06:34", asked=False))
    assert [(lost.cause, lost.gap_s) for lost in comparison.lapsed] == [(Cause.NOT_ASKED, -60)] * 4
    assert comparison.caveats == ["4 connections asked for before and 0 after"]


def test_imported_times_may_break_a_connection_that_solving_gains():
    comparison = compare(connected(half_hourly(), "C 06:21, D 06:36"), connected(half_hourly()))
    assert [(won.cause, won.gap_s) for won in comparison.gained] == [(Cause.BROKEN, 60)] * 4


def test_other_weights_are_warned_of():
    assert compare(plan(half_hourly()), plan(half_hourly(weight=2))).caveats == ["other weights or wanted times"]


@pytest.mark.parametrize(
    ("day", "trains", "km", "hours"),
    [
        (None, (14, 9), (210, 160), (3.5, 8 / 3)),
        ("mon", (2, 2), (30, 30), (0.5, 0.5)),
        ("tue", (2, 1), (30, 20), (0.5, 1 / 3)),
    ],
)
def test_key_figures_count_a_train_on_each_of_its_days(day, trains, km, hours):
    long, short = "A 07:00, B 07:10, C 07:20", "A 08:00, B 08:10"
    before = plan(run("long", long), run("short", short))
    after = plan(run("long", long), run("short", short, days=["mon"]), run("extra", "B 12:00, C 12:10", days=["sun"]))
    only = Filter(day=day)
    figures = key_figures(compare(before, after, only), [0, 0], only).rows[0][:3]
    assert [(one.before, one.after) for one in figures] == [trains, km, pytest.approx(hours)]
