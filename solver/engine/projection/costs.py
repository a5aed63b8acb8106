"""The objective's excess, on first repetitions and in whole numbers."""

from fractions import Fraction
from math import floor, lcm
from typing import NamedTuple

from solver.engine.columns import Ints, from_rows, ints
from solver.engine.events import Events
from solver.model.clock import LAST_S
from solver.model.scenario import arrival_event, departure_event

_FINEST_WEIGHT = 10**6
_LARGEST_COST = 2**58


class Links(NamedTuple):
    """low ≤ time of head − time of tail ≤ high; each unit above `low` costs `weight`."""

    tail: Ints
    head: Ints
    low: Ints
    high: Ints
    weight: Ints


class Wishes(NamedTuple):
    event: Ints
    time: Ints
    weight: Ints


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
    scale = _scale([*runs, *links, *(weight for *_, weight in wishes)])

    def whole(weight: float) -> int:
        return floor(weight * scale * (1 + 1e-12))

    return Costs(
        ints(map(whole, runs)),
        from_rows(Links, [(*arc[:4], whole(weight)) for arc, weight in zip(events.arcs, links, strict=True)]),
        from_rows(Wishes, [(event, time_s, whole(weight)) for event, time_s, weight in wishes]),
        scale,
    )


def _scale(weights: list[float]) -> float:
    finest = min(_FINEST_WEIGHT**2, _LARGEST_COST / (2 * LAST_S * (sum(weights) + 1)))
    scale = 1
    for weight in set(weights):
        fraction = Fraction(weight).limit_denominator(_FINEST_WEIGHT)
        scale = lcm(scale, fraction.denominator)
        if scale > finest or abs(fraction - weight) > 1e-13 * weight:
            return finest
    return scale
