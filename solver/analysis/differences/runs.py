from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from difflib import SequenceMatcher
from functools import reduce
from operator import or_

from solver.analysis.differences.difference import Detail, Difference, Verb, unlike
from solver.analysis.differences.pairing import paired
from solver.model.clock import short_clock
from solver.model.days import Days, describe_days
from solver.model.passengers import carries_passengers
from solver.model.scenario import Range, Run, Scenario, Stop, Wish
from solver.model.timetable import Times
from solver.text.words import NONE, clock_range, counted, minute_range, minutes, named_time, plain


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
        return ", ".join(number or NONE for number in run.numbers)
    return NONE if run.first_number is None else f"from {run.first_number} in steps of {run.number_step}"


def run_differences(
    before: Scenario, after: Scenario, renamed: Mapping[str, str], times: Times
) -> Iterator[Difference]:
    for old in before.runs.values():
        new = after.runs.get(renamed.get(old.id, old.id))
        if new is None:
            yield _whole(before, old, Verb.REMOVED)
        elif new != old and (details := tuple(_details(before, old, after, new, times.get(old.id)))):
            verb = Verb.CHANGED if new.id == old.id else Verb.RENAMED
            runs = tuple(dict.fromkeys((old.id, new.id)))
            yield Difference(kind="run", id=new.id, verb=verb, subject=f"Run {new.id}", details=details, runs=runs)
    known = {*before.runs, *renamed.values()}
    yield from (_whole(after, run, Verb.ADDED) for run in after.runs.values() if run.id not in known)


def train_label(scenario: Scenario, run: Run, repetition: int, times: Sequence[int] | None = None) -> str:
    """By number, else by time, else by slot. Only a run that has none of these leaves nothing but the count."""
    if (number := run.number(repetition)) is not None:
        return f"no. {number}"
    shift_s = run.shift_s(repetition)
    if times:
        return f"{named_time(times[0] + shift_s)} from {scenario.nodes[run.stops[0].node].name}"
    if anchor := _first_slot(run):
        node, preposition, slot = anchor
        when = clock_range(Range(slot.low + shift_s, slot.high + shift_s))
        return f"{when} {preposition} {scenario.nodes[node].name}"
    return f"{minutes(shift_s)} after the first" if shift_s else "first of the day"


def _first_slot(run: Run) -> tuple[str, str, Range] | None:
    slots = ((stop.node, *slot) for stop in run.stops for slot in (("at", stop.arrival), ("from", stop.departure)))
    return next(((node, preposition, slot) for node, preposition, slot in slots if slot), None)


def _whole(scenario: Scenario, run: Run, verb: Verb) -> Difference:
    origin, destination = (scenario.nodes[run.stops[k].node].name for k in (0, -1))
    parts = [f"{origin} → {destination}", counted(len(run.repetitions), "train")]
    if run.repeat > 1:
        parts.append(f"every {minutes(run.every_s)}")
    if _first_slot(run):
        first = train_label(scenario, replace(run, first_number=None, numbers=()), run.repetitions[0])
        parts.append(f"first {first}" if run.repeat > 1 else first)
    summary = ", ".join([*parts, describe_days(_days(run))])
    return Difference(kind="run", id=run.id, verb=verb, subject=f"Run {run.id}", summary=summary, runs=(run.id,))


def _days(run: Run) -> Days:
    return reduce(or_, run.train_days)


def _details(before: Scenario, old: Run, after: Scenario, new: Run, times: Sequence[int] | None) -> Iterator[Detail]:
    yield from unlike(_describe(old), _describe(new))
    yield from _omissions(before, old, after, new, times)
    names = {node.id: node.name for side in (before, after) for node in side.nodes.values()}
    routes = SequenceMatcher(None, [stop.node for stop in old.stops], [stop.node for stop in new.stops], autojunk=False)
    for tag, i, i_end, j, j_end in routes.get_opcodes():
        if tag == "equal":
            for k in range(i_end - i):
                yield from _stop_details(old, i + k, new, j + k, names)
        else:
            yield _route_detail(old.stops, slice(i, i_end), new.stops, slice(j, j_end), names)


