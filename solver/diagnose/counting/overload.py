"""Finds a stretch of time in which a place is asked for more than it holds."""

import heapq
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import reduce
from operator import and_

import numpy as np
from numpy.typing import NDArray

from solver.diagnose.counting.claims import Claims, PlaceKind, Places, places_of
from solver.engine.columns import each_row, select
from solver.engine.events import Events, number_events
from solver.engine.propagate import Contradiction, Slots, propagate
from solver.model.days import Days
from solver.model.scenario import Scenario

FEWEST_RUNS = 6
"""A clash of fewer is quickly proven by trying, and then explained in more detail."""
_MOST_CLAIMS_QUEUED = 300_000
"""Bounds the time that counting adds to a solve, to about half a second."""
_ROUNDING = 1e-6


@dataclass(frozen=True, kw_only=True)
class Overload:
    events: Events
    slots: Slots
    kind: PlaceKind
    capacity: int
    claims: Claims
    """All on one place, and on the same day."""
    days: Days
    holds: int
    """At most so many of the claims can be met."""
    surplus: int
    """At least so many trains must go."""
    missing_s: int
    """By how much the stretch of time is too short, at least."""
    turning_s: int = 0
    """On a single track: from one train's entry until an opposing one may enter."""

    @property
    def runs(self) -> tuple[str, ...]:
        indexes = np.unique(self.events.run_of[np.append(self.claims.event, self.claims.last_event)])
        return tuple(self.events.runs[index].id for index in indexes.tolist())


def find_overload(events: Events, slots: Slots) -> Overload | None:
    """Any one with `FEWEST_RUNS` or more. None proves nothing."""
    if len(events.runs) < FEWEST_RUNS:
        return None
    queued = 0
    for places in places_of(events, slots):
        for claims in _crowded(places, events.scenario):
            overload = _tightest(events, slots, places, claims)
            if overload and len(overload.runs) >= FEWEST_RUNS:
                return overload
            if (queued := queued + len(claims.event)) > _MOST_CLAIMS_QUEUED:
                return None
    return None


def overload_among(scenario: Scenario, runs: Sequence[str]) -> Overload | None:
    """With these runs alone, whose slots then owe nothing to others."""
    if len(runs) < FEWEST_RUNS:
        return None
    events = number_events(scenario.only(runs))
    return None if isinstance(slots := propagate(events), Contradiction) else find_overload(events, slots)


def _crowded(places: Places, scenario: Scenario) -> Iterator[Claims]:
    """The claims on one place on one kind of day, wherever an overload is possible. The most crowded go first."""
    claims = select(places.claims, np.argsort(places.claims.place, kind="stable"))
    density = _peak_density(claims)
    for place in np.argsort(-density, kind="stable")[: (density > places.capacity + _ROUNDING).sum()].tolist():
        own = select(claims, np.arange(*np.searchsorted(claims.place, [place, place + 1])))
        used, days = np.unique(own.days, return_inverse=True)
        table = scenario.calendar.table(places.day_sets[index] for index in used.tolist())
        for applies in {row.tobytes(): row for row in table}.values():
            of_day = select(own, applies[days])
            if _peak_density(of_day).max(initial=0) > places.capacity + _ROUNDING:
                yield of_day


def _peak_density(claims: Claims) -> NDArray[np.float64]:
    """For each place, the most units that are held if each claim is spread evenly over its slot."""
    share = 1 / np.maximum((claims.end - claims.begin) // claims.length, 1)
    place, time = np.tile(claims.place, 2), np.append(claims.end, claims.begin)
    order = np.argsort((place << 20) + time, kind="stable")
    peak = np.zeros(place.max(initial=-1) + 1)
    np.maximum.at(peak, place[order], np.cumsum(np.append(-share, share)[order]))
    return peak


def _tightest(events: Events, slots: Slots, places: Places, claims: Claims) -> Overload | None:
    """Of the stretches that end where the claims run latest, the one that is too short by most."""
    end = _latest_end(claims, places.capacity)
    claims = select(claims, claims.end <= end)
    claims = select(claims, np.argsort(-claims.begin, kind="stable"))
    # Entry n speaks of the n + 1 claims that begin last.
    count, shortest = np.arange(1, len(claims.end) + 1), np.minimum.accumulate(claims.length)
    needed = np.maximum(-(-np.cumsum(claims.length) // places.capacity), -(-count // places.capacity) * shortest)
    turning_s, extra_s, is_opposing = 0, 0, [False]
    if places.kind is PlaceKind.SINGLE_TRACK:
        turning_s, is_opposing = _turning(events, claims)
        extra_s = turning_s - int(claims.length[0])
        needed = np.where(np.logical_or.accumulate(is_opposing), needed + extra_s, 0)
    missing = np.where(count >= FEWEST_RUNS, needed - (end - claims.begin), 0)
    if missing[last := int(np.flatnonzero(missing == missing.max())[-1])] <= 0:
        return None
    claims = select(claims, np.arange(last, -1, -1))
    holds, holds_one_way = (_most_that_fit(claims, places.capacity, end - lost_s) for lost_s in (extra_s, 0))
    fewer_one_way = min(opposing := sum(is_opposing[: last + 1]), last + 1 - opposing)
    return Overload(
        events=events,
        slots=slots,
        kind=places.kind,
        capacity=places.capacity,
        claims=claims,
        days=reduce(and_, (places.day_sets[index] for index in np.unique(claims.days).tolist())),
        holds=holds,
        surplus=min(last + 1 - holds, max(last + 1 - holds_one_way, fewer_one_way)),
        missing_s=int(missing[last]),
        turning_s=turning_s,
    )


def _most_that_fit(claims: Claims, capacity: int, end: int) -> int:
    room_s = max(end - int(claims.begin.min()), 0)
    by_sum = np.searchsorted(np.cumsum(np.sort(claims.length)), capacity * room_s, side="right")
    return int(min(by_sum, room_s // claims.length.min() * capacity))


def _latest_end(claims: Claims, capacity: int) -> int:
    """Serve the claims by their ends, with all units as one and in any pieces. Returns the end that is missed by most.

    If none is missed, no stretch of time is asked for more seconds than it has. Time is counted in unit seconds.
    """
    waiting: list[tuple[int, int]] = []
    now, worst = 0, (-np.inf, 0)
    rows = sorted(each_row((capacity * claims.begin, capacity * claims.end, claims.length)))
    for begin, end, length in (*rows, (np.inf, 0, 0)):
        while waiting and now < begin:
            due, left = heapq.heappop(waiting)
            if now + left > begin:
                heapq.heappush(waiting, (due, now + left - begin))
            else:
                worst = max(worst, (now + left - due, due))
            now += left
        now = begin
        heapq.heappush(waiting, (end, length))
    return int(worst[1]) // capacity


def _turning(events: Events, claims: Claims) -> tuple[int, list[bool]]:
    """The least time that a change of direction takes, and for each claim whether it opposes the first."""
    stops = [run.stops[own // 2 : own // 2 + 2] for run, own in map(events.locate, claims.event.tolist())]
    crossing_s = events.scenario.sections[stops[0][1].section].crossing_s
    turning_s = int(events.step_low[claims.event + 1].min()) + crossing_s
    return turning_s, [start.node != stops[0][0].node for start, _ in stops]
