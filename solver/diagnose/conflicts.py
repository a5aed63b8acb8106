"""Puts one clash in a planner's words: the trains, the rules, the arithmetic, and when it happens."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from solver.diagnose.causes import Reduced, reduce_to_causes
from solver.diagnose.contradictions import conflict_of_contradiction
from solver.diagnose.counting import conflict_of_overload, find_overload
from solver.diagnose.fitting import try_fitting
from solver.diagnose.misses import Miss, closest_solution, misses_of
from solver.diagnose.near_miss import nearest_miss
from solver.diagnose.platforms import conflict_without_platform
from solver.diagnose.shrink import Clash
from solver.engine.events import number_events
from solver.engine.monitor import Monitor, TimeIsUp
from solver.engine.propagate import Contradiction, propagate
from solver.model import limits
from solver.model.errors import BadInputError
from solver.model.links import Link
from solver.model.network import Closure, Node, Platform, Section
from solver.model.rules import Element, Origin, Rule
from solver.model.runs import Range, Run, stop_of_event
from solver.model.scenario import Scenario
from solver.model.timetable import Conflict
from solver.text import clashes as words
from solver.text.message import Template
from solver.text.phrases import place_of, rhythm
from solver.text.rules import demands, wording

_MISSES_LISTED = 3
_RUNS_NAMED = 8
_LONGEST_FOR_A_NEAR_MISS_S = 2


def conflict_of(scenario: Scenario, found: Clash, monitor: Monitor) -> Conflict:
    clash, is_smallest = scenario.only(found.runs), found.is_smallest
    events = number_events(clash)
    if lacking := conflict_without_platform(events):
        return replace(lacking, runs=tuple(clash.runs), is_smallest=is_smallest)
    if isinstance(slots := propagate(events), Contradiction):
        return replace(conflict_of_contradiction(events, slots), runs=tuple(clash.runs), is_smallest=is_smallest)
    if overload := find_overload(events, slots):
        return conflict_of_overload(overload)
    unexplained = words.UNEXPLAINED if len(clash.runs) <= _RUNS_NAMED else words.MANY_UNEXPLAINED
    conflict = Conflict(
        runs=tuple(clash.runs),
        links=tuple(dict.fromkeys(link.id for link in clash.links)),
        reasons=(unexplained.filled_from(runs=clash.runs, count=len(clash.runs)),),
        is_smallest=is_smallest,
    )
    with suppress(TimeIsUp, BadInputError):
        reduced = reduce_to_causes(clash, monitor)
        conflict = _with_arithmetic(conflict, reduced, monitor)
        conflict = replace(conflict, advice=tuple(_advice(clash, reduced.causes, monitor)))
    return conflict


def _with_arithmetic(conflict: Conflict, reduced: Reduced, monitor: Monitor) -> Conflict:
    def ids(kind: type[Element]) -> list[str]:
        return [cause.id for cause in reduced.causes if isinstance(cause, kind)]

    scenario = reduced.events.scenario
    closed = [closure.section for closure in scenario.closures]
    conflict = replace(
        conflict,
        links=tuple(dict.fromkeys(ids(Link))),
        closures=tuple(ids(Closure)),
        nodes=tuple(ids(Node)),
        sections=tuple(dict.fromkeys(ids(Section) + closed)),
    )
    near = nearest_miss(reduced.problem, monitor.share(1, at_most_s=_LONGEST_FOR_A_NEAR_MISS_S))
    if near is None or not (misses := misses_of(reduced, near)):
        return conflict
    first = misses[0]
    conflict = replace(
        conflict,
        trains=first.trains,
        days=first.days,
        time_s=first.times_s[0],
        occurrences=len(first.times_s),
        missing_s=first.missing_s,
        near_miss=closest_solution(reduced, near),
    )
    entries = [_entry(reduced, conflict, run, misses) for run in scenario.runs.values()]
    reasons = [
        *(_about_run(scenario, entry) for entry in entries),
        *demands(scenario, reduced.causes),
        *[_closest(entries)] * (len(entries) > 2),
        *(miss.arithmetic for miss in misses[:_MISSES_LISTED]),
        *[words.MORE_PLACES(count=len(misses) - _MISSES_LISTED)] * (len(misses) > _MISSES_LISTED),
        _when(first),
    ]
    return replace(conflict, reasons=tuple(dict.fromkeys(reasons)))


class _Entry(NamedTuple):
    """Where a run comes to the clash, for the train that is there at the time."""

    run: Run
    event: int
    slot: Range
    closest_s: int


def _entry(reduced: Reduced, conflict: Conflict, run: Run, misses: Sequence[Miss]) -> _Entry:
    scenario, problem = reduced.events.scenario, reduced.problem
    linked = [end.event for link in scenario.links for end in (link.source, link.target) if end.run == run.id]
    entries = [2 * k for k, stop in enumerate(run.stops[1:]) if stop.section in conflict.sections]
    visits = [e for e in range(run.event_count) if run.stops[stop_of_event(e)].node in conflict.nodes]
    own = next(iter(entries + visits + linked), 0)
    event, time_s = reduced.events.first[reduced.events.run_index[run.id]] + own, conflict.near_miss[run.id][own]
    nearest = min(run.repetitions, key=lambda n: abs(time_s + run.shift_s(n) - misses[0].times_s[0]))
    shift_s = run.shift_s(next((n for miss in misses for id_, n in miss.trains if id_ == run.id), nearest))
    slot = Range(*(int(end[event]) * problem.tick_s + shift_s for end in (problem.earliest, problem.latest)))
    return _Entry(run, own, slot, time_s + shift_s)


def _about_run(scenario: Scenario, entry: _Entry) -> str:
    run, is_fixed = entry.run, entry.slot.low == entry.slot.high
    if run.pinned:
        freedom = words.Freedom.PINNED if is_fixed else words.Freedom.PINNED_IN_SLOT
    else:
        freedom = words.Freedom.FIXED if is_fixed else words.Freedom.SLOT
    told = (words.REPEATED_ENTRY if len(run.repetitions) > 1 else words.ENTRY)[freedom][entry.event % 2]
    station = place_of(scenario, run, entry.event)
    return told.filled_from(run=run.id, station=station, slot=entry.slot, rhythm=rhythm(run.every_s or 0))


def _closest(entries: Sequence[_Entry]) -> str:
    in_order = sorted(entries, key=lambda entry: entry.closest_s)
    return words.CLOSEST(runs=[words.RUN_AT(run=entry.run.id, time=entry.closest_s) for entry in in_order])


def _when(miss: Miss) -> str:
    days = words.DAILY() if miss.days.is_every_day else words.ON_DAYS(days=miss.days)
    if len(miss.times_s) == 1:
        return words.ONCE(first=miss.times_s[0], days=days)
    facts = {"count": len(miss.times_s), "first": miss.times_s[0], "last": miss.times_s[-1], "days": days}
    gaps_s = {later - earlier for earlier, later in pairwise(miss.times_s)}
    if len(gaps_s) == 1 and len(miss.times_s) > 2:
        return words.REGULARLY(rhythm=rhythm(*gaps_s), **facts)
    return words.IRREGULARLY(**facts)


def _advice(clash: Scenario, causes: Sequence[Element], monitor: Monitor) -> Iterator[str]:
    """Whatever ends the clash by itself is among its causes, so nothing else needs trying."""
    places: dict[Template, list[str]] = defaultdict(list)
    for origin, built in (option for cause in causes for option in _improvements(clash, cause)):
        if try_fitting(built, monitor.share(0.25)).times is not None:
            eased = wording(clash, origin)
            places[eased.advice].append(eased.place)
    for advice, names in places.items():
        yield advice(places=names)


def _improvements(clash: Scenario, cause: Element) -> Iterator[tuple[Origin, Scenario]]:
    """What could be built at one element: the rule that it eases, and the scenario with it."""
    if isinstance(cause, Section) and cause.tracks == 1:
        doubled = {**clash.sections, cause.id: replace(cause, tracks=2)}
        yield Origin(Rule.SINGLE_TRACK, cause), replace(clash, sections=doubled)
    if isinstance(cause, Node) and (cause.tracks or not cause.passing):
        grown = {**clash.nodes, cause.id: replace(cause, passing=True, tracks=cause.tracks and cause.tracks + 1)}
        yield Origin(Rule.STATION_TRACKS if cause.passing else Rule.NO_LOOP, cause), replace(clash, nodes=grown)
    if isinstance(cause, Node) and 0 < len(cause.platforms) < limits.PLATFORMS:
        new = Platform(id=max((platform.id for platform in cause.platforms), key=len) + "+")
        grown = {**clash.nodes, cause.id: replace(cause, platforms=(*cause.platforms, new))}
        yield Origin(Rule.STATION_TRACKS, cause), replace(clash, nodes=grown)
    if isinstance(cause, Node) and cause.exclusions:
        grown = {**clash.nodes, cause.id: replace(cause, exclusions=())}
        yield Origin(Rule.EXCLUSION, cause), replace(clash, nodes=grown)
