"""One thread of the search. It completes a placement of its own, then anneals it in rounds that grow longer."""

import time
from functools import partial

import numpy as np

from solver.engine.columns import Flags, Ints
from solver.engine.monitor import Monitor
from solver.engine.projection.platforms import has_platform
from solver.engine.search import recreate
from solver.engine.search.best import SharedBest
from solver.engine.search.layout import Layout, fastest_times
from solver.engine.search.move import new_move
from solver.engine.search.neighbourhood import around, cannot_fit, refit
from solver.engine.search.placement import empty_placement, new_scratch
from solver.engine.search.retime import retime

HOT, WARM, _COLD = 2.5, 0.5, 0.1
"""Temperatures, in headways. While it is only warm, heavy runs keep their order."""
_FIRST_PRICE, _PRICE_RISE = 25, 1
"""What it costs to leave out a run of average weight, and how fast that rises, in headways."""
_FIRST_MOVES, _MOST_MOVES = 8, 4_000
"""For each run, in one annealing."""
_LENGTHENING = 5
_OFFERS_IN_AN_ANNEALING = 24
_SHARE_FOR_OFFERS = 0.3
_FIRST_TRIES = 2_000
_FIRST_GROUP = 6
_FIRST_MODEL_S = 0.5
_POLISHED_GROUP = 8
_SHARE_FOR_POLISH = 0.05
_BATCH_S = 0.02
_RIVALS_IN_A_BATCH = 100_000
"""Of the moves' central runs. With very wide slots a move takes a hundred times as long as usual."""
_USUAL_HEADWAY_S = 120


