"""The ways to get one train past the works, the gentlest first. Other trains are not looked at here."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from solver.editing.routing import Router
from solver.model.clock import LAST_S
from solver.model.network import Section
from solver.model.passengers import carries_passengers, passenger_stops
from solver.model.runs import Range, Run, Stop, arrival_event, departure_event
from solver.model.scenario import Scenario
from solver.model.ways import shortest_way
from solver.model.works import Treatment
from solver.works.hits import Occasion
from solver.works.pieces import Piece, Variant

PASSENGER_DELAY_S, FREIGHT_DELAY_S = 15 * 60, 60 * 60
"""How long a train may be held. A diversion may add as much again."""
OVERRULED_DELAY_S = 6 * 3600
_MISSED_STOP_S = 10 * 60
"""What a passenger stop counts for when two diversions are compared."""

_Track = dict[str, dict[str, tuple[int, Section]]]
"""From each station to each neighbour, the quickest section with its trip."""


class _Detour(NamedTuple):
    """It leaves the run's way at the stop `first`, and rejoins it at `last`."""

    first: int
    last: int
    stops: tuple[Stop, ...]
    """Those after `first`, up to that at `last`."""
    extra_s: int
    missed: int


class Treatments:
    def __init__(self, scenario: Scenario, *, may_divert: bool) -> None:
        """Unless it `may_divert`, a train only changes to a parallel section."""
        self.scenario, self.may_divert = scenario, may_divert
        self._routers: dict[tuple[str | None, bool | None], Router] = {}
        self._tracks: dict[object, _Track] = {}
        self._detours: dict[object, _Detour | None] = {}

    def for_train(self, base: Variant, occasion: Occasion) -> list[Variant]:
        """A planner's decision comes first, if the closures allow it. The last is always to cancel."""
        run, decision = self.scenario.runs[base.train[0]], occasion.decisions.get(base.train)
        usual_s = PASSENGER_DELAY_S if carries_passengers(run) else FREIGHT_DELAY_S
        decided = self._variants(base, occasion, OVERRULED_DELAY_S, usual_s) if decision else ()
        found = [one for one in decided if one.treatment is decision]
        if decision is Treatment.KEEP and _past(base.pieces[0], occasion) == base.pieces[0]:
            found.append(base)
        cancelled = replace(base, treatment=Treatment.CANCEL, pieces=())
        if decision is Treatment.CANCEL:
            return [replace(cancelled, has_buses=False)]
        usual = self._variants(base, occasion, usual_s, usual_s)
        # No bus can carry on for a freight train.
        allowed = (one for one in usual if one.treatment is not Treatment.TURN_SHORT or carries_passengers(run))
        return [*found, *sorted(allowed, key=lambda one: _harm(run, base.pieces[0], one)), cancelled]

    def _variants(self, base: Variant, occasion: Occasion, most_s: int, usual_s: int) -> Iterator[Variant]:
        run, [whole] = self.scenario.runs[base.train[0]], base.pieces
        ways: list[tuple[Treatment, tuple[Piece, ...]]] = [(Treatment.RETIME, (whole,))]
        for blocked in _blocked(whole, occasion):
            ways.append((Treatment.DIVERT, tuple(self._diverted(run, whole, blocked, occasion, most_s))))
            ways.append((Treatment.TURN_SHORT, tuple(self._turned_short(run, whole, blocked))))
        for treatment, pieces in dict.fromkeys(ways):
            timed = tuple(_past(piece, occasion) for piece in pieces)
            # Time that a slow order takes is lost whatever is done, so it does not count.
            held_s = max((_past(piece, occasion, slows=False).delay_s for piece in pieces), default=0)
            if pieces and held_s <= most_s and timed[-1].times[-1] <= LAST_S:
                delay_s = max(piece.delay_s for piece in timed)
                leeway_s = delay_s + (usual_s if most_s > usual_s else usual_s - held_s)
                yield replace(base, treatment=treatment, pieces=timed, leeway_s=leeway_s)

    def _turned_short(self, run: Run, whole: Piece, blocked: Collection[int]) -> Iterator[Piece]:
        """It turns only where it stops anyway, and where there is a loop."""
        last = len(whole.stops) - 1
        may_turn = [k for k, stop in enumerate(run.stops) if stop.boarding and self.scenario.nodes[stop.node].passing]
        start = 0
        for here, there in pairwise(sorted({0, *may_turn, last})):
            if any(here < stop <= there for stop in blocked):
                if start < here:
                    yield whole.between(start, here)
                start = there
        if start < last:
            yield whole.between(start, last)

    def _diverted(
        self, run: Run, whole: Piece, blocked: Sequence[int], occasion: Occasion, most_s: int
    ) -> Iterator[Piece]:
        start_s, end_s = whole.times[0], whole.times[-1] + most_s
        avoided = frozenset(
            section
            for section, windows in occasion.windows.items()
            if any(one.closure.tracks < 2 and one.start_s < end_s and one.end_s > start_s for one in windows)
        ) | {whole.stops[stop].section for stop in blocked}
        if (key := (run.id, blocked[0], blocked[-1], avoided)) not in self._detours:
            detours = self._detours_around(run, whole, blocked[0], blocked[-1], avoided)
            self._detours[key] = min(detours, key=lambda one: one.extra_s + one.missed * _MISSED_STOP_S, default=None)
        if (detour := self._detours[key]) and detour.extra_s <= most_s:
            yield _along(whole, detour)

    def _detours_around(
        self, run: Run, whole: Piece, first: int, last: int, avoided: frozenset[str]
    ) -> Iterator[_Detour]:
        if (kind := (run.category, run.passengers)) not in self._routers:
            self._routers[kind] = Router(self.scenario, *kind)
        router, stops = self._routers[kind], passenger_stops(run)
        if (kind, avoided) not in self._tracks:
            self._tracks[kind, avoided] = _open_track(router, avoided)
        junctions = [
            k for k, stop in enumerate(run.stops) if len(router.sections[stop.node]) > 1 + (0 < k < len(run.stops) - 1)
        ]
        for start, end in ((a, b) for a in junctions if a < first for b in junctions if b >= last):
            passed = {*run.way[:start], *run.way[end + 1 :]}
            way = _quickest(self._tracks[kind, avoided], run.way[start], run.way[end], passed)
            nodes = tuple(node for _, node in way)
            if not way or not (self.may_divert or nodes == run.way[start + 1 : end + 1]):
                continue
            own = {stop.node: stop for stop in run.stops[start + 1 : end + 1]}
            onward = tuple(_stop_on_detour(router, section, node, own.get(node), run) for section, node in way)
            takes_s = sum(stop.trip.low + stop.dwell.low for stop in onward) - onward[-1].dwell.low
            extra_s = takes_s - (whole.due[arrival_event(end)] - whole.due[departure_event(start)])
            missed = sum(start < k < end and run.way[k] not in nodes for k in stops)
            yield _Detour(start, end, onward, max(extra_s, 0), missed)


