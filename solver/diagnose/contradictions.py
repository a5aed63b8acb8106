"""Explains an empty slot, or links in a circle, step by step with the sum."""

from collections.abc import Iterator
from itertools import accumulate, pairwise
from typing import NamedTuple

from solver.engine.events import Events, LinkArc
from solver.engine.propagate import Contradiction
from solver.model.clock import LAST_S, format_duration
from solver.model.scenario import End, stop_of_event
from solver.model.timetable import Conflict, Times
from solver.text.names import link_name, sentence
from solver.text.phrases import clock, missing, passes, place_of
from solver.text.words import minutes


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
    def told(event: int, time_s: int, repetition: int) -> str:
        run, own = events.locate(event)
        return f"{run.id} {passes(events.scenario, run, own)} at {clock(time_s + run.shift_s(repetition))}"

    first, last = contradiction.events[0], contradiction.events[-1]
    time_s, repetition = int(events.slot_low[first]), _repetition(events, pushes, first)
    yield f"{told(first, time_s, repetition)} at the earliest."
    for push in pushes:
        time_s += push.gap_s
        if push.arc:
            repetition = _ends(push, push.arc)[1].repetition
        yield sentence(f"{_demand(events, push)}, so {told(push.later, time_s, repetition)} at the earliest")
    run, high_s = events.locate(last)[0], int(events.slot_high[last])
    limit = "its slot there ends at"
    if high_s + run.shift_s(run.repeat) == LAST_S:
        limit = "for its last train to stay within the two service days, that must be by"
    yield f"But {limit} {clock(high_s + run.shift_s(repetition))}: {missing(contradiction.missing_s)}."


def _circle(events: Events, contradiction: Contradiction, pushes: list[_Push]) -> Iterator[str]:
    terms = [_stated_gap_s(push) for push in pushes]
    yield from (sentence(_demand(events, push)) for push in pushes)
    if between_s := contradiction.missing_s - sum(terms):
        terms.append(between_s)
        yield f"On the way it changes between trains of one run that are {minutes(abs(between_s))} apart."
    added = " + ".join(map(format_duration, terms)).replace("+ −", "− ")
    total = f"{added} = {minutes(contradiction.missing_s)}"
    yield f"That leads in a circle, which must add up to 0 but comes to {total}: {missing(contradiction.missing_s)}."


def _demand(events: Events, push: _Push) -> str:
    scenario, is_least = events.scenario, _is_onward(push)
    amount_s = _stated_gap_s(push) * (1 if is_least else -1)
    amount = f"at {'least' if is_least else 'most'} {minutes(amount_s)}"
    if push.arc:
        return f"{link_name(scenario, push.arc.link)} takes {amount}"
    run, start = events.locate(min(push.earlier, push.later))
    origin, destination = (place_of(scenario, run, e) for e in (start, start + abs(push.later - push.earlier)))
    if start % 2 and abs(push.later - push.earlier) == 1:
        return f"{run.id} stands {amount} at {origin}"
    return f"{run.id} takes {amount} from {origin} to {destination}"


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
