"""Explains an empty slot, or links in a circle, step by step with the sum."""

from collections.abc import Iterator
from itertools import accumulate, pairwise
from typing import Any, NamedTuple

from solver.engine.events import Events, LinkArc
from solver.engine.propagate import Contradiction
from solver.model.clock import LAST_S
from solver.model.links import End
from solver.model.runs import stop_of_event
from solver.model.timetable import Conflict, Times
from solver.text import clashes as words
from solver.text.clashes import ChainStep
from solver.text.names import link_name
from solver.text.phrases import place_of


class _Push(NamedTuple):
    """`later` is at least `gap_s` after `earlier`: by a link, or else by the trips and dwells between them."""

    earlier: int
    later: int
    gap_s: int
    arc: LinkArc | None


def conflict_of_contradiction(events: Events, contradiction: Contradiction) -> Conflict:
    pushes, first = _pushes(events, contradiction), contradiction.events[0]
    start_s = _earliest_alone(events, first) if contradiction.is_circle else int(events.slot_low[first])
    along = accumulate((push.gap_s for push in pushes), initial=start_s)
    reached = dict(zip([first, *(push.later for push in pushes)], along, strict=True))
    tell = _circle if contradiction.is_circle else _empty_slot
    located = [events.locate(event) for event in contradiction.events]
    trains = dict.fromkeys((events.locate(event)[0].id, _repetition(events, pushes, event)) for event in reached)
    run, repetition = located[0][0], _repetition(events, pushes, first)
    legs = (min(a, b) for a, b in pairwise(contradiction.events) if abs(a - b) == 1 and min(a, b) % 2 == 0)
    return Conflict(
        runs=tuple(dict.fromkeys(run.id for run, _ in located)),
        links=tuple(dict.fromkeys(arc.link.id for arc in contradiction.arcs)),
        nodes=tuple(dict.fromkeys(run.stops[stop_of_event(e)].node for run, e in map(events.locate, reached))),
        sections=tuple(dict.fromkeys(run.stops[e // 2 + 1].section for run, e in map(events.locate, legs))),
        reasons=tuple(tell(events, contradiction, pushes)),
        is_smallest=len({run.id for run, _ in located}) == 1,
        trains=tuple(trains),
        days=run.days(repetition) or run.days(run.repetitions[0]),
        time_s=start_s + run.shift_s(repetition),
        occurrences=min((arc.occurrences for arc in contradiction.arcs), default=len(run.repetitions)),
        missing_s=contradiction.missing_s,
        near_miss=_quickest_paths(events, {**reached, first: start_s}),
    )


def _pushes(events: Events, contradiction: Contradiction) -> list[_Push]:
    chain, arcs = contradiction.events, list(contradiction.arcs)
    pushes: list[_Push] = []
    for earlier, later in pairwise([*chain, chain[0]] if contradiction.is_circle else chain):
        gaps = [(arc.low, arc) for arc in arcs if (arc.tail, arc.head) == (earlier, later)]
        gaps += [(-arc.high, arc) for arc in arcs if (arc.head, arc.tail) == (earlier, later)]
        if gaps:
            pushes.append(_Push(earlier, later, *max(gaps, key=lambda pair: pair[0])))
            continue
        gap_s = int(events.step_low[later] if later > earlier else -events.step_high[earlier])
        if pushes and pushes[-1].arc is None and (pushes[-1].earlier < earlier) == (earlier < later):
            before = pushes.pop()
            earlier, gap_s = before.earlier, before.gap_s + gap_s
        pushes.append(_Push(earlier, later, gap_s, None))
    return pushes


def _empty_slot(events: Events, contradiction: Contradiction, pushes: list[_Push]) -> Iterator[str]:
    def earliest(event: int, time_s: int, repetition: int) -> dict[str, Any]:
        run, own = events.locate(event)
        station = place_of(events.scenario, run, own)
        return {"pushed": run.id, "station": station, "time": time_s + run.shift_s(repetition)}

    first, last = contradiction.events[0], contradiction.events[-1]
    time_s, repetition = int(events.slot_low[first]), _repetition(events, pushes, first)
    yield words.EARLIEST[first % 2](**earliest(first, time_s, repetition))
    for push in pushes:
        time_s += push.gap_s
        if push.arc:
            repetition = _ends(push, push.arc)[1].repetition
        step, facts = _step(events, push)
        yield words.STEP_AND_EARLIEST[step][push.later % 2](**facts, **earliest(push.later, time_s, repetition))
    run, high_s = events.locate(last)[0], int(events.slot_high[last])
    limit = words.SERVICE_DAYS_END if high_s + run.shift_s(run.repeat) == LAST_S else words.SLOT_ENDS
    yield limit(time=high_s + run.shift_s(repetition), missing=contradiction.missing_s)


def _circle(events: Events, contradiction: Contradiction, pushes: list[_Push]) -> Iterator[str]:
    terms = [_stated_gap_s(push) for push in pushes]
    for step, facts in (_step(events, push) for push in pushes):
        yield words.STEP[step](**facts)
    if between_s := contradiction.missing_s - sum(terms):
        terms.append(between_s)
        yield words.CHANGES_TRAINS(gap=abs(between_s))
    yield words.CIRCLE(terms=terms, missing=contradiction.missing_s)


def _step(events: Events, push: _Push) -> tuple[ChainStep, dict[str, Any]]:
    """What demands the push, and the parameters of the sentences about it."""
    scenario, is_least = events.scenario, _is_onward(push)
    amount_s = _stated_gap_s(push) * (1 if is_least else -1)
    if push.arc:
        link = link_name(scenario, push.arc.link)
        return ChainStep.LEAST_LINK if is_least else ChainStep.MOST_LINK, {"link": link, "amount": amount_s}
    run, start = events.locate(min(push.earlier, push.later))
    origin, destination = (place_of(scenario, run, e) for e in (start, start + abs(push.later - push.earlier)))
    facts = {"run": run.id, "amount": amount_s, "origin": origin}
    if start % 2 and abs(push.later - push.earlier) == 1:
        return ChainStep.LEAST_DWELL if is_least else ChainStep.MOST_DWELL, facts
    return ChainStep.LEAST_TRIP if is_least else ChainStep.MOST_TRIP, facts | {"destination": destination}


def _is_onward(push: _Push) -> bool:
    if push.arc is None:
        return push.earlier < push.later
    return (push.earlier, push.gap_s) == (push.arc.tail, push.arc.low)


def _stated_gap_s(push: _Push) -> int:
    """As the scenario gives it, between the trains that a link names."""
    if push.arc is None:
        return push.gap_s
    return push.arc.link.gap.low if _is_onward(push) else -push.arc.link.gap.high


def _ends(push: _Push, arc: LinkArc) -> tuple[End, End]:
    return (arc.link.source, arc.link.target) if _is_onward(push) else (arc.link.target, arc.link.source)


def _repetition(events: Events, pushes: list[_Push], event: int) -> int:
    """The train of this event's run that the chain's first link to it names."""
    run = events.locate(event)[0]
    named = (end.repetition for push in pushes if push.arc for end in _ends(push, push.arc) if end.run == run.id)
    return next(named, run.repetitions[0])


def _earliest_alone(events: Events, event: int) -> int:
    start = int(events.first[events.run_of[event]])
    return max(int(events.slot_low[e] + events.step_low[e + 1 : event + 1].sum()) for e in range(start, event + 1))


def _quickest_paths(events: Events, reached: dict[int, int]) -> Times:
    """Each run at its least times, through the first point at which the chain meets it."""
    paths: dict[str, list[int]] = {}
    elapsed = events.by_run(events.step_low.cumsum())
    for event, time_s in reached.items():
        run, own = events.locate(event)
        start_s = max(time_s - elapsed[run.id][own], -elapsed[run.id][0])
        paths.setdefault(run.id, [start_s + elapsed_s for elapsed_s in elapsed[run.id]])
    return paths
