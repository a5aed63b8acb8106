"""Staying close to an earlier timetable where runs may be dropped.

A dropped run has no shift, but losing a run is the greater change. So those of the earlier timetable stay if they all
can, and move least. The others are then added where they move nobody.
"""

from dataclasses import replace

from solver.engine.dropping.engine import solve_and_drop
from solver.engine.dropping.search import SolveAll
from solver.engine.monitor import Monitor, Outcome
from solver.model.result import Method, Options, Progress
from solver.model.rollout import excess_of, first_times
from solver.model.scenario import Scenario
from solver.model.solution import Solution

_SHARE_OF_A_STEP = 0.4


def stay_close_and_drop(scenario: Scenario, solve_all: SolveAll, options: Options, monitor: Monitor) -> Outcome:
    earlier = {train.run for train in options.close_to or ()}
    free = replace(options, close_to=None, method=Method.EXACT)

    def closest_with(runs: set[str], options: Options) -> Outcome:
        gone = Solution(dropped=frozenset(run for one in scenario.bundles() if runs.isdisjoint(one) for run in one))
        share = monitor.share(_SHARE_OF_A_STEP)
        part = scenario.without(gone.dropped).keeping(scenario.runs)
        outcome = share.attempt(lambda: solve_all(part, options, share)) or Outcome()
        return outcome if outcome.times is None else replace(outcome, times=Solution.of(outcome.times) | gone)

    closest = closest_with(earlier, options)
    if closest.times is None:
        start = replace(free, start_from=first_times(scenario, options.close_to or ()))
        chosen = solve_and_drop(scenario, solve_all, start, monitor.share(_SHARE_OF_A_STEP))
        if chosen.times is None:
            return chosen if chosen.is_infeasible else solve_and_drop(scenario, solve_all, start, monitor)
        closest = closest_with(earlier.intersection(chosen.times), replace(options, start_from=chosen.times))
        if closest.times is None:
            return chosen
    solution = Solution.of(closest.times)
    monitor.found(excess_of(scenario, solution), solution)
    held = {id_: scenario.runs[id_].within(times, times) for id_, times in solution.items() if id_ in earlier}
    around = replace(scenario, runs={**scenario.runs, **held})

    def report(progress: Progress) -> None:
        if progress.objective is not None and progress.times is not None:
            monitor.found(progress.objective, progress.times)

    filled = solve_and_drop(around, solve_all, replace(free, start_from=solution), monitor.share(1, on_progress=report))
    found = (solution,) if filled.times is None else (solution, Solution.of(filled.times))
    return Outcome(times=min(found, key=lambda one: excess_of(scenario, one)), notes=closest.notes)
