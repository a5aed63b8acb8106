"""What was asked for: every train, on its route, in its slots and ranges, with its links."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import chain
from operator import countOf

from solver.check.violation import CheckedTrains, Violation
from solver.model.clock import LAST_S
from solver.model.objective import link_gaps
from solver.model.rules import Rule
from solver.model.runs import Range, Run, stop_of_event
from solver.model.scenario import Scenario
from solver.model.timetable import Train, TrainKey
from solver.text import violations as words
from solver.text.message import Message, Template


def check_completeness(scenario: Scenario, trains: Iterable[Train]) -> tuple[CheckedTrains, list[Violation]]:
    """Also sets aside the trains that cannot be judged any further."""
    asked = {(run.id, repetition) for run in scenario.runs.values() for repetition in run.repetitions}
    sound: dict[TrainKey, Train] = {}
    listed: set[TrainKey] = set()
    flaws: list[tuple[TrainKey, Template]] = []
    for train in trains:
        if train.key in listed:
            flaws.append((train.key, words.LISTED_TWICE))
        elif train.key not in asked:
            flaws.append((train.key, words.NOT_ASKED_FOR))
        elif flaw := _flaw_in_shape(scenario.runs[train.run], train):
            flaws.append((train.key, flaw))
        else:
            sound[train.key] = train
        listed.add(train.key)
    flaws += [(key, words.MISSING) for key in sorted(asked - listed)]
    return CheckedTrains(scenario, sound), [
        Violation(rule=Rule.COMPLETENESS, message=flaw(run=key[0], repetition=key[1]), trains=(key,))
        for key, flaw in flaws
    ]


def _flaw_in_shape(run: Run, train: Train) -> Template | None:
    if [call.node for call in train.calls] != [stop.node for stop in run.stops]:
        return words.OFF_ROUTE
    if train.calls[0].arrival_s is not None or train.calls[-1].departure_s is not None:
        return words.WRONG_ENDS
    if countOf(chain.from_iterable(train.calls), None) > 2:
        return words.LACKS_TIME
    return None


def check_running(checked: CheckedTrains) -> Iterator[Violation]:
    patterns: dict[str, list[int]] = {}
    faulty: set[str] = set()
    for train in checked.trains.values():
        run = checked.scenario.runs[train.run]
        shift_s = run.shift_s(train.repetition)
        times = [time_s - shift_s for time_s in checked.times[train.key]]
        if run.id not in faulty and times == patterns.get(run.id):
            continue
        for rule, event, told, missing_s in _deviations(run, times, patterns.setdefault(run.id, times), shift_s):
            faulty.add(run.id)
            stop = run.stops[stop_of_event(event)]
            yield Violation(
                rule=rule,
                message=told(train=checked.name(train.key), station=checked.place(stop.node)),
                trains=(train.key,),
                node=stop.node,
                section=stop.section if rule is Rule.TRIP else None,
                time_s=times[event] + shift_s,
                days=checked.days(train.key),
                missing_s=missing_s,
            )


def _deviations(
    run: Run, times: list[int], pattern: list[int], shift_s: int
) -> Iterator[tuple[Rule, int, Callable[..., Message], int]]:
    """`times` are the train's, moved back to the first repetition. Each sentence still lacks train and station."""
    service_days = Range(0, LAST_S - run.shift_s(run.repeat))
    for event, time_s in enumerate(times):
        stop = run.stops[(event + 1) // 2]
        slot, span = (stop.arrival, stop.trip) if event % 2 else (stop.departure, stop.dwell)
        if time_s != pattern[event]:
            told = partial(words.OFF_PATTERN[event % 2], time=time_s + shift_s, expected=pattern[event] + shift_s)
            yield Rule.PERIODICITY, event, told, abs(time_s - pattern[event])
        if not service_days.low <= time_s <= service_days.high:
            told = partial(words.OUTSIDE_SERVICE_DAYS[event % 2], time=time_s + shift_s)
            yield Rule.SLOT, event, told, _outside(time_s, service_days)
        if slot and not slot.low <= time_s <= slot.high:
            start_s, end_s = slot.low + shift_s, slot.high + shift_s
            told = partial(words.OUTSIDE_SLOT[event % 2], time=time_s + shift_s, start=start_s, end=end_s)
            yield Rule.SLOT, event, told, _outside(time_s, slot)
        if event and not span.low <= (took_s := time_s - times[event - 1]) <= span.high:
            told = partial(words.TRIP if event % 2 else words.DWELL, took=took_s, allowed=span)
            yield Rule.TRIP if event % 2 else Rule.DWELL, event, told, _outside(took_s, span)


def check_links(checked: CheckedTrains) -> Iterator[Violation]:
    for link in checked.scenario.links:
        for source, target, gap_s in link_gaps(checked.scenario, link, checked.trains):
            if missing_s := _outside(gap_s, link.gap):
                yield Violation(
                    rule=Rule.LINK,
                    message=words.LINK[link.kind](
                        source=checked.name(source.key),
                        station=checked.place(link.source.node),
                        target=checked.name(target.key),
                        took=gap_s,
                        allowed=link.gap,
                    ),
                    trains=(source.key, target.key),
                    node=link.source.node,
                    link=link.id,
                    time_s=source.time_of(link.source.event),
                    days=checked.days(source.key),
                    missing_s=missing_s,
                )


def _outside(value_s: int, allowed: Range) -> int:
    return max(allowed.low - value_s, value_s - allowed.high, 0)
