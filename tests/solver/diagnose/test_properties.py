"""On tiny random scenarios, against trying every timetable."""

from collections import Counter
from copy import deepcopy
from dataclasses import replace
from itertools import combinations_with_replacement, count, islice
from math import prod

import pytest

from solver.diagnose.waits import explain_waits
from solver.formats.scenario import parse_scenario
from solver.formats.timetable import conflict_document, parse_conflict
from solver.model.clock import parse_clock, short_clock
from solver.model.result import Options
from solver.model.rollout import roll_out
from solver.model.timetable import Status
from solver.remedies.find import find_remedies
from solver.remedies.repair import repair
from solver.remedies.widenings import widened_document
from solver.solve import solve
from tests.solver.tiny import (
    instant_document,
    paths,
    station_document,
    symmetric_document,
    timetables,
    tiny_document,
    verdict_on,
)

INSTANT = range(100, 112)
"""The numbers of scenarios in which trips, dwells and margins may take no time."""
AT_STATION = range(200, 210)
"""Those with platforms, crossing routes and couplings."""
SYMMETRIC = range(300, 306)


def tiny(number, *, fits):
    """A scenario that does fit, or that does not, and is quick to exhaust. Each number gives another."""
    make = instant_document if number in INSTANT else station_document if number in AT_STATION else tiny_document
    for document in map(symmetric_document if number in SYMMETRIC else make, count(1000 * number)):
        scenario = parse_scenario(document)
        if prod(len(paths(run)) for run in scenario.runs.values()) < 1500 and bool(timetables(scenario)) == fits:
            return document
    raise AssertionError


@pytest.mark.parametrize("number", [*range(30), *INSTANT, *AT_STATION, *SYMMETRIC])
def test_each_clash_is_infeasible_and_smallest_and_the_rest_fits(number):
    scenario = parse_scenario(tiny(number, fits=False))
    result = solve(scenario)
    assert result.status is Status.INFEASIBLE
    for conflict in result.conflicts:
        assert not timetables(scenario.only(conflict.runs))
        assert all(timetables(scenario.only(set(conflict.runs) - {run})) for run in conflict.runs)
        assert conflict.is_smallest
        if not any("no platform" in reason for reason in conflict.reasons[:1]):  # No change of times would help there.
            assert conflict.missing_s > 0
            assert any("missing" in reason for reason in conflict.reasons)
        assert parse_conflict(conflict_document(conflict)) == replace(conflict, near_miss=dict(conflict.near_miss))
    partial = result.partial or {}
    assert not verdict_on(scenario, partial).violations
    for unplaced in set(scenario.runs) - set(partial):
        assert not timetables(scenario.only([*partial, unplaced]))


def rigid(document):
    """What no remedy may touch, for the runs that are left."""
    scenario = parse_scenario(document)
    least = {run.id: [(stop.trip.low, stop.dwell.low) for stop in run.stops] for run in scenario.runs.values()}
    return scenario, least


@pytest.mark.parametrize("number", [*range(40, 48), *AT_STATION[:3], *SYMMETRIC[:3]])
def test_each_remedy_solves_and_spares_what_is_fixed(number):
    document = tiny(number, fits=False)
    document["runs"][0]["pinned"] = bool(timetables(parse_scenario(document).only(["R0"])))
    untouched = deepcopy(document)
    before, least = rigid(document)
    remedies = find_remedies(document)
    assert document == untouched
    assert 1 <= len(remedies) <= 3
    assert [remedy.harm for remedy in remedies] == sorted(remedy.harm for remedy in remedies)
    for remedy in remedies:
        after, its_least = rigid(remedy.document)
        assert set(remedy.times) == set(after.runs)
        assert not verdict_on(after, remedy.times).violations
        assert (after.nodes, after.sections, after.closures) == (before.nodes, before.sections, before.closures)
        assert its_least.items() <= least.items()
        assert not before.runs["R0"].pinned or after.runs["R0"] == before.runs["R0"]


def ends_that_may_move(document):
    for run in document["runs"]:
        for k, stop in enumerate(run["stops"]):
            yield from ((stop[key], end) for key in ("departure", "arrival") if key in stop for end in (0, 1))
            yield from ((stop[key], 1) for key in ("trip", "dwell")[: 1 + (k < len(run["stops"]) - 1)] if k)
    for key in ("connections", "dependencies", "turnarounds"):
        yield from ((link, "max") for link in document[key])


def widened_by_hand(document, minutes):
    """Every way to spend that many whole minutes."""
    for chosen in combinations_with_replacement(range(len(list(ends_that_may_move(document)))), minutes):
        wider = deepcopy(document)
        ends = list(ends_that_may_move(wider))
        for index, added in Counter(chosen).items():
            holder, key = ends[index]
            if isinstance(holder[key], str):
                holder[key] = short_clock(max(parse_clock(holder[key]) + (60 if key else -60) * added, 0))
            else:
                holder[key] += added
        yield parse_scenario(wider)


def test_no_smaller_widening_than_the_repair_has_a_timetable():
    documents = (tiny_document(seed, runs=2) for seed in count())
    repairs = ((document, repair(parse_scenario(document))) for document in documents)
    for document, found in islice((pair for pair in repairs if 0 < pair[1].added_s <= 120), 8):
        assert found.status is Status.OPTIMAL
        assert timetables(parse_scenario(widened_document(document, found.widenings)))
        assert not any(map(timetables, widened_by_hand(document, found.added_s // 60 - 1)))


@pytest.mark.parametrize("number", [*range(20), 1124, *INSTANT[:6], *AT_STATION[:6], *SYMMETRIC])
def test_staying_close_takes_the_least_shift_and_then_the_least_objective(number):
    scenario = parse_scenario(tiny(number, fits=True))
    every = timetables(scenario)
    # The earlier timetable has one run a little off, and at times lacks another.
    old = dict(every[number * 7 % len(every)][0])
    old["R0"] = [time_s + 60 * (number % 5) for time_s in old["R0"]]
    if number % 2:
        del old["R1"]

    def shift(times):
        moves = {run: sum(abs(a - b) for a, b in zip(old[run], times[run], strict=True)) for run in old}
        return sum(moves[run] * len(scenario.runs[run].repetitions) for run in old)

    result = solve(scenario, Options(close_to=roll_out(scenario, old)))
    least_shift, objective = min((shift(times), objective) for times, objective in every)
    assert (shift(result.times), result.objective) == (least_shift, pytest.approx(objective))
    assert result.bound <= min(objective for _, objective in every) + 1e-6


@pytest.mark.parametrize("number", [*range(25, 45), *INSTANT, *AT_STATION, *SYMMETRIC])
def test_waits_add_up_to_the_excess_and_each_has_a_holder_in_a_best_timetable(number):
    scenario = parse_scenario(tiny(number, fits=True))
    result = solve(scenario)
    waits = explain_waits(scenario, result.times)
    assert sum(wait.excess for wait in waits) == pytest.approx(result.objective - result.floor, abs=1e-3)
    # A train may also wait, or miss a platform, so that another can have the one that it wants.
    assert number in AT_STATION or [wait.text for wait in waits if wait.holder is None] == []
