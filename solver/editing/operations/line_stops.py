"""A line's stopping pattern, its trips and dwells, and its minutes. Stations are named by id or by name."""

from dataclasses import replace
from itertools import pairwise

from solver.editing.clock_face import tied_to, ties
from solver.editing.editor import Editor, refuse
from solver.editing.keys import put
from solver.editing.line import Course, Line, free_runs, line_name_of, line_to_edit, runs_to_edit
from solver.editing.moving import Moves, cycle_of, nearest_s
from solver.editing.perform import operation
from solver.editing.retiming import reacting, refuse_lost_connections, retime, with_stop, with_trips
from solver.editing.routing import Router, find_station
from solver.editing.slots import given_slots, propagated_slots
from solver.editing.symmetry import symmetries_of
from solver.editing.trains import busiest_first
from solver.editing.typed import DurationRange, Flag, Id, Minute, Text, Whole, around, written_slot
from solver.model.running_time import ASSUMED_VEHICLE, stands, stop_loss_s
from solver.model.runs import Range, Run, arrival_event, departure_event, stop_of_event
from solver.text import edits as words
from solver.text.message import phrase

_LEEWAY_S = 180
_LEAST_STAND_S = 6


@operation
def set_line_stop(
    editor: Editor, *, line: Id, station: Text, stop: Flag | None = None, dwell: DurationRange | None = None
) -> None:
    """Let every train stop at a station or pass it, which changes the trips on both sides; or set its dwell there.

    A dwell alone leaves the trains that pass as they are, if any stop.
    """
    scenario = editor.scenario
    node, runs = find_station(scenario, station, "station"), runs_to_edit(editor, line)
    if stop is None and dwell is None:
        refuse("dwell", phrase("say how many minutes the trains stand here"))
    if not (through := [run for run in runs if node in run.way[1:-1]]):
        refuse(
            "stop" if dwell is None else "dwell",
            phrase("no train of {line} goes through {station}", line=line, station=scenario.nodes[node].name),
        )
    calls = {run.id: [k for k, one in enumerate(run.way[1:-1], 1) if one == node] for run in through}
    is_served = any(run.stops[k].boarding for run in through for k in calls[run.id])
    stops = is_served if stop is None else stop
    usual = Router(scenario, through[0].category, through[0].passengers, line).dwell(node, stops)
    changed = []
    for run in through:
        new = run
        for k in calls[run.id]:
            if run.stops[k].boarding != stops and stop is not None:
                new = with_stop(new, k, stops=stops, dwell=dwell or usual)
            elif run.stops[k].boarding == stops and dwell is not None:
                new = with_stop(new, k, stops=stops, dwell=dwell)
        changed += [reacting(scenario, run, scenario, new)] if new != run else []
    changed = free_runs(editor, changed)
    refuse_lost_connections(scenario, changed)
    retime(editor, changed)
    if changed and stop is not None:
        run, assumed = changed[0], ASSUMED_VEHICLE
        note = words.STOP_COSTS if run.vehicle else words.STOP_COSTS_ASSUMED
        loss_s = round(stop_loss_s(scenario, run, calls[run.id][0]))
        editor.notes.append(note.filled_from(station=scenario.nodes[node].name, loss=loss_s, speed=assumed.speed))


@operation
def plan_standing(editor: Editor, *, run: Id, position: Whole) -> None:
    """The line's trains that pass this stop in this run's direction come to rest there, and get the time for that."""
    scenario, old = editor.scenario, editor.run(run)
    if not 0 < position < len(old.stops) - 1 or stands(old.stops[position]):
        refuse("position", phrase("{run} passes no station there; its stops may have changed", run=run))
    changed = []
    for own in runs_to_edit(editor, line_name_of(old)):
        new = own
        for k, leg in enumerate(pairwise(own.way)):
            if k and leg == old.way[position : position + 2] and not stands(own.stops[k]):
                dwell = Range(_LEAST_STAND_S, max(own.stops[k].dwell.high, _LEAST_STAND_S))
                new = with_stop(new, k, stops=False, dwell=dwell)
        changed += [reacting(scenario, own, scenario, new)] if new != own else []
    retime(editor, free_runs(editor, changed))
    editor.notes.append(words.STAND_PLANNED(line=line_name_of(old), station=scenario.nodes[old.way[position]].name))


