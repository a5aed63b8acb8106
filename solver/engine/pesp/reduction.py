"""Takes out of an instance what needs no search. The optimum stays the same."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import gcd

from solver.engine.pesp.basis import Forest
from solver.engine.pesp.instance import Arc, Instance


@dataclass(frozen=True, kw_only=True)
class Reduction:
    """A timetable for `core` expands to one for the original, whose weighted slack is `step` times as high, plus
    a constant."""

    core: Instance
    step: int
    """One unit of the core's time, in the original's."""
    origins: tuple[tuple[int | None, int], ...]
    """For each original event: the core's event that it follows, or None for time 0, and by how long."""
    kept: tuple[int, ...]
    """The original arc behind each of the core's."""

    def expand(self, times: Sequence[int]) -> list[int]:
        period = self.core.period
        return [(lag + (0 if at is None else times[at])) % period * self.step for at, lag in self.origins]


def reduce(instance: Instance) -> Reduction:
    """Drop arcs that allow any time, and contract fixed arcs and bridges. No weight may be negative.

    A bridge lies on no cycle, so nothing keeps it from its lower bound. Of the loops, only violated ones stay.
    """
    binding = [number for number, arc in enumerate(instance.arcs) if arc.weight or arc.span < instance.period - 1]
    step, period, arcs = _coarsen(instance, [instance.arcs[number] for number in binding])
    bridges = Forest(Instance(period=period, events=instance.events, arcs=arcs)).bridges()
    tight = tuple(arc for number, arc in enumerate(arcs) if not arc.span or number in bridges)

    groups = Forest(Instance(period=period, events=instance.events, arcs=tight))
    lags = groups.tight_timetable()
    leaders = list(range(instance.events))
    for event in groups.order[len(groups.roots) :]:
        leaders[event] = leaders[groups.parent[event]]

    numbers: dict[int, int] = {}
    kept = {}
    for number, arc in zip(binding, arcs, strict=True):
        low = (arc.low + lags[arc.tail] - lags[arc.head]) % period
        if leaders[arc.tail] != leaders[arc.head] or -low % period > arc.span:
            tail, head = (numbers.setdefault(leaders[end], len(numbers)) for end in (arc.tail, arc.head))
            kept[number] = Arc(tail, head, low, low + arc.span, arc.weight)
    return Reduction(
        core=Instance(period=period, events=len(numbers), arcs=tuple(kept.values())),
        kept=tuple(kept),
        step=step,
        origins=tuple((numbers.get(leader), lag) for leader, lag in zip(leaders, lags, strict=True)),
    )


def _coarsen(instance: Instance, arcs: Sequence[Arc]) -> tuple[int, int, tuple[Arc, ...]]:
    """Divide by the greatest common divisor of the period and all bounds that bind: an optimum lies on that grid."""
    free = instance.period - 1
    step = gcd(instance.period, *(arc.low for arc in arcs), *(arc.span for arc in arcs if arc.span < free))
    coarse = (arc._replace(low=arc.low // step, high=(arc.low + min(arc.span, free)) // step) for arc in arcs)
    return step, instance.period // step, tuple(coarse)
