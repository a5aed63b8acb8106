"""One thread of the search. It proposes changes to the shared timetable, and prices them by routing everybody."""

import math
import time

import numpy as np

from solver.engine.columns import Flags, Ints
from solver.engine.monitor import Monitor
from solver.engine.passengers.aims import seed_aims
from solver.engine.passengers.chain import Chain, Priced
from solver.engine.passengers.moves import Anchored, Mover, Proposal
from solver.engine.passengers.retiming import Reach, retimed
from solver.engine.passengers.routing.quick import QuickRouter
from solver.engine.passengers.routing.router import Router
from solver.engine.passengers.usage import Usage, usage_of
from solver.engine.projection.problem import Problem

_SHARE_FOR_RETIMING, _SHARE_FOR_LEAPS = 0.07, 0.3
_TAKEN_BETWEEN_SURVEYS = 60
_HOPED_GAIN = 0.14
"""For each minute by which a passenger's train moves. A move that is likely to cost more is not even priced."""
_FEW_HOPS = 500
"""With no more, pricing is so cheap that every move gets it."""
_LEAST_LEAP_MINUTES = 2
_SIZE_OF_A_LEAP = 0.6
"""The power of the minutes moved by which the loss of a leap is divided: a large one has more to regain."""
_BORROWING_CHANCE = 0.15
_PARTNERS_OF_A_LEAP = 8
_AFTER_A_LEAP = tuple(Reach(minutes, 0.6 / minutes, 0.1, 0.5) for minutes in (4, 2, 2, 1))
_NEXT_GAIN = 0.6
"""At most, as a share of what the last re-timing has gained."""


