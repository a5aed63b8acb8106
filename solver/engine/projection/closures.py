"""Closures: the legs whose slots reach into one."""

from collections import defaultdict
from typing import NamedTuple

from solver.engine.columns import Ints, from_rows
from solver.engine.events import Events
from solver.engine.propagate import Slots
from solver.model import limits
from solver.model.clock import DAY_S
from solver.model.days import day_after, day_before
from solver.model.errors import BadInputError
from solver.model.scenario import Closure, departure_event


class Blocks(NamedTuple):
    """In its run's first repetition, the leg ends by `start` or begins at `end` or later."""

    leg: Ints
    start: Ints
    end: Ints


def find_blocks(events: Events, slots: Slots) -> Blocks:
    closures: dict[str, list[Closure]] = defaultdict(list)
    for closure in events.scenario.closures:
        closures[closure.section].append(closure)
    rows: set[tuple[int, int, int]] = set()
    for run, first in zip(events.runs, events.first.tolist(), strict=False):
        for k, stop in enumerate(run.stops[1:]):
            for closure in closures.get(stop.section, ()):
                leg = first + departure_event(k)
                enter, leave = int(slots.earliest[leg]), int(slots.latest[leg + 1])
                days = closure.days
                for day_shift, closed in ((0, days), (-DAY_S, day_after(days)), (DAY_S, day_before(days))):
                    start, end = closure.start_s + day_shift, closure.end_s + day_shift
                    every = run.every_s or 1
                    reaching = range(max((start - leave) // every + 1, 0), min(-((enter - end) // every), run.repeat))
                    rows.update((leg, start - n * every, end - n * every) for n in reaching if run.days(n + 1) & closed)
                if len(rows) > limits.ENCOUNTERS:
                    cause = f"more than the limit of {limits.ENCOUNTERS:,} legs could run into it and other closures"
                    raise BadInputError.at(f"closure '{closure.id}'", cause)
    return from_rows(Blocks, sorted(rows))
