"""The default engine where runs may be dropped.

The required runs are placed first. Then one thread anneals the choice of bundles, and leaves the last of the time to
the ordinary search on the best choice. Another seeks a proof, or else a bound.
"""

import heapq
import math
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace

from solver.engine.columns import Flags, Ints
from solver.engine.cpsat.model import build_model
from solver.engine.cpsat.runner import CORE_BASED, run_cp_sat
from solver.engine.events import Events
from solver.engine.monitor import Monitor, Outcome, TimeIsUp, thread_count
from solver.engine.projection.exact import project_exactly
from solver.engine.propagate import Slots
from solver.engine.search.kernels import compile_apart
from solver.engine.states import selected, state_of
from solver.model.result import Options
from solver.model.rollout import excess_of
from solver.model.scenario import Scenario
from solver.model.solution import Solution
from solver.model.timetable import Times

SolveAll = Callable[[Scenario, Options, Monitor], Outcome]
"""Solves a scenario whose runs are all required."""

_MOST_OPEN_CHOICES, _MOST_EVENTS = 4_000, 40_000
"""Beyond these a proof is out of reach."""
_SHARE_FOR_A_BOUND, _SECONDS_ON_TRUST, _PROMISING = 0.25, 10, 0.7
"""After that share of the time and these seconds, a proof goes on only if it has bounded this share of the cost."""
_SHARE_FOR_POLISH = 0.25
_FIRST_ROUND_S, _LENGTHENING = 0.3, 4
_FIRST_PROOF_S = 1
_ROUNDING = 1e-6


def search_and_drop(events: Events, slots: Slots, solve_all: SolveAll, options: Options, monitor: Monitor) -> Outcome:
    scenario = events.scenario
    first = solve_all(scenario.without(scenario.optional_runs), replace(options, first=True), monitor.share(1))
    if first.times is None:
        return first
    search = _Search(events, slots, solve_all, options, monitor, Solution.of(first.times))
    if options.first:
        search.work.attempt(search.lead)
    else:
        with ThreadPoolExecutor(1, "bound") as pool:
            second = pool.submit(search.work.attempt, search.bound_then_follow)
            try:
                search.work.attempt(search.lead)
            finally:
                search.has_ended.set()
        second.result()
    return Outcome(times=search.best, least_excess=min(search.least_excess, search.excess))


