"""Anneals which bundles run, along with the times. The search's own moves make room for a run, or lift it out."""

import math
import time
from collections.abc import Callable
from functools import partial
from itertools import product

import numpy as np

from solver.engine.bundles import REQUIRED, Bundles
from solver.engine.columns import Flags, Ints
from solver.engine.monitor import Monitor
from solver.engine.projection.problem import Problem
from solver.engine.search import recreate
from solver.engine.search.best import SharedBest
from solver.engine.search.layout import Layout, lay_out
from solver.engine.search.local_search import LocalSearch
from solver.engine.search.opposites import NO_OPPOSITE
from solver.engine.search.retime import retime

Offer = Callable[[Ints, Flags], None]
"""Takes a state, and for each bundle whether it is kept."""

_HOT, _COLD = 1.5, 0.1
"""Temperatures, in headways."""
_BEYOND_PRICE, _HIGHEST_PRICE = 2**52, 2**44
"""What it costs to leave out a run that is required, and at most one that is not."""
_TRIES_FOR_A_RUN = 8
_TRIES_AT_FIRST = (8, 32)
"""For each run, in the passes that fill the timetable."""
_MOVES_IN_A_STEP = 40
_MOVES_NEARBY = 20
_REMOVAL_CHANCE = 0.3
_MOST_INSERTED = 3
_SHARE_FOR_OFFERS = 0.1


