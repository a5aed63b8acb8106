"""What the threads of a search share: the best timetable, and what is proven of it."""

import threading

import numpy as np

from solver.engine.columns import Flags, Ints, true_of_all
from solver.engine.projection.problem import Problem
from solver.engine.search.fuse import fuse
from solver.engine.search.parts import independent_parts


class SharedBest:
    """Arrays are replaced, never changed, so a reader may keep what it got."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.part_of = independent_parts(problem)
        self.part_count = int(self.part_of.max(initial=-1)) + 1
        self.timetable: tuple[Ints, Flags] = problem.any_state, np.zeros(problem.run_count, bool)
        """A state, and the runs that are placed in it. These keep every rule among themselves."""
        self.costs = np.zeros(self.part_count, np.int64)
        """Of each part, once it is complete."""
        self.bounds = np.zeros(self.part_count, np.int64)
        self.clash: Ints | None = None
        """Runs that are proven not to fit together."""
        self._lock = threading.Lock()

    @property
    def is_complete(self) -> bool:
        return bool(self.timetable[1].all())

    def offer(self, times: Ints, is_placed: Flags) -> None:
        """In each part, keep the timetable with more runs placed. Two complete ones are fused into the best mix."""
        with self._lock:
            kept, was_placed = self.timetable
            kept = fuse(self.problem, kept, times, self._complete(is_placed & was_placed)[self.part_of])
            has_more = (self.by_part(is_placed.astype(np.int64) - was_placed) > 0)[self.part_of]
            kept = np.where(has_more[self.problem.owner], times, kept)
            self.costs = self.by_part(self.problem.costs_by_run(kept))
            self.timetable = kept, np.where(has_more, is_placed, was_placed)

    def prove(self, parts: Ints, bounds: Ints | int) -> None:
        with self._lock:
            raised = self.bounds.copy()
            raised[parts] = np.maximum(raised[parts], bounds)
            self.bounds = raised

    def is_settled(self) -> Flags:
        """For each part, whether its timetable is proven optimal."""
        return self._complete(self.timetable[1]) & (self.costs <= self.bounds)

    def open_runs(self) -> Ints:
        return np.flatnonzero(~self.is_settled()[self.part_of])

    def _complete(self, is_placed: Flags) -> Flags:
        return true_of_all(is_placed, self.part_of, self.part_count)

    def by_part(self, values: Ints) -> Ints:
        sums = np.zeros(self.part_count, np.int64)
        np.add.at(sums, self.part_of, values)
        return sums
