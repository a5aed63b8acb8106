"""The services that a network graphic draws for one hour: each is a run together with its return."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from solver.model.days import Day
from solver.model.scenario import Run, Scenario, arrival_event, departure_event
from solver.model.timetable import Times

_HOUR_S = 3600


class TripMinutes(NamedTuple):
    departure_s: int
    arrival_s: int


class Strand(NamedTuple):
    """A service between two boxes. It goes `out` from `a` to `b`, and `back` unless it is one-way."""

    service: "HourlyService"
    a: str
    b: str
    out: TripMinutes
    back: TripMinutes | None
    halts: int
    """Stops on the way, at stations without a box."""
    stops_at: tuple[bool, bool]


@dataclass(frozen=True, eq=False)
class HourlyService:
    run: Run
    out: Sequence[int]
    """The events of one train of the hour."""
    back: Sequence[int] | None

    @property
    def way(self) -> tuple[str, ...]:
        return self.run.way

    @property
    def every_s(self) -> int | None:
        return self.run.every_s if len(self.run.repetitions) > 1 else None

    def strands(self, boxed: Collection[str]) -> Iterator[Strand]:
        stops, last = self.run.stops, len(self.run.stops) - 1
        for i, j in pairwise(k for k, stop in enumerate(stops) if stop.node in boxed):
            yield Strand(
                service=self,
                a=stops[i].node,
                b=stops[j].node,
                out=_trip(self.out, i, j),
                back=_trip(self.back, last - j, last - i) if self.back else None,
                halts=sum(stop.boarding for stop in stops[i + 1 : j]),
                stops_at=(stops[i].boarding, stops[j].boarding),
            )


def services_in(scenario: Scenario, times: Times, day: Day, hour_s: int) -> list[HourlyService]:
    """A two-hourly line counts in the hour before its own too."""
    alike: dict[object, list[tuple[Run, list[list[int]]]]] = defaultdict(list)
    for run in scenario.runs.values():
        end_s = hour_s + min(max(run.every_s * (run.repeat > 1), _HOUR_S), 2 * _HOUR_S)
        shifts = [run.shift_s(n) for n in run.repetitions if day in run.days(n)]
        starting = [shift_s for shift_s in shifts if hour_s <= times[run.id][0] + shift_s < end_s]
        if starting:
            calls = tuple((stop.node, stop.boarding) for stop in run.stops)
            trains = [[time_s + shift_s for time_s in times[run.id]] for shift_s in starting]
            alike[run.line or "", run.every_s * (run.repeat > 1), min(calls, calls[::-1])].append((run, trains))
    services = []
    for runs in alike.values():
        while runs:
            run, (out, *_) = runs.pop(0)
            way = [stop.node for stop in run.stops]
            returns = [
                (_asymmetry_s(out, back), index, back)
                for index, (other, trains) in enumerate(runs)
                if [stop.node for stop in other.stops] == way[::-1] != way
                for back in trains
            ]
            if best := min(returns, default=None):
                del runs[best[1]]
            services.append(HourlyService(run, out, best[2] if best else None))
    return services


def key_nodes(services: Sequence[HourlyService]) -> set[str]:
    """Termini, junctions, and wherever a line turns back; and enough more that no two stretches have the same ends."""
    neighbours: dict[str, set[str]] = defaultdict(set)
    keys = set()
    for way in (service.way for service in services):
        keys |= {way[0], way[-1], *(way[k] for k in range(1, len(way) - 1) if way[k - 1] == way[k + 1])}
        for a, b in pairwise(way):
            neighbours[a].add(b)
            neighbours[b].add(a)
    keys |= {node for node, others in neighbours.items() if len(others) != 2}
    between: dict[frozenset[str], set[tuple[str, ...]]] = defaultdict(set)
    for way in (service.way for service in services):
        for i, j in pairwise(k for k, node in enumerate(way) if node in keys):
            between[frozenset((way[i], way[j]))].add(min(way[i + 1 : j], way[i + 1 : j][::-1]))
    for ends, ways in between.items():
        for inner in sorted(ways, key=lambda inner: (len(inner), inner))[len(ends) - 1 :]:
            keys |= {inner[len(inner) // 2]} if len(ends) == 2 else {inner[0], inner[-1]}
    return keys


def _trip(times: Sequence[int], start: int, end: int) -> TripMinutes:
    return TripMinutes(times[departure_event(start)], times[arrival_event(end)])


def _asymmetry_s(out: Sequence[int], back: Sequence[int]) -> int:
    """Planners expect the pair of trains whose minutes add up to 60."""
    off_s = (out[0] + back[-1]) % _HOUR_S
    return min(off_s, _HOUR_S - off_s)