class _Search:
    def __init__(
        self, events: Events, slots: Slots, solve_all: SolveAll, options: Options, monitor: Monitor, required: Solution
    ) -> None:
        self.events, self.solve_all, self.options, self.monitor = events, solve_all, options, monitor
        started_s = monitor.elapsed_s
        self.problem = project_exactly(events, slots)
        self.best, self.excess, self.least_excess = required, math.inf, 0.0
        self.has_ended, self._lock = threading.Event(), threading.Lock()
        self.work = monitor.branch(lambda: self.has_ended.is_set() or self.excess <= self.least_excess + _ROUNDING)
        # An ordinary solve that starts at the last moment cannot be stopped while it projects.
        self.work.keep_back(min(2 * (monitor.elapsed_s - started_s), _SHARE_FOR_POLISH * monitor.left_s))
        self.required = required
        self._take(required)

    def lead(self) -> None:
        self._select(0, 1 - _SHARE_FOR_POLISH)
        while not (self.options.first or self.work.is_over()):
            best = self.best
            kept = self.events.scenario.only(best).keeping(best)
            polishing = self.work.share(1, on_progress=lambda progress: self._take(progress.times))
            self._take(self.solve_all(kept, replace(self.options, start_from=best), polishing).times)
            if not self._select(0, 1 - _SHARE_FOR_POLISH):
                self.has_ended.wait(_FIRST_ROUND_S)

    def bound_then_follow(self) -> None:
        is_small = self.problem.open_choice_count <= _MOST_OPEN_CHOICES and len(self.events) <= _MOST_EVENTS
        if is_small:
            self._prove(self.work.share(1, _FIRST_PROOF_S))
        self._bound_by_choices()
        if is_small:
            self._prove(self.work.branch(self._is_proof_pointless))
        if thread_count(self.options) > 1:
            self._select(1, 1 - _SHARE_FOR_POLISH / (1 - _SHARE_FOR_A_BOUND))

    def _bound_by_choices(self) -> None:
        """No run that is added lowers the others' excess. So only choices with a low price can beat the best."""
        scenario, bundles = self.events.scenario, self.events.scenario.bundles()

        def least_excess_without(dropped: Sequence[int], monitor: Monitor) -> float:
            monitor.leave_if_over()
            kept = scenario.without([run for bundle in dropped for run in bundles[bundle]]).keeping(scenario.runs)
            outcome = self.solve_all(kept, replace(self.options, start_from=self.best, workers=1), monitor)
            self._take(outcome.times)
            return math.inf if outcome.is_infeasible else outcome.least_excess

        self.work.leave_if_over()
        of_required = least_excess_without(range(len(bundles)), self.work.share(_SHARE_FOR_A_BOUND))
        monitor = self.work.share(_SHARE_FOR_A_BOUND)
        with suppress(TimeIsUp):
            for price, dropped in _by_price(self.events.bundles.minutes.tolist()):
                self._raise_bound(min(of_required + price, self.excess))
                least = price + max(least_excess_without(dropped, monitor.share(1)), of_required)
                if least < self.excess - _ROUNDING:
                    return
            self._raise_bound(self.excess)

    def _select(self, number: int, share: float) -> bool:
        """In rounds that grow longer, each from the best timetable. Returns whether it could start from that."""
        compile_apart(self.work)
        self.work.leave_if_over()
        from solver.engine.dropping.selection import Selection  # Numba loads while CP-SAT is at work.

        monitor, seed = self.work.share(share), [self.options.seed % 2**32, number, int(1000 * self.work.elapsed_s)]
        selection = Selection(self.problem, self.events.bundles, monitor, seed, self._offer)
        earlier = Solution.of(self.options.start_from or {}).without(self.required)
        if not selection.start_from(
            state_of(self.events, self.problem, earlier | replace(self.best, dropped=frozenset()))
        ):
            return False
        selection.fill()
        round_s = _FIRST_ROUND_S
        while not (self.options.first or monitor.is_over()):
            if not selection.start_from(state_of(self.events, self.problem, self.best)):
                return False
            selection.anneal(round_s if monitor.left_s > (1 + _LENGTHENING / 2) * round_s else monitor.left_s + 1e-3)
            round_s *= _LENGTHENING
        return True

    def _is_proof_pointless(self) -> bool:
        is_early = self.work.share_used < _SHARE_FOR_A_BOUND or self.work.elapsed_s < _SECONDS_ON_TRUST
        return not is_early and self.least_excess < _PROMISING * self.excess

    def _prove(self, proving: Monitor) -> None:
        self.work.leave_if_over()
        built = build_model(self.problem, self.work.leave_if_over, bundles=self.events.bundles)
        answer = run_cp_sat(
            built.model,
            CORE_BASED,
            time_limit_s=proving.left_s,
            seed=self.options.seed,
            should_stop=proving.is_over,
            on_solution=lambda solution: self._offer(built.state_in(solution), built.presence.kept_in(solution)),
            on_bound=lambda bound: self._raise_bound(bound * built.cost_unit),
        )
        self._raise_bound(answer.bound * built.cost_unit)
        if answer.is_proven:
            self.has_ended.set()

    def _take(self, times: Times | None) -> None:
        """From the ordinary search, whose grid may be another."""
        if times is not None:
            scenario = self.events.scenario
            solution = replace(Solution.of(times), dropped=frozenset(scenario.runs.keys() - times.keys()))
            self._keep(excess_of(scenario, solution), solution)

    def _offer(self, state: Ints, is_kept: Flags) -> None:
        self._keep(*selected(self.events, self.problem, state, is_kept))

    def _keep(self, excess: float, solution: Solution) -> None:
        with self._lock:
            if excess < self.excess:
                self.excess, self.best = excess, solution
                self.monitor.found(excess, solution)

    def _raise_bound(self, least_excess: float) -> None:
        self.least_excess = max(self.least_excess, least_excess)
        self.monitor.proved(least_excess)


def _by_price(prices: Sequence[float]) -> Iterator[tuple[float, tuple[int, ...]]]:
    """Every set of bundles with its price, the cheapest first."""
    order = sorted(range(len(prices)), key=prices.__getitem__)
    waiting: list[tuple[float, tuple[int, ...]]] = [(0, ())]
    while waiting:
        price, ranks = heapq.heappop(waiting)
        yield price, tuple(order[rank] for rank in ranks)
        if (following := ranks[-1] + 1 if ranks else 0) < len(order):
            for more in {(*ranks, following), (*ranks[:-1], following)}:
                heapq.heappush(waiting, (sum(prices[order[rank]] for rank in more), more))
