"""Changes the trips and dwells of several runs at once, so that their slots, wishes and clock-face follow."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import accumulate, pairwise

from solver.editing import series
from solver.editing.clock_face import common_departures, refresh_ties
from solver.editing.editor import Editor, refuse
from solver.editing.keys import put
from solver.editing.line import line_name_of
from solver.editing.slots import given_slots
from solver.editing.trains import busiest_first
from solver.editing.typed import written_range
from solver.model.links import LinkKind
from solver.model.running_time import running_times
from solver.model.runs import Range, Run, departure_event, stop_of_event
from solver.model.scenario import Scenario
from solver.text.message import phrase
from solver.text.names import link_name


def with_stop(run: Run, position: int, *, stops: bool, dwell: Range) -> Run:
    changed = replace(run.stops[position], boarding=stops, dwell=dwell)
    return replace(run, stops=(*run.stops[:position], changed, *run.stops[position + 1 :]))


def with_trips(run: Run, trips: Sequence[Range]) -> Run:
    stops = (replace(stop, trip=trip) for stop, trip in zip(run.stops[1:], trips, strict=True))
    return replace(run, stops=(run.stops[0], *stops))


def longer_by(run: Run, seconds: Sequence[float]) -> Run:
    """Each trip, rounded so that the errors do not add up. None loses more than half, whatever was reckoned."""
    rounded = (b - a for a, b in pairwise(map(round, accumulate(seconds, initial=0))))
    changes = [(stop.trip, max(by_s, -(stop.trip.low // 2))) for stop, by_s in zip(run.stops[1:], rounded, strict=True)]
    return with_trips(run, [Range(trip.low + by_s, trip.high + by_s) for trip, by_s in changes])


def reacting(before: Scenario, old: Run, after: Scenario, new: Run) -> Run:
    """The new run, with its trips changed by as much as its stops, vehicle or track change the running times."""
    pairs = zip(running_times(before, old), running_times(after, new), strict=True)
    return longer_by(new, [now_s - was_s for was_s, now_s in pairs])


def refuse_lost_connections(scenario: Scenario, runs: Sequence[Run]) -> None:
    """Passengers cannot change to or from a train that no longer stops."""
    changed = {run.id: run for run in runs}
    for link in scenario.links_of(LinkKind.CONNECTION):
        for end in (end for end in (link.source, link.target) if end.run in changed):
            position = stop_of_event(end.event)
            if scenario.runs[end.run].stops[position].boarding and not changed[end.run].stops[position].boarding:
                refuse(
                    "stop",
                    phrase("{link} needs this stop; remove it under Links first", link=link_name(scenario, link)),
                )


def retime(editor: Editor, runs: Sequence[Run]) -> None:
    """Writes the trips, dwells and stops of these runs, whose ways are as they were.

    A line's busiest run stays put at its first slot, or at one that is at most half as wide, such as a held minute or
    a hub. Its other runs move as that one does where they join it, and so keep their distance. A symmetric opposite
    moves as its mirror image does.
    """
    scenario = editor.scenario
    changed = {run.id: run for run in runs if run.stops != scenario.runs[run.id].stops}
    lines = {line_name_of(run) for run in changed.values()}
    affected = [run for run in scenario.runs.values() if line_name_of(run) in lines and not run.pinned]
    shifts: dict[str, list[int]] = {}
    for old in busiest_first(affected):
        new = changed.get(old.id, old)
        shifts[old.id] = _shifts(old, new, *_anchor(scenario, old, shifts))
        if new != old or any(shifts[old.id]):
            _write(editor, old, new, shifts[old.id])
    refresh_ties(editor)


def retime_alone(editor: Editor, old: Run, new: Run) -> None:
    """For one run that the planner makes an exception of."""
    _write(editor, old, new, _shifts(old, new, *_anchor(editor.scenario, old, {})))


def _shifts(old: Run, new: Run, event: int, by_s: int) -> list[int]:
    """How far each event moves, if this one moves so far."""
    steps = (b.low - a.low for a, b in zip(old.steps, new.steps, strict=True))
    later = list(accumulate(steps, initial=0))
    return [time_s - later[event] + by_s for time_s in later]


def _anchor(scenario: Scenario, run: Run, shifts: Mapping[str, Sequence[int]]) -> tuple[int, int]:
    """An event, and how far it moves."""
    for other in (scenario.runs[id_] for id_ in shifts):
        if line_name_of(other) == line_name_of(run) and (common := common_departures(run, other)):
            own, theirs = common[0]
            return departure_event(own), shifts[other.id][departure_event(theirs)]
    for symmetry in scenario.symmetries:
        opposite = {symmetry.one: symmetry.other, symmetry.other: symmetry.one}.get(run.id)
        if opposite is not None and opposite in shifts:
            return 0, -shifts[opposite][-1]
    widths_s = {event: slot.high - slot.low for event, slot in given_slots(run).items()}
    first, narrowest = next(iter(widths_s), 0), min(widths_s, key=widths_s.__getitem__, default=0)
    return narrowest if widths_s and 2 * widths_s[narrowest] <= widths_s[first] else first, 0


def _write(editor: Editor, old: Run, new: Run, shifts: Sequence[int]) -> None:
    elements = editor.change("runs", old.id)["stops"]
    for element, was, stop in zip(elements, old.stops, new.stops, strict=True):
        if stop.trip != was.trip:
            element["trip"] = written_range(stop.trip)
        if (stop.dwell, stop.boarding) != (was.dwell, was.boarding):
            put(element, "dwell", written_range(stop.dwell) if stop.dwell.high else None)
            put(element, "stop", None if stop.boarding == (stop.dwell.low > 0) else stop.boarding)
    for event, by_s in enumerate(shifts):
        series.shift_event(elements[stop_of_event(event)], "arrival" if event % 2 else "departure", by_s)


def allow_as_long(editor: Editor, run: Run, steps_s: Sequence[int]) -> bool:
    """Raises the maximum of each trip and dwell to at least so many seconds. Whether any had to grow."""
    short = [
        (event, step, s) for event, (step, s) in enumerate(zip(run.steps, steps_s, strict=True), 1) if step.high < s
    ]
    for event, step, step_s in () if run.pinned else short:
        stop = editor.change("runs", run.id)["stops"][stop_of_event(event)]
        stop["trip" if event % 2 else "dwell"] = written_range(Range(step.low, step_s))
    return bool(short) and not run.pinned
