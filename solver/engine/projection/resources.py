"""Resources with a capacity, such as a station's tracks: the groups of stays that could exceed it."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple, Self, final

import numpy as np

from solver.engine.columns import Flags, Ints, offsets, renumbered, select, spread, stacked, unique
from solver.engine.projection.tables import EventColumn, GroupColumn, NumberColumn, Precedences, Table, TimeColumn
from solver.engine.propagate import Slots
from solver.model import limits
from solver.model.clock import DAY_S
from solver.model.days import Calendar, Days
from solver.model.errors import BadInputError

_REPEATS_LOOKED_AT = 8
"""Most groups repeat others, so this many times the limit of stays is sifted before the input is refused."""


class ResourceUses(NamedTuple):
    """One unit of a resource is held from the time of `begin` plus `begin_shift` to that of `end` plus `end_shift`.

    Rows with the same `stay` stand together, and hold one unit from the first of their times to the last.
    """

    stay: Ints
    begin: Ints
    begin_shift: Ints
    end: Ints
    end_shift: Ints
    """The clearance is included."""
    days: Ints
    """A position in the resource's `day_sets`."""


@dataclass(frozen=True, kw_only=True)
class Resource:
    """Something of which no more than `capacity` units may be held at once."""

    origin: int
    place: str
    """Names it in an error message."""
    capacity: int
    clearance_s: int
    """How long a unit stays blocked after a stay; at least a second."""
    uses: ResourceUses
    """Those of every train."""
    day_sets: Sequence[Days]
    calendar: Calendar
    is_implied: bool = False
    """Other rules already keep its capacity. It is stated only to guide a solve."""


@final
@dataclass(frozen=True, eq=False, kw_only=True)
class Stays(Table):
    """The stays at all resources. Of one group, no more than `capacity` may overlap.

    A stay is mostly one row. Where trains split or join it is not known which comes first or leaves last, so it has
    several, and lasts from the first of their times to the last.
    """

    begin: EventColumn
    begin_shift: TimeColumn
    end: EventColumn
    end_shift: TimeColumn
    """The clearance is included."""
    clearance: TimeColumn
    capacity: NumberColumn
    is_implied: NumberColumn
    stay: NumberColumn
    """The rows of one stay stand together and share a number, which no other has."""
    group: GroupColumn

    @cached_property
    def stay_start(self) -> Ints:
        """The first row of each stay, and the end of the last."""
        return np.append(np.flatnonzero(np.diff(self.stay, prepend=-1)), len(self))

    @cached_property
    def binding(self) -> Self:
        """Without the implied ones."""
        return self.keep(self.is_implied == 0) if self.is_implied.any() else self

    def keep(self, rows: Flags) -> Self:
        """Also drops the groups that become too small to exceed their capacity."""
        stays = self.group[rows][np.diff(self.stay[rows], prepend=-1) != 0]
        return super().keep(rows & (np.bincount(stays, minlength=len(self.first_rows))[self.group] > self.capacity))

    def sequence(self, times: Ints) -> Precedences:
        """What keeps the stays in the order that they have at these times."""
        return self._precedences(*self._successors(times, times))

    def over_capacity(self, times: Ints) -> Flags:
        """The stays that find every unit taken, and for each the stay that should have ended by then."""
        return self._over_capacity(times, times)

    def can_overfill(self, earliest: Ints, latest: Ints) -> Flags:
        """The rows of the groups that could exceed their capacity within these slots."""
        return np.isin(self.group, self.group[self._over_capacity(earliest, latest)])

    def _over_capacity(self, begins: Ints, ends: Ints) -> Flags:
        earlier, later = self._successors(begins, ends)
        tail, head, gap, _ = self._precedences(earlier, later)
        is_early, flags = begins[head] - ends[tail] < gap, np.zeros(len(self), bool)
        flags[earlier[is_early]] = flags[later[is_early]] = True
        return flags

    def all_precedences(self) -> Precedences:
        """For every two stays of a group, what it takes for one to follow the other."""
        later, position = spread(np.bincount(self.group)[self.group])
        earlier = self.first_rows[self.group[later]] + position
        return select(self._precedences(earlier, later), self.stay[earlier] != self.stay[later])

    def _precedences(self, earlier: Ints, later: Ints) -> Precedences:
        return Precedences(
            self.end[earlier], self.begin[later], self.end_shift[earlier] - self.begin_shift[later], later
        )

    def _successors(self, begins: Ints, ends: Ints) -> tuple[Ints, Ints]:
        """With a capacity of k, the n-th stay to begin must wait for the (n − k)-th to end. Returns their rows.

        The capacity is never exceeded exactly when all of these hold.
        """
        start, size = self.stay_start[:-1], np.diff(self.stay_start)
        group, capacity = self.group[start], self.capacity[start]
        by_begin = np.lexsort((np.minimum.reduceat(begins[self.begin] + self.begin_shift, start), group))
        by_end = np.lexsort((np.maximum.reduceat(ends[self.end] + self.end_shift, start), group))
        waiting = np.flatnonzero(np.arange(len(start)) - offsets(np.bincount(group))[group] >= capacity)
        earlier, later = by_end[waiting - capacity[waiting]], by_begin[waiting]
        pair, position = spread(size[earlier] * size[later])
        of_earlier, of_later = np.divmod(position, size[later[pair]])
        return start[earlier[pair]] + of_earlier, start[later[pair]] + of_later


