"""The paper's theorem: where both assumptions hold, the periodic problem is the day's."""

from collections import Counter
from itertools import product

import pytest

from solver.engine.events import number_events
from solver.engine.periodic.assumptions import Assumptions, reaches
from solver.engine.periodic.period import choose_period
from solver.engine.periodic.projection import Projection
from solver.engine.propagate import Contradiction, propagate
from solver.formats.scenario import read_scenario
from solver.model.errors import BadInputError
from solver.model.result import Engine, Formulation, Method, Options, SolveStep
from solver.model.timetable import Status
from solver.solve import solve
from tests.material import EXPECTED, shared
from tests.solver.engine.periodic.days import case, day_of, line, run, solve_at
from tests.solver.tiny import instant_scenario, station_scenario, symmetric_scenario, tiny_scenario, verdict_on

SEEDS = range(150)


@pytest.mark.parametrize("formulation", Formulation)
@pytest.mark.parametrize("name", EXPECTED)
def test_cases(name, formulation):
    result = solve_at(case(name), "auto", formulation=formulation)
    assert (result.status, result.objective) == (EXPECTED[name]["status"], EXPECTED[name].get("objective"))


def compare_with_exact(scenario):
    """Yields, for each solve, whether both assumptions held and how it ended."""
    exact, day = solve(scenario, Options(engine=Engine.CP_SAT, workers=1)), day_of(scenario)
    too_short = int(reaches(day).max()) // 60
    with pytest.raises(BadInputError):
        solve_at(scenario, too_short)
    # The shortest period that may be tried folds the most, and so is the likeliest to break Assumption 2.
    for period, formulation in product((too_short + 1, too_short + 4, "auto"), Formulation):
        result = solve_at(scenario, period, formulation=formulation)
        if hold := Assumptions(day, choose_period(day, period)).hold:
            assert (result.status, result.objective) == (exact.status, exact.objective)
        elif result.times is None:
            assert result.status is Status.UNKNOWN
        else:
            assert not verdict_on(scenario, result.times).violations
            assert result.bound == pytest.approx(result.floor)
            assert result.objective >= exact.objective
        yield hold, result.status


def test_equivalent_where_the_assumptions_hold_and_safe_where_not():
    seen = Counter()
    for scenario in (
        *map(tiny_scenario, SEEDS),
        *map(instant_scenario, SEEDS[:25]),
        *map(station_scenario, SEEDS[:15]),
        *map(symmetric_scenario, SEEDS[:6]),
    ):
        if not isinstance(propagate(number_events(scenario)), Contradiction):
            seen.update(compare_with_exact(scenario))
    kinds = (True, Status.OPTIMAL), (True, Status.INFEASIBLE), (False, Status.FEASIBLE), (False, Status.UNKNOWN)
    assert min(seen[kind] for kind in kinds) >= 10, seen


@pytest.mark.parametrize(
    "name", ["connection-every-120", "weights-by-repetition", "half-hourly-pair", "cancelled-train"]
)
def test_the_arcs_weighted_slack_is_the_days_excess(name):
    scenario = case(name)
    result, projection = solve_at(scenario, 60), Projection(day_of(scenario), 3600)
    runs, classes = list(scenario.runs), projection.classes
    folded = [0]
    for index, shift in zip(classes.run, classes.shift, strict=True):
        folded += [(time + shift) % 3600 for time in result.times[runs[index]]]
    instance = projection.instance()
    assert not instance.violated(folded)
    assert instance.weighted_slack(folded) / 60 == pytest.approx(EXPECTED[name]["objective"] - result.floor)


@pytest.mark.parametrize("period", [60, 70, "none"])
def test_the_25th_hourly_train_meets_the_next_days_first(period):
    assert solve_at(line(run("X", ["00:10", "00:20"], every=60, repeat=24)), period).objective == 240
    assert solve_at(line(run("X", ["00:10", "00:20"], every=60, repeat=25)), period).status is Status.INFEASIBLE
    on_mondays = run("X", ["00:10", "00:20"], every=60, repeat=25, days=["mon"])
    assert solve_at(line(on_mondays), period).objective == 250


def test_periods_in_seconds():
    # Y must keep 3:45 from the X before it and the X behind it, and so starts 3:45 after its wish: 8 · (20 + 3.75).
    y = run("Y", ["07:00", "07:06"], every=7.5, repeat=8)
    y["stops"][0]["wanted"] = {"departure": "07:00"}
    assert solve_at(line(run("X", "07:00", every=7.5, repeat=8), y, headway=3.75), 7.5).objective == 190


def test_a_period_under_twice_the_headway_yields_no_unsafe_timetable():
    scenario = line(run("X", "07:00"), run("Y", ["07:01", "07:02"]))
    assert solve_at(scenario, 3).status is Status.UNKNOWN
    assert solve_at(scenario, 4).objective == 20


@pytest.mark.parametrize("period", [1 / 60, 1_000_000])
def test_the_shortest_and_longest_periods(period):
    assert solve_at(case("apart-in-the-day"), period).objective == 120


def test_an_earlier_timetable_is_taken_as_a_start():
    best = solve_at(case("overtake-in-station"), 60)
    assert solve_at(case("overtake-in-station"), 60, start_from=best.times).objective == 82


def test_a_stop_is_heard_while_the_model_is_built():
    steps, asked = [], iter([False] * 3)
    options = Options(method=Method.PERIODIC, period="none")
    result = solve(case("classes"), options, lambda progress: steps.append(progress.step), lambda: next(asked, True))
    assert (result.status, steps[-1]) == (Status.UNKNOWN, SolveStep.PROJECT)


def test_central_breaks_the_second_assumption_at_60_and_is_optimal_at_120():
    scenario = read_scenario(shared("scenarios/central.json"))
    day = day_of(scenario)
    assert not Assumptions(day, 3600).hold
    assert choose_period(day, "auto") == 7200
    result = solve_at(scenario, 120, time_limit_s=600)
    assert (result.status, result.objective) == (Status.OPTIMAL, pytest.approx(24_988.1 + 365.8, abs=0.05))
