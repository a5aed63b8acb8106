"""A PESP instance, and the check of a timetable for it. All times are whole numbers in one unit, whichever it is."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple


class Arc(NamedTuple):
    """Asks that `low <= time[head] - time[tail] + period * p <= high` for a whole p. That sum is the arc's *tension*.

    `low` may be negative or exceed the period. Each unit of *slack*, the tension above `low`, costs `weight`.
    """

    tail: int
    head: int
    low: int
    high: int
    weight: float = 0

    @property
    def span(self) -> int:
        return self.high - self.low


class Sizes(NamedTuple):
    events: int
    arcs: int
    cycles: int


@dataclass(frozen=True, kw_only=True)
class Instance:
    """Events are numbered from 0. Loops, parallel arcs and events without arcs are allowed."""

    period: int
    events: int
    arcs: tuple[Arc, ...]

    def __post_init__(self) -> None:
        if self.period < 1:
            raise ValueError(f"The period must be positive, not {self.period}.")
        for arc in self.arcs:
            if not (0 <= arc.tail < self.events and 0 <= arc.head < self.events and arc.low <= arc.high):
                raise ValueError(f"{arc} needs low <= high, and ends among the {self.events} events.")

    def slack(self, arc: Arc, times: Sequence[int]) -> int:
        return (times[arc.head] - times[arc.tail] - arc.low) % self.period

    def weighted_slack(self, times: Sequence[int]) -> float:
        return sum(arc.weight * self.slack(arc, times) for arc in self.arcs)

    def violated(self, times: Sequence[int]) -> list[Arc]:
        return [arc for arc in self.arcs if self.slack(arc, times) > arc.span]

    @property
    def sizes(self) -> Sizes:
        """`cycles` is the size of any cycle basis."""
        parts = Partition(self.events)
        return Sizes(self.events, len(self.arcs), sum(not parts.join(arc.tail, arc.head) for arc in self.arcs))


class Partition:
    """Disjoint sets of events."""

    def __init__(self, events: int) -> None:
        self._parent = list(range(events))

    def find(self, event: int) -> int:
        parent = self._parent
        while parent[event] != event:
            parent[event] = parent[parent[event]]
            event = parent[event]
        return event

    def join(self, one: int, other: int) -> bool:
        """False if the two were in one set already."""
        one, other = self.find(one), self.find(other)
        self._parent[max(one, other)] = min(one, other)
        return one != other
