"""The safety rules that a clash's nearest miss breaks, each with its arithmetic."""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

from solver.check import Rule, Violation, check
from solver.check.exclusions import close_pairs
from solver.check.violation import CheckedTrains
from solver.diagnose.causes import Reduced
from solver.diagnose.near_miss import NearMiss, Shortfall
from solver.diagnose.occasions import occasions
from solver.diagnose.platforms import no_free_platform
from solver.engine.events import Events
from solver.engine.states import platforms_by_train
from solver.model.clock import DAY_S
from solver.model.days import Days
from solver.model.rollout import roll_out, train_of
from solver.model.scenario import Scenario
from solver.model.solution import Solution
from solver.model.timetable import Times, TrainKey
from solver.text.names import train_name
from solver.text.phrases import place_of
from solver.text.rules import wording
from solver.text.rules.base import TooClose
from solver.text.rules.closures import ClosureWording, OneTrackLeftWording, SlowOrderWording
from solver.text.rules.links import SymmetryWording
from solver.text.rules.stations import ExclusionWording, StationTracksWording


class Miss(NamedTuple):
    """One rule that is missed, by the trains of its first occurrence."""

    times_s: list[int]
    """Each occurrence, in order."""
    days: Days
    trains: tuple[TrainKey, ...]
    missing_s: int
    arithmetic: str


def closest_solution(reduced: Reduced, near: NearMiss) -> Solution:
    events = reduced.events
    return Solution(events.by_run(near.times), platforms_by_train(events, reduced.problem.visits, near.platforms))


def misses_of(reduced: Reduced, near: NearMiss) -> list[Miss]:
    scenario, times = reduced.events.scenario, closest_solution(reduced, near)
    shortfalls = (one for one in near.shortfalls if reduced.events.origin(one.origin).rule not in _FROM_VIOLATION)
    misses = [_between_trains(reduced.events, near, shortfall) for shortfall in shortfalls]
    # What is not between just two trains is found by the checker, which knows the trains and days.
    for alike in _alike(check(scenario, roll_out(scenario, times)).violations):
        first = alike[0]
        missing_s = first.missing_s or near.longest_wait_s
        text = _FROM_VIOLATION[first.rule](scenario, times, first, missing_s)
        times_s = sorted({violation.time_s or 0 for violation in alike})
        misses.append(Miss(times_s, first.days or scenario.calendar.every_day, first.trains, missing_s, text))
    return sorted(map(_after_midnight, misses))


def _after_midnight(miss: Miss) -> Miss:
    """What happens before 00:00 belongs to the service day before."""
    if miss.times_s[0] >= 0:
        return miss
    return miss._replace(times_s=[time_s + DAY_S for time_s in miss.times_s], days=miss.days.day_before())


def _name(scenario: Scenario, times: Times, train: TrainKey) -> str:
    run = scenario.runs[train[0]]
    return run.id if run.repeat == 1 else train_name(run, train_of(run, train[1], times[run.id]))


def _between_trains(events: Events, near: NearMiss, shortfall: Shortfall) -> Miss:
    scenario, times = events.scenario, events.by_run(near.times)
    (leader, event), (follower, _) = events.locate(shortfall.ahead), events.locate(shortfall.behind)
    # Times and days are given on the clock of a, the run in the table's first column.
    a, b, shift_s = (
        (leader, follower, shortfall.shift_s) if shortfall.a_leads else (follower, leader, -shortfall.shift_s)
    )
    met = occasions(a, b, shift_s)
    sides = [((a.id, met[0].a), a.shift_s(met[0].a)), ((b.id, met[0].b), a.shift_s(met[0].a) + shift_s)]
    (ahead, ahead_shift_s), (behind, behind_shift_s) = sides if shortfall.a_leads else sides[::-1]
    trains = TooClose(
        ahead=_name(scenario, times, ahead),
        behind=_name(scenario, times, behind),
        station=place_of(scenario, leader, event),
        is_arrival=event % 2 == 1,
        ahead_s=int(near.times[shortfall.ahead]) + ahead_shift_s,
        behind_s=int(near.times[shortfall.behind]) + behind_shift_s,
        margin_s=shortfall.margin_s,
    )
    text = wording(scenario, events.origin(shortfall.origin)).too_close(trains)
    times_s = sorted({trains.behind_s + a.shift_s(each.a) - a.shift_s(met[0].a) for each in met})
    return Miss(times_s, met[0].days, (ahead, behind), shortfall.missing_s, text)


