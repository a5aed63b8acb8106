"""Resources with a capacity, such as a station's tracks: the groups of stays that could exceed it."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self, final

import numpy as np

from solver.engine.columns import Flags, Ints, offsets, spread
from solver.engine.projection.tables import EventColumn, GroupColumn, NumberColumn, Precedences, Table, TimeColumn
from solver.engine.propagate import Slots
from solver.model import limits
from solver.model.clock import DAY_S
from solver.model.days import Calendar, Days
from solver.model.errors import BadInputError


class ResourceUse(NamedTuple):
    """One unit of a resource is held from the time of `begin` plus `begin_shift` to that of `end` plus `end_shift`."""

    begin: int
    begin_shift: int
    end: int
    end_shift: int

    def shifted(self, shift: int) -> "ResourceUse":
        return ResourceUse(self.begin, self.begin_shift + shift, self.end, self.end_shift + shift)


@dataclass(frozen=True, kw_only=True)
class Resource:
    """Something of which no more than `capacity` units may be held at once."""

    origin: int
    place: str
    """Names it in an error message."""
    capacity: int
    clearance_s: int
    """How long a unit stays blocked after a stay; at least a second."""
    stays: Sequence[tuple[ResourceUse, Days]]
    """Those of every train, each with its days."""
    calendar: Calendar


@final
@dataclass(frozen=True, eq=False, kw_only=True)
class Stays(Table):
    """The stays at all resources. Of one group, no more than `capacity` may overlap."""

    begin: EventColumn
    begin_shift: TimeColumn
    end: EventColumn
    end_shift: TimeColumn
    """The clearance is included."""
    clearance: TimeColumn
    capacity: NumberColumn
    group: GroupColumn

    def keep(self, rows: Flags) -> Self:
        """Also drops the groups that become too small to exceed their capacity."""
        sizes = np.bincount(self.group[rows], minlength=len(self.first_rows))
        return super().keep(rows & (sizes[self.group] > self.capacity))

    def sequence(self, times: Ints) -> Precedences:
        """What keeps the stays in the order that they have at these times."""
        return self._precedences(*self._successors(times))

    def over_capacity(self, times: Ints) -> Flags:
        """The stays that find every unit taken, and for each the stay that should have ended by then."""
        earlier, later = self._successors(times)
        is_early = self._precedences(earlier, later).slack(times) < 0
        return np.isin(np.arange(len(self)), np.append(later[is_early], earlier[is_early]))

    def all_precedences(self) -> Precedences:
        """For every two stays of a group, what it takes for one to follow the other."""
        later, position = spread(np.bincount(self.group)[self.group])
        return self._precedences(self.first_rows[self.group[later]] + position, later)

    def _precedences(self, earlier: Ints, later: Ints) -> Precedences:
        return Precedences(
            self.end[earlier], self.begin[later], self.end_shift[earlier] - self.begin_shift[later], later
        )

    def _successors(self, times: Ints) -> tuple[Ints, Ints]:
        """With a capacity of k, the n-th stay to begin must wait for the (n − k)-th to end. Returns those pairs.

        The capacity is never exceeded exactly when all of these hold.
        """
        by_begin = np.lexsort((times[self.begin] + self.begin_shift, self.group))
        by_end = np.lexsort((times[self.end] + self.end_shift, self.group))
        position = np.arange(len(self)) - offsets(np.bincount(self.group))[self.group]
        waiting = np.flatnonzero(position >= self.capacity)
        return by_end[waiting - self.capacity[waiting]], by_begin[waiting]


def find_stays(resources: Iterable[Resource], slots: Slots) -> Stays:
    earliest, latest = slots.earliest.tolist(), slots.latest.tolist()
    rows: list[tuple[int, ...]] = []
    count = 0
    for resource in resources:
        for group in _groups_at(resource, earliest, latest):
            rows += [(*stay, resource.clearance_s, resource.capacity, count, resource.origin) for stay in group]
            count += 1
            if len(rows) > limits.CROWDED_STAYS:
                cause = f"more than the limit of {limits.CROWDED_STAYS:,} stays could crowd it and other stations"
                raise BadInputError.at(resource.place, f"{cause}; narrow the widest slots")
    return Stays.from_rows((*ResourceUse._fields, "clearance", "capacity", "group", "origin"), rows)


def _groups_at(resource: Resource, earliest: list[int], latest: list[int]) -> Iterator[tuple[ResourceUse, ...]]:
    """Each group once: the same stays an hour later, or on another day, demand nothing new."""
    clearance_s = resource.clearance_s
    stays = [(ResourceUse(*stay[:3], stay.end_shift + clearance_s), days) for stay, days in resource.stays]
    stays += [(stay.shifted(-DAY_S), days.day_after()) for stay, days in stays]
    stays = [(stay, days) for stay, days in stays if latest[stay.end] + stay.end_shift > 0]
    unlike_days = [alike.first for alike in resource.calendar.groups(days for _, days in stays)]
    by_day = (tuple(stay for stay, days in stays if day in days) for day in unlike_days)
    known: set[tuple[ResourceUse, ...]] = set()
    for of_day in by_day:
        for group in _largest_overlaps(of_day, earliest, latest, resource.capacity):
            if group not in known:
                known.add(group)
                yield group


def _largest_overlaps(
    stays: tuple[ResourceUse, ...], earliest: list[int], latest: list[int], capacity: int
) -> Iterator[tuple[ResourceUse, ...]]:
    """The largest groups of over `capacity` stays that could share an instant, shifted so that repeats are equal."""
    begins = [(earliest[stay.begin] + stay.begin_shift, True, index) for index, stay in enumerate(stays)]
    ends = [(latest[stay.end] + stay.end_shift, False, index) for index, stay in enumerate(stays)]
    present: set[int] = set()
    has_grown = False
    for _, is_begin, index in sorted(begins + ends):
        if not is_begin and has_grown and len(present) > capacity:
            group = sorted(stays[member] for member in present)
            yield tuple(stay.shifted(-group[0].begin_shift) for stay in group)
        has_grown = is_begin
        present ^= {index}
