import pytest

from solver.engine.periodic.assumptions import Assumptions
from solver.engine.periodic.period import candidates, choose_period, longest_period, parse_period
from solver.engine.periodic.projection import Projection
from solver.model.errors import BadInputError
from solver.model.timetable import Status
from tests.material import EXPECTED
from tests.solver.engine.periodic.days import case, day_of, line, run, solve_at

STATED = [
    (name, number, int(minutes), holds)
    for name, expected in EXPECTED.items()
    for number in (1, 2)
    for minutes, holds in expected.get(f"assumption_{number}_holds", {}).items()
]


def failures(scenario, minutes, number):
    assumptions = Assumptions(day_of(scenario), round(minutes * 60))
    return list(assumptions.failures_of_first() if number == 1 else assumptions.failures_of_second())


@pytest.mark.parametrize(("name", "number", "minutes", "holds"), STATED)
def test_assumptions_of_the_cases(name, number, minutes, holds):
    assert (not failures(case(name), minutes, number)) == holds


def test_the_first_assumption_is_strict_and_counts_both_ends():
    # The arrival's slot is 50 + 12 min wide, and the trip varies by 12.
    assert failures(case("assumption-1"), 74, 1)
    assert not failures(case("assumption-1"), 74 + 1 / 60, 1)


def test_a_broken_first_assumption_stops_with_event_arc_and_a_period_that_works():
    with pytest.raises(BadInputError) as refusal:
        solve_at(case("assumption-1"), 60)
    for part in ("the arrival of X at B", "07:20–08:22", "the trip from A to B", "above 74 min", "hold at T = 120 min"):
        assert part in str(refusal.value)


def test_a_wide_link_breaks_the_first_assumption():
    link = {"node": "B", "from": {"run": "X"}, "to": {"run": "Y"}, "min": 2, "max": 62}
    scenario = line(run("X", "07:00"), run("Y", "07:20", route="BA"), connections=[link])
    (failure,) = failures(scenario, 60, 1)
    assert (failure.runs, failure.nodes) == (("X", "Y"), ("B",))
    assert "the connection from X to Y at B may vary by 60 min" in failure.reason


def test_a_broken_second_assumption_is_named_by_runs_place_and_time():
    failure = next(failure for failure in failures(case("assumption-2"), 60, 2) if failure.runs == ("X", "Y"))
    assert (failure.nodes, failure.time_s) == (("A", "B"), 7 * 3600 + 30 * 60)
    assert "a train of Y 60 min earlier" in failure.reason


def test_a_broken_second_assumption_proves_nothing():
    result = solve_at(case("assumption-2"), 60)
    assert (result.status, result.conflicts) == (Status.UNKNOWN, ())
    assert "Assumption 2 fails" in " ".join(result.notes)
    assert solve_at(case("assumption-2"), 120).objective == 68


def test_a_train_that_turns_too_soon_for_its_own_headway_breaks_the_second_assumption():
    # The next train may enter as the first is back, but the arc would also ask 2 min between a train's own two legs.
    def shuttle(dwell):
        return line(run("X", "07:00", route="ABA", dwell=dwell, every=26, repeat=3), tracks=1, crossing=2)

    (failure,) = failures(shuttle([1, 9]), 26, 2)
    assert "clear of itself" in failure.reason
    assert not failures(shuttle([2, 9]), 26, 2)


def test_auto_takes_the_least_period_that_keeps_both():
    day = day_of(line(run("X", ["07:00", "07:20"], every=7.5, repeat=9)))
    assert candidates(day)[:4] == [450, 900, 1800, 3600]
    assert choose_period(day, "auto") == 1800


def test_the_scenarios_own_period_serves_unless_another_is_given():
    day = day_of(line(run("X", "07:00", every=30, repeat=4), period=120))
    assert [choose_period(day, period) for period in (None, "auto", 45)] == [7200, 1800, 2700]


def test_none_folds_nothing():
    day = day_of(case("classes"))
    assert choose_period(day, "none") == longest_period(day)
    assert len(Projection(day, longest_period(day)).classes) == 23


@pytest.mark.parametrize(
    ("text", "period"), [("60", 60), (" 7.5", 7.5), ("7:30", 7.5), ("Auto", "auto"), ("none",) * 2]
)
def test_periods_as_typed(text, period):
    assert parse_period(text) == period


@pytest.mark.parametrize("text", ["", "0", "-60", "0.001", "nan", "inf", "1e9", "hourly", "7:75", "7:5", "²:00"])
def test_what_is_no_period_is_refused(text):
    with pytest.raises(BadInputError, match="must be auto, none, or minutes"):
        parse_period(text)
