"""Links, wishes and weights: the objective's excess, on first repetitions and in whole numbers."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import floor, lcm
from typing import NamedTuple, final

import numpy as np

from solver.engine.columns import Ints, ints, stacked
from solver.engine.events import Events, origin_numbers
from solver.engine.projection.tables import EventColumn, Precedences, Table, TimeColumn, WeightColumn
from solver.model.clock import LAST_S
from solver.model.rules import Rule
from solver.model.runs import arrival_event, departure_event

_FINEST_WEIGHT = 10**6
_LARGEST_COST = 2**58


@final
@dataclass(frozen=True, eq=False, kw_only=True)
class Links(Table):
    """low ≤ time of head − time of tail ≤ high; each tick above `low` costs `weight`."""

    tail: EventColumn
    head: EventColumn
    low: TimeColumn
    high: TimeColumn
    weight: WeightColumn

    def precedences(self) -> Precedences:
        row = np.arange(len(self))
        return stacked(
            [Precedences(self.tail, self.head, self.low, row), Precedences(self.head, self.tail, -self.high, row)]
        )

    def costs(self, times: Ints) -> tuple[Ints, Ints]:
        """A link's cost counts for the run that it leads to."""
        return self.head, self.weight * (times[self.head] - times[self.tail] - self.low)


@final
@dataclass(frozen=True, eq=False, kw_only=True)
class Wishes(Table):
    """Each tick between an event and `time` costs `weight`."""

    event: EventColumn
    time: TimeColumn
    weight: WeightColumn

    def costs(self, times: Ints) -> tuple[Ints, Ints]:
        return self.event, self.weight * np.abs(times[self.event] - self.time)


def wishes_of(events: Events, rows: Sequence[tuple[int, int, int]]) -> Wishes:
    """From rows of event, time and weight."""
    event, time, weight = (ints(row[column] for row in rows) for column in range(3))
    return Wishes(event=event, time=time, weight=weight, origin=origin_numbers(Rule.WANTED_TIME, events.run_of[event]))


class Costs(NamedTuple):
    """Each weight counts all the trains or occurrences that it stands for, and is `scale` times the scenario's."""

    run_weight: Ints
    links: Links
    wishes: Wishes
    scale: float


def whole_costs(events: Events) -> Costs:
    """Weights too fine to scale exactly are rounded down, so that a bound stays a bound."""
    runs = [run.weight * len(run.repetitions) for run in events.runs]
    links = [arc.link.weight * arc.occurrences for arc in events.arcs]
    wishes = [
        (first + event, time_s, stop.wanted.weight * len(run.repetitions))
        for run, first in zip(events.runs, events.first.tolist(), strict=False)
        for k, stop in enumerate(run.stops)
        if stop.wanted and stop.wanted.weight
        for event, time_s in ((arrival_event(k), stop.wanted.arrival_s), (departure_event(k), stop.wanted.departure_s))
        if time_s is not None
    ]
    platforms = [
        stop.wanted.weight * trains
        for run in events.runs
        for stop in run.stops
        if stop.wanted and stop.wanted.platform
        for trains in (1, len(run.repetitions) - 1)  # Each train may miss it by itself.
    ]
    scale = _scale([*runs, *links, *(weight for *_, weight in wishes), *platforms])

    def whole(weight: float) -> int:
        return whole_weight(weight, scale)

    origins = {id(link): origin_numbers(Rule.LINK, index) for index, link in enumerate(events.scenario.links)}
    rows = [(*arc[:4], whole(weight), origins[id(arc.link)]) for arc, weight in zip(events.arcs, links, strict=True)]
    return Costs(
        ints(map(whole, runs)),
        Links.from_rows(("tail", "head", "low", "high", "weight", "origin"), rows),
        wishes_of(events, [(event, time_s, whole(weight)) for event, time_s, weight in wishes]),
        scale,
    )


def whole_weight(weight: float, scale: float) -> int:
    return floor(weight * scale * (1 + 1e-12))


def _scale(weights: list[float]) -> float:
    finest = min(_FINEST_WEIGHT**2, _LARGEST_COST / (2 * LAST_S * (sum(weights) + 1)))
    scale = 1
    for weight in set(weights):
        fraction = Fraction(weight).limit_denominator(_FINEST_WEIGHT)
        scale = lcm(scale, fraction.denominator)
        if scale > finest or abs(fraction - weight) > 1e-13 * weight:
            return finest
    return scale
