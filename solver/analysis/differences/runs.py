from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from difflib import SequenceMatcher
from functools import partial
from itertools import pairwise

from solver.analysis.differences.calendar import days_in_contrast
from solver.analysis.differences.difference import Detail, Difference, Verb, describe, unlike
from solver.analysis.differences.pairing import paired
from solver.analysis.halts import InsertedHalts
from solver.model.days import Days
from solver.model.passengers import carries_passengers
from solver.model.runs import Range, Run, Stop
from solver.model.scenario import Scenario
from solver.model.timetable import Times
from solver.schema.runs import RUN, STOP
from solver.text import differences as words
from solver.text.message import Message, Template
from solver.text.values import DAYS, LISTED, NOTHING


def renamed_runs(before: Scenario, after: Scenario) -> dict[str, str]:
    """From old id to new: runs that differ in nothing else, or that kept their train numbers and their route."""
    gone = [run for run in before.runs.values() if run.id not in after.runs]
    come = [run for run in after.runs.values() if run.id not in before.runs]
    pairs = paired(gone, come, lambda run: replace(run, id=""), _numbers_and_route)
    return {old.id: new.id for old, new in pairs if old and new}


def _numbers_and_route(run: Run) -> tuple[object, ...] | None:
    return (run.number(1), run.repeat, *run.way) if run.is_numbered else None


def _numbering(run: Run) -> str:
    if run.numbers:
        return RUN["numbers"].in_words(run.numbers)
    return NOTHING() if run.first_number is None else words.NUMBERING(first=run.first_number, step=run.number_step)


def run_differences(
    before: Scenario, after: Scenario, renamed: Mapping[str, str], times: Times
) -> Iterator[Difference]:
    halts = InsertedHalts(before, after), InsertedHalts(after, before)
    for old in before.runs.values():
        new = after.runs.get(renamed.get(old.id, old.id))
        if new is None:
            yield _whole(before, old, Verb.REMOVED)
        elif (
            new is not old
            and new != old
            and (details := tuple(_details(before, old, after, new, times.get(old.id), halts)))
        ):
            verb = Verb.CHANGED if new.id == old.id else Verb.RENAMED
            runs = tuple(dict.fromkeys((old.id, new.id)))
            subject = words.RUN(run=new.id)
            yield Difference(kind="run", id=new.id, verb=verb, subject=subject, details=details, runs=runs)
    known = {*before.runs, *renamed.values()}
    yield from (_whole(after, run, Verb.ADDED) for run in after.runs.values() if run.id not in known)


def train_label(scenario: Scenario, run: Run, repetition: int, times: Sequence[int] | None = None) -> Message:
    """By number, else by time, else by slot. Only a run that has none of these leaves nothing but the count."""
    if (number := run.number(repetition)) is not None:
        return words.BY_NUMBER(number=str(number))
    shift_s = run.shift_s(repetition)
    if times:
        return words.BY_TIME(time=times[0] + shift_s, station=scenario.nodes[run.stops[0].node].name)
    if anchor := _first_slot(run):
        node, by_slot, slot = anchor
        return by_slot(slot=Range(slot.low + shift_s, slot.high + shift_s), station=scenario.nodes[node].name)
    return words.AFTER_THE_FIRST(shift=shift_s) if shift_s else words.FIRST_OF_THE_DAY()


def _first_slot(run: Run) -> tuple[str, Template, Range] | None:
    """Its node, the words for a train by that slot, and the slot."""
    for stop in run.stops:
        if slot := stop.arrival or stop.departure:
            return stop.node, words.BY_ARRIVAL_SLOT if stop.arrival else words.BY_DEPARTURE_SLOT, slot
    return None


def _whole(scenario: Scenario, run: Run, verb: Verb) -> Difference:
    origin, destination = (scenario.nodes[run.stops[k].node].name for k in (0, -1))
    facts = [
        words.WAY(origin=origin, destination=destination),
        words.TRAIN_COUNT(count=len(run.repetitions)),
    ]
    if run.repeat > 1:
        facts.append(words.EVERY(interval=run.every_s))
    if _first_slot(run) and run.repetitions:
        first = train_label(scenario, replace(run, first_number=None, numbers=()), run.repetitions[0])
        facts.append(words.FIRST(train=first) if run.repeat > 1 else first)
    summary = LISTED(items=[*facts, DAYS(days=run.running_days)])
    return Difference(kind="run", id=run.id, verb=verb, subject=words.RUN(run=run.id), summary=summary, runs=(run.id,))


def _details(
    before: Scenario,
    old: Run,
    after: Scenario,
    new: Run,
    times: Sequence[int] | None,
    halts: tuple[InsertedHalts, InsertedHalts],
) -> Iterator[Detail]:
    yield from unlike(_describe(old), _describe(new))
    if not _keeps_a_trains_days(old, new) and (contrast := days_in_contrast(old.running_days, new.running_days)):
        yield Detail(RUN["days"].label, *contrast)
    yield from _omissions(before, old, after, new, times)
    names = {node.id: node.name for side in (before, after) for node in side.nodes.values()}
    kept = halts[0].other_stops(old), halts[1].other_stops(new)
    for k in (k for k, stop in enumerate(old.stops) if stop.boarding and k not in kept[0]):
        yield Detail(words.HALT(station=names[old.stops[k].node]), words.STOPS_THERE(), words.NO_HALT())
    for k in (k for k, stop in enumerate(new.stops) if stop.boarding and k not in kept[1]):
        yield Detail(words.HALT(station=names[new.stops[k].node]), words.NO_HALT(), words.STOPS_THERE())
    old, new = _with_stops(old, kept[0]), _with_stops(new, kept[1])
    routes = SequenceMatcher(None, [stop.node for stop in old.stops], [stop.node for stop in new.stops], autojunk=False)
    for tag, i, i_end, j, j_end in routes.get_opcodes():
        if tag == "equal":
            for k in range(i_end - i):
                yield from _stop_details(old, i + k, new, j + k, names)
        else:
            yield _route_detail(old.stops, slice(i, i_end), new.stops, slice(j, j_end), names)


