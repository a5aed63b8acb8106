"""A connection scan that runs backwards and serves many destinations at once.

A *label* is an arrival time plus a penalty for each change. That adds up along the way, so one sweep from the last
departure to the first finds, for each hop, the cheapest way on to each destination.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.engine.columns import Ints, ints
from solver.engine.compiled import inlined, lean_kernel
from solver.engine.passengers.routing.hops import NEVER, Hops, Labels

ARRIVED = _NO_ROW = -1
_LANES = 32
"""Rows of labels are padded to whole vectors, and indexed without sign: only then is the sweep vector code alone."""
_MOST_DESTINATIONS, _MOST_LABELS = 128, 8_000_000

RIDE = np.dtype(
    [(name, np.int32) for name in ("hop", "departure", "arrival", "stay", "change", "wait", "row", "origin", "end")]
    + [(name, np.bool_) for name in ("picks_up", "sets_down", "has_grants")],
    align=True,
)
"""A hop with its times. Rides are numbered by departure, and one behind the last stands for none. `stay` is the
train's next, `change` the first that can be reached at its `end`, and `wait` the next that leaves its `origin`.
`row` holds its labels."""


class Rides(NamedTuple):
    rows: NDArray[Any]
    hop: Ints
    """Of each ride."""
    of_hop: Ints
    departure: Ints
    """Of each hop."""
    first: Ints
    """The first to leave each station."""
    cursor: Ints
    spare: Ints


class Sweep(NamedTuple):
    """For each ride and destination, the least label when aboard, and when on the platform as it leaves."""

    aboard: Labels
    waiting: Labels
    column: Ints
    """Of each station; −1 unless it is a destination."""
    second: int
    """What a second adds to a label."""
    change: int


class Scan:
    """It keeps the order of the rides, so times that have changed little are quickly sorted again.

    Unless it `reuses_rows`, each ride's labels are in the row with its number.
    """

    def __init__(
        self, hops: Hops, destinations: int, *, change: int, second: int = 1, reuses_rows: bool = False
    ) -> None:
        count, stations = len(hops.columns.train), len(hops.transfer_s)
        self.hops = hops
        (hop, of_hop, departure), (first, cursor) = np.zeros((3, count), np.int64), np.zeros((2, stations), np.int64)
        self.rides = Rides(np.zeros(count + 1, RIDE), hop, of_hop, departure, first, cursor, np.arange(count + 1))
        most = max(min(_MOST_DESTINATIONS, _MOST_LABELS // (count + 1)) // _LANES, 1)
        self.width = _LANES * min(max(-(-destinations // _LANES), 1), most)
        """How many destinations one sweep serves."""
        aboard, waiting = (_rows(count + 1, self.width) for _ in range(2))
        self.sweep = Sweep(aboard, waiting, np.full(stations, -1), second, change)
        self.start = 0
        """The first ride that can be taken."""
        self._reuses_rows, self._is_sorted = reuses_rows, False

    def set_times(self, times: Ints, since_s: int) -> None:
        """Rides that leave before `since_s` are not taken."""
        if not self._is_sorted:
            self.rides.hop[:] = np.argsort(times[self.hops.columns.leaves] + self.hops.columns.shift_s, kind="stable")
            self._is_sorted = True
        self.start = _connect(self.hops, self.rides, times, since_s, self._reuses_rows)

    def towards(self, destinations: Ints) -> Sweep:
        """−1 is a station that no train reaches. The next call overwrites the sweep."""
        _sweep(self.hops, self.rides, self.sweep, destinations, self.start)
        return self.sweep

    def leaving(self, station: int) -> Ints:
        """The rides that can be boarded there, in order."""
        rides, wait = [int(self.rides.first[station])], self.rides.rows["wait"]
        while rides[-1] < len(self.rides.hop):
            rides.append(int(wait[rides[-1]]))
        return ints(rides[:-1])

    def follow(self, ride: int, column: int) -> Iterator[tuple[int, int]]:
        """The first and the last ride between each two changes, on a cheapest way to a destination of the sweep."""
        first = ride
        while ride != ARRIVED:
            onward, is_change = next_ride(self.hops, self.rides, self.sweep, ride, column)
            if is_change or onward == ARRIVED:
                yield first, ride
                first = onward
            ride = onward


def _rows(count: int, width: int) -> Labels:
    """They start on a cache line, so that no vector straddles two. The last is that of no ride."""
    room = np.empty(count * width + 16, np.int32)
    labels = room[-room.ctypes.data % 64 // room.itemsize :][: count * width].reshape(count, width)
    labels[-1] = NEVER
    return labels


@lean_kernel
def _connect(hops: Hops, rides: Rides, times: Ints, since_s: int, reuses_rows: bool) -> int:
    """Gives the first ride that can be taken."""
    columns, rows, none = hops.columns, rides.rows, len(rides.hop)
    _sort(hops, rides, times)
    rows[none].departure, rows[none].row = NEVER, none
    for hop in range(none):
        number = rides.of_hop[hop]
        ride = rows[number]
        ride.hop, ride.departure, ride.row = hop, rides.departure[hop], _NO_ROW if reuses_rows else number
        ride.arrival = max(times[columns.arrives[hop]] + columns.shift_s[hop], ride.departure)
        ride.origin, ride.end = columns.origin[hop], columns.destination[hop]
        ride.picks_up, ride.sets_down = columns.picks_up[hop], columns.sets_down[hop]
        ride.has_grants = hops.grant_start[hop] < hops.grant_start[hop + 1]
        goes_on = hop + 1 < none and columns.train[hop + 1] == columns.train[hop] and rides.of_hop[hop + 1] > number
        ride.stay = rides.of_hop[hop + 1] if goes_on else none
    for station in range(len(rides.first)):
        rides.first[station] = none
    start = none
    while start and rows[start - 1].departure >= since_s:
        start -= 1
        ride = rows[start]
        ride.wait = rides.first[ride.origin]
        rides.first[ride.origin] = start if ride.picks_up else ride.wait
    for station in range(len(rides.first)):
        rides.cursor[station] = rides.first[station]
    for ride in rows[start:none]:
        reached = rides.cursor[ride.end]
        while rows[reached].departure < ride.departure:
            reached = rides.cursor[ride.end] = rows[reached].wait
        while rows[reached].departure < ride.arrival + hops.transfer_s[ride.end]:
            reached = rows[reached].wait
        ride.change = reached if ride.sets_down else none
    if reuses_rows:
        _share_rows(hops, rides, start)
    return start


@inlined
def _sort(hops: Hops, rides: Rides, times: Ints) -> None:
    """By insertion. Of two hops that leave together the lower goes first, so each train keeps its order."""
    order, keys = rides.hop, rides.of_hop
    for hop in range(len(order)):
        rides.departure[hop] = times[hops.columns.leaves[hop]] + hops.columns.shift_s[hop]
    for end in range(len(order)):
        key, place = (rides.departure[order[end]] << 32) + order[end], end
        while place and keys[place - 1] > key:
            keys[place] = keys[place - 1]
            place -= 1
        keys[place] = key
    for place in range(len(order)):
        order[place] = keys[place] & (2**32 - 1)
    for place in range(len(order)):
        rides.of_hop[order[place]] = place


@inlined
def _share_rows(hops: Hops, rides: Rides, start: int) -> None:
    """A ride needs its row from the departure of the first ride that leads to it until its own."""
    rows, used, done = rides.rows, 0, start
    for row in range(len(rides.hop)):
        rides.spare[row] = row
    for number in range(start, len(rides.hop)):
        ride = rows[number]
        while rows[done].departure < ride.departure:
            used -= 1
            rides.spare[used] = rows[done].row
            done += 1
        for needed in (ride, rows[ride.stay], rows[ride.change], rows[ride.wait]):
            used = _give_row(rides, needed, used)
        if ride.has_grants:
            for grant in range(hops.grant_start[ride.hop], hops.grant_start[ride.hop + 1]):
                used = _give_row(rides, rows[_granted(hops, rides, ride, grant)], used)


@inlined
def _give_row(rides: Rides, ride: Any, used: int) -> int:
    lacks, spare = ride.row == _NO_ROW, rides.spare[used]
    ride.row = spare if lacks else ride.row
    return int(used + lacks)


@lean_kernel
def _sweep(hops: Hops, rides: Rides, sweep: Sweep, destinations: Ints, start: int) -> None:
    aim_at(sweep, destinations)
    end = len(rides.hop)
    while end > start:
        end = label_next(hops, rides, sweep, start, end)


@inlined
def aim_at(sweep: Sweep, destinations: Ints) -> None:
    for station in range(len(sweep.column)):
        sweep.column[station] = -1
    for column in range(len(destinations)):
        if destinations[column] >= 0:
            sweep.column[destinations[column]] = column


@inlined
def label_next(hops: Hops, rides: Rides, sweep: Sweep, start: int, end: int) -> int:
    """Label the last rides before `end` that leave together, and give the first of them.

    Where a hop and a change take no time, they depend on each other, and are labelled again.
    """
    rows, begin, repeats = rides.rows, end, 0
    while begin > start and rows[begin - 1].departure == rows[end - 1].departure:
        begin -= 1
        if rows[begin].arrival == rows[begin].departure:
            repeats += rows[begin].change <= begin or rows[begin].has_grants
    for number in range(begin, end if repeats else begin):
        for column in range(sweep.aboard.shape[1]):
            sweep.aboard[rows[number].row, column] = sweep.waiting[rows[number].row, column] = NEVER
    for _ in range(repeats + 1):
        for number in range(end - 1, begin - 1, -1):
            _label(hops, rides, sweep, rows[number])
    return begin


@inlined
def _label(hops: Hops, rides: Rides, sweep: Sweep, ride: Any) -> None:
    rows, aboard, waiting, width = rides.rows, sweep.aboard, sweep.waiting, np.uint64(sweep.aboard.shape[1])
    own, stay = np.uint64(ride.row), np.uint64(rows[ride.stay].row)
    change, wait, penalty = np.uint64(rows[ride.change].row), np.uint64(rows[ride.wait].row), np.int32(sweep.change)
    for column in range(width):
        aboard[own, column] = min(aboard[stay, column], np.int32(waiting[change, column] + penalty))
    if ride.has_grants:
        for grant in range(hops.grant_start[ride.hop], hops.grant_start[ride.hop + 1]):
            onward = np.uint64(rows[_granted(hops, rides, ride, grant)].row)
            penalty = np.int32(_penalty(hops, sweep, grant))
            for column in range(width):
                aboard[own, column] = min(aboard[own, column], np.int32(aboard[onward, column] + penalty))
    for column in range(width):
        waiting[own, column] = min(aboard[own, column], waiting[wait, column])
    here = sweep.column[ride.end]
    if here >= 0 and ride.sets_down:
        aboard[own, here] = ride.arrival * sweep.second
        waiting[own, here] = min(ride.arrival * sweep.second, waiting[wait, here])


@inlined
def _granted(hops: Hops, rides: Rides, ride: Any, grant: int) -> int:
    """Times that were not solved may break the link."""
    target = hops.grants.target[grant]
    holds = rides.departure[target] >= ride.arrival + hops.grants.least_s[grant]
    return int(rides.of_hop[target]) if holds else len(rides.hop)


@inlined
def _penalty(hops: Hops, sweep: Sweep, grant: int) -> int:
    return int(sweep.change * hops.grants.is_change[grant])


@lean_kernel
def next_ride(hops: Hops, rides: Rides, sweep: Sweep, number: int, column: int) -> tuple[int, bool]:
    """On a cheapest way to that destination, or `ARRIVED`; and whether that is a change. In a tie, nobody changes."""
    ride, label = rides.rows[number], sweep.aboard[number, column]
    if sweep.column[ride.end] == column and ride.sets_down:
        return ARRIVED, False
    if sweep.aboard[ride.stay, column] == label:
        return int(ride.stay), False
    for is_change in range(2):
        for grant in range(hops.grant_start[ride.hop], hops.grant_start[ride.hop + 1]):
            onward = _granted(hops, rides, ride, grant)
            is_as_good = sweep.aboard[onward, column] + _penalty(hops, sweep, grant) == label
            if is_as_good and hops.grants.is_change[grant] == is_change:
                return onward, is_change > 0
    onward = ride.change
    while sweep.aboard[onward, column] + sweep.change != label:
        onward = rides.rows[onward].wait
    return int(onward), True
