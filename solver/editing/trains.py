"""A run's trains as a planner knows them before a solve: by number, or by the time that was asked for."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, islice
from typing import NamedTuple

from solver.editing import typed
from solver.editing.editor import Editor, refuse
from solver.editing.slots import each_given_slot, propagated_slots
from solver.model.clock import short_clock
from solver.model.runs import Range, Run, Wish, stop_of_event
from solver.model.scenario import Scenario
from solver.text.message import phrase
from solver.text.train_names import IN_EDITOR


class Pattern(NamedTuple):
    """As in “every 30, 05:06–20:36, ±3”. The times are departures from the run's origin."""

    every_s: int
    first_s: int
    last_s: int
    leeway_s: int | None


def planned_times(scenario: Scenario, run: Run) -> list[int]:
    """The first train at its fastest, through the wish at its first slot, or else through that slot's middle."""
    return list(accumulate(_least_steps(run), initial=pattern_of(scenario, run).first_s))


def aimed_times(scenario: Scenario, run: Run) -> list[int]:
    """As planned, but the train waits as far as it may for the middle of each later slot, as an imported one does."""
    slots, times = dict(each_given_slot(run)), [pattern_of(scenario, run).first_s]
    for event, step in enumerate(run.steps, 1):
        aim_s = _middle(slots[event]) if event in slots else 0
        times.append(min(max(times[-1] + step.low, aim_s), times[-1] + step.high))
    return times


def shown_times(editor: Editor, run: Run) -> Sequence[int]:
    """Those of the timetable on show; as planned, if the operation itself has made the run or changed its way."""
    times = editor.times.get(run.id, ())
    return times if len(times) == run.event_count else planned_times(editor.scenario, run)


def busiest_first(runs: Iterable[Run]) -> list[Run]:
    """By trains times stops."""
    return sorted(runs, key=lambda run: -len(run.repetitions) * len(run.stops))


def _least_steps(run: Run) -> Iterator[int]:
    return islice((step.low for stop in run.stops[1:] for step in (stop.trip, stop.dwell)), run.event_count - 1)


def wishes(run: Run) -> dict[int, int]:
    """By event."""
    times = (
        time_s
        for stop in run.stops
        for time_s in ((stop.wanted.arrival_s, stop.wanted.departure_s) if stop.wanted else (None, None))
    )
    return {event: time_s for event, time_s in enumerate(times, -1) if time_s is not None}


def pattern_of(scenario: Scenario, run: Run) -> Pattern:
    event, given = next(each_given_slot(run), (0, None))
    slot = given or (propagated_slots(scenario, run.id) or [Range(0, 0)])[0]
    wish = run.stops[stop_of_event(event)].wanted or Wish()
    wish_s = wish.arrival_s if event % 2 else wish.departure_s
    time_s = _middle(slot) if wish_s is None else min(max(wish_s, slot.low), slot.high)
    first_s = max(time_s - sum(islice(_least_steps(run), event)), 0)
    leeway_s = None if given is None else max(time_s - slot.low, slot.high - time_s)
    return Pattern(run.every_s, first_s, first_s + run.shift_s(run.repeat), leeway_s)


def train_times(scenario: Scenario, run: Run, event: int = 0) -> list[int]:
    """Of every repetition, cancelled or not."""
    first_s = planned_times(scenario, run)[event]
    return [first_s + run.shift_s(repetition) for repetition in range(1, run.repeat + 1)]


def train_label(run: Run, repetition: int, time_s: int) -> str:
    return IN_EDITOR.of(run, repetition, time_s)


def find_train(scenario: Scenario, run: Run, named: str, argument: str, event: int = 0) -> int:
    """The repetition with this number, or with this planned time at the event."""
    numbered = (n for n in range(1, run.repeat + 1) if str(run.number(n)) == named.removeprefix("no.").strip())
    if run.is_numbered and (repetition := next(numbered, None)):
        return repetition
    try:
        time_s = typed.clock(named)
    except typed.UnreadableError:
        refuse(argument, phrase("name a train of {run} by its time or its number", run=run.id))
    times = train_times(scenario, run, event)
    if time_s not in times:
        nearest = short_clock(min(times, key=lambda other_s: abs(other_s - time_s)))
        refuse(
            argument,
            phrase(
                "{run} has no train at {time}; the nearest is the {nearest}",
                run=run.id,
                time=short_clock(time_s),
                nearest=nearest,
            ),
        )
    return times.index(time_s) + 1


def _middle(slot: Range) -> int:
    """On a whole minute where the slot holds one near enough."""
    middle_s = (slot.low + slot.high) // 2
    return middle_s - middle_s % 60 if middle_s - middle_s % 60 >= slot.low else middle_s
