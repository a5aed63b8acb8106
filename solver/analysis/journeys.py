"""Travel times between all stations in a window of the day, whatever the demand, and the journeys of one pair."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.analysis.plan import Plan, Working
from solver.engine.columns import Ints, each_row, ints, offsets
from solver.engine.passengers.routing.hops import NEVER, Joint, Labels, TimedTrain, lay_out_hops, station_numbers
from solver.model.days import MONDAY, Day
from solver.model.links import LinkKind
from solver.model.passengers import passenger_stops
from solver.model.runs import Range

HORIZON_S = 12 * 3600
"""No train is taken that sets out later than this after the window."""

# A journey's cost is its arrival plus a penalty for each transfer. Its label is cost × _TRANSFERS + transfers, so that
# of two equal costs the one with fewer transfers is less.
_TRANSFERS = 256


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
    departures, size = _Departures(plan, travel, len(stations)), len(stations)
    fastest, mean = np.full((size, size), np.nan), np.full((size, size), np.nan)
    minutes_s = np.arange(travel.window.low, travel.window.high + 1, 60)
    width, from_stations = departures.scan.width, [departures.leaving(station) for station in stations]
    for start in range(0, size, width):
        part = slice(start, start + width)
        aboard, waiting = departures.labels(stations[part])
        for row, (rides, times_s) in enumerate(from_stations):
            leaving = np.append(rides, -1)
            if inside := np.count_nonzero(times_s <= travel.window.high):
                labels = _or_nan(aboard[leaving[:inside]]) - times_s[:inside, None] * _TRANSFERS
                fastest[row, part] = np.fmin.reduce(labels, axis=0)
            taken, passengers = np.unique(leaving[np.searchsorted(times_s, minutes_s)], return_counts=True)
            arrivals_s = _or_nan(waiting[taken] // _TRANSFERS, NEVER // _TRANSFERS)
            mean[row, part] = (arrivals_s * passengers[:, None]).sum(axis=0) / len(minutes_s) - minutes_s.mean()
        on_progress(min(1, (start + width) / size))
    for values in (fastest, mean):
        np.fill_diagonal(values, np.nan)
    fastest_s = np.floor(fastest / _TRANSFERS)
    return Matrix(stations=stations, fastest_s=fastest_s, transfers=fastest - fastest_s * _TRANSFERS, mean_s=mean)


def journeys(plan: Plan, travel: Travel, origin: str, destination: str) -> list[Journey]:
    """Those that leave in the window, except where a later one in it is as good."""
    if origin == destination:
        return []
    departures = _Departures(plan, travel, 1)
    aboard = departures.labels([destination])[0][:, 0]
    found: list[Journey] = []
    least = NEVER
    for ride, departure_s in reversed(list(each_row(departures.leaving(origin)))):
        if departure_s <= travel.window.high and aboard[ride] < least:
            least = int(aboard[ride])
            if found and found[-1].rides[0].departure_s == departure_s:
                found.pop()
            found.append(Journey(departures.follow(ride), least // _TRANSFERS - departure_s))
    return found[::-1]


def _or_nan(labels: Labels, never: int = NEVER) -> NDArray[np.float64]:
    return np.where(labels < never, labels, np.nan)


class _Departures:
    """The rides from a window on, and the passengers' scan over them. The index -1 stands for no ride."""

    def __init__(self, plan: Plan, travel: Travel, destinations: int) -> None:
        from solver.engine.passengers.routing.scan import Scan  # It loads Numba.

        last_s = travel.window.high + HORIZON_S
        self.workings = [one for one in plan.workings_around(travel.day, last_s) if one.times[0] <= last_s]
        first = offsets(ints(len(working.times) for working in self.workings)).tolist()
        trains = [TimedTrain(working.run, at) for working, at in zip(self.workings, first, strict=False)]
        kinds = LinkKind.CONNECTION, LinkKind.COUPLING
        joints = (Joint(*joint) for kind in kinds for joint in plan.linked(kind, self.workings))
        self.stations, self.numbers = list(plan.scenario.nodes), station_numbers(plan.scenario)
        change = travel.penalty_s * _TRANSFERS + 1
        self.scan = Scan(lay_out_hops(plan.scenario, trains, joints), destinations, change=change, second=_TRANSFERS)
        self.scan.set_times(ints(time_s for working in self.workings for time_s in working.times), travel.window.low)

    def leaving(self, station: str) -> tuple[Ints, Ints]:
        """The rides that can be boarded there, and their departures."""
        rides = self.scan.leaving(self.numbers[station]) if station in self.numbers else ints(())
        return rides, self.scan.rides.rows["departure"][rides].astype(np.int64)

    def labels(self, destinations: Sequence[str]) -> tuple[Labels, Labels]:
        """For each ride and destination, the least label when aboard, and when on the platform as it leaves."""
        sweep = self.scan.towards(ints(self.numbers.get(station, -1) for station in destinations))
        return sweep.aboard[:, : len(destinations)], sweep.waiting[:, : len(destinations)]

    def follow(self, ride: int) -> tuple[Ride, ...]:
        """The way to the first destination that was asked for."""
        rows, hops = self.scan.rides.rows, self.scan.hops.columns
        return tuple(
            Ride(
                self.workings[hops.train[rows["hop"][first]]],
                self.stations[hops.origin[rows["hop"][first]]],
                int(rows["departure"][first]),
                self.stations[hops.destination[rows["hop"][last]]],
                int(rows["arrival"][last]),
            )
            for first, last in self.scan.follow(ride, 0)
        )
