"""Cools one timetable down, sweep by sweep."""

import time
from typing import NamedTuple

import numpy as np

from solver.engine.pesp.instance import Instance
from solver.engine.pesp.moves import seed_moves, sweep, workspace
from solver.engine.pesp.network import PespNetwork, Times, is_narrow
from solver.engine.pesp.race import Race

FORBIDDEN = 1e30
EFFORT_AT_A_TIME = 2_000_000
"""The work between two checks of the time limit, as events times period."""


class Schedule(NamedTuple):
    """Heats are in units of `typical_cost`. A sweep gives each event one turn."""

    hot: float
    sweeps: int


COLD = 0.35
QUENCH = (0.2, 0.1, 0.03, 0.0)
PENALTY = (5, 50)
"""The cost of a violated link. It rises as the heat falls. While it is low, a line can slip through a headway."""


class Annealer:
    def __init__(self, network: PespNetwork, unit: float, random: np.random.Generator) -> None:
        self.network, self.unit, self.random = network, unit, random
        self._work = workspace(network, random)
        self.strictness = 1.0
        seed_moves(int(random.integers(2**32)))
        sweep(network, self._work, np.zeros(0, np.int32), np.arange(0), 0, 0.0, 0.0)  # Compiles, or loads the cache.

    def learn(self, *, violated: bool) -> None:
        """Keep the penalty just high enough for most timetables to come out valid."""
        self.strictness = min(max(self.strictness * (1.5 if violated else 0.9), 1), 1e6)

    def anneal(self, times: Times, schedule: Schedule, seconds: float, race: Race) -> None:
        self._work.noise[:] = self.random.gumbel(size=len(self._work.noise))
        cooling = np.geomspace(schedule.hot, COLD, schedule.sweeps)
        penalties = np.geomspace(*PENALTY, schedule.sweeps) * self.strictness
        steps = [*zip(cooling, penalties * self.unit, strict=True), *((heat, FORBIDDEN) for heat in QUENCH)]
        at_a_time = max(1, EFFORT_AT_A_TIME // self._work.width)
        order, started = self.random.permutation(len(times)), time.monotonic()
        for number, (heat, penalty) in enumerate(steps, 1):
            if not race.seconds_left:
                return
            self.before_sweep(times, number - schedule.sweeps)
            self._work.waiting[:] = True
            roots, until = np.roll(order, self.random.integers(len(order))), started + seconds * number / len(steps)
            while len(roots) and race.seconds_left and time.monotonic() < until:
                roots = roots[sweep(self.network, self._work, times, roots, at_a_time, heat * self.unit, penalty) :]

    def before_sweep(self, times: Times, quench: int) -> None:
        """A place to change the network's costs. `quench` is 1 for the first sweep after the cooling."""

    def cost(self, times: Times, weighted_slack: float) -> float:
        """By which an annealed timetable is judged."""
        return weighted_slack


def typical_cost(instance: Instance) -> float:
    """The mean cost of a wide, weighted arc at a random time; or half that of a narrow one, if that is more."""
    costs: dict[bool, list[float]] = {False: [], True: []}
    for arc in instance.arcs:
        if arc.weight:
            costs[is_narrow(arc.span + 1, instance.period)].append(arc.weight * arc.span / 2)
    return float(max(np.mean(costs[False] or [0]), np.mean(costs[True] or [0]) / 2)) or 1.0
