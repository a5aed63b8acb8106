"""Closures that leave the line open: one track for both directions, and slow orders."""

from collections.abc import Iterator
from itertools import product

from solver.check.passages import Passage, Passages
from solver.check.violation import CheckedTrains, Violation
from solver.model.clock import DAY_S
from solver.model.days import Days
from solver.model.network import Closure
from solver.model.rules import Rule
from solver.text import violations as words
from solver.text.message import Template
from solver.text.names import moment, section_name


def check_works(checked: CheckedTrains, passages: Passages) -> Iterator[Violation]:
    for closure in checked.scenario.closures:
        if closure.tracks:
            caught = sorted(_caught(closure, passages))
            if closure.slower_s:
                yield from _too_fast(checked, closure, caught)
            if closure.tracks == 1:
                yield from _on_one_track(checked, closure, caught)
                yield from _without_loop(checked, closure, caught)


def _caught(closure: Closure, passages: Passages) -> Iterator[Passage]:
    """On the closure's clock, and with the closure's days on which they are there."""
    for day_s in (0, -DAY_S, DAY_S):
        for own in passages.on(closure.section, closure.start_s - day_s, closure.end_s - day_s):
            if not own.shift_s and (days := _as_seen(own.days, day_s) & closure.days):
                yield own._replace(enter_s=own.enter_s + day_s, leave_s=own.leave_s + day_s, shift_s=day_s, days=days)


def _as_seen(days: Days, day_s: int) -> Days:
    """The days on whose clock the times of `days` are `day_s` later."""
    return days if not day_s else days.day_after() if day_s < 0 else days.day_before()


def _too_fast(checked: CheckedTrains, closure: Closure, caught: list[Passage]) -> Iterator[Violation]:
    for passage in caught:
        least_s = checked.scenario.runs[passage.train[0]].stops[passage.stop].trip.low + closure.slower_s
        if (took_s := passage.leave_s - passage.enter_s) < least_s:
            facts = {"took": took_s, "least": least_s}
            yield _violation(checked, closure, words.TOO_FAST, (passage,), least_s - took_s, facts)


def _on_one_track(checked: CheckedTrains, closure: Closure, caught: list[Passage]) -> Iterator[Violation]:
    margin_s = closure.crossing_on(checked.scenario.sections[closure.section])
    for position, first in enumerate(caught):
        for second in caught[position + 1 :]:
            if (gap_s := second.enter_s - first.leave_s) >= margin_s:
                break
            if _oppose(first, second):
                told = words.MEETS_AT_WORKS if gap_s < 0 else words.ENTERS_WORKS_TOO_SOON
                facts = {"gap": gap_s, "margin": margin_s}
                yield _violation(checked, closure, told, (first, second), margin_s - gap_s, facts)


def _oppose(one: Passage, other: Passage) -> bool:
    is_one_train = (one.train, one.shift_s) == (other.train, other.shift_s)
    return one.is_forward != other.is_forward and not is_one_train and bool(one.days & other.days)


def _without_loop(checked: CheckedTrains, closure: Closure, caught: list[Passage]) -> Iterator[Violation]:
    """Two trains that cross at a node without a loop, where the section beyond it is single track for them too."""
    scenario = checked.scenario
    towards = [(one, beyond) for one in caught if (beyond := _through_node(checked, one, 1))]
    away = [(one, beyond) for one in caught if (beyond := _through_node(checked, one, -1))]
    for (first, (section, onward)), (second, (same, before)) in product(towards, away):
        missing_s = min(onward.leave_s - before.enter_s, second.leave_s - first.enter_s)
        if missing_s <= 0 or section != same or not _oppose(first, second):
            continue
        if days := _single_track_days(checked, closure, section, onward, before) & first.days & second.days:
            node = scenario.runs[first.train[0]].stops[first.stop].node
            pair = (first, second._replace(days=days))
            yield _violation(checked, closure, words.CROSSES_WITHOUT_LOOP, pair, missing_s, {}, node)


def _through_node(checked: CheckedTrains, passage: Passage, direction: int) -> tuple[str, Passage] | None:
    """The train's next or former section and its passage there, if a node without a loop lies between."""
    stops, stop = checked.scenario.runs[passage.train[0]].stops, passage.stop + direction
    if not 0 < stop < len(stops) or checked.scenario.nodes[stops[min(stop, passage.stop)].node].passing:
        return None
    enter_s, leave_s = (time_s + passage.shift_s for time_s in checked.times[passage.train][2 * stop - 2 : 2 * stop])
    return stops[stop].section, passage._replace(enter_s=enter_s, leave_s=leave_s, stop=stop)


def _single_track_days(checked: CheckedTrains, closure: Closure, section: str, one: Passage, other: Passage) -> Days:
    """The closure's days on which another section is single track for two trains."""
    scenario, days = checked.scenario, checked.scenario.calendar.of()
    if scenario.sections[section].tracks == 1:
        return closure.days
    # Two closures would each report the same crossing, so each looks only at itself and at those listed after it.
    later = scenario.closures[scenario.closures.index(closure) :]
    for beyond, day_s in product((one for one in later if one.section == section), (0, -DAY_S, DAY_S)):
        start_s, end_s = beyond.start_s + day_s, beyond.end_s + day_s
        if beyond.tracks == 1 and all(train.leave_s > start_s and train.enter_s < end_s for train in (one, other)):
            days |= _as_seen(beyond.days, day_s)
    return days


def _violation(
    checked: CheckedTrains,
    closure: Closure,
    told: Template,
    passages: tuple[Passage, ...],
    missing_s: int,
    facts: dict[str, int],
    node: str | None = None,
) -> Violation:
    first, last = passages[0], passages[-1]
    days = first.days & last.days
    place = section_name(checked.scenario, closure.section) if node is None else checked.place(node)
    names = {"train": checked.name(last.train), "other": checked.name(first.train)}
    return Violation(
        rule=Rule.SLOW_ORDER if len(passages) == 1 else Rule.ONE_TRACK_LEFT,
        message=told.filled_from(place=place, when=moment(last.enter_s, days), **names, **facts),
        trains=tuple(passage.train for passage in passages),
        section=closure.section,
        node=node,
        closure=closure.id,
        time_s=last.enter_s,
        days=days,
        missing_s=missing_s,
    )