class LocalSearch:
    def __init__(self, best: SharedBest, layout: Layout, monitor: Monitor, seed: list[int]) -> None:
        self.best, self.problem, self.layout, self.monitor = best, best.problem, layout, monitor
        self.placement, self.scratch, self.move = empty_placement(layout), new_scratch(layout), new_move(layout)
        self.base = fastest_times(self.problem)
        self.random = np.random.default_rng(seed)
        margins = self.problem.encounters.margin_behind_a[~self.problem.encounters.opposing]
        self.headway = float(np.median(margins)) if len(margins) else _USUAL_HEADWAY_S / self.problem.tick_s
        self.moves_per_s = 1_000.0
        self._most_moves = _RIVALS_IN_A_BATCH * self.problem.run_count // (len(layout.rivals) + 1) + 1

    @property
    def state(self) -> Ints:
        return np.append(self.placement.delay[:-1] + self.base, self.placement.platform[self.problem.visits.berth])

    @property
    def is_placed(self) -> Flags:
        return self.placement.is_placed[:-1]

    def adopt(self, state: Ints, runs: Ints) -> None:
        """Give these runs these times and platforms, as far as they fit."""
        events, visits = self.problem.events_of(runs), self.problem.visits
        self.placement.is_placed[runs], self.placement.delay[events] = False, state[events] - self.base[events]
        platforms = visits.platforms_in(state)
        is_given = np.isin(self.problem.run_of[visits.event], runs) & has_platform(visits.allowed, platforms)
        self.placement.platform[visits.berth[is_given]] = platforms[is_given]
        recreate.keep_what_fits(self.layout, self.placement, self.scratch, runs)

    def complete(self) -> None:
        """Place every run, or prove that some cannot fit. Moves and CP-SAT take turns, each longer than before."""
        unit = int(self.layout.total_weight.mean() * self.headway) + 1
        self.move.price[:] = _FIRST_PRICE * unit
        tries, size, model_s = _FIRST_TRIES + 4 * self.problem.run_count, _FIRST_GROUP, _FIRST_MODEL_S
        while not self.best.is_complete:
            self._fit_in(tries, _PRICE_RISE * unit)
            if not self.best.is_complete:
                self._fit_in_by_cp_sat(size, model_s)
                tries, size, model_s = 2 * tries, 2 * size, 1.5 * model_s

    def improve(self, hot: float = HOT) -> None:
        """Anneal and polish until every part is proven optimal, or the time is over."""
        moves_for_each = _FIRST_MOVES
        self._offer_retimed(self.best.timetable[0])
        while len(runs := self.best.open_runs()):
            self.adopt(self.best.timetable[0], np.arange(self.problem.run_count))
            moves = moves_for_each * len(runs)
            next_moves = min(moves_for_each * _LENGTHENING, _MOST_MOVES) * len(runs)
            usable_s = self.monitor.left_s * (1 - 2 * _SHARE_FOR_POLISH)
            is_last = (moves + next_moves) / self.moves_per_s > usable_s
            started = time.monotonic()
            self.anneal(runs, int(usable_s * self.moves_per_s) + 1 if is_last else moves, usable_s, hot)
            self._polish((time.monotonic() - started) * _SHARE_FOR_POLISH)
            moves_for_each = next_moves // len(runs)

    def anneal(self, runs: Ints, moves: int, time_limit_s: float, hot: float = HOT) -> None:
        """Cool down over that many moves, or that time if it is shorter, and share the timetable now and then."""
        started, done, share, offers = time.monotonic(), 0, 0.0, 1
        rested_s = 0.0
        while share < 1:
            self.monitor.leave_if_over()
            batch = int(min(self.moves_per_s * _BATCH_S, moves / 20, self._most_moves)) + 1
            temperature = self.headway * hot * (_COLD / hot) ** share
            placement = self.layout, self.placement, self.scratch, self.move
            recreate.anneal(*placement, runs, batch, temperature, self.next_seed())
            done, elapsed_s = done + batch, time.monotonic() - started
            self.moves_per_s = done / (elapsed_s + 1e-6)
            share = max(done / moves, elapsed_s / (time_limit_s + 1e-6))
            if share >= 1 or (share * _OFFERS_IN_AN_ANNEALING >= offers and elapsed_s > max(offers / 4, rested_s)):
                offers += 1
                self._offer_retimed(self.state)
                rested_s = elapsed_s + (time.monotonic() - started - elapsed_s) / _SHARE_FOR_OFFERS

    def offer(self, state: Ints, is_placed: Flags) -> None:
        self.monitor.wait_for(partial(self.best.offer, state, is_placed.copy()))

    def try_every_kernel(self) -> None:
        runs = np.arange(self.problem.run_count)
        self.complete()
        self.adopt(self.state, runs)
        self.anneal(runs, moves=1, time_limit_s=1)

    def next_seed(self) -> int:
        return int(self.random.integers(2**32))

    def _fit_in(self, tries: int, rise: int) -> None:
        most_placed = 0
        while tries > 0 and not self.best.is_complete:
            self.monitor.leave_if_over()
            batch = min(50 + int((~self.is_placed).sum()), 250, self._most_moves)
            recreate.fit_in(self.layout, self.placement, self.scratch, self.move, batch, rise, self.next_seed())
            tries -= batch
            if self.is_placed.sum() > most_placed:
                most_placed = self.is_placed.sum()
                self.best.offer(self.state, self.is_placed)

    def _fit_in_by_cp_sat(self, size: int, time_limit_s: float) -> None:
        """Solve small groups around the unplaced runs. Runs that keep displacing each other cost most, and go first."""
        price = self.move.price
        appeal = (price - price.min() + 1) * self.random.uniform(1, 2, len(price))
        until = time.monotonic() + 2 * time_limit_s
        for run in np.argsort(-appeal).tolist():
            if self.is_placed[run] or time.monotonic() > until:
                continue
            group = around(self.problem, run, size, appeal)
            if cannot_fit(self.problem, group, self.monitor, time_limit_s):
                self.best.clash = group
                self.monitor.leave_if_over()
            times = refit(self.problem, self.state, self.is_placed, group, self.monitor, time_limit_s, self.next_seed())
            if times is not None:
                self.adopt(times, group)
                self.best.offer(self.state, self.is_placed)

    def _polish(self, time_limit_s: float) -> None:
        """Let CP-SAT find the best for a few runs at a time. It also moves those that get in their own way."""
        until = time.monotonic() + time_limit_s
        while (left_s := until - time.monotonic()) > 0 and len(runs := self.best.open_runs()):
            times, is_placed = self.best.timetable
            luck = self.random.exponential(size=len(is_placed))
            appeal = luck * (self.problem.costs_by_run(times) + self.layout.total_weight)
            group = around(self.problem, int(runs[np.argmax(appeal[runs])]), _POLISHED_GROUP, appeal)
            better = refit(
                self.problem, times, is_placed, group, self.monitor, min(left_s, _FIRST_MODEL_S), self.next_seed()
            )
            if better is not None:
                self.offer(better, is_placed)

    def _offer_retimed(self, times: Ints) -> None:
        is_placed = np.ones(self.problem.run_count, bool)
        self.offer(retime(self.problem, times, self.monitor.is_over), is_placed)
        self.offer(retime(self.problem, self.best.timetable[0], self.monitor.is_over), is_placed)
