"""Pairs each train of one timetable with the same train in another."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from difflib import SequenceMatcher
from functools import lru_cache
from itertools import pairwise
from operator import sub
from typing import NamedTuple

from solver.analysis.common_days import on_common_days
from solver.analysis.halts import InsertedHalts
from solver.analysis.plan import Plan, Working
from solver.model.days import NO_DAYS, Days
from solver.model.runs import Run
from solver.model.timetable import TrainKey

NEAR_S = 15 * 60
"""How far apart trains of different runs may be, and still be the same train."""
SAME_RUN_S = 30 * 60
_FEW_A_DAY = 7
_NEIGHBOURS = 12
"""How many trains before and after one are looked at. It bounds the work where trains are absurdly dense."""

Route = tuple[tuple[str, str], ...]
Candidate = tuple[Working, Working]


class Pair(NamedTuple):
    """The same train before and after, on `days`. A daily train may well become a weekday and a weekend train."""

    before: Working
    after: Working
    days: Days
    shifts_s: tuple[int, ...]
    """After less before, at each event that both have."""
    rerouted: bool


class Unmatched(NamedTuple):
    """A train that has no counterpart on `days`. Unless `wholly`, it has one on its other days."""

    working: Working
    days: Days
    wholly: bool


class Matching(NamedTuple):
    pairs: list[Pair]
    removed: list[Unmatched]
    added: list[Unmatched]


def match_trains(before: Plan, after: Plan, days: Days | None = None) -> Matching:
    """Each step pairs what the steps before it have left, nearest in time first."""
    before, after, _ = on_common_days(before, after)
    calendar = after.scenario.calendar
    matcher = _Matcher(before, after, calendar.every_day if days is None else calendar.adopt(days))
    route = matcher.route
    matcher.pair(matcher.alike(lambda w: w.run.number(w.repetition)), matcher.share_way)
    matcher.pair(matcher.alike(lambda w: (id(route(w)), *matcher.times(w))))
    matcher.pair(matcher.alike(lambda w: (*w.key, w.run.repeat, w.run.every_s)), matcher.shifted_with_its_run)
    matcher.pair(matcher.near(route), matcher.same_service)
    matcher.pair(matcher.on_shared_legs(), matcher.same_service)
    matcher.pair_across_days(matcher.alike(lambda w: (id(route(w)), *matcher.times(w))))
    return Matching(matcher.pairs, *(side.unmatched() for side in matcher.sides))


class _Candidates:
    def __init__(self, plan: Plan, days: Days) -> None:
        self.plan = plan
        self.workings = list(plan.workings(days))
        self.free: dict[TrainKey, Days] = {w.key: w.run.days(w.repetition) & days for w in self.workings}
        self.paired: set[TrainKey] = set()

    def left(self) -> Iterator[Working]:
        return (working for working in self.workings if self.free[working.key])

    def unmatched(self) -> list[Unmatched]:
        return [Unmatched(w, self.free[w.key], w.key not in self.paired) for w in self.left()]


class _Matcher:
    def __init__(self, before: Plan, after: Plan, days: Days) -> None:
        self.old, self.new = self.sides = _Candidates(before, days), _Candidates(after, days)
        self.routes: dict[int, Route] = {}
        self.stops: dict[int, list[int]] = {}
        """The positions of the stops that a route is made of. A halt that only one side has makes no other route."""
        alike: dict[Route, Route] = {}  # Equal routes become one object, which is quick to compare.
        for plan, other in ((before, after), (after, before)):
            halts = InsertedHalts(plan.scenario, other.scenario)
            for run in plan.runs:
                self.stops[id(run)] = halts.other_stops(run)
                route = tuple(pairwise(map(run.way.__getitem__, self.stops[id(run)])))
                self.routes[id(run)] = alike.setdefault(route, route)
        self.pairs: list[Pair] = []

    def route(self, working: Working) -> Route:
        return self.routes[id(working.run)]

    def times(self, working: Working) -> Sequence[int]:
        """At the stations of its route."""
        if len(stops := self.stops[id(working.run)]) == len(working.run.stops):
            return working.times
        return [working.times[event] for start, end in pairwise(stops) for event in (2 * start, 2 * end - 1)]

    def shifts(self, old: Working, new: Working) -> tuple[int, ...]:
        was, now = self.times(old), self.times(new)
        if self.route(old) is self.route(new):
            return tuple(map(sub, now, was))
        return tuple(now[j] - was[i] for i, j in _shared_events(self.route(old), self.route(new)))

    def pair(self, candidates: Iterable[Candidate], fits: Callable[..., bool] = lambda *_: True) -> None:
        ranked = []
        for old, new in candidates:
            if self.old.free[old.key] & self.new.free[new.key] and fits(old, new, shifts := self.shifts(old, new)):
                ranked.append(((abs(shifts[0]), old.run.id != new.run.id, abs(shifts[-1])), old, new, shifts))
        for _, old, new, shifts in sorted(ranked, key=lambda entry: entry[0]):
            if days := self.old.free[old.key] & self.new.free[new.key]:
                self._take(Pair(old, new, days, shifts, self.route(old) is not self.route(new)))

    def pair_across_days(self, candidates: Iterable[Candidate]) -> None:
        """A Saturday train that now runs on Sundays is still that train."""
        for old, new in candidates:
            if old.key not in self.old.paired and new.key not in self.new.paired and old.run.id == new.run.id:
                self._take(Pair(old, new, NO_DAYS, self.shifts(old, new), rerouted=False))

    def _take(self, pair: Pair) -> None:
        self.pairs.append(pair)
        for side, working in zip(self.sides, (pair.before, pair.after), strict=True):
            side.free[working.key] = side.free[working.key].without(pair.days)
            side.paired.add(working.key)

    def alike(self, key: Callable[[Working], Hashable]) -> Iterator[Candidate]:
        groups = defaultdict(list)
        for new in self.new.left():
            groups[key(new)].append(new)
        groups.pop(None, None)
        distinctive = {shared: group for shared, group in groups.items() if self._are_few(group)}
        return ((old, new) for old in self.old.left() for new in distinctive.get(key(old), ()))

    def _are_few(self, group: list[Working]) -> bool:
        """What many trains of one day share tells none of them apart, such as a line's number."""
        days = len(self.new.plan.scenario.calendar.days)
        return len(group) <= days and sum(len(self.new.free[new.key]) for new in group) <= _FEW_A_DAY * days

    def near(self, key: Callable[[Working], Hashable]) -> Iterator[Candidate]:
        return self._near(lambda working: [(key(working), working.times[0])])

    def on_shared_legs(self) -> Iterator[Candidate]:
        """Trains of one line, of which one was extended, cut back or diverted."""
        return (
            (old, new)
            for old, new in self._near(lambda working: zip(self.route(working), self.times(working)[::2], strict=True))
            if self._same_run(old.run, new.run) or (old.run.line and old.run.line == new.run.line)
        )

    def _near(self, marks: Callable[[Working], Iterable[tuple[Hashable, int]]]) -> Iterator[Candidate]:
        groups: dict[Hashable, list[tuple[int, int]]] = defaultdict(list)
        others = list(self.new.left())
        for position, new in enumerate(others):
            for key, time_s in marks(new):
                groups[key].append((time_s, position))
        for group in groups.values():
            group.sort()
        for old in self.old.left():
            found: set[int] = set()
            for key, time_s in marks(old):
                group = groups.get(key, [])
                middle = bisect_left(group, (time_s, 0))
                around = group[max(0, middle - _NEIGHBOURS) : middle + _NEIGHBOURS]
                found.update(position for other_s, position in around if abs(other_s - time_s) <= SAME_RUN_S)
            yield from ((old, others[position]) for position in sorted(found))

    def share_way(self, old: Working, new: Working, shifts: tuple[int, ...]) -> bool:
        return bool(shifts)

    def shifted_with_its_run(self, old: Working, new: Working, shifts: tuple[int, ...]) -> bool:
        """Shifted by a whole interval or more, a train is rather its neighbour."""
        run = new.run
        return bool(shifts) and self._same_run(old.run, run) and (run.repeat == 1 or abs(shifts[0]) < run.every_s)

    def same_service(self, old: Working, new: Working, shifts: tuple[int, ...]) -> bool:
        if not shifts:
            return False
        if self._same_run(old.run, new.run):
            # One train cancelled and its neighbour restored are two changes, not a move.
            cancelled = old.repetition <= new.run.repeat and not new.run.days(old.repetition)
            return abs(shifts[0]) <= SAME_RUN_S and not (cancelled and abs(shifts[0]) >= new.run.every_s)
        same_line = old.run.line is not None and old.run.line == new.run.line
        same_stops = [stop.boarding for stop in old.run.stops] == [stop.boarding for stop in new.run.stops]
        return abs(shifts[0]) <= NEAR_S and (same_line or same_stops)

    def _same_run(self, old: Run, new: Run) -> bool:
        return old.id == new.id and old.id not in self.old.plan.anonymous and new.id not in self.new.plan.anonymous


@lru_cache(maxsize=4096)
def _shared_events(old: Route, new: Route) -> tuple[tuple[int, int], ...]:
    """The departures and arrivals on the legs that two routes have in common, in order."""
    blocks = SequenceMatcher(None, old, new, autojunk=False).get_matching_blocks()
    if shared := tuple((2 * i + k, 2 * j + k) for i, j, size in blocks for k in range(2 * size)):
        return shared
    # A diversion all the way still has its two ends.
    return ((0, 0), (2 * len(old) - 1, 2 * len(new) - 1)) if (old[0][0], old[-1][1]) == (new[0][0], new[-1][1]) else ()
