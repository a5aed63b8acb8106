"""A PESP instance whose cost is the travel time of passengers on their shortest routes."""

from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

from solver.engine.pesp.instance import Instance

LONGEST_ROUTE = 2**30
"""No route may be able to take this long: the router counts in 32 bits."""


class Pair(NamedTuple):
    origin: int
    destination: int
    passengers: int


@dataclass(frozen=True, kw_only=True)
class RoutedInstance:
    """A route leads from any departure at its origin to any arrival at its destination. Stops are numbered from 0."""

    instance: Instance
    """Its weights do not count."""
    rides: frozenset[int]
    """The arcs on which passengers stay in their train: trips and dwells."""
    changes: frozenset[int]
    change_penalty: int
    stop: tuple[int, ...]
    """Of each event."""
    is_departure: tuple[bool, ...]
    pairs: tuple[Pair, ...]

    def longest_route(self) -> int:
        """An upper bound, for any timetable."""
        longest: dict[int, int] = defaultdict(int)
        for number in self.rides | self.changes:
            arc = self.instance.arcs[number]
            longest[arc.head] = max(longest[arc.head], arc.low + self.instance.period + self.change_penalty)
        return sum(longest.values())
