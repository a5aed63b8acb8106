"""A population of timetables, each annealed briefly, that all threads breed from until the time is up."""

import threading
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from solver.engine.pesp.annealer import Annealer, Schedule, typical_cost
from solver.engine.pesp.crossover import Crossover
from solver.engine.pesp.instance import Instance
from solver.engine.pesp.network import PespNetwork, Times
from solver.engine.pesp.race import Race

FOUNDING = 0.2
"""The share of the time that goes into annealing from scratch."""
SURVIVING = 0.3
"""The share of those timetables that breed. From there the population shrinks evenly to two."""
LARGEST_POPULATION = 200
FOUNDER = Schedule(hot=8, sweeps=40)
CHILD = Schedule(hot=1.5, sweeps=15)


class Member(NamedTuple):
    violations: int
    cost: float
    times: Times


class Search:
    def __init__(
        self,
        instance: Instance,
        network: PespNetwork,
        start: list[int],
        race: Race,
        new_annealer: Callable[[np.random.Generator], Annealer] | None = None,
    ) -> None:
        self._race, self._start = race, start
        self._new_annealer = new_annealer or partial(Annealer, network, typical_cost(instance))
        self._crossover = Crossover(instance)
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
        annealer = self._new_annealer(random)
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
            violations, slack = self._crossover.judge(times)
            child = Member(violations, annealer.cost(times, slack), times)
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