def _alike(violations: tuple[Violation, ...]) -> Iterator[list[Violation]]:
    """Those of `_FROM_VIOLATION`, grouped by place and runs, each group in the order of the day."""
    groups: dict[tuple[str | None, ...], list[Violation]] = {}
    for violation in sorted(violations, key=lambda violation: violation.time_s or 0):
        if violation.rule in _FROM_VIOLATION:
            key = (violation.rule, violation.closure, violation.node, *(run for run, _ in violation.trains))
            groups.setdefault(key, []).append(violation)
    yield from groups.values()


def _at_closure(scenario: Scenario, times: Times, violation: Violation, missing_s: int) -> str:
    [(run_id, repetition)], enter_s = violation.trains, violation.time_s or 0
    run, own = scenario.runs[run_id], times[run_id]
    legs = (leg for leg in range(0, run.event_count, 2) if run.stops[leg // 2 + 1].section == violation.section)
    leg = next(leg for leg in legs if (own[leg] + run.shift_s(repetition) - enter_s) % DAY_S == 0)
    closure = next(closure for closure in scenario.closures if closure.id == violation.closure)
    words, name = ClosureWording(scenario, closure), _name(scenario, times, violation.trains[0])
    if (closure.end_s - enter_s - missing_s) % DAY_S == 0:
        return words.enters_too_soon(name, enter_s, missing_s)
    return words.leaves_too_late(name, enter_s + own[leg + 1] - own[leg], missing_s)


def _at_station(scenario: Scenario, times: Times, violation: Violation, missing_s: int) -> str:
    if violation.platform is not None:
        return no_free_platform(_checked(scenario, times), violation, partial(_name, scenario, times), missing_s)
    words = StationTracksWording(scenario, scenario.nodes[violation.node or ""])
    names = dict.fromkeys(_name(scenario, times, train) for train in violation.trains)
    return words.overfull(names, violation.time_s or 0, missing_s)


def _at_crossing(scenario: Scenario, times: Times, violation: Violation, _missing_s: int) -> str:
    node, ahead, behind, margin_s = next(
        pair
        for pair in close_pairs(_checked(scenario, times))
        if ((pair.ahead.train, pair.behind.train), pair.behind.time_s) == (violation.trains, violation.time_s)
    )
    trains = TooClose(
        ahead=_name(scenario, times, ahead.train),
        behind=_name(scenario, times, behind.train),
        station=node.name,
        is_arrival=ahead.event % 2 == 1,
        ahead_s=ahead.time_s,
        behind_s=behind.time_s,
        margin_s=margin_s,
    )
    return ExclusionWording(scenario, node).too_close(trains)


def _checked(scenario: Scenario, times: Times) -> CheckedTrains:
    return CheckedTrains(scenario, {train.key: train for train in roll_out(scenario, times)})


def _at_works(scenario: Scenario, times: Times, violation: Violation, missing_s: int) -> str:
    closure = next(closure for closure in scenario.closures if closure.id == violation.closure)
    names, time_s = [_name(scenario, times, train) for train in violation.trains], violation.time_s or 0
    if violation.rule is Rule.SLOW_ORDER:
        return SlowOrderWording(scenario, closure).too_fast(names[0], time_s, missing_s)
    return OneTrackLeftWording(scenario, closure).meet(names, violation.node, time_s, missing_s)


def _off_symmetry(scenario: Scenario, _times: Times, violation: Violation, missing_s: int) -> str:
    station = scenario.nodes[violation.node or ""].name
    return SymmetryWording.off([run for run, _ in violation.trains], station, missing_s)


_FROM_VIOLATION = {
    Rule.SYMMETRY: _off_symmetry,
    Rule.CLOSURE: _at_closure,
    Rule.ONE_TRACK_LEFT: _at_works,
    Rule.SLOW_ORDER: _at_works,
    Rule.STATION_TRACKS: _at_station,
    Rule.EXCLUSION: _at_crossing,
}