class Annealer:
    """A *leap* is a large move that was refused. Its changes are not yet timed as well as those that it would replace,
    so the most promising get a second chance, once they are."""

    def __init__(self, problem: Problem, anchored: Anchored, router: Router, monitor: Monitor, seed: list[int]) -> None:
        self._problem, self._anchored, self._router, self._monitor = problem, anchored, router, monitor
        self._mover, self._quick = Mover(anchored, monitor, seed), QuickRouter(router)
        self._random = self._mover.random
        self._is_free: Flags = problem.earliest < problem.latest
        self._leap: tuple[float, Priced, Ints] | None = None
        self._round = 0

    def priced(self, state: Ints) -> Priced | None:
        """None if the search cannot take that timetable as it is."""
        return self._price() if self._mover.set_into(None, state, np.arange(self._problem.run_count)) else None

    def run(self, chain: Chain) -> None:
        seed_aims(int(self._random.integers(2**32)))
        started, retiming_s, leaps_s = time.monotonic(), 0.0, 0.0
        usage, surveyed = self._usage(chain.current.state), chain.taken
        while not (chain.is_done or self._monitor.is_over()):
            allowance = -chain.next_temperature() * math.log(1 - self._random.random())
            now = time.monotonic()
            if self._round != chain.round:
                self._round, self._leap = chain.round, None
                usage, surveyed = self._usage(chain.current.state), chain.taken
            elif retiming_s < _SHARE_FOR_RETIMING * (now - started):
                usage, surveyed = self._retime(chain), chain.taken
                retiming_s += time.monotonic() - now
            elif self._leap and leaps_s < _SHARE_FOR_LEAPS * (now - started):
                self._land(chain, *self._leap[1:], usage, allowance)
                self._leap, leaps_s = None, leaps_s + time.monotonic() - now
            elif chain.taken > surveyed + _TAKEN_BETWEEN_SURVEYS:
                usage, surveyed = self._usage(chain.current.state), chain.taken
            else:
                self._move(chain, usage, allowance)

    def _move(self, chain: Chain, usage: Usage, allowance: float) -> None:
        former, donors, luck = chain.current, chain.donors, self._random.random() / _BORROWING_CHANCE
        donor = donors[int(luck**2 * len(donors))].placement if donors and luck < 1 and not chain.is_short else None
        proposal = self._mover.propose(former.placement, usage, donor)
        if proposal is None or self._is_hopeless(proposal, allowance):
            return
        minutes = self._quick.minutes(self._mover.times_s)
        if minutes < former.total + allowance and (new := self._price(minutes)).total < former.total + allowance:
            self._offer(chain, former, new, allowance)
        elif proposal.shift >= _LEAST_LEAP_MINUTES and proposal.moved:
            doubt = (minutes - former.minutes + chain.unit) / proposal.moved**_SIZE_OF_A_LEAP
            if self._leap is None or doubt < self._leap[0]:
                self._leap = doubt, former, self._mover.state

    def _is_hopeless(self, proposal: Proposal, allowance: float) -> bool:
        is_costly = proposal.likely_cost - _HOPED_GAIN * proposal.moved > allowance
        return is_costly and len(self._router.hops.columns.train) > _FEW_HOPS

    def _retime(self, chain: Chain) -> Usage:
        former, (minutes, firmness, slight, rounding) = chain.current, self._random.random(4).tolist()
        usage, reach = (
            self._usage(former.state),
            Reach(2 ** int(3 * minutes), 30**-firmness, 0.3 * 30**-slight, rounding),
        )
        new = self.priced(retimed(self._anchored, usage, former.state, self._is_free, reach, self._monitor.is_over))
        if new and new.total < former.total:
            self._offer(chain, former, new, 0)
        return usage

    def _land(self, chain: Chain, origin: Priced, state: Ints, usage: Usage, allowance: float) -> None:
        """Re-time the runs of a leap, and those with which they share the most passengers."""
        former, runs = chain.current, self._changed_runs(origin.state, state)
        if not self._mover.set_into(former.placement, state, runs):
            return
        best, is_free = self._price(), self._with_partners(runs, usage)[self._problem.run_of]
        for reach in _AFTER_A_LEAP:
            state = retimed(self._anchored, self._usage(best.state), best.state, is_free, reach, self._monitor.is_over)
            if (new := self.priced(state)) is None or (gain := best.total - new.total) <= 0:
                break
            best = new
            if best.total - _NEXT_GAIN * gain > former.total + allowance:
                break
        if best.total < former.total + allowance:
            self._offer(chain, former, best, allowance)

    def _with_partners(self, runs: Ints, usage: Usage) -> Flags:
        count, ends = self._problem.run_count, self._problem.run_of[np.stack((usage.arrival, usage.departure))]
        shared = np.bincount(ends.ravel(), (np.isin(ends[::-1], runs) * usage.changing).ravel(), count)
        shared[runs] = 0
        return np.isin(np.arange(count), np.append(runs, np.argsort(-shared)[:_PARTNERS_OF_A_LEAP]))

    def _offer(self, chain: Chain, former: Priced, new: Priced, allowance: float) -> None:
        """Where another thread was quicker, the runs that have changed are set into its timetable of that round."""
        while not chain.take(former, new) and self._round == chain.round:
            runs, former = self._changed_runs(former.state, new.state), chain.current
            if self._mover.set_into(former.placement, new.state, runs):
                new = self._price()
            if new.total >= former.total + allowance:
                return

    def _changed_runs(self, one: Ints, other: Ints) -> Ints:
        return np.unique(self._problem.owner[one != other])

    def _price(self, minutes: float | None = None) -> Priced:
        """What the mover holds."""
        state, problem = self._mover.state, self._problem
        minutes = self._quick.minutes(self._seconds(state)) if minutes is None else minutes
        return Priced(self._mover.placement.copy(), state, minutes, problem.cost(state) * problem.cost_unit)

    def _usage(self, state: Ints) -> Usage:
        return usage_of(self._router, self._seconds(state), self._problem.tick_s, self._is_free)

    def _seconds(self, state: Ints) -> Ints:
        return state[: len(self._is_free)] * self._problem.tick_s
