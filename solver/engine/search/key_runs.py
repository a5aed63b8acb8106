"""Exact solves of the runs that matter most, as if the others did not exist. Their number grows round by round.

Leaving runs out can only lower the cost, so each round gives a bound. It also gives a timetable, once the other runs
are fitted in. That finds what annealing seldom does: another order for many heavy, connected runs at once.
"""

import math
import time

import numpy as np
from numpy.typing import NDArray

from solver.engine.branching.search import BranchAndBound
from solver.engine.columns import Ints
from solver.engine.projection.problem import Problem
from solver.engine.search.fitting_in import build_around, costs_beside
from solver.engine.search.local_search import LocalSearch
from solver.engine.search.neighbourhood import MOST_CHOICES
from solver.engine.search.parts import independent_parts, members

_FIRST_RUNS, _FIRST_SHARE = 16, 0.04
"""Of each part: so many runs or this share of them, whichever is more."""
_GROWTH = 0.2
_SHARE_OF_TIME, _SHARE_FOR_A_GROUP, _LEAST_S = 0.5, 0.2, 10
"""Of the time that is left at the start: for all rounds, and for one tree. Either may take these seconds."""
_NEARLY_PROVEN = 0.98
"""With a bound of this share of the cost a search has little left to gain, so time is no longer rationed."""
_TRIALS_FOR_A_RUN = 100
"""Building a timetable takes about as long as so many trials for each other run. It waits until those are made."""
_WEIGHT_OF_COST, _WEIGHT_OF_WEIGHT = 0.25, 0.01
"""A run is chosen mainly for what it would cost among the key runs, then for what it costs in the best timetable."""


class KeyRuns:
    """Needs a complete timetable. It works in the placement of this local search, and reports to its shared best."""

    def __init__(self, search: LocalSearch) -> None:
        self.search, self.best, self.problem, self.monitor = search, search.best, search.problem, search.monitor
        self.is_key = np.zeros(self.problem.run_count, bool)
        self.is_barred = np.zeros(self.problem.run_count, bool)
        """Next to a group that has been too much for the branch and bound already."""
        self.state = self.best.timetable[0].copy()
        """Holds the key runs' times."""
        self.bounds = np.zeros(self.problem.run_count, np.int64)
        """That of each group stands at its first run."""
        self.trials = np.zeros(self.best.part_count, np.int64)
        """In each part, since a timetable was last built."""
        self.until_s = self.monitor.elapsed_s + max(_SHARE_OF_TIME * self.monitor.left_s, _LEAST_S)
        self.group_s = max(_SHARE_FOR_A_GROUP * self.monitor.left_s, _LEAST_S)

    def solve(self) -> None:
        """Until every part is proven optimal or has grown too hard, or the share of the time is used."""
        weight, sizes = self.search.layout.total_weight, np.bincount(self.best.part_of)
        added = self._chosen(weight.astype(float), np.maximum(_FIRST_SHARE * sizes, _FIRST_RUNS))
        while len(added) and (self.monitor.elapsed_s < self.until_s or self._is_nearly_proven()):
            self.is_key[added] = True
            runs = np.flatnonzero(self.is_key & ~self.best.is_settled()[self.best.part_of])
            self._solve_groups(runs, added)
            self._build_timetable(runs)
            if self.best.is_settled().all():
                return
            appeal = costs_beside(self.search, self.state, runs) + _WEIGHT_OF_WEIGHT * weight
            appeal += _WEIGHT_OF_COST * self.problem.costs_by_run(self.best.timetable[0])
            added = self._chosen(appeal, _GROWTH * self.best.by_part(self.is_key.astype(np.int64)))

    def _chosen(self, appeal: NDArray[np.float64], counts: NDArray[np.floating]) -> Ints:
        """So many of each part that is still open."""
        free = ~(self.is_key | self.is_barred | self.best.is_settled()[self.best.part_of])
        runs = np.flatnonzero(free)[np.lexsort((-appeal[free], self.best.part_of[free]))]
        part = self.best.part_of[runs]
        return runs[np.arange(len(runs)) - np.searchsorted(part, part) < counts[part].round()]

    def _solve_groups(self, runs: Ints, added: Ints) -> None:
        """Key runs that do not bear on each other are solved apart, and their bounds add up."""
        if not len(runs):
            return
        together = self.monitor.wait_for(lambda: self.problem.only(runs))
        if together.open_choice_count > MOST_CHOICES:
            self.is_barred[:] = True
            return
        for group in sorted(members(independent_parts(together)), key=len):
            if np.isin(runs[group], added).any():
                self.monitor.leave_if_over()
                self._solve_group(runs[group], together.only(group))

    def _solve_group(self, runs: Ints, problem: Problem) -> None:
        entries, known = self.problem.entries_of(runs), int(self.bounds[runs].sum())
        part = self.best.part_of[runs[0]]
        tree = BranchAndBound(problem, self.best.timetable[0][entries], known)
        until_s = math.inf if self._is_nearly_proven() else time.thread_time() + self.group_s
        tree.run(self.monitor.branch(lambda: time.thread_time() > until_s or self.best.is_settled()[part]))
        self.trials[part] += tree.trials
        self.state[entries], self.bounds[runs] = tree.state, 0
        self.bounds[runs[0]] = tree.bound
        self.best.prove(np.arange(self.best.part_count), self.best.by_part(self.bounds))
        if not tree.is_exhausted:
            start, neighbours = self.problem.neighbours
            self.is_barred[np.concatenate([neighbours[start[run] : start[run + 1]] for run in runs])] = True

    def _build_timetable(self, runs: Ints) -> None:
        best = self.best
        is_due = self.trials > _TRIALS_FOR_A_RUN * best.by_part((~self.is_key).astype(np.int64))
        self.trials[is_due] = 0
        in_parts = np.flatnonzero((is_due & ~best.is_settled())[best.part_of])
        if len(fixed := np.intersect1d(runs, in_parts)):
            state, entries = best.timetable[0].copy(), self.problem.entries_of(fixed)
            state[entries] = self.state[entries]
            build_around(self.search, state, fixed, np.setdiff1d(in_parts, fixed))

    def _is_nearly_proven(self) -> bool:
        return bool(self.best.bounds.sum() >= _NEARLY_PROVEN * self.best.costs.sum())