def _open_track(router: Router, avoided: Collection[str]) -> _Track:
    track: _Track = {}
    for here, sections in router.sections.items():
        trips = ((router.trip(section).low, section) for section in sections if section.id not in avoided)
        slowest_first = sorted(trips, key=lambda trip: trip[0], reverse=True)
        track[here] = {one.b if one.a == here else one.a: (trip_s, one) for trip_s, one in slowest_first}
    return track


def _quickest(track: _Track, start: str, goal: str, passed: Collection[str]) -> list[tuple[Section, str]]:
    """Each section with the node that it leads to; nothing if there is no way."""

    def onward(here: str) -> Iterator[tuple[str, float]]:
        return ((node, trip_s) for node, (trip_s, _) in track[here].items() if node == goal or node not in passed)

    return [(track[here][there][1], there) for here, there in pairwise(shortest_way(start, goal, onward) or ())]


def _stop_on_detour(router: Router, section: Section, node: str, own: Stop | None, run: Run) -> Stop:
    """It keeps its stops at the stations that it still reaches, and passes the others."""
    known = (stop.trip for stop in run.stops if stop.section == section.id)
    trip = next(known, None) or router.trip(section)
    if own is None:
        return Stop(node=node, section=section.id, trip=trip, boarding=False)
    return replace(own, section=section.id, trip=trip, platforms=None)


