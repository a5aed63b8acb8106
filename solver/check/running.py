"""What was asked for: every train, on its route, in its slots and ranges, with its links."""

from collections.abc import Iterable, Iterator
from itertools import chain
from operator import countOf

from solver.check.violation import CheckedTrains, Violation
from solver.model.clock import LAST_S, format_duration, short_clock
from solver.model.objective import link_gaps
from solver.model.rules import Rule
from solver.model.scenario import Range, Run, Scenario, stop_of_event
from solver.model.timetable import Train, TrainKey
from solver.text.names import sentence


def check_completeness(scenario: Scenario, trains: Iterable[Train]) -> tuple[CheckedTrains, list[Violation]]:
    """Also sets aside the trains that cannot be judged any further."""
    asked = {(run.id, repetition) for run in scenario.runs.values() for repetition in run.repetitions}
    sound: dict[TrainKey, Train] = {}
    listed: set[TrainKey] = set()
    flaws: list[tuple[TrainKey, str]] = []
    for train in trains:
        if train.key in listed:
            flaws.append((train.key, "is listed twice"))
        elif train.key not in asked:
            flaws.append((train.key, "was not asked for"))
        elif flaw := _flaw_in_shape(scenario.runs[train.run], train):
            flaws.append((train.key, flaw))
        else:
            sound[train.key] = train
        listed.add(train.key)
    flaws += [(key, "is missing") for key in sorted(asked - listed)]
    return CheckedTrains(scenario, sound), [
        Violation(rule=Rule.COMPLETENESS, message=f"Repetition {key[1]} of {key[0]} {flaw}.", trains=(key,))
        for key, flaw in flaws
    ]


def _flaw_in_shape(run: Run, train: Train) -> str | None:
    if [call.node for call in train.calls] != [stop.node for stop in run.stops]:
        return "does not take the run's route"
    if train.calls[0].arrival_s is not None or train.calls[-1].departure_s is not None:
        return "arrives where it starts, or departs where it ends"
    if countOf(chain.from_iterable(train.calls), None) > 2:
        return "lacks a time"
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
        for rule, event, cause, missing_s in _deviations(run, times, patterns.setdefault(run.id, times), shift_s):
            faulty.add(run.id)
            stop = run.stops[stop_of_event(event)]
            yield Violation(
                rule=rule,
                message=sentence(f"{checked.name(train.key)} {cause.replace('{place}', checked.place(stop.node))}"),
                trains=(train.key,),
                node=stop.node,
                section=stop.section if rule is Rule.TRIP else None,
                time_s=times[event] + shift_s,
                days=checked.days(train.key),
                missing_s=missing_s,
            )


def _deviations(run: Run, times: list[int], pattern: list[int], shift_s: int) -> Iterator[tuple[Rule, int, str, int]]:
    """`times` are the train's, moved back to the first repetition."""
    service_days = Range(0, LAST_S - run.shift_s(run.repeat))

    def happens(event: int) -> str:
        return f"{'reaches' if event % 2 else 'leaves'} {{place}} at {short_clock(times[event] + shift_s)}"

    for event, time_s in enumerate(times):
        stop = run.stops[(event + 1) // 2]
        slot, span = (stop.arrival, stop.trip) if event % 2 else (stop.departure, stop.dwell)
        if time_s != pattern[event]:
            cause = f"{happens(event)}, but the run's other trains make that {short_clock(pattern[event] + shift_s)}"
            yield Rule.PERIODICITY, event, cause, abs(time_s - pattern[event])
        if not service_days.low <= time_s <= service_days.high:
            cause = f"{happens(event)}, which puts a repetition outside the two service days"
            yield Rule.SLOT, event, cause, _outside(time_s, service_days)
        if slot and not slot.low <= time_s <= slot.high:
            ends = f"{short_clock(slot.low + shift_s)}–{short_clock(slot.high + shift_s)}"
            yield Rule.SLOT, event, f"{happens(event)}, outside its slot {ends}", _outside(time_s, slot)
        if event and not span.low <= (took_s := time_s - times[event - 1]) <= span.high:
            took = format_duration(took_s)
            what = f"takes {took} min to {{place}}" if event % 2 else f"stands {took} min at {{place}}"
            yield Rule.TRIP if event % 2 else Rule.DWELL, event, f"{what}, not {_allowed(span)}", _outside(took_s, span)


def check_links(checked: CheckedTrains) -> Iterator[Violation]:
    for link in checked.scenario.links:
        for source, target, gap_s in link_gaps(checked.scenario, link, checked.trains):
            if missing_s := _outside(gap_s, link.gap):
                place = checked.place(link.source.node)
                ends = f"from {checked.name(source.key)} at {place} to {checked.name(target.key)}"
                yield Violation(
                    rule=Rule.LINK,
                    message=f"The {link.kind} {ends} takes {format_duration(gap_s)} min, not {_allowed(link.gap)}.",
                    trains=(source.key, target.key),
                    node=link.source.node,
                    link=link.id,
                    time_s=source.time_of(link.source.event),
                    days=checked.days(source.key),
                    missing_s=missing_s,
                )


def _outside(value_s: int, allowed: Range) -> int:
    return max(allowed.low - value_s, value_s - allowed.high, 0)


def _allowed(span: Range) -> str:
    return " to ".join(map(format_duration, dict.fromkeys(span)))
