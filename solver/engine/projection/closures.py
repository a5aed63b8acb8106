"""Closures: the legs whose slots reach into one."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from solver.engine.events import Events, origin_numbers
from solver.engine.projection.tables import MIDNIGHT, EitherOr, EventColumn, Precedences, TimeColumn
from solver.engine.propagate import Slots
from solver.model import limits
from solver.model.clock import DAY_S
from solver.model.days import Days
from solver.model.errors import BadInputError
from solver.model.network import Closure
from solver.model.rules import Rule
from solver.model.runs import departure_event


@dataclass(frozen=True, eq=False, kw_only=True)
class ClosedLegs(EitherOr):
    """In its run's first repetition, the leg either ends by `start`, or begins at `end` or later."""

    leg: EventColumn
    start: TimeColumn
    end: TimeColumn

    def precedences(self, *, first: bool) -> Precedences:
        midnight, row = np.full(len(self), MIDNIGHT), np.arange(len(self))
        if first:
            return Precedences(self.leg + 1, midnight, -self.start, row)
        return Precedences(midnight, self.leg, self.end, row)


class Catch(NamedTuple):
    """A train that a closure may catch on one leg."""

    leg: int
    shift_s: int
    """What must be added to the times of its run's first repetition to give its own on the closure's clock."""
    train: tuple[int, int, int]
    """Its run, its repetition, and how much later its service day begins than the closure's."""
    days: Days
    """The closure's days on which it is there."""


def find_closed_legs(events: Events, slots: Slots) -> ClosedLegs:
    rows: dict[tuple[int, int, int], int] = {}
    for index, caught in catches(events, slots, lambda closure: not closure.tracks):
        closure, origin = events.scenario.closures[index], origin_numbers(Rule.CLOSURE, index)
        rows |= {(leg, closure.start_s - shift_s, closure.end_s - shift_s): origin for leg, shift_s, *_ in caught}
        if len(rows) > limits.ENCOUNTERS:
            cause = f"more than the limit of {limits.ENCOUNTERS:,} legs could run into it and other closures"
            raise BadInputError.at(f"closure '{closure.id}'", cause)
    return ClosedLegs.from_rows(("leg", "start", "end", "origin"), [(*row, rows[row]) for row in sorted(rows)])


def catches(events: Events, slots: Slots, counts: Callable[[Closure], bool]) -> Iterator[tuple[int, list[Catch]]]:
    """For each closure that counts, its position and the trains whose slots reach into it."""
    closures = {index: closure for index, closure in enumerate(events.scenario.closures) if counts(closure)}
    legs: dict[str, list[int]] = {closure.section: [] for closure in closures.values()}
    for run, first in zip(events.runs if legs else (), events.first.tolist(), strict=False):
        for k, stop in enumerate(run.stops[1:]):
            if stop.section in legs:
                legs[stop.section].append(first + departure_event(k))
    for index, closure in closures.items():
        yield index, [catch for leg in legs[closure.section] for catch in _catches_on(events, slots, closure, leg)]


def _catches_on(events: Events, slots: Slots, closure: Closure, leg: int) -> Iterator[Catch]:
    number = int(events.run_of[leg])
    run, enter_s, leave_s = events.runs[number], int(slots.earliest[leg]), int(slots.latest[leg + 1])
    every_s = run.every_s or 1
    for day_s, as_seen in ((0, None), (-DAY_S, Days.day_after), (DAY_S, Days.day_before)):
        start_s, end_s = closure.start_s - day_s, closure.end_s - day_s
        for n in range(max((start_s - leave_s) // every_s + 1, 0), min(-((enter_s - end_s) // every_s), run.repeat)):
            own = run.days(n + 1)
            if days := (as_seen(own) if as_seen else own) & closure.days:
                yield Catch(leg, n * every_s + day_s, (number, n, day_s), days)
