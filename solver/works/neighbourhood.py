"""Variants as an ordinary scenario, with a run for each piece, so that the checker and the search can work on them."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from solver.check import check_between_trains
from solver.engine.events import number_events
from solver.engine.monitor import Monitor
from solver.engine.projection.exact import project_exactly
from solver.engine.propagate import Contradiction, propagate
from solver.engine.search.engine import solve_by_search
from solver.model.clock import LAST_S
from solver.model.links import End, Link
from solver.model.passengers import carries_passengers
from solver.model.result import Options
from solver.model.rollout import roll_out
from solver.model.runs import NO_TIME, Range, Run, Stop, Wish, arrival_event, departure_event
from solver.model.scenario import Scenario
from solver.model.solution import Solution
from solver.model.timetable import TrainKey
from solver.works.hits import Occasion
from solver.works.pieces import Piece, Variant
from solver.works.ties import Hold, Pairing, Ties
from solver.works.treatments import longest_trip

_STOP_WEIGHT = 4
"""A minute at a passenger stop counts this many times one at a station that the train passes."""
_BYSTANDER_WEIGHT = 3
"""A minute of a train that no closure catches counts this many times one of a train that is caught."""


class Found(NamedTuple):
    placed: dict[TrainKey, Variant]
    """The free variants that found a place, with their new times."""
    is_complete: bool
    ran_out_of_time: bool


class Neighbourhood:
    """The `free` variants may run later, each within its leeway. The `fixed` ones stand still."""

    def __init__(
        self,
        scenario: Scenario,
        ties: Ties,
        occasion: Occasion,
        fixed: Sequence[Variant],
        free: Mapping[TrainKey, Variant],
    ) -> None:
        self.scenario, self.occasion, self.free = scenario, occasion, free
        self.variants = [*free.values(), *fixed]
        self.pairings = [
            one for one in ties.among(self.variants, (v.train for v in self.variants)) if one.source and one.target
        ]
        self._numbers = {id(variant): number for number, variant in enumerate(self.variants)}

    def clashes(self) -> list[list[TrainKey]]:
        """For each rule that is broken as the variants stand, the free trains that take part."""
        local = self._scenario(lambda _: False, lambda variant, piece: piece.stops)
        trains = {name: variant.train for variant in self.free.values() for name, _ in self._pieces(variant)}
        found = (
            [trains[run] for run, _ in one.trains if run in trains]
            for one in check_between_trains(local, roll_out(local, self._solution()))
        )
        return [keys for keys in found if keys]

    def search(
        self,
        keeps: Callable[[Pairing], bool],
        options: Options,
        monitor: Monitor,
        share: float,
        at_most_s: float = math.inf,
    ) -> Found:
        """It `keeps` these connections. The search gets a `share` of the time that is left once it is set up."""
        return monitor.attempt(lambda: self._search(keeps, options, monitor, share, at_most_s)) or Found(
            {}, False, True
        )

    def _search(
        self, keeps: Callable[[Pairing], bool], options: Options, monitor: Monitor, share: float, at_most_s: float
    ) -> Found:
        monitor.leave_if_over()
        events = number_events(self._scenario(keeps, self._stops_to_search))
        monitor.leave_if_over()
        if isinstance(slots := propagate(events), Contradiction):
            return Found({}, False, False)
        monitor.leave_if_over()
        problem, limit = project_exactly(events, slots), monitor.share(share, at_most_s)
        limit.leave_if_over()
        outcome = solve_by_search(events, problem, replace(options, start_from=self._solution()), limit)
        found = Solution.of(outcome.times or outcome.partial or {})
        placed = {
            key: replace(variant, pieces=tuple(_as_found(piece, name, found) for name, piece in self._pieces(variant)))
            for key, variant in self.free.items()
            if all(name in found for name, _ in self._pieces(variant))
        }
        return Found(placed, outcome.times is not None, outcome.times is None and limit.is_over())

    def _name(self, variant: Variant, piece: int) -> str:
        return f"{self._numbers[id(variant)]}.{piece}"

    def _pieces(self, variant: Variant) -> Iterator[tuple[str, Piece]]:
        return ((self._name(variant, number), piece) for number, piece in enumerate(variant.pieces))

    def _solution(self) -> Solution:
        pieces = dict(named for variant in self.variants for named in self._pieces(variant))
        platforms = {(name, 1): piece.platforms for name, piece in pieces.items() if any(piece.platforms)}
        return Solution({name: piece.times for name, piece in pieces.items()}, platforms)

    def _scenario(
        self, keeps: Callable[[Pairing], bool], stops: Callable[[Variant, Piece], tuple[Stop, ...]]
    ) -> Scenario:
        runs = {
            name: self._run(name, variant, stops(variant, piece))
            for variant in self.variants
            for name, piece in self._pieces(variant)
        }
        links = tuple(
            replace(self._link(tie.link, source, target), id=str(number))
            for number, pairing in enumerate(self.pairings)
            for tie, _, source, target in [pairing]
            if source and target and (tie.link.kind.shares_track or keeps(pairing))
        )
        network = self.scenario.only(())
        return replace(network, runs=runs, links=links)

    def _link(self, link: Link, source: Hold, target: Hold) -> Link:
        """Only the least time binds: a train may well stand longer than planned."""

        def end(hold: Hold, node: str) -> End:
            return End(run=self._name(hold.variant, hold.piece), node=node, event=hold.event)

        ends = {"source": end(source, link.source.node), "target": end(target, link.target.node)}
        return Link(id=link.id, kind=link.kind, gap=Range(link.gap.low, LAST_S), weight=0, **ends)

    def _stops_to_search(self, variant: Variant, piece: Piece) -> tuple[Stop, ...]:
        if self.free.get(variant.train) is not variant or not variant.leeway_s:
            return tuple(self._fixed_stop(piece, k) for k in range(len(piece.stops)))
        weight = max(self.scenario.runs[variant.train[0]].weight, 0.1)
        weight *= 1 if variant.train in self.occasion.caught else _BYSTANDER_WEIGHT
        return tuple(self._free_stop(piece, k, variant.leeway_s, weight) for k in range(len(piece.stops)))

    def _run(self, name: str, variant: Variant, stops: tuple[Stop, ...]) -> Run:
        base = self.scenario.runs[variant.train[0]]
        return Run(
            id=name,
            stops=stops,
            train_days=(variant.days,),
            weight=0,
            category=base.headway_category,
            passengers=carries_passengers(base),
            length=base.length,
        )

    def _fixed_stop(self, piece: Piece, k: int) -> Stop:
        stop, platform = piece.stops[k], piece.platforms[k]
        arrival_s, departure_s = _at(piece.times, k)
        return Stop(
            node=stop.node,
            section=stop.section,
            trip=Range(stop.trip.low, LAST_S) if k else NO_TIME,
            dwell=Range(0, LAST_S) if 0 < k < len(piece.stops) - 1 else NO_TIME,
            arrival=None if arrival_s is None else Range(arrival_s, arrival_s),
            departure=None if departure_s is None else Range(departure_s, departure_s),
            boarding=stop.boarding,
            platforms=None if platform is None else (platform,),
        )

    def _free_stop(self, piece: Piece, k: int, leeway_s: int, weight: float) -> Stop:
        """It never leaves a passenger stop early. It may wait at any station, as it would at a signal."""
        stop, (arrival_s, departure_s) = piece.stops[k], _at(piece.due, k)
        trip = longest_trip(stop, self.occasion)
        if arrival_s is not None:
            trip = Range(trip.low, max(trip.high, arrival_s - piece.due[departure_event(k - 1)]))
        stands_s = None if arrival_s is None or departure_s is None else departure_s - arrival_s
        early_s = 0 if stop.boarding or not k else leeway_s
        weight *= _STOP_WEIGHT if stop.boarding else 1
        return Stop(
            node=stop.node,
            section=stop.section,
            trip=trip,
            dwell=NO_TIME if stands_s is None else Range(stop.dwell.low, stands_s + leeway_s),
            arrival=None if arrival_s is None else Range(0, arrival_s + leeway_s),
            departure=None if departure_s is None else Range(max(departure_s - early_s, 0), departure_s + leeway_s),
            wanted=Wish(arrival_s=arrival_s, departure_s=departure_s, platform=piece.platforms[k], weight=weight),
            boarding=stop.boarding,
            platforms=stop.platforms,
        )


def _at(times: Sequence[int], stop: int) -> tuple[int | None, int | None]:
    """The arrival and the departure."""
    arrival, departure = arrival_event(stop), departure_event(stop)
    return times[arrival] if stop else None, times[departure] if departure < len(times) else None


def _as_found(piece: Piece, name: str, found: Solution) -> Piece:
    platforms = found.platforms.get((name, 1)) or piece.platforms
    return replace(piece, times=tuple(found[name]), platforms=tuple(platforms))
