"""A run's trains as a planner knows them before a solve: by number, or by the time that was asked for."""

from itertools import accumulate
from typing import NamedTuple

from solver.clock import short_clock
from solver.editing import typed
from solver.editing.desk import refuse
from solver.editing.slots import given_slots, propagated_slots
from solver.scenario import Range, Run, Scenario


class Pattern(NamedTuple):
    """As in “every 30, 05:06–20:36, ±3”. The times are departures from the run's origin."""

    every_s: int
    first_s: int
    last_s: int
    leeway_s: int | None


def planned_times(scenario: Scenario, run: Run) -> list[int]:
    """The first train at its fastest, through the wish at its first slot, or else through that slot's middle."""
    steps = [step.low for stop in run.stops[1:] for step in (stop.trip, stop.dwell)][:-1]
    elapsed = list(accumulate(steps, initial=0))
    event, slot = next(iter(given_slots(run).items()), (0, None))
    slot = slot or (propagated_slots(scenario, run.id) or [Range(0, 0)])[0]
    wish_s = wishes(run).get(event)
    time_s = _middle(slot) if wish_s is None else min(max(wish_s, slot.low), slot.high)
    start_s = max(time_s - elapsed[event], 0)
    return [start_s + elapsed_s for elapsed_s in elapsed]


def wishes(run: Run) -> dict[int, int]:
    """By event."""
    times = (
        time_s
        for stop in run.stops
        for time_s in ((stop.wanted.arrival_s, stop.wanted.departure_s) if stop.wanted else (None, None))
    )
    return {event: time_s for event, time_s in enumerate(times, -1) if time_s is not None}


def pattern_of(scenario: Scenario, run: Run) -> Pattern:
    times = planned_times(scenario, run)
    event, slot = next(iter(given_slots(run).items()), (0, None))
    leeway_s = None if slot is None else max(times[event] - slot.low, slot.high - times[event])
    return Pattern(run.every_s, times[0], times[0] + run.shift_s(run.repeat), leeway_s)


def train_times(scenario: Scenario, run: Run, event: int = 0) -> list[int]:
    """Of every repetition, cancelled or not."""
    first_s = planned_times(scenario, run)[event]
    return [first_s + run.shift_s(repetition) for repetition in range(1, run.repeat + 1)]


def train_label(run: Run, repetition: int, time_s: int) -> str:
    number = run.number(repetition)
    return short_clock(time_s) + ("" if number is None else f" (no. {number})")


def find_train(scenario: Scenario, run: Run, named: str, argument: str, event: int = 0) -> int:
    """The repetition with this number, or with this planned time at the event."""
    numbered = (n for n in range(1, run.repeat + 1) if str(run.number(n)) == named.removeprefix("no.").strip())
    if run.first_number is not None and (repetition := next(numbered, None)):
        return repetition
    try:
        time_s = typed.clock(named)
    except typed.UnreadableError:
        refuse(argument, f"name a train of {run.id} by its time or its number")
    times = train_times(scenario, run, event)
    if time_s not in times:
        nearest = short_clock(min(times, key=lambda other_s: abs(other_s - time_s)))
        refuse(argument, f"{run.id} has no train at {short_clock(time_s)}; the nearest is the {nearest}")
    return times.index(time_s) + 1


def _middle(slot: Range) -> int:
    """On a whole minute where the slot holds one near enough."""
    middle_s = (slot.low + slot.high) // 2
    return middle_s - middle_s % 60 if middle_s - middle_s % 60 >= slot.low else middle_s
