"""Rules that can be kept in several ways, of which each is a single precedence."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from enum import IntEnum
from typing import NamedTuple, Self

import numpy as np

from solver.engine.columns import Flags, Ints
from solver.engine.projection.tables import (
    MIDNIGHT,
    EventColumn,
    FlagColumn,
    GroupColumn,
    NumberColumn,
    Precedences,
    Table,
    TimeColumn,
)


class Side(IntEnum):
    """Whose event an end of a precedence is."""

    A = 0
    B = 1
    CLOCK = 2


class Point(NamedTuple):
    """An event, counted from the step `a` or `b` of its group."""

    side: Side
    offset: int = 0


CLOCK = Point(Side.CLOCK)


class Way(NamedTuple):
    """Time of head − time of tail ≥ gap."""

    tail: Point
    head: Point
    gap: int
    margin: int = 0


class Choice(NamedTuple):
    a: int
    b: int
    ways: Mapping[Way, int]
    """Each with its origin."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Alternatives(Table):
    """Each row is one way, and at least one way of each group must be kept.

    A group is about one step of each of two trains, `a` and `b`, which are the same in all its rows. So it is cut out
    of a problem whole, or not at all. A rule about one train has the same step twice.
    """

    a: EventColumn
    b: EventColumn
    tail_side: NumberColumn
    tail_offset: NumberColumn
    head_side: NumberColumn
    head_offset: NumberColumn
    gap: TimeColumn
    margin: TimeColumn
    """The time that the rule itself puts between two trains. The rest of the gap is their shift."""
    is_allowed: FlagColumn
    """Whether the way is still possible."""
    group: GroupColumn

    @classmethod
    def of(cls, choices: Iterable[Choice]) -> Self:
        rows = [
            (a, b, *way.tail, *way.head, way.gap, way.margin, origin, group)
            for group, (a, b, ways) in enumerate(choices)
            for way, origin in ways.items()
        ]
        names = ("a", "b", "tail_side", "tail_offset", "head_side", "head_offset", "gap", "margin", "origin", "group")
        return cls.from_rows(names, rows)

    @classmethod
    def from_columns(cls, **columns: Ints) -> Self:
        return cls(is_allowed=np.ones(len(columns["origin"]), bool), **columns)

    def precedences(self) -> Precedences:
        tail, head = self._events(self.tail_side, self.tail_offset), self._events(self.head_side, self.head_offset)
        return Precedences(tail, head, self.gap, np.arange(len(self)))

    def count_in_group(self, flags: Flags) -> Ints:
        """For each row, how many rows of its group have the flag."""
        return np.bincount(self.group[flags], minlength=len(self.first_rows))[self.group]

    @property
    def is_impossible(self) -> Flags:
        """For each row, whether no way of its group is possible. Then there is no timetable."""
        return np.asarray(self.count_in_group(self.is_allowed) == 0)

    def loosest(self, times: Ints) -> Ints:
        """For each group, the row that these times keep by the most."""
        return np.lexsort((-self.precedences().slack(times), self.group))[self.first_rows]

    def _events(self, side: Ints, offset: Ints) -> Ints:
        return np.where(side == Side.CLOCK, MIDNIGHT, np.where(side == Side.A, self.a, self.b) + offset)