def _describe(run: Run) -> dict[str, str]:
    return {
        "Name": run.id,
        "Line": plain(run.line),
        "Category": plain(run.category),
        "Takes passengers": plain(carries_passengers(run)),
        "Operator": plain(run.operator),
        "Trains a day": str(run.repeat),
        "Interval": minutes(run.every_s) if run.every_s else NONE,
        "Days": describe_days(_days(run)),
        "Train numbers": _numbering(run),
        "Weight": plain(run.weight),
        "Pinned": plain(run.pinned),
        "Colour": plain(run.color),
    }


def _omissions(before: Scenario, old: Run, after: Scenario, new: Run, times: Sequence[int] | None) -> Iterator[Detail]:
    """Trains whose days changed otherwise than those of the whole run, those with like changes together."""
    old_days, new_days, earlier = _days(old), _days(new), _trains_put_in_front(old, new)
    trains: dict[tuple[str, str], list[str]] = {}
    for repetition, days in enumerate(new.train_days, 1):
        if 1 <= (was := repetition - earlier) <= old.repeat:
            if old.days(was) != days and (old.days(was), days) != (old_days, new_days):
                change = _running(old.days(was)), _running(days)
                trains.setdefault(change, []).append(train_label(before, old, was, times))
        elif days != new_days:
            trains.setdefault(("not planned", _running(days)), []).append(train_label(after, new, repetition))
    for change, labels in trains.items():
        yield Detail(f"Train{'s' * (len(labels) > 1)} {', '.join(labels)}", *change)


def _trains_put_in_front(old: Run, new: Run) -> int:
    """A run that is extended into the morning counts its trains anew, though they stay what they were."""
    was, now = _first_slot(old), _first_slot(new)
    if not (was and now and was[:2] == now[:2] and old.every_s == new.every_s > 0):
        return 0
    trains, rest_s = divmod(was[2].low - now[2].low, old.every_s)
    return 0 if rest_s else trains


def _running(days: Days) -> str:
    return describe_days(days) if days else "cancelled"


def _route_detail(old: Sequence[Stop], was: slice, new: Sequence[Stop], now: slice, names: dict[str, str]) -> Detail:
    def told(stops: Sequence[Stop], part: slice) -> str:
        if passed := ", ".join(names[stop.node] for stop in stops[part]):
            return passed
        return "starts there" if part.start == 0 else "ends there" if part.start == len(stops) else "direct"

    if was.start:
        field = f"Route after {names[old[was.start - 1].node]}"
    else:
        field = f"Route before {names[old[was.stop].node]}" if was.stop < len(old) else "Route"
    return Detail(field, told(old, was), told(new, now))


def _stop_details(old: Run, i: int, new: Run, j: int, names: dict[str, str]) -> Iterator[Detail]:
    was, now = old.stops[i], new.stops[j]
    if was == now:
        return
    place = names[now.node]
    if i and j:
        trip = f" {names[new.stops[j - 1].node]} → {place}"
        yield from unlike({"Trip": minute_range(was.trip)}, {"Trip": minute_range(now.trip)}, trip)
        if old.stops[i - 1].node == new.stops[j - 1].node:
            yield from unlike({"Section": was.section}, {"Section": now.section}, trip)
    if sum(stop.node == now.node for stop in new.stops) > 1:
        place += f" (visit {sum(stop.node == now.node for stop in new.stops[: j + 1])})"
    yield from unlike(_describe_stop(old, i), _describe_stop(new, j), f" at {place}")


def _describe_stop(run: Run, index: int) -> dict[str, str]:
    stop = run.stops[index]
    wish = stop.wanted or Wish()
    fields = {
        "Passenger stop": plain(stop.boarding),
        "Arrival slot": clock_range(stop.arrival),
        "Departure slot": clock_range(stop.departure),
        "Wanted arrival": NONE if wish.arrival_s is None else short_clock(wish.arrival_s),
        "Wanted departure": NONE if wish.departure_s is None else short_clock(wish.departure_s),
        "Weight of the wish": plain(wish.weight),
    }
    return {"Dwell": minute_range(stop.dwell), **fields} if 0 < index < len(run.stops) - 1 else fields
