"""Drives the compiled tree: watches the clock, checks what it finds against capacities and platforms, and goes on."""

import math
import time

import numpy as np

from solver.engine.branching import crowding
from solver.engine.branching.choices import Ways, base_times, choices_of, extended, standing_arcs
from solver.engine.branching.network import COST, demand_all, new_network
from solver.engine.branching.tree import EXHAUSTED, FOUND, PAUSED, TOO_DEEP, TRIALS, explore, new_tree
from solver.engine.columns import Ints
from solver.engine.monitor import Monitor
from solver.engine.platforms.choosing import without_platform_clashes
from solver.engine.projection.problem import Problem

_BATCH_S = 0.02
_FIRST_BATCH, _LARGEST_BATCH = 20, 2_000


class BranchAndBound:
    """Seeks the cheapest state of a problem, from one that keeps its rules and a bound that is known.

    Symmetries, wishes for platforms, and the capacities of very large stations are left out. So its bound holds, but
    the state that it finds must be checked.
    """

    def __init__(self, problem: Problem, start: Ints, bound: int = 0) -> None:
        self.problem, self.state, visits = problem, start, problem.visits
        self._cost = problem.cost(start) - int(visits.costs(start)[1].sum())
        """Of the best state so far, without the wishes for platforms."""
        self._of_vain_wishes = int(visits.price[~visits.is_wish_open].sum())
        self._base, self._choices = base_times(problem), choices_of(problem)
        arcs, first = standing_arcs(problem), problem.first[:-1]
        self._network = new_network(problem, start[first] - self._base[first], len(arcs) + len(self._choices.rows))
        demand_all(self._network, arcs, self._cost)
        self._least_cost = max(int(self._network.counts[COST]), bound - self._of_vain_wishes)
        self._tree = new_tree(self._network)

    @property
    def bound(self) -> int:
        return min(self._least_cost, self._cost) + self._of_vain_wishes

    @property
    def is_exhausted(self) -> bool:
        return self._cost <= self._least_cost

    @property
    def trials(self) -> int:
        """The flows solved so far: a measure of work that does not depend on the machine."""
        return int(self._tree.counts[TRIALS])

    def run(self, monitor: Monitor, most_trials: float = math.inf) -> None:
        """Go on until it is exhausted, has made so many trials in all, or the time is over."""
        batch, reason = _FIRST_BATCH, PAUSED
        while not (self.is_exhausted or reason == TOO_DEEP or self.trials >= most_trials or monitor.is_over()):
            started = time.monotonic()
            reason = explore(self._network, self._choices, self._tree, self._cost, batch)
            batch = min(2 * batch, int(batch * _BATCH_S / (time.monotonic() - started + 1e-6)) + 1, _LARGEST_BATCH)
            if reason == FOUND:
                self._accept(monitor)
            elif reason == EXHAUSTED:
                self._least_cost = self._cost

    def try_every_kernel(self) -> None:
        explore(self._network, self._choices, self._tree, self._cost, 0)

    def _accept(self, monitor: Monitor) -> None:
        """Take the times that were found as the best, or add the choices that they turn out to break."""
        problem, delays = self.problem, self._tree.delays
        times = (delays - delays[-1] + self._base)[:-1]
        if self._add(crowding.of_full_resources(problem, times)):
            return
        state = without_platform_clashes(problem, np.append(times, problem.visits.platforms_in(self.state)), monitor)
        if not self._add(crowding.of_platforms(problem, state, monitor)):
            self.state, self._cost = state, int(self._network.counts[COST])

    def _add(self, ways: Ways) -> bool:
        if len(ways.choice):
            self._choices, arcs = extended(self._choices, self.problem, ways), self._network.arcs
            self._network = self._network._replace(arcs=np.append(arcs, np.empty(len(ways.choice), arcs.dtype)))
        return len(ways.choice) > 0