def _along(whole: Piece, detour: _Detour) -> Piece:
    first, last = detour.first, detour.last
    own = {stop.node: k for k, stop in enumerate(whole.stops) if first < k <= last}
    origins = (*(own.get(stop.node) for stop in detour.stops[:-1]), last)
    due = list(whole.due[: departure_event(first) + 1])
    for stop, origin in zip(detour.stops, origins, strict=True):
        # Even a quicker way does not bring a train to one of its stations sooner.
        due.append(max(due[-1] + stop.trip.low, 0 if origin is None else whole.due[arrival_event(origin)]))
        if origin != last:
            due.append(max(due[-1] + stop.dwell.low, 0 if origin is None else whole.due[departure_event(origin)]))
    late_s = due[-1] - whole.due[arrival_event(last)]
    due += (time_s + late_s for time_s in whole.due[departure_event(last) :])
    platforms = (None if origin is None else whole.platforms[origin] for origin in origins)
    return Piece(
        stops=(
            *whole.stops[:first],
            replace(whole.stops[first], platforms=None),
            *detour.stops,
            *whole.stops[last + 1 :],
        ),
        origins=(*whole.origins[: first + 1], *origins, *whole.origins[last + 1 :]),
        due=tuple(due),
        times=tuple(due),
        platforms=(*whole.platforms[: first + 1], *platforms, *whole.platforms[last + 1 :]),
    )


def _blocked(whole: Piece, occasion: Occasion) -> list[tuple[int, ...]]:
    """The stops whose way is closed; then also those with one track left; then also those that are only slow.

    A slow order on its way may bring a train into a closure that it would have been clear of.
    """
    slowed = _past(whole, occasion, waits=False).times
    caught = [
        (closure.tracks, k)
        for k, stop in enumerate(whole.stops)
        for closure, start_s, end_s in occasion.windows.get(stop.section, ())
        if slowed[arrival_event(k)] > start_s and whole.times[departure_event(k - 1)] < end_s
    ]
    levels = (tuple(sorted({k for tracks, k in caught if tracks <= most})) for most in range(3))
    return [stops for stops in dict.fromkeys(levels) if stops]


def _past(piece: Piece, occasion: Occasion, *, waits: bool = True, slows: bool = True) -> Piece:
    """With the times at which it gets past the closures, if it waits before each and never makes up time."""
    if not any(stop.section in occasion.windows for stop in piece.stops) and piece.times == piece.due:
        return piece
    times, late_s = list(piece.due), 0
    for k, stop in enumerate(piece.stops[1:]):
        due_s, trip_s = piece.due[2 * k], piece.due[2 * k + 1] - piece.due[2 * k]
        enter_s, windows = due_s + late_s, occasion.windows.get(stop.section, ())
        for closure, start_s, end_s in windows:
            if enter_s + trip_s > start_s and enter_s < end_s:
                if not closure.tracks:
                    enter_s = end_s if waits else enter_s
                elif slows:
                    trip_s = max(trip_s, stop.trip.low + closure.slower_s)
        times[2 * k : 2 * k + 2] = enter_s, enter_s + trip_s
        late_s = enter_s + trip_s - piece.due[2 * k + 1]
    return replace(piece, times=tuple(times))


def _harm(run: Run, whole: Piece, variant: Variant) -> tuple[int, int]:
    """A train should serve all its stops, and the sooner the better. Failing that, buses serve those that it misses."""
    served = {origin for piece in variant.pieces for origin in piece.origins}
    if variant.treatment is Treatment.TURN_SHORT:
        return 1, -len(served)
    return 0 if served.issuperset(passenger_stops(run)) else 2, variant.pieces[-1].times[-1] - whole.times[-1]


def longest_trip(stop: Stop, occasion: Occasion) -> Range:
    """The range of a trip, with room for a slow order."""
    slower_s = max((one.closure.slower_s for one in occasion.windows.get(stop.section, ())), default=0)
    return Range(stop.trip.low, stop.trip.high + slower_s)
