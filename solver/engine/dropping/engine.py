"""A solve with runs that may be dropped, by whichever engine and method is asked for."""

import math
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice

from solver.engine.cpsat.engine import solve_by_cp_sat
from solver.engine.dropping.cases import cases_of, entangled_bundles
from solver.engine.dropping.search import SolveAll, search_and_drop
from solver.engine.dropping.slots import certain_slots
from solver.engine.events import Events, number_events
from solver.engine.monitor import Monitor, Outcome
from solver.engine.periodic.engine import solve_periodically
from solver.engine.projection.exact import project_exactly
from solver.engine.propagate import Contradiction, Slots
from solver.model.result import Engine, Method, Options, Progress, SolveStep
from solver.model.rollout import excess_of
from solver.model.scenario import Scenario
from solver.model.solution import Solution

_MOST_CASES = 256
_SHARE_OF_A_CASE = 0.3
"""It may take this much of the time that is left, however many cases wait."""


def solve_and_drop(scenario: Scenario, solve_all: SolveAll, options: Options, monitor: Monitor) -> Outcome:
    """The outcome's times are a `Solution` that lists the dropped runs. It is infeasible only if the others are."""
    events = number_events(scenario)
    undecided = entangled_bundles(events)
    cases = _Cases(scenario, solve_all, options, monitor, is_one=not undecided, waiting=2 ** len(undecided))
    monitor.begin(SolveStep.SOLVE)
    for case in islice(cases_of(events, undecided), _MOST_CASES):
        cases.solve(case)
        if monitor.is_over() or (options.first and cases.best):
            break
    return cases.outcome()


@dataclass
class _Cases:
    scenario: Scenario
    solve_all: SolveAll
    options: Options
    monitor: Monitor
    is_one: bool
    waiting: int
    best: Outcome | None = None
    excess: float = math.inf
    least_excess: float = math.inf
    """Of the cases so far."""
    failure: Outcome | None = None

    def solve(self, case: Scenario) -> None:
        share = max(1 / self.waiting, _SHARE_OF_A_CASE)
        self.waiting -= 1
        events, slots = certain_slots(case)
        dropped = Solution(dropped=frozenset(self.scenario.runs.keys() - events.scenario.runs.keys()))
        price = sum(self.scenario.runs[run].cost_of_dropping for run in dropped.dropped)
        if price >= self.excess:
            return
        monitor = self.monitor.share(share, on_progress=partial(self._report, dropped, price))
        outcome = monitor.attempt(lambda: self._by_method(events, slots, monitor)) or Outcome()
        if not outcome.is_infeasible:
            self.least_excess = min(self.least_excess, price + outcome.least_excess)
        if outcome.times is None:
            self.failure = self.failure or outcome
        elif (excess := excess_of(self.scenario, solution := Solution.of(outcome.times) | dropped)) < self.excess:
            self.excess, self.best = excess, replace(outcome, times=solution)

    def outcome(self) -> Outcome:
        if self.best is not None:
            return replace(self.best, least_excess=0 if self.waiting else min(self.least_excess, self.excess))
        return replace(self.failure or Outcome(), is_infeasible=not self.waiting and self.least_excess == math.inf)

    def _by_method(self, events: Events, slots: Slots | Contradiction, monitor: Monitor) -> Outcome:
        if not events.bundles:
            return self.solve_all(events.scenario, self.options, monitor)
        if isinstance(slots, Contradiction):
            return Outcome(is_infeasible=True)
        if self.options.method is Method.PERIODIC:
            return solve_periodically(events, slots, self.options, monitor)
        if self.options.engine is Engine.CP_SAT:
            return solve_by_cp_sat(events, project_exactly(events, slots), self.options, monitor)
        return search_and_drop(events, slots, self.solve_all, self.options, monitor)

    def _report(self, dropped: Solution, price: float, progress: Progress) -> None:
        if progress.objective is not None and progress.times is not None:
            self.monitor.found(price + progress.objective, Solution.of(progress.times) | dropped)
        if self.is_one and progress.bound is not None:
            self.monitor.proved(price + progress.bound)