@operation
def set_line_trip(
    editor: Editor, *, line: Id, origin: Text, destination: Text, trip: DurationRange, one_way: Flag = False
) -> None:
    """Set the trip between two neighbouring stations, and unless it is `one_way`, the trip back.

    A run that stops differently at either of them keeps its difference from the line's busiest.
    """
    scenario = editor.scenario
    leg = find_station(scenario, origin, "origin"), find_station(scenario, destination, "destination")
    runs = busiest_first(runs_to_edit(editor, line))
    legs = {leg} if one_way else {leg, leg[::-1]}
    found = [(run, k) for run in runs for k, own in enumerate(pairwise(run.way)) if own in legs]
    if not found:
        start, end = (scenario.nodes[node].name for node in leg)
        refuse(
            "trip", phrase("no train of {line} goes from {start} straight to {end}", line=line, start=start, end=end)
        )
    usual, usual_s = _standing_at(*found[0]), found[0][0].stops[found[0][1] + 1].trip.low
    trips = {run.id: [stop.trip for stop in run.stops[1:]] for run, _ in found}
    for run, k in found:
        by_s = 0 if _standing_at(run, k) == usual else max(trips[run.id][k].low - usual_s, -(trip.low // 2))
        trips[run.id][k] = Range(trip.low + by_s, trip.high + by_s)
    changed = (with_trips(scenario.runs[id_], own) for id_, own in trips.items())
    retime(editor, free_runs(editor, (run for run in changed if run != scenario.runs[run.id])))


@operation
def set_line_minute(
    editor: Editor,
    *,
    line: Id,
    station: Text,
    minute: Minute | None = None,
    back: Flag = False,
    arrival: Flag = False,
    mirror: Flag = False,
) -> None:
    """Hold one direction's departure from a station, or its `arrival`, at this minute of the hour. None frees it.

    All runs of the direction move, by as little as they can. With `mirror`, and on a symmetric line, the other
    moves as far the other way. If another minute is held already, and trips and dwells allow both, nothing moves.
    """
    old, node = line_to_edit(editor, line), find_station(editor.scenario, station, "station")
    way = old.way(back)
    places = [k for k, one in enumerate(way) if one == node and k != (0 if arrival else len(way) - 1)]
    course = next(filter(None, (old.covering(k - arrival, k + 1 - arrival, back) for k in places)), None)
    if course is None:
        refuse(
            "minute",
            phrase("no train of {line} arrives there in this direction", line=line)
            if arrival
            else phrase("no train of {line} leaves there in this direction", line=line),
        )
    run, position = course.run, next(k for k in places if course.covers(k - arrival, k + 1 - arrival)) - course.start
    event, key = (arrival_event(position), "arrival") if arrival else (departure_event(position), "departure")
    if run.pinned:
        refuse("minute", phrase("{run} is pinned or locked; free it first", run=run.id))
    shown_s, held = editor.times[run.id][event], _held_events(run)
    holders = [(run, event)] * (minute is not None or event in held) + _tied_holders(editor, old, course, event)
    if minute is None:
        for one, own in holders:
            slot = written_slot(around(editor.times[one.id][own], _LEEWAY_S)) if len(given_slots(one)) == 1 else None
            put(editor.change("runs", one.id)["stops"][stop_of_event(own)], key, slot)
        return
    by_s = nearest_s(minute - shown_s, cycle_of(run))
    by_s += cycle_of(run) * (min(one.times[0] for one in old.direction(back)) + by_s < 0)
    if not (held - {event} and _allows(editor, run, event, shown_s + by_s)):
        moves, ids = Moves(editor, "minute"), [[one.run.id for one in old.direction(way)] for way in (back, not back)]
        moves.move(tied_to(editor.scenario, ids[0]), by_s)
        if mirror or symmetries_of(editor.scenario, line):
            moves.move(tied_to(editor.scenario, ids[1]), -by_s)
    for one, own in holders:
        slot = written_slot(around(editor.times[one.id][own] + by_s, 0))
        editor.change("runs", one.id)["stops"][stop_of_event(own)][key] = slot


def _tied_holders(editor: Editor, line: Line, course: Course, event: int) -> list[tuple[Run, int]]:
    """A band's runs are copies, and so hold the minutes that the line held then. Each comes with its own event."""
    tied = {run for pair in ties(editor.scenario) for run in pair} - {course.run.id}
    others = (one for one in line.direction(course.back) if one.run.id in tied and not one.run.pinned)
    events = ((one.run, event + 2 * (course.start - one.start)) for one in others)
    return [(run, own) for run, own in events if own in _held_events(run)]


def _standing_at(run: Run, leg: int) -> set[str]:
    last = len(run.stops) - 1
    return {run.stops[k].node for k in (leg, leg + 1) if k in (0, last) or stands(run.stops[k])}


def _held_events(run: Run) -> set[int]:
    return {event for event, slot in given_slots(run).items() if slot.low == slot.high}


def _allows(editor: Editor, run: Run, event: int, time_s: int) -> bool:
    """Whether the run's other slots leave this time to the event."""
    stops, position = list(run.stops), stop_of_event(event)
    stops[position] = replace(stops[position], arrival=None) if event % 2 else replace(stops[position], departure=None)
    freed = replace(run, stops=tuple(stops))
    slots = propagated_slots(replace(editor.scenario.only([]), runs={run.id: freed}), run.id)
    return slots is not None and slots[event].low <= time_s <= slots[event].high