class _Rows(NamedTuple):
    begin: Ints
    begin_shift: Ints
    end: Ints
    end_shift: Ints
    stay: Ints
    """Counted within its group."""


_COLUMNS = (*_Rows._fields, "clearance", "capacity", "is_implied", "group", "origin")


def find_stays(resources: Iterable[Resource], slots: Slots) -> Stays:
    found, rows, count = [np.empty((0, len(_COLUMNS)), np.int64)], 0, 0
    for resource in resources:
        if groups := list(_groups_at(resource, slots)):
            joined, sizes = np.concatenate(groups), [len(group) for group in groups]
            refuse_crowding(rows := rows + len(joined), resource.place)
            number = count + np.arange(len(groups)).repeat(sizes)
            alike = np.broadcast_arrays(
                resource.clearance_s, resource.capacity, resource.is_implied, number, resource.origin
            )
            found.append(np.column_stack((joined, *alike)))
            count += len(groups)
    columns = dict(zip(_COLUMNS, map(np.ascontiguousarray, np.concatenate(found).T), strict=True))
    return Stays(**columns | {"stay": renumbered(columns["group"] * rows + columns["stay"])})


def refuse_crowding(stays: int, place: str) -> None:
    if stays > limits.CROWDED_STAYS:
        cause = f"more than the limit of {limits.CROWDED_STAYS:,} stays could crowd it and other stations"
        raise BadInputError.at(place, f"{cause}; narrow the widest slots")


def _groups_at(resource: Resource, slots: Slots) -> Iterator[Ints]:
    """Each group once, with the columns of `_Rows`: the same stays an hour later, or on another day, add nothing."""
    if not len(resource.uses.stay):
        return
    uses, day_sets = with_the_day_before(resource, slots)
    start = np.flatnonzero(np.diff(uses.stay, prepend=-1))
    size = np.diff(start, append=len(uses.stay))
    by_event = np.lexsort((uses.begin_shift[start], uses.end[start], uses.begin[start]))
    start, size = start[by_event], size[by_event]
    begins = np.minimum.reduceat(slots.earliest[uses.begin] + uses.begin_shift, np.sort(start))[by_event]
    ends = np.maximum.reduceat(slots.latest[uses.end] + uses.end_shift, np.sort(start))[by_event]
    used, days = np.unique(uses.days[start], return_inverse=True)
    kinds_of_day = {row.tobytes(): row for row in resource.calendar.table(day_sets[index] for index in used.tolist())}
    known: set[bytes] = set()
    for applies in kinds_of_day.values():
        of_day = np.flatnonzero(applies[days])
        group, member = _largest_overlaps(begins[of_day], ends[of_day], resource)
        if not len(group):
            continue
        first_member = np.flatnonzero(np.diff(group, prepend=-1))
        which, position = spread(size[of_day[member]])
        first_row = start[of_day[member]]
        row, group_of_row = first_row[which] + position, group[which]
        shift = uses.begin_shift[first_row[first_member]][group_of_row]
        begin_shift, end_shift = uses.begin_shift[row] - shift, uses.end_shift[row] - shift
        stay = which - first_member[group_of_row]
        rows = np.column_stack(_Rows(uses.begin[row], begin_shift, uses.end[row], end_shift, stay))
        for first, last in pairwise(offsets(np.bincount(group_of_row)).tolist()):
            if (key := rows[first:last].tobytes()) not in known:
                known.add(key)
                yield np.frombuffer(key, np.int64).reshape(last - first, -1)


def with_the_day_before(resource: Resource, slots: Slots) -> tuple[ResourceUses, list[Days]]:
    """A stay that can reach past midnight is seen once more, 24 hours earlier on the days after."""
    uses, day_sets = resource.uses, resource.day_sets
    late = select(uses, np.isin(uses.stay, uses.stay[slots.latest[uses.end] + uses.end_shift > DAY_S]))
    if not len(late.stay):
        return uses, list(day_sets)
    seen_again = late._replace(
        stay=late.stay + uses.stay.max() + 1,
        begin_shift=late.begin_shift - DAY_S,
        end_shift=late.end_shift - DAY_S,
        days=late.days + len(day_sets),
    )
    return stacked([uses, seen_again]), [*day_sets, *(days.day_after() for days in day_sets)]


def _largest_overlaps(begins: Ints, ends: Ints, resource: Resource) -> tuple[Ints, Ints]:
    """The largest groups of stays that could share an instant and exceed the capacity: each group with each member."""
    moments = unique(ends)
    have_begun = np.searchsorted(np.sort(begins), moments)
    present = have_begun - np.searchsorted(np.sort(ends), moments)
    moments = moments[(np.diff(have_begun, prepend=0) > 0) & (present > resource.capacity)]
    first, last = (np.searchsorted(moments, times, side="right") for times in (begins, ends))
    refuse_crowding(int((last - first).sum()) // _REPEATS_LOOKED_AT, resource.place)
    member, position = spread(last - first)
    order = np.argsort(group := first[member] + position, kind="stable")
    return group[order], member[order]
