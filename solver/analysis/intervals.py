"""Series of trains that serve one stretch together, and whether they come at even intervals."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from solver.model.passengers import carries_passengers
from solver.model.runs import Run, departure_event
from solver.model.scenario import Scenario
from solver.model.timetable import Times

_HOUR_S = 3600
_LOPSIDED = 2
"""The longest gap is so many times the shortest."""


class Series(NamedTuple):
    """A run that repeats, where it leaves one of its stops."""

    run: Run
    position: int
    first_s: int

    @property
    def middle_s(self) -> int:
        return self.first_s + self.run.shift_s(self.run.repetitions[len(self.run.repetitions) // 2])


class Lopsided(NamedTuple):
    runs: tuple[Run, ...]
    origin: str
    destination: str
    time_s: int
    minutes_s: tuple[int, ...]
    """At which they leave the origin, in the hour."""
    stops: int

    @property
    def lines(self) -> list[str]:
        return list(dict.fromkeys(run.line or run.id for run in self.runs))


def running_at(series: Sequence[Series], time_s: int) -> list[Series]:
    """Those with a train about then, on a day on which the first of them has."""
    near = []
    for one in series:
        repetition = (time_s - one.first_s + one.run.every_s // 2) // one.run.every_s + 1
        if 1 <= repetition <= one.run.repeat and (days := one.run.days(repetition)):
            near.append((one, days))
    return [one for one, days in near if near[0][1].first in days]


def lopsided_intervals(scenario: Scenario, times: Times) -> list[Lopsided]:
    """Of trains with one category and one interval. Those of a single line come first, then the longest stretches."""
    legs: dict[object, list[Series]] = defaultdict(list)
    for run in sorted(scenario.runs.values(), key=lambda run: -len(run.repetitions)):
        if run.id in times and len(run.repetitions) > 1 and not _HOUR_S % run.every_s and carries_passengers(run):
            for k, ahead in pairwise(k for k, stop in enumerate(run.stops) if stop.boarding):
                key = run.category, run.every_s, run.stops[k].node, run.stops[ahead].node
                legs[key].append(Series(run, k, times[run.id][departure_event(k)]))
    return _merged(found for series in legs.values() if len(series) > 1 for found in _on_one_leg(series))


def _on_one_leg(series: Sequence[Series]) -> Iterator[tuple[int, Lopsided]]:
    """The first hour that is lopsided, with the leg's position in its first run."""
    for time_s in dict.fromkeys(one.middle_s for one in series):
        together = running_at(series, time_s)
        if len({one.run.id for one in together}) == len(together) > 1:
            run, position, _ = together[0]
            offsets_s = sorted(one.first_s % run.every_s for one in together)
            gaps_s = [b - a for a, b in pairwise([*offsets_s, offsets_s[0] + run.every_s])]
            if max(gaps_s) >= _LOPSIDED * min(gaps_s) > 0:  # Trains that leave together are portions of one.
                ahead = next(stop.node for stop in run.stops[position + 1 :] if stop.boarding)
                minutes_s = tuple(start_s + one for start_s in range(0, _HOUR_S, run.every_s) for one in offsets_s)
                runs = tuple(one.run for one in together)
                yield position, Lopsided(runs, run.stops[position].node, ahead, time_s, minutes_s, 1)
                return


def _merged(legs: Iterator[tuple[int, Lopsided]]) -> list[Lopsided]:
    """The legs of the same runs as one stretch, and only one direction of it."""
    stretches: dict[frozenset[str], Lopsided] = {}
    for _, leg in sorted(legs, key=lambda pair: pair[0]):
        known = stretches.setdefault(key := frozenset(run.id for run in leg.runs), leg)
        if known is not leg and known.destination == leg.origin:
            stretches[key] = known._replace(destination=leg.destination, stops=known.stops + 1)
    found: dict[frozenset[str], Lopsided] = {}
    for stretch in sorted(stretches.values(), key=lambda one: (len(one.lines) > 1, -one.stops)):
        found.setdefault(frozenset(stretch.lines), stretch)
    return list(found.values())
