"""Where it is tight, when there is no time to prove why: the attempt that comes closest, and what it breaks."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from itertools import accumulate
from typing import NamedTuple

from solver.check import Violation, check
from solver.diagnose.fitting import try_fitting
from solver.diagnose.near_miss import nearest_miss
from solver.engine.events import number_events
from solver.engine.monitor import Monitor
from solver.engine.platforms import with_platforms
from solver.engine.projection.encounters import without_loop
from solver.engine.projection.exact import in_seconds
from solver.engine.propagate import Contradiction, propagate
from solver.model.rollout import roll_out
from solver.model.scenario import Scenario
from solver.model.solution import Solution
from solver.model.timetable import Conflict, Times
from solver.text import clashes as words
from solver.text.calendar import some_of
from solver.text.names import section_name

_MOST_MOVED = 6
"""Runs for which the nearest miss is sought together."""
_MOST_ADDED, _MOST_CALLS = 20, 10_000
"""Of the runs without a place that are looked at. Checking more would take seconds, since any two of them may clash."""
_PLACES_NAMED = 3


class Attempt(NamedTuple):
    solution: Solution
    violations: Sequence[Violation]


def closest_attempt(scenario: Scenario, placed: Times, monitor: Monitor) -> Attempt:
    """`placed` fit together. The others get the times that miss the rules by least, or without time their earliest."""
    solution = Solution.of(placed).only(scenario.runs)
    events = number_events(scenario)
    if isinstance(slots := propagate(events), Contradiction):
        return Attempt(solution, ())
    if len(scenario.runs) - len(solution) > _MOST_MOVED and not monitor.is_over():
        outcome = try_fitting(scenario, monitor.share(0.5), solution)
        solution = max(solution, Solution.of(outcome.times or outcome.partial or {}), key=len)
    earliest, latest = map(events.by_run, slots)
    out = [run for run in events.runs if run.id not in solution][:_MOST_ADDED]
    calls = accumulate((len(run.stops) * len(run.repetitions) for run in out), initial=0)
    added = {run.id: earliest[run.id] for run, before in zip(out, calls, strict=False) if before < _MOST_CALLS}
    if moved := {run.id: run.within(earliest[run.id], latest[run.id]) for run in out[:_MOST_MOVED]}:
        nodes = {node for run in moved.values() for node in run.way}
        near = (scenario.runs[id_] for id_ in solution if not nodes.isdisjoint(scenario.runs[id_].way))
        runs = moved | {run.id: run.within(solution[run.id], solution[run.id]) for run in near}
        added |= monitor.attempt(lambda: _nearest(replace(scenario.only(runs), runs=runs), moved, monitor)) or {}
    part = scenario.only([*solution, *added])
    solution = with_platforms(part, solution | added)
    return Attempt(solution, check(part, roll_out(part, solution)).violations)


def _nearest(scenario: Scenario, moved: Collection[str], monitor: Monitor) -> dict[str, list[int]]:
    """Links are given up if the runs that stand still leave no way to keep them."""
    for eased in (scenario, replace(scenario, links=())):
        monitor.leave_if_over()
        events = number_events(eased)
        if not isinstance(slots := propagate(events), Contradiction):
            near = nearest_miss(in_seconds(events, slots, without_loop).on_coarsest_grid(), monitor.share(0.7))
            return {} if near is None else {id_: own for id_, own in events.by_run(near.times).items() if id_ in moved}
    return {}


def where_it_is_tight(scenario: Scenario, attempt: Attempt) -> Conflict:
    """The places at which an attempt that fails breaks most rules. Nothing in it is proven."""
    by_place: dict[tuple[str | None, str | None], list[Violation]] = defaultdict(list)
    for violation in sorted(attempt.violations, key=lambda violation: violation.time_s or 0):
        by_place[violation.node, None if violation.node else violation.section].append(violation)
    worst = sorted(by_place.items(), key=lambda item: -len(item[1]))[:_PLACES_NAMED]
    broken, first = [violation for _, violations in worst for violation in violations], worst[0][1][0]

    def sentences() -> Iterator[str]:
        for (node, section), violations in worst:
            told = words.TIGHT_AT if node else words.TIGHT_ON
            if place := scenario.nodes[node].name if node else section and section_name(scenario, section):
                yield told(place=place, count=len(violations), runs=some_of(_runs_in(violations)))
            yield violations[0].message
        if len(by_place) > len(worst):
            yield words.MORE_PLACES(count=len(by_place) - len(worst))

    return Conflict(
        runs=tuple(_runs_in(broken)),
        links=tuple(dict.fromkeys(one.link for one in broken if one.link)),
        closures=tuple(dict.fromkeys(one.closure for one in broken if one.closure)),
        nodes=tuple(node for (node, _), _ in worst if node),
        sections=tuple(section for (_, section), _ in worst if section),
        reasons=tuple(sentences()),
        trains=first.trains,
        days=first.days or scenario.calendar.every_day,
        time_s=first.time_s,
        occurrences=len(worst[0][1]),
        missing_s=first.missing_s,
        near_miss=attempt.solution.only(_runs_in(broken)),
    )


def with_places(scenario: Scenario, conflict: Conflict, placed: Times, monitor: Monitor) -> Conflict:
    """A clash that there was no time to explain, with the places where its closest attempt fails."""
    if not any(
        told.made(reason) for told in (words.UNEXPLAINED, words.MANY_UNEXPLAINED) for reason in conflict.reasons
    ):
        return conflict
    clash = scenario.only(conflict.runs)
    if not (attempt := closest_attempt(clash, placed, monitor)).violations:
        return conflict
    tight = where_it_is_tight(clash, attempt)
    return replace(
        tight,
        runs=conflict.runs,
        links=conflict.links,
        reasons=(words.PROVEN(runs=some_of(conflict.runs)), *tight.reasons),
        advice=conflict.advice,
        is_smallest=conflict.is_smallest,
        near_miss=attempt.solution,
    )


def _runs_in(violations: Sequence[Violation]) -> list[str]:
    return list(dict.fromkeys(run for violation in violations for run, _ in violation.trains))
