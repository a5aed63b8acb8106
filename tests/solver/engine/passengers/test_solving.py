"""The solve for passengers, against trying every timetable."""

import json
import random
from dataclasses import replace
from itertools import chain, compress, pairwise, product

import pytest

from solver import BadInputError, Options, find_timetable, parse_scenario
from solver.engine.passengers.routing import passenger_minutes
from solver.model.clock import parse_clock, short_clock
from solver.model.objective import cost_of_dropping
from solver.model.result import Engine, Method
from solver.model.rollout import roll_out
from solver.solve import solve
from tests.material import CASES, case_document, psiweb
from tests.solver import tiny

DAY = "sat"
FOR_PASSENGERS = Options(for_passengers=True, time_limit_s=300, workers=1)
"""No test waits for the limit. It leaves room to compile the kernels."""


def with_flows(document, seed):
    """About when the trains run. Some flows weigh less than the objective, and some far more."""
    rng = random.Random(seed)

    def flow():
        one, other = rng.choice(document["runs"]), rng.choice(document["runs"])
        first_s = max(parse_clock(one["stops"][0]["departure"][0]) + 60 * rng.randint(-3, 3), 0)
        ends = {"from": rng.choice(one["stops"][:-1])["node"], "to": rng.choice(other["stops"][1:])["node"]}
        between = [short_clock(first_s), short_clock(first_s + 60 * rng.choice([1, 4, 20]))]
        return ends | {"passengers": rng.choice([1, 10, 40]), "between": between}

    return document | {"demand": {"flows": [flow() for _ in range(8)], "change": 2, "limit": 30}}


def with_choices(seed):
    document, rng = tiny.tiny_document(seed), random.Random(seed)
    return document | {"runs": [run | {"drop_cost": rng.choice([0, 2, 30])} for run in document["runs"]]}


def least_total(scenario):
    """None where there is no timetable."""
    totals, bundles = [], scenario.bundles()
    for goes in product((False, True), repeat=len(bundles)):
        dropped = set(chain.from_iterable(compress(bundles, goes)))
        running, price = scenario.without(dropped).keeping(scenario.runs), cost_of_dropping(scenario, dropped)
        totals += [price + own + passenger_minutes(running, times, DAY) for times, own in tiny.timetables(running)]
    return min(totals, default=None)


@pytest.mark.parametrize("seed", range(1, 5))
@pytest.mark.parametrize("draw", [tiny.tiny_document, tiny.station_document, tiny.symmetric_document, with_choices])
def test_the_optimum_of_trying_every_timetable(draw, seed):
    scenario = parse_scenario(with_flows(draw(seed), seed))
    least, totals = least_total(scenario), [float("inf")]

    def note(progress):
        if progress.objective is not None:
            totals.append(progress.objective + progress.passenger_minutes)

    result = solve(scenario, replace(FOR_PASSENGERS, day=DAY), note, lambda: totals[-1] < (least or 0) + 0.02)
    if least is None:
        assert (result.status, result.passenger_minutes) == ("infeasible", None)
    else:
        assert result.objective + result.passenger_minutes == pytest.approx(least, abs=0.001)
        assert result.floor <= result.bound <= result.objective
        assert all(later < earlier + 0.02 for earlier, later in pairwise(totals))


@pytest.mark.parametrize(
    ("name", "objective", "minutes"),
    [("even-interval", 30, 1035), ("find-the-connection", 30, 1880), ("stay-seated", 40, 460)],
)
def test_the_cases_end_by_themselves_with_their_answers(name, objective, minutes):
    found = find_timetable(parse_scenario(case_document(f"passengers-{name}")), replace(FOR_PASSENGERS, workers=2))
    assert (found.status, found.objective, found.passenger_minutes) == ("optimal", objective, minutes)


