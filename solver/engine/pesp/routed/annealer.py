"""Anneals while the passengers choose their routes anew. There are two ways, and each timetable gets one by chance.

One shifts whole lines, for which the pool knows the passengers' other routes, and then only fits the dwells. The other
re-times trees throughout, with weights that follow the passengers. That suits pairs too many for the pool.
"""

import time

import numpy as np

from solver.engine.columns import Ints
from solver.engine.pesp.annealer import QUENCH, Annealer, Schedule
from solver.engine.pesp.network import Times
from solver.engine.pesp.race import Race
from solver.engine.pesp.routed.guide import Guide
from solver.engine.pesp.routed.pool import empty_pool, note_routes
from solver.engine.pesp.routed.routing import Room, Router
from solver.engine.pesp.routed.shifting import new_bench, shift_blocks
from solver.engine.pesp.routed.weights import Weights

_SHIFTING_CHANCE = (0.2, 0.9)
"""It is the pool's share of the passengers, within these limits."""
_HOTTER_FOR_SHIFTS, _HOTTER_FOR_TREES = 4, 8
"""Than in a plain PESP, since passengers hold on to what they have."""
_COLD_FOR_SHIFTS, _PENALTY_FOR_SHIFTS = 1, 10
_FITTING = Schedule(hot=0.7, sweeps=4)
_STRICTNESS = 30
_SWEEPS_FOR_A_ROUTING = 3
_LEAST_HEED = 0.25
_FOLLOWING = 0.5
"""The share of the weights that each routing replaces."""


class RoutingAnnealer(Annealer):
    def __init__(self, guide: Guide, random: np.random.Generator) -> None:
        super().__init__(guide.network._replace(pieces=guide.network.pieces.copy()), guide.unit, random)
        self._guide, passengers = guide, guide.passengers
        self._pool, self._bench = empty_pool(passengers.graph, guide.busiest), new_bench(guide.blocks)
        self._everybody = passengers.new_router(self._note_routes)
        self._others = passengers.new_router(self._note_routes, unloaded=guide.busiest)
        self._loads = np.zeros(len(passengers.arcs), np.int64)
        self._routings = self._travel_time = self._sweeps = 0
        self._times = passengers.expand(start := np.zeros(len(guide.network.first) - 1, np.int32))
        self._weights, self._of_others = guide.usual, self._route(self._others, start)
        self._is_fitting = False
        self._shift(start, np.arange(0), 0.0)  # Compiles, or loads the cache.

    def anneal(self, times: Times, schedule: Schedule, seconds: float, race: Race) -> None:
        self.unit, self._weights = self._guide.unit, self._guide.usual
        self.strictness = max(self.strictness, _STRICTNESS)
        self._is_fitting = bool(self.random.random() < np.clip(self._guide.share_in_pool, *_SHIFTING_CHANCE))
        if self._is_fitting:
            self._shift_and_cool(
                times, Schedule(schedule.hot * _HOTTER_FOR_SHIFTS, schedule.sweeps // 2), seconds, race
            )
            self._weights = self._route(self._everybody, times)
            super().anneal(times, _FITTING, race.seconds_left, race)
        else:
            self._sweeps = schedule.sweeps
            super().anneal(times, schedule._replace(hot=schedule.hot * _HOTTER_FOR_TREES), seconds, race)

    def before_sweep(self, times: Times, quench: int) -> None:
        """The last sweep has the true weights, so it cannot lengthen the travel time."""
        if self._is_fitting or quench > 0:
            if quench % 2 == 0:
                self._weights = self._route(self._everybody, times)
        elif quench % _SWEEPS_FOR_A_ROUTING == 0:
            own = self._route(self._everybody, times, 1 + (1 - _LEAST_HEED) * quench / self._sweeps)
            self._weights = self._weights + _FOLLOWING * (own - self._weights)
        weighing = self._guide.weighing
        weighing.apply(self.network, self._weights if quench == len(QUENCH) else weighing.spread(self._weights))

    def cost(self, times: Times, weighted_slack: float) -> float:
        self._guide.learn(self._route(self._everybody, times), self._travel_time)
        return self._travel_time

    def _shift_and_cool(self, times: Times, schedule: Schedule, seconds: float, race: Race) -> None:
        started, done, share = time.monotonic(), 0, 0.0
        while share < 1 and race.seconds_left:
            if done % _SWEEPS_FOR_A_ROUTING == 0:
                own = self._route(self._others, times, self.random.uniform(_LEAST_HEED, 1.5) if done else 1)
                self._of_others += _FOLLOWING * (self._guide.weighing.spread(own) - self._of_others)
            done += 1
            share = min(max(done / schedule.sweeps, (time.monotonic() - started) / (seconds + 1e-9)), 1)
            heat = schedule.hot * (_COLD_FOR_SHIFTS / schedule.hot) ** share
            self._shift(times, self.random.permutation(self._guide.block_count), heat)

    def _shift(self, times: Times, order: Ints, heat: float) -> None:
        blocks, penalty = self._guide.blocks, _PENALTY_FOR_SHIFTS * self.unit
        shift_blocks(blocks, self._pool, self._bench, self._of_others, times, order, heat * self.unit, penalty)

    def _route(self, router: Router, times: Times, heed: float = 1) -> Weights:
        self._times, self._routings = self._guide.passengers.expand(times), self._routings + 1
        self._travel_time = router.travel_time(self._times, self._loads, heed)
        return self._guide.weighing.of_loads(self._loads)

    def _note_routes(self, room: Room, batch: int) -> None:
        guide = self._guide
        note_routes(guide.passengers.graph, room, batch, self._times, guide.blocks, self._pool, self._routings)
