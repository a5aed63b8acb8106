"""A population of timetables, each annealed briefly, that all threads breed from until the time is up."""

import threading
import time
from typing import NamedTuple

import numpy as np

from solver.engine.pesp.crossover import Crossover
from solver.engine.pesp.instance import Instance
from solver.engine.pesp.moves import seed_moves, sweep, workspace
from solver.engine.pesp.network import PespNetwork, Times, is_narrow
from solver.engine.pesp.race import Race

FOUNDING = 0.2
"""The share of the time that goes into annealing from scratch."""
SURVIVING = 0.3
"""The share of those timetables that breed. From there the population shrinks evenly to two."""
LARGEST_POPULATION = 200
FORBIDDEN = 1e30
EFFORT_AT_A_TIME = 2_000_000
"""The work between two checks of the time limit, as events times period."""


class Schedule(NamedTuple):
    """Heats are in units of `_typical_cost`. A sweep gives each event one turn."""

    hot: float
    sweeps: int


FOUNDER = Schedule(hot=8, sweeps=40)
CHILD = Schedule(hot=1.5, sweeps=15)
COLD = 0.35
QUENCH = (0.2, 0.1, 0.03, 0.0)
PENALTY = (5, 50)
"""The cost of a violated link. It rises as the heat falls. While it is low, a line can slip through a headway."""


class Member(NamedTuple):
    violations: int
    cost: float
    times: Times


class Search:
    def __init__(self, instance: Instance, network: PespNetwork, start: list[int], race: Race) -> None:
        self._network, self._race = network, race
        self._start = start
        self._crossover = Crossover(instance)
        self._unit = _typical_cost(instance)
        self._members: list[Member] = []
        self._founders = 0
        self._lock = threading.Lock()
        self._seconds: float | None = None

    @property
    def compiled(self) -> bool:
        return self._seconds is not None

    def run(self, seed: np.random.SeedSequence) -> None:
        """One thread's work."""
        random = np.random.default_rng(seed)
        annealer = _Annealer(self._network, self._unit, random)
        self._seconds = seconds = self._seconds or self._race.seconds_left
        while left := self._race.seconds_left:
            base, donor = self._choose_parents(1 - left / seconds, random)
            if base and donor:
                times = self._crossover.cross(base.times, donor.times, random)
                schedule = CHILD._replace(hot=CHILD.hot * 2 ** random.uniform(-1, 1))
            else:
                best = self._race.best
                times = np.array(best[1] if best else self._start, np.int32)
                # With more time, anneal each first timetable for longer as well as making more of them.
                schedule = FOUNDER._replace(sweeps=FOUNDER.sweeps + self._founders)
            # Where sweeps are slow, cool by the elapsed time instead, so that time is left to breed.
            annealer.anneal(times, schedule, min(left, seconds / 10), self._race)
            child = Member(*self._crossover.judge(times), times)
            if self._race.best:
                annealer.learn(violated=child.violations > 0)
            self._admit(child, base)

    def _choose_parents(self, progress: float, random: np.random.Generator) -> list[Member] | tuple[None, None]:
        with self._lock:
            members, best = self._members, self._race.best
            if best and all((member.violations, member.cost) > (0, best[0]) for member in members):  # From CP-SAT.
                members.append(Member(0, best[0], np.array(best[1], np.int32)))
            if best:
                members[:] = [member for member in members if not member.violations]
            if progress < FOUNDING or len(members) < 2:
                return None, None
            members.sort(key=lambda member: member[:2])
            size = min(SURVIVING * self._founders, LARGEST_POPULATION) * (1 - progress) / (1 - FOUNDING)
            del members[2 + int(size) :]
            return [members[place] for place in random.choice(len(members), 2, replace=False)]

    def _admit(self, child: Member, base: Member | None) -> None:
        """A child competes only with the parent that gave most of it, which keeps the population varied."""
        with self._lock:
            members = self._members
            if base is None:
                self._founders += 1
                members.append(child)
                members.sort(key=lambda member: member[:2])
                del members[LARGEST_POPULATION:]
            elif child[:2] <= base[:2]:
                members[:] = [child if member is base else member for member in members]
            best = self._race.best
            if not child.violations and (best is None or child.cost < best[0]):
                self._race.offer(child.cost, child.times.tolist())


class _Annealer:
    def __init__(self, network: PespNetwork, unit: float, random: np.random.Generator) -> None:
        self._network, self._unit, self._random = network, unit, random
        self._work = workspace(network, random)
        self._strictness = 1.0
        seed_moves(int(random.integers(2**32)))
        sweep(network, self._work, np.zeros(0, np.int32), np.arange(0), 0, 0.0, 0.0)  # Compiles, or loads the cache.

    def learn(self, *, violated: bool) -> None:
        """Keep the penalty just high enough for most timetables to come out valid."""
        self._strictness = min(max(self._strictness * (1.5 if violated else 0.9), 1), 1e6)

    def anneal(self, times: Times, schedule: Schedule, seconds: float, race: Race) -> None:
        self._work.noise[:] = self._random.gumbel(size=len(self._work.noise))
        cooling = np.geomspace(schedule.hot, COLD, schedule.sweeps)
        penalties = np.geomspace(*PENALTY, schedule.sweeps) * self._strictness
        steps = [*zip(cooling, penalties * self._unit, strict=True), *((heat, FORBIDDEN) for heat in QUENCH)]
        at_a_time = max(1, EFFORT_AT_A_TIME // self._work.width)
        order, started = self._random.permutation(len(times)), time.monotonic()
        for number, (heat, penalty) in enumerate(steps, 1):
            self._work.waiting[:] = True
            roots, until = np.roll(order, self._random.integers(len(order))), started + seconds * number / len(steps)
            while len(roots) and race.seconds_left and time.monotonic() < until:
                roots = roots[sweep(self._network, self._work, times, roots, at_a_time, heat * self._unit, penalty) :]


def _typical_cost(instance: Instance) -> float:
    """The mean cost of a wide, weighted arc at a random time; or half that of a narrow one, if that is more."""
    costs: dict[bool, list[float]] = {False: [], True: []}
    for arc in instance.arcs:
        if arc.weight:
            costs[is_narrow(arc.span + 1, instance.period)].append(arc.weight * arc.span / 2)
    return float(max(np.mean(costs[False] or [0]), np.mean(costs[True] or [0]) / 2)) or 1.0