def even_interval(**demand):
    document = case_document("passengers-even-interval")
    document["runs"][0]["stops"][0]["wanted"] = {"departure": "08:05", "weight": 0.25}
    return parse_scenario(document | {"demand": document["demand"] | demand})


def solved_until(minutes, scenario, **options):
    seen = [None]
    settings = replace(FOR_PASSENGERS, **options)
    return solve(scenario, settings, lambda at: seen.append(at.passenger_minutes), lambda: seen[-1] == minutes)


@pytest.mark.parametrize("options", [{}, {"engine": Engine.CP_SAT}, {"method": Method.PERIODIC}])
def test_objective_bound_and_status_keep_their_meaning(options):
    """The extra leaves at 08:30, which misses its wish by 25 minutes. The objective alone could be 30."""
    result = solved_until(1035, even_interval(), **options)
    assert (result.status, result.objective, result.bound) == ("feasible", 30 + 25 / 4, 30)
    assert result.solution["Extra"][0] == parse_clock("08:30")
    assert any("first timetable and the bound" in note for note in result.notes) == bool(options)


def test_staying_close_comes_first_and_new_runs_serve_the_passengers():
    scenario = even_interval()
    earlier = roll_out(scenario, {"Extra": [29_400, 30_000], "Hourly": [28_800, 29_400]})
    assert solve(scenario, replace(FOR_PASSENGERS, close_to=earlier)).solution["Extra"][0] == 29_400
    assert solved_until(1035, scenario, close_to=earlier[1:]).solution["Extra"][0] == parse_clock("08:30")


def test_the_first_timetable_is_the_one_to_start_from():
    start = {"Extra": [30_000, 30_600], "Hourly": [28_800, 29_400]}
    result = solve(even_interval(), replace(FOR_PASSENGERS, start_from=start, first=True))
    assert result.passenger_minutes == 60 * 10 + (sum(range(20)) + sum(range(40))) / 2


def test_among_many_runs_that_may_be_dropped_those_with_passengers_stay():
    """Of four trains that want one path, the one to B alone has passengers, and is the cheapest to drop."""
    document = case_document("passengers-even-interval")
    stops = [{"node": "A", "departure": ["09:00", "09:00"]}, {"node": "B", "trip": 10}]
    document["runs"] = [{"id": f"R{n}", "stops": stops, "drop_cost": 1 + n, "passengers": n == 0} for n in range(4)]
    result = solve(parse_scenario(document), FOR_PASSENGERS)
    assert (result.solution.dropped, result.objective, result.bound) == ({"R1", "R2", "R3"}, 40 + 9, 40 + 6)


def test_a_day_without_passengers_is_an_ordinary_solve():
    flow = {"from": "A", "to": "B", "passengers": 60, "between": ["08:01", "09:01"], "days": ["sun"]}
    result = solve(even_interval(flows=[flow]), FOR_PASSENGERS)
    assert (result.status, result.passenger_minutes) == ("optimal", 0)
    assert result.notes == ("The demand has no passengers on Wed, so only the objective has counted.",)


def test_a_demand_without_flows_is_estimated_and_none_at_all_is_refused():
    assert "estimate" in solve(even_interval(flows=[]), replace(FOR_PASSENGERS, first=True)).notes[-1]
    with pytest.raises(BadInputError, match="demand: is missing"):
        solve(replace(even_interval(), demand=None), FOR_PASSENGERS)


def test_the_command(tmp_path):
    case, output = CASES / "passengers-stay-seated.json", tmp_path / "timetable.json"
    done = psiweb("solve", case, "-o", output, "--for", "passengers", "--day", "fri")
    assert (done.returncode, done.stdout.splitlines()[1]) == (0, "460.0 passenger minutes")
    assert json.loads(output.read_text())["passenger_minutes"] == 460
    refused = psiweb("solve", case, "-o", output, "--for", "passengers", "--day", "2027-05-05")
    assert (refused.returncode, "--day: '2027-05-05' is not one of mon" in refused.stderr) == (2, True)
