"""What a network graphic draws between two boxes: a line's trains of one hour, out and back, as one stroke."""

from collections import defaultdict
from collections.abc import Collection, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from solver.model.days import Day
from solver.model.runs import Run, arrival_event, departure_event
from solver.model.scenario import Scenario
from solver.model.timetable import Times, TrainKey

HOUR_S = 3600
_CYCLE_S = 2 * HOUR_S
_OFF_BEAT_S = {600: 60, 900: 180, 1200: 60, 1800: 300, HOUR_S: 300}
"""The intervals that runs may make together, and how far a train may miss each. Published trains are seldom exact."""


class HourlyRun(NamedTuple):
    """A run with its first train's events in whole minutes, and those of its trains that set out in the hour."""

    run: Run
    times: Sequence[int]
    repetitions: list[int]

    @property
    def line(self) -> Hashable:
        """Runs without a line's name belong together only if they make the same calls."""
        calls = tuple((stop.node, stop.boarding) for stop in self.run.stops)
        return self.run.line or min(calls, calls[::-1])

    @property
    def every_s(self) -> int | None:
        return self.run.every_s if len(self.run.repetitions) > 1 else None


class Trip(NamedTuple):
    """One train from one box to the next. `first` and `last` count the stops of its run."""

    run: Run
    repetition: int
    first: int
    last: int
    departure_s: int
    arrival_s: int

    @property
    def train(self) -> TrainKey:
        return self.run.id, self.repetition

    @property
    def calls(self) -> tuple[tuple[str, bool], ...]:
        return tuple((stop.node, stop.boarding) for stop in self.run.stops[self.first : self.last + 1])

    @property
    def way(self) -> tuple[str, ...]:
        return tuple(stop.node for stop in self.run.stops[self.first : self.last + 1])


@dataclass(frozen=True, eq=False)
class Beat:
    """Trips in one direction at one interval, of one run or of several. A single train has no interval."""

    line: Hashable
    trips: tuple[Trip, ...]
    every_s: int | None

    @property
    def in_two_hours(self) -> float:
        return _CYCLE_S / (self.every_s or HOUR_S)


@dataclass(frozen=True, eq=False)
class Strand:
    """It goes `out` from `a` to `b`, and `back` unless it is one-way. Those are the trips whose minutes it shows."""

    line: Hashable
    out: Trip
    back: Trip | None
    every_s: int | None
    trips: tuple[Trip, ...]
    """All that it stands for, in both directions."""

    @property
    def a(self) -> str:
        return self.out.run.stops[self.out.first].node

    @property
    def b(self) -> str:
        return self.out.run.stops[self.out.last].node

    def trips_like(self, trip: Trip) -> list[Trip]:
        """Those in the same direction."""
        return [other for other in self.trips if other.way[0] == trip.way[0]]


class Passage(NamedTuple):
    """A line's way through a box, from one strand to another. `trip` is on the second, and leaves from here."""

    node: str
    before: Strand
    after: Strand
    trip: Trip


def runs_in_hour(scenario: Scenario, times: Times, day: Day, hour_s: int) -> list[HourlyRun]:
    """The longest first. A two-hourly run counts in the hour before its own too."""
    found = []
    for run in (run for run in scenario.runs.values() if run.id in times):
        end_s = hour_s + min(max(run.every_s * (run.repeat > 1), HOUR_S), _CYCLE_S)
        starting = [n for n in run.repetitions if hour_s <= times[run.id][0] + run.shift_s(n) < end_s]
        if repetitions := [n for n in starting if day in run.days(n)]:
            found.append(HourlyRun(run, _in_whole_minutes(times[run.id]), repetitions))
    return sorted(found, key=lambda one: -len(one.run.stops))


def strands_of(runs: Sequence[HourlyRun], boxed: Collection[str]) -> list[Strand]:
    """Where runs of one line share a stretch at even intervals, they are one strand there."""
    beats = [beat for one in runs for beat in _beats(one, boxed)]
    alike: dict[Hashable, list[Beat]] = defaultdict(list)
    for beat in beats:
        first, *_, last = beat.trips[0].calls
        alike[beat.line, beat.trips[0].way, first, last].append(beat)
    by_leader = dict(pair for group in alike.values() for pair in _joined(group))
    # In the order of the runs and along their ways, so that a strand follows the one before it.
    return list(_paired([by_leader[beat] for beat in beats if beat in by_leader]))


def passages_of(strands: Iterable[Strand]) -> list[Passage]:
    trips = [(trip, strand) for strand in strands for trip in strand.trips]
    arriving = {(trip.run.id, trip.last): strand for trip, strand in trips}
    found: dict[Hashable, Passage] = {}
    for trip, strand in trips:
        if before := arriving.get((trip.run.id, trip.first)):
            node = trip.run.stops[trip.first].node
            found.setdefault((node, frozenset((before, strand))), Passage(node, before, strand, trip))
    return list(found.values())


def off_beat_s(one_s: int, other_s: int, cycle_s: int = HOUR_S) -> int:
    """How far two times are apart on the clock's face."""
    return min((one_s - other_s) % cycle_s, (other_s - one_s) % cycle_s)