class Selection:
    def __init__(self, problem: Problem, bundles: Bundles, monitor: Monitor, seed: list[int], offer: Offer) -> None:
        self.problem, self.bundles, self.monitor, self.offer = problem, bundles, monitor, offer
        self.layout = _lay_out(problem, bundles)
        self.search = LocalSearch(SharedBest(problem), self.layout, monitor, seed)
        self.random = np.random.default_rng(seed)
        self.members = [np.flatnonzero(bundles.of_run == bundle) for bundle in range(len(bundles))]
        self.prices = np.minimum(bundles.minutes / problem.cost_unit, _HIGHEST_PRICE)
        self.price_of_run = np.append(self.prices, _BEYOND_PRICE)[bundles.of_run].astype(np.int64)
        self.temperature = _COLD * self.search.headway
        self.least_paid, self.next_offer = math.inf, 0.0

    @property
    def is_kept(self) -> Flags:
        return self.bundles.complete_in(self.search.is_placed)

    def start_from(self, state: Ints) -> bool:
        """Returns whether all required runs have a place. A run that `state` has no times for is out."""
        self.search.is_placed[:] = False
        has_times, is_required = state[self.problem.first[:-1]] >= 0, self.bundles.of_run == REQUIRED
        for runs in (is_required, ~is_required):
            self.search.adopt(state, np.flatnonzero(runs & has_times))
        self._clear_broken_bundles()
        return bool(self.search.is_placed[is_required].all())

    def fill(self) -> None:
        """Tries each bundle that is out, the dearest for its trains first."""
        worth = self.prices / [self.layout.total_weight[runs].sum() for runs in self.members]
        for tries, bundle in product(_TRIES_AT_FIRST, np.argsort(-worth, kind="stable").tolist()):
            if not (self.is_kept[bundle] or self.monitor.is_over()):
                self._keep_if_better(partial(self._insert, bundle, tries), 0)
                self._offer_if_fuller()
        self._offer_retimed()

    def anneal(self, time_limit_s: float) -> None:
        started = time.monotonic()
        while (share := (time.monotonic() - started) / time_limit_s) < 1 and not self.monitor.is_over():
            self.temperature = self.search.headway * _HOT * (_COLD / _HOT) ** share
            self._move(np.flatnonzero(self.search.is_placed), _MOVES_IN_A_STEP)
            self._clear_broken_bundles()
            allowance = self.random.exponential(self.temperature * self.layout.total_weight.mean())
            self._keep_if_better(self._exchange, allowance)
            self._offer_if_fuller()
        self._offer_retimed()

    def _exchange(self) -> None:
        """Tries a bundle that is out. Or takes one out, lets its neighbours settle, and tries some that might fit."""
        kept, out = np.flatnonzero(self.is_kept), np.flatnonzero(~self.is_kept)
        if len(out) and not (len(kept) and self.random.random() < _REMOVAL_CHANCE):
            self._insert(int(self.random.choice(out)), _TRIES_FOR_A_RUN)
            return
        gone = self.members[self.random.choice(kept)]
        self.search.is_placed[gone] = False
        start, neighbours = self.problem.neighbours
        near = np.concatenate([neighbours[start[run] : start[run + 1]] for run in gone])
        self._move(near[self.search.is_placed[near]], _MOVES_NEARBY)
        hopeful = np.intersect1d(self.bundles.of_run[near], out)
        for bundle in self.random.permutation(hopeful)[:_MOST_INSERTED].tolist():
            self._insert(bundle, _TRIES_FOR_A_RUN)
        self._clear_broken_bundles()

    def _insert(self, bundle: int, tries: int) -> None:
        for run in self.random.permutation(self.members[bundle]):
            for _ in range(0, tries, _TRIES_FOR_A_RUN):
                if not self.search.is_placed[run]:
                    self._move(np.array([run]), _TRIES_FOR_A_RUN, newcomers=self.members[bundle])
            if not self.search.is_placed[run]:
                break
        self._clear_broken_bundles()

    def _move(self, centres: Ints, count: int, newcomers: Ints | None = None) -> None:
        """Pushing a run out costs its whole bundle. Of the runs that are out, only newcomers gain by coming in."""
        search, price = self.search, self.search.move.price
        price[:] = self.price_of_run * search.is_placed
        if newcomers is not None:
            price[newcomers] = self.price_of_run[newcomers]
        if len(centres):
            placement, seed = (self.layout, search.placement, search.scratch), int(self.random.integers(2**32))
            recreate.anneal(*placement, search.move, centres, count, self.temperature, seed)

    def _keep_if_better(self, change: Callable[[], None], allowance: float) -> None:
        placement, before = self.search.placement, self._cost()
        former = placement.copy()
        change()
        if self._cost() > before + allowance:
            for column, saved in zip(placement, former, strict=True):
                column[:] = saved

    def _clear_broken_bundles(self) -> None:
        self.search.is_placed[:] &= self.bundles.runs_of(self.is_kept)

    def _price_paid(self) -> float:
        return float(self.prices[~self.is_kept].sum())

    def _cost(self) -> float:
        is_placed = self.search.is_placed
        if not is_placed[self.bundles.of_run == REQUIRED].all():
            return math.inf
        return self.problem.cost_among(self.search.state, is_placed) + self._price_paid()

    def _offer_if_fuller(self) -> None:
        if self._price_paid() < self.least_paid and time.monotonic() > self.next_offer:
            self._offer_retimed()

    def _offer_retimed(self) -> None:
        started, self.least_paid = time.monotonic(), min(self.least_paid, self._price_paid())
        state, runs = self.search.state, np.flatnonzero(self.search.is_placed)
        entries = self.problem.entries_of(runs)
        if len(runs):
            state[entries] = retime(self.problem.only(runs), state[entries], self.monitor.is_over)
        self.offer(state, self.is_kept)
        self.next_offer = started + (time.monotonic() - started) / _SHARE_FOR_OFFERS


def _lay_out(problem: Problem, bundles: Bundles) -> Layout:
    """The search expects every run to come. So it keeps a track for a train's next working, and room to mirror it."""
    layout, of_event = lay_out(problem), bundles.of_run[problem.run_of]
    layout.stays["shortest"][of_event[problem.stays.begin] != of_event[problem.stays.end]] = 0
    opposite = layout.opposite[:-1]
    is_parted = (opposite != NO_OPPOSITE) & (bundles.of_run != bundles.of_run[opposite])
    opposite[is_parted] = NO_OPPOSITE
    events = np.flatnonzero(is_parted[problem.run_of])
    layout.events["slack"][events] = (problem.step_high - problem.step_low)[events]
    return layout
