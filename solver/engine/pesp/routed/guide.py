"""What the threads share about the passengers: how to route them, and which arcs they usually take."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from solver.engine.columns import Ints, ints
from solver.engine.pesp.instance import Instance
from solver.engine.pesp.network import PespNetwork, Times
from solver.engine.pesp.reduction import Reduction
from solver.engine.pesp.routed.instance import RoutedInstance
from solver.engine.pesp.routed.pool import find_blocks
from solver.engine.pesp.routed.routing import Room, Router, lay_out_graph
from solver.engine.pesp.routed.weights import Weighing, Weights

_GUESSES = 4
_MOST_PAIRS_IN_POOL = 2000
_LEARNING = 0.03
_HEAT = 0.1
"""The unit of heat, as a share of what a block costs above the bound."""


class Passengers:
    """Routes them in timetables of the reduced instance."""

    def __init__(self, routed: RoutedInstance, reduction: Reduction) -> None:
        self.routed, self.reduction = routed, reduction
        self.graph, self.arcs = lay_out_graph(routed)
        self._leader = ints(-1 if at is None else at for at, _ in reduction.origins)
        self._lag = ints(lag for _, lag in reduction.origins)

    def new_router(
        self, after_batch: Callable[[Room, int], None] = lambda room, batch: None, unloaded: Ints | None = None
    ) -> Router:
        """The pairs in `unloaded` add nothing to its loads."""
        loads = self.graph.pair_load.copy()
        loads[ints(()) if unloaded is None else unloaded] = 0
        return Router(self.routed, self.graph._replace(pair_load=loads), self.arcs, after_batch)

    def expand(self, times: Times | list[int]) -> Ints:
        followed = np.append(np.asarray(times, np.int64), 0)[self._leader]
        return np.asarray((followed + self._lag) % self.reduction.core.period * self.reduction.step)


class Guide:
    def __init__(self, passengers: Passengers, network: PespNetwork, bound: int, random: np.random.Generator) -> None:
        routed, graph = passengers.routed, passengers.graph
        self.passengers, self.network, self._bound = passengers, network, bound
        self.weighing = Weighing(routed, passengers.reduction, network, passengers.arcs)
        self.blocks = find_blocks(passengers.reduction, passengers.arcs, len(routed.instance.arcs))
        self.block_count = len(self.blocks.event_start) - 1
        self.busiest = np.sort(np.argsort(-graph.pair_load)[:_MOST_PAIRS_IN_POOL])
        self.share_in_pool = float(graph.pair_load[self.busiest].sum() / max(graph.pair_load.sum(), 1))

        router, loads = passengers.new_router(), np.zeros(len(passengers.arcs), np.int64)
        self.usual: Weights = np.zeros(len(passengers.reduction.core.arcs))
        """The weights in recent timetables."""
        for _ in range(_GUESSES):
            self._least_cost = router.guess(random, loads)
            self.usual += self.weighing.of_loads(loads) / _GUESSES
        self._has_learnt = False

    @property
    def unit(self) -> float:
        """Of heat, in the weights and times of the reduced instance."""
        graph, step = self.passengers.graph, self.passengers.reduction.step
        scale = float((graph.pair_load.sum() + 1) / (graph.pair_passengers.sum() + 1)) / step
        return _HEAT * scale * max(self._least_cost - self._bound, 1) / self.block_count

    def learn(self, weights: Weights, cost: int) -> None:
        self.usual = self.usual + _LEARNING * (weights - self.usual)
        self._least_cost, self._has_learnt = min(self._least_cost, cost) if self._has_learnt else cost, True

    def weighted_core(self) -> Instance:
        core, weights = self.passengers.reduction.core, self.weighing.spread(self.usual).tolist()
        return replace(core, arcs=tuple(arc._replace(weight=own) for arc, own in zip(core.arcs, weights, strict=True)))