def _with_stops(run: Run, positions: Sequence[int]) -> Run:
    """Without its other stops, whose trips and dwells count towards the next trip."""
    if len(positions) == len(run.stops):
        return run
    stops, steps = [run.stops[0]], run.steps
    for start, end in pairwise(positions):
        trip = Range(*map(sum, zip(*steps[2 * start : 2 * end - 1], strict=True)))
        stops.append(replace(run.stops[end], trip=trip, section=run.stops[end].section if end == start + 1 else ""))
    return replace(run, stops=tuple(stops))


def _describe(run: Run) -> dict[str, str]:
    return {
        words.NAME(): run.id,
        **describe(RUN, replace(run, passengers=carries_passengers(run)), but=("numbers",)),
        RUN["repeat"].label: str(run.repeat),
        RUN["every"].label: RUN["every"].in_words(run.every_s or None),
        RUN["number"].label: _numbering(run),
    }


def _keeps_a_trains_days(old: Run, new: Run) -> bool:
    """Then a change of the run's days is that of some trains only, and they are named instead."""
    earlier = _trains_put_in_front(old, new)
    return any(
        1 <= repetition - earlier <= old.repeat and old.days(repetition - earlier) == days == old.running_days
        for repetition, days in enumerate(new.train_days, 1)
    )


def _omissions(before: Scenario, old: Run, after: Scenario, new: Run, times: Sequence[int] | None) -> Iterator[Detail]:
    """Trains whose days changed otherwise than those of the whole run, those with like changes together."""
    old_days, new_days, earlier = old.running_days, new.running_days, _trains_put_in_front(old, new)
    of_the_run = None if _keeps_a_trains_days(old, new) else (old_days, new_days)
    trains: dict[tuple[str, str], list[str]] = {}
    for repetition, days in enumerate(new.train_days, 1):
        if 1 <= (was := repetition - earlier) <= old.repeat:
            if (old.days(was), days) != of_the_run and (contrast := days_in_contrast(old.days(was), days)):
                change = contrast[0] if old.days(was) else words.CANCELLED(), contrast[1] if days else words.CANCELLED()
                trains.setdefault(change, []).append(train_label(before, old, was, times))
        elif days != new_days:
            trains.setdefault((words.NOT_PLANNED(), _running(days)), []).append(train_label(after, new, repetition))
    for change, labels in trains.items():
        yield Detail(words.TRAINS(trains=labels), *change)


def _trains_put_in_front(old: Run, new: Run) -> int:
    """A run that is extended into the morning counts its trains anew, though they stay what they were."""
    was, now = _first_slot(old), _first_slot(new)
    if not (was and now and was[:2] == now[:2] and old.every_s == new.every_s > 0):
        return 0
    trains, rest_s = divmod(was[2].low - now[2].low, old.every_s)
    return 0 if rest_s else trains


def _running(days: Days) -> str:
    return DAYS(days=days) if days else words.CANCELLED()


def _route_detail(old: Sequence[Stop], was: slice, new: Sequence[Stop], now: slice, names: dict[str, str]) -> Detail:
    def told(stops: Sequence[Stop], part: slice) -> str:
        if passed := [names[stop.node] for stop in stops[part]]:
            return LISTED(items=passed)
        if part.start == 0:
            return words.STARTS_THERE()
        return words.ENDS_THERE() if part.start == len(stops) else words.DIRECT()

    if was.start:
        field = words.ROUTE_AFTER(station=names[old[was.start - 1].node])
    else:
        field = words.ROUTE_BEFORE(station=names[old[was.stop].node]) if was.stop < len(old) else words.ROUTE()
    return Detail(field, told(old, was), told(new, now))


def _stop_details(old: Run, i: int, new: Run, j: int, names: dict[str, str]) -> Iterator[Detail]:
    was, now = old.stops[i], new.stops[j]
    if was == now:
        return
    station = names[now.node]
    if i and j:
        on_leg = partial(words.ON_LEG, origin=names[new.stops[j - 1].node], destination=station)
        is_same_leg = old.stops[i - 1].node == new.stops[j - 1].node and was.section and now.section
        for field in (STOP["trip"], STOP["via"]) if is_same_leg else (STOP["trip"],):
            before, after = ({field.label: field.in_words(getattr(stop, field.attribute))} for stop in (was, now))
            yield from unlike(before, after, on_leg)
    at_stop = partial(words.AT_STOP, station=station)
    if new.way.count(now.node) > 1:
        at_stop = partial(words.AT_VISIT, station=station, visit=new.way[: j + 1].count(now.node))
    yield from unlike(_describe_stop(old, i), _describe_stop(new, j), at_stop)


def _describe_stop(run: Run, index: int) -> dict[str, str]:
    is_on_the_way = 0 < index < len(run.stops) - 1
    return describe(STOP, run.stops[index], but=("node", "trip") if is_on_the_way else ("node", "trip", "dwell"))