def _in_whole_minutes(times: Sequence[int]) -> list[int]:
    """Departures down and arrivals up, so that mirrored minutes add up to 60. A shorter stay: the nearest."""
    rounded = [-(-time_s // 60) * 60 if event % 2 else time_s // 60 * 60 for event, time_s in enumerate(times)]
    for arrival in range(1, len(times) - 1, 2):
        if rounded[arrival] > rounded[arrival + 1]:
            rounded[arrival : arrival + 2] = [round(time_s / 60) * 60 for time_s in times[arrival : arrival + 2]]
    return rounded


def _beats(hourly: HourlyRun, boxed: Collection[str]) -> Iterator[Beat]:
    run, times, line = hourly.run, hourly.times, hourly.line
    for i, j in pairwise(k for k, stop in enumerate(run.stops) if stop.node in boxed):
        if run.stops[i].node != run.stops[j].node:
            departure_s, arrival_s = times[departure_event(i)], times[arrival_event(j)]
            shifts = ((n, run.shift_s(n)) for n in hourly.repetitions)
            trips = tuple(Trip(run, n, i, j, departure_s + shift_s, arrival_s + shift_s) for n, shift_s in shifts)
            yield Beat(line, trips, hourly.every_s)


def _joined(beats: list[Beat]) -> Iterator[tuple[Beat, Beat]]:
    """Those that together fill a shorter interval become one. Each comes after the first of those that it joins."""
    left = list(beats)
    while left:
        joint = leader = left.pop(0)
        for every_s in _OFF_BEAT_S if left else ():
            if partners := _partners(leader, left, every_s):
                left = [beat for beat in left if beat not in partners]
                joint = Beat(leader.line, tuple(trip for one in (leader, *partners) for trip in one.trips), every_s)
                break
        yield leader, joint


def _partners(leader: Beat, others: list[Beat], every_s: int) -> list[Beat]:
    """The others with which the leader has a train at each `every_s` of two hours. Empty if they leave a gap."""
    start, count = leader.trips[0], _CYCLE_S // every_s

    def places(beat: Beat) -> set[int]:
        if (beat.every_s or 0) > HOUR_S and beat.every_s != _CYCLE_S:
            return set()
        for trip in beat.trips:
            both = (trip.departure_s, start.departure_s), (trip.arrival_s, start.arrival_s)
            if any(off_beat_s(*pair, every_s) > _OFF_BEAT_S[every_s] for pair in both):
                return set()
        hours_s = (0,) if beat.every_s == _CYCLE_S else (0, HOUR_S)
        offsets_s = (trip.departure_s - start.departure_s + hour_s for trip in beat.trips for hour_s in hours_s)
        return {round(offset_s / every_s) % count for offset_s in offsets_s}

    taken, partners = places(leader), []
    for beat in others if taken else ():
        if (own := places(beat)) and own.isdisjoint(taken):
            taken |= own
            partners.append(beat)
    return partners if len(taken) == count else []


def _paired(beats: list[Beat]) -> Iterator[Strand]:
    """Each with its return. Planners expect the train whose minutes add up to 60, and the same one all the way."""
    waiting: dict[Hashable, list[Beat]] = defaultdict(list)
    for beat in beats:
        waiting[beat.line, beat.trips[0].way].append(beat)
    returns: dict[TrainKey, TrainKey] = {}
    for beat in sorted(beats, key=lambda beat: -beat.in_two_hours):
        out = beat.trips[0]
        if beat not in (own := waiting[beat.line, out.way]):
            continue
        own.remove(beat)

        def misfit(back: Trip, out: Trip = out) -> tuple[bool, bool, int]:
            return back.train != returns.get(out.train), back.calls != out.calls[::-1], _asymmetry_s(out, back)

        opposite = waiting[beat.line, out.way[::-1]]
        offered = [other for other in opposite if other.trips[0].run is not out.run]
        chosen = _as_many(beat, sorted(offered, key=lambda other: min(map(misfit, other.trips))))
        opposite[:] = [other for other in opposite if other not in chosen]
        trips = tuple(trip for other in chosen for trip in other.trips)
        if back := min(trips, key=misfit, default=None):
            returns[out.train] = back.train
        yield Strand(beat.line, out, back, beat.every_s, beat.trips + trips)


def _as_many(beat: Beat, opposite: list[Beat]) -> list[Beat]:
    """The first at the same interval. Or else rarer ones with as many trains: a line may be uneven in one direction."""
    if same := [other for other in opposite if other.every_s == beat.every_s]:
        return same[:1]
    chosen, lacking = [], beat.in_two_hours
    for other in sorted(opposite, key=lambda other: -other.in_two_hours):
        if other.in_two_hours <= lacking:
            chosen.append(other)
            lacking -= other.in_two_hours
    return [] if lacking else chosen


def _asymmetry_s(out: Trip, back: Trip) -> int:
    return off_beat_s(out.departure_s, -back.arrival_s)
