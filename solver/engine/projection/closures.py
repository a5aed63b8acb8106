"""Closures: the legs whose slots reach into one."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from solver.engine.events import Events, origin_numbers
from solver.engine.projection.tables import MIDNIGHT, EitherOr, EventColumn, Precedences, TimeColumn
from solver.engine.propagate import Slots
from solver.model import limits
from solver.model.clock import DAY_S
from solver.model.errors import BadInputError
from solver.model.rules import Rule
from solver.model.scenario import Closure, departure_event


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


def find_closed_legs(events: Events, slots: Slots) -> ClosedLegs:
    closures: dict[str, list[tuple[Closure, int]]] = defaultdict(list)
    for index, closure in enumerate(events.scenario.closures):
        closures[closure.section].append((closure, origin_numbers(Rule.CLOSURE, index)))
    rows: dict[tuple[int, int, int], int] = {}
    for run, first in zip(events.runs, events.first.tolist(), strict=False):
        for k, stop in enumerate(run.stops[1:]):
            for closure, origin in closures.get(stop.section, ()):
                leg = first + departure_event(k)
                enter, leave = int(slots.earliest[leg]), int(slots.latest[leg + 1])
                days = closure.days
                for day_shift, closed in ((0, days), (-DAY_S, days.day_after()), (DAY_S, days.day_before())):
                    start, end = closure.start_s + day_shift, closure.end_s + day_shift
                    every = run.every_s or 1
                    reaching = range(max((start - leave) // every + 1, 0), min(-((enter - end) // every), run.repeat))
                    shifts = (n * every for n in reaching if run.days(n + 1) & closed)
                    rows |= {(leg, start - shift, end - shift): origin for shift in shifts}
                if len(rows) > limits.ENCOUNTERS:
                    cause = f"more than the limit of {limits.ENCOUNTERS:,} legs could run into it and other closures"
                    raise BadInputError.at(f"closure '{closure.id}'", cause)
    return ClosedLegs.from_rows(("leg", "start", "end", "origin"), [(*row, rows[row]) for row in sorted(rows)])
