"""The safety rules that a clash's nearest miss breaks, each with its arithmetic."""

from collections.abc import Iterator
from typing import NamedTuple

from solver.check import Rule, Violation, check
from solver.diagnose.occasions import occasions
from solver.diagnose.rules import NearMiss, Reduced, Shortfall
from solver.model.clock import DAY_S
from solver.model.days import EVERY_DAY, Days, day_before
from solver.model.rollout import roll_out, train_of
from solver.model.scenario import Scenario
from solver.model.timetable import Times, TrainKey
from solver.text.names import section_name, train_name
from solver.text.phrases import clock, listed, missing, passes
from solver.text.words import counted, minutes


class Miss(NamedTuple):
    """One rule that is missed, by the trains of its first occurrence."""

    times_s: list[int]
    """Each occurrence, in order."""
    days: Days
    trains: tuple[TrainKey, ...]
    missing_s: int
    arithmetic: str


def misses_of(reduced: Reduced, near: NearMiss) -> list[Miss]:
    scenario, times = reduced.events.scenario, reduced.events.by_run(near.times)
    misses = [_between_trains(reduced, near, shortfall) for shortfall in near.shortfalls]
    for alike in _alike(check(scenario, roll_out(scenario, times)).violations):
        first = alike[0]
        missing_s = first.missing_s or near.wait_for_track_s
        text = _at_closure(scenario, times, first) if first.closure else _at_station(scenario, times, first)
        times_s = sorted({violation.time_s or 0 for violation in alike})
        misses.append(Miss(times_s, first.days or EVERY_DAY, first.trains, missing_s, f"{text}: {missing(missing_s)}."))
    return sorted(map(_after_midnight, misses))


def _after_midnight(miss: Miss) -> Miss:
    """What happens before 00:00 belongs to the service day before."""
    if miss.times_s[0] >= 0:
        return miss
    return miss._replace(times_s=[time_s + DAY_S for time_s in miss.times_s], days=day_before(miss.days))


def _name(scenario: Scenario, times: Times, train: TrainKey) -> str:
    run = scenario.runs[train[0]]
    return run.id if run.repeat == 1 else train_name(run, train_of(run, train[1], times[run.id]))


def _between_trains(reduced: Reduced, near: NearMiss, shortfall: Shortfall) -> Miss:
    events, encounters, tick_s = reduced.events, reduced.problem.encounters, reduced.problem.tick_s
    scenario, times, row = events.scenario, events.by_run(near.times), shortfall.row
    (a, leg), (b, _) = events.locate(encounters.a[row]), events.locate(encounters.b[row])
    shift_s, margin_s = int(encounters.shift[row]) * tick_s, int(encounters.margin[row]) * tick_s
    met = occasions(a, b, shift_s)
    sides = [((a.id, met[0].a), a.shift_s(met[0].a)), ((b.id, met[0].b), a.shift_s(met[0].a) + shift_s)]
    (ahead, ahead_shift_s), (behind, behind_shift_s) = sides if shortfall.a_leads else sides[::-1]
    ahead_s = int(near.times[shortfall.ahead]) + ahead_shift_s
    behind_s = int(near.times[shortfall.behind]) + behind_shift_s

    if encounters.opposing[row]:
        deed, verb = f"clears the single track {section_name(scenario, a.stops[leg // 2 + 1].section)}", "enter"
        rule = f"With a crossing margin of {minutes(margin_s)}," if margin_s else "So"
    else:
        deed, verb = passes(scenario, *events.locate(shortfall.ahead)), "follow"
        rule = f"With a headway of {minutes(margin_s)},"
    text = f"At best {_name(scenario, times, ahead)} goes first and {deed} at {clock(ahead_s)}. "
    text += f"{rule} {_name(scenario, times, behind)} may {verb} at {clock(ahead_s + margin_s)}, "
    text += f"but is due at {clock(behind_s)}: {missing(shortfall.missing_s)}."
    times_s = sorted({behind_s + a.shift_s(each.a) - a.shift_s(met[0].a) for each in met})
    return Miss(times_s, met[0].days, (ahead, behind), shortfall.missing_s, text)


def _alike(violations: tuple[Violation, ...]) -> Iterator[list[Violation]]:
    """Those at closures and in stations, grouped by place and runs, each group in the order of the day."""
    groups: dict[tuple[str | None, ...], list[Violation]] = {}
    for violation in sorted(violations, key=lambda violation: violation.time_s or 0):
        if violation.rule in (Rule.CLOSURE, Rule.STATION_TRACKS):
            key = (violation.closure, violation.node, *(run for run, _ in violation.trains))
            groups.setdefault(key, []).append(violation)
    yield from groups.values()


def _at_closure(scenario: Scenario, times: Times, violation: Violation) -> str:
    [(run_id, repetition)], enter_s = violation.trains, violation.time_s or 0
    run, own = scenario.runs[run_id], times[run_id]
    legs = (leg for leg in range(0, run.event_count, 2) if run.stops[leg // 2 + 1].section == violation.section)
    leg = next(leg for leg in legs if (own[leg] + run.shift_s(repetition) - enter_s) % DAY_S == 0)
    closure = next(closure for closure in scenario.closures if closure.id == violation.closure)
    leave_s, missing_s = enter_s + own[leg + 1] - own[leg], violation.missing_s or 0
    name, place = _name(scenario, times, violation.trains[0]), section_name(scenario, closure.section)
    if (closure.end_s - enter_s - missing_s) % DAY_S == 0:
        return f"At best {name} enters {place} at {clock(enter_s)}, but it opens at {clock(enter_s + missing_s)}"
    return f"At best {name} clears {place} at {clock(leave_s)}, but it closes at {clock(leave_s - missing_s)}"


def _at_station(scenario: Scenario, times: Times, violation: Violation) -> str:
    node = scenario.nodes[violation.node or ""]
    names = listed(dict.fromkeys(_name(scenario, times, train) for train in violation.trains))
    when, tracks = clock(violation.time_s or 0), counted(node.tracks or 0, "track")
    return f"At best {names} meet at {node.name} at {when}, which has {tracks}, so one would have to wait outside"
