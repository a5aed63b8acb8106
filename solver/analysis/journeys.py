"""Travel times between all stations, by a connection scan that runs backwards and serves every destination at once.

A journey's *cost* is its arrival time plus a penalty for each transfer. That adds up along the way, so one sweep from
the last departure to the first finds, for each departure, the cheapest way on to each destination.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.analysis.plan import Plan, Working
from solver.model.days import MONDAY, Day
from solver.model.passengers import passenger_stops
from solver.model.scenario import LinkKind, Range, arrival_event, departure_event

HORIZON_S = 12 * 3600
"""No train is taken that leaves later than this after the window."""

# A label is cost × _TRANSFERS + transfers, so that of two equal costs the one with fewer transfers is less.
_TRANSFERS = 256
_NEVER = 2**30
_LABELS_AT_ONCE = 6_000_000

Labels = NDArray[np.int32]


@dataclass(frozen=True, kw_only=True)
class Travel:
    """When passengers set out, and what a transfer is worth to them."""

    day: Day = MONDAY
    window: Range = Range(7 * 3600, 9 * 3600)  # noqa: RUF009
    penalty_s: int = 300


@dataclass(frozen=True, kw_only=True)
class Matrix:
    """From the row's station to the column's, penalties included. NaN where there is no journey."""

    stations: Sequence[str]
    fastest_s: NDArray[np.float64]
    transfers: NDArray[np.float64]
    """Of the fastest journey."""
    mean_s: NDArray[np.float64]
    """For passengers who turn up at every whole minute of the window, their first wait included."""


class Ride(NamedTuple):
    working: Working
    origin: str
    departure_s: int
    destination: str
    arrival_s: int


class Journey(NamedTuple):
    rides: tuple[Ride, ...]
    cost_s: int
    """From departure to arrival, with the penalties."""


def served_stations(*plans: Plan) -> list[str]:
    """Where passengers board in any of the plans. In the order of the lines, so that neighbours stay together."""
    runs = sorted((run for plan in plans for run in plan.runs), key=lambda run: -len(passenger_stops(run)))
    return list(dict.fromkeys(run.stops[k].node for run in runs for k in passenger_stops(run)))


def travel_times(
    plan: Plan, travel: Travel, stations: Sequence[str], on_progress: Callable[[float], None] = lambda share: None
) -> Matrix:
    hops, size = _Hops(plan, travel), len(stations)
    fastest, mean = np.full((size, size), np.nan), np.full((size, size), np.nan)
    minutes_s = np.arange(travel.window.low, travel.window.high + 1, 60)
    width = max(1, _LABELS_AT_ONCE // (len(hops.rides) + 1))
    for start in range(0, size, width):
        part = slice(start, start + width)
        aboard, waiting = hops.scan(stations[part])
        for row, station in enumerate(stations):
            leaving = np.array([*hops.leaving.get(station, ()), -1])
            times_s = np.array([hops.rides[hop].departure_s for hop in leaving[:-1]], dtype=np.int64)
            if inside := np.count_nonzero(times_s <= travel.window.high):
                labels = _or_nan(aboard[leaving[:inside]]) - times_s[:inside, None] * _TRANSFERS
                fastest[row, part] = np.fmin.reduce(labels, axis=0)
            taken, passengers = np.unique(leaving[np.searchsorted(times_s, minutes_s)], return_counts=True)
            arrivals_s = _or_nan(waiting[taken] // _TRANSFERS, _NEVER // _TRANSFERS)
            mean[row, part] = (arrivals_s * passengers[:, None]).sum(axis=0) / len(minutes_s) - minutes_s.mean()
        on_progress(min(1, (start + width) / size))
    for values in (fastest, mean):
        np.fill_diagonal(values, np.nan)
    fastest_s = np.floor(fastest / _TRANSFERS)
    return Matrix(stations=stations, fastest_s=fastest_s, transfers=fastest - fastest_s * _TRANSFERS, mean_s=mean)


def journeys(plan: Plan, travel: Travel, origin: str, destination: str) -> list[Journey]:
    """Those that leave in the window, except where a later one in it is as good."""
    hops = _Hops(plan, travel)
    aboard = hops.scan([destination])[0][:, 0]
    found: list[Journey] = []
    least = _NEVER
    for hop in reversed(hops.leaving.get(origin, []) if origin != destination else []):
        departure_s = hops.rides[hop].departure_s
        if departure_s <= travel.window.high and aboard[hop] < least:
            least = int(aboard[hop])
            if found and found[-1].rides[0].departure_s == departure_s:
                found.pop()
            found.append(Journey(hops.follow(hop, destination, aboard), least // _TRANSFERS - departure_s))
    return found[::-1]


def _or_nan(labels: Labels, never: int = _NEVER) -> NDArray[np.float64]:
    return np.where(labels < never, labels, np.nan)


class _Hops:
    """Every ride from one passenger stop to the next, by departure. The index -1 stands for none."""

    def __init__(self, plan: Plan, travel: Travel) -> None:
        reach = Range(travel.window.low, travel.window.high + HORIZON_S)
        workings = plan.workings_around(travel.day, reach.high)
        stops = {run.id: passenger_stops(run) for run in plan.runs}
        order = sorted(
            (working.times[departure_event(a)], n, a, b)
            for n, working in enumerate(workings)
            for a, b in pairwise(stops[working.run.id])
            if reach.low <= working.times[departure_event(a)] <= reach.high
        )
        self.transfer = travel.penalty_s * _TRANSFERS + 1
        self.rides: list[Ride] = []
        self.leaving: dict[str, list[int]] = defaultdict(list)
        for hop, (departure_s, n, a, b) in enumerate(order):
            working = workings[n]
            origin, destination = working.run.stops[a].node, working.run.stops[b].node
            self.rides.append(Ride(working, origin, departure_s, destination, working.times[arrival_event(b)]))
            if working.run.stops[a].picks_up:
                self.leaving[origin].append(hop)
        self.alights = [workings[n].run.stops[b].sets_down for _, n, _, b in order]

        departing = {(n, departure_event(a)): hop for hop, (_, n, a, _) in enumerate(order)}
        arriving = {(n, arrival_event(b)): hop for hop, (_, n, _, b) in enumerate(order)}
        self.stay = [departing.get((n, departure_event(b)), -1) for _, n, _, b in order]
        # Where a train splits, joins another or changes its number, its passengers stay seated.
        self.coupled: dict[int, list[int]] = defaultdict(list)
        for link, source, target in plan.linked(LinkKind.COUPLING, workings):
            hop, onward = arriving.get((source, link.source.event), -1), departing.get((target, link.target.event), -1)
            if 0 <= hop < onward and self.rides[hop].arrival_s <= self.rides[onward].departure_s:
                self.coupled[hop].append(onward)
        self.wait = [-1] * len(order)
        for of_station in self.leaving.values():
            for hop, later in pairwise(of_station):
                self.wait[hop] = later
        self.change = [self._first_reached(plan, hop) if alights else -1 for hop, alights in enumerate(self.alights)]
        # A required connection may allow less than the station's least transfer time, as across a platform.
        self.granted: dict[int, list[int]] = defaultdict(list)
        for link, source, target in plan.linked(LinkKind.CONNECTION, workings):
            hop, onward = arriving.get((source, link.source.event), -1), departing.get((target, link.target.event), -1)
            if 0 <= hop < onward and self.rides[onward].departure_s - self.rides[hop].arrival_s >= link.gap.low:
                self.granted[hop].append(onward)

    def _first_reached(self, plan: Plan, hop: int) -> int:
        ride = self.rides[hop]
        leaving = self.leaving.get(ride.destination, [])
        ready = ride.arrival_s + plan.scenario.nodes[ride.destination].min_transfer_s, hop + 1
        position = bisect_left(leaving, ready, key=lambda other: (self.rides[other].departure_s, other))
        return leaving[position] if position < len(leaving) else -1

    def scan(self, destinations: Sequence[str]) -> tuple[Labels, Labels]:
        """For each hop and destination, the least label when aboard, and when on the platform as it leaves."""
        column = {station: n for n, station in enumerate(destinations)}
        aboard = np.full((len(self.rides) + 1, len(destinations)), _NEVER, dtype=np.int32)
        waiting = aboard.copy()
        for hop in reversed(range(len(self.rides))):
            ride, labels = self.rides[hop], aboard[hop]
            np.minimum(aboard[self.stay[hop]], waiting[self.change[hop]] + self.transfer, out=labels)
            for onward in self.granted.get(hop, ()):
                np.minimum(labels, aboard[onward] + self.transfer, out=labels)
            for onward in self.coupled.get(hop, ()):
                np.minimum(labels, aboard[onward], out=labels)
            if self.alights[hop] and (here := column.get(ride.destination)) is not None:
                labels[here] = ride.arrival_s * _TRANSFERS
            np.minimum(labels, waiting[self.wait[hop]], out=waiting[hop])
        return aboard, waiting

    def follow(self, hop: int, destination: str, aboard: Labels) -> tuple[Ride, ...]:
        rides = [self.rides[hop]]
        while rides[-1].destination != destination or not self.alights[hop]:
            if seated := [
                onward for onward in (self.stay[hop], *self.coupled.get(hop, ())) if aboard[onward] == aboard[hop]
            ]:
                hop = seated[0]
                rides[-1] = rides[-1]._replace(destination=self.rides[hop].destination)
                rides[-1] = rides[-1]._replace(arrival_s=self.rides[hop].arrival_s)
                continue
            label = aboard[hop] - self.transfer
            granted = [onward for onward in self.granted.get(hop, ()) if aboard[onward] == label]
            hop = granted[0] if granted else self.change[hop]
            while aboard[hop] != label:
                hop = self.wait[hop]
            rides.append(self.rides[hop])
        return tuple(rides)
