"""Improves one timetable for its passengers, on all cores."""

import threading
from collections.abc import Callable
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from dataclasses import replace

import numpy as np

from solver.engine.closeness import earlier_times
from solver.engine.columns import Ints, ints
from solver.engine.events import Events, number_events
from solver.engine.monitor import Monitor, thread_count
from solver.engine.passengers.annealer import Annealer
from solver.engine.passengers.chain import Chain
from solver.engine.passengers.moves import Anchored
from solver.engine.passengers.routing.router import Router
from solver.engine.projection.exact import project_exactly
from solver.engine.projection.problem import Problem
from solver.engine.propagate import Contradiction, Slots, propagate
from solver.engine.states import solution_of, state_of
from solver.model.demand import Demand
from solver.model.result import Options
from solver.model.scenario import Scenario
from solver.model.solution import Solution

_POLL_S, _REPORT_S = 0.02, 0.25
_STEPS_IN_A_DECISION = 8
"""Open trips and dwells count for less than a run that can move."""

OnBetter = Callable[[Solution, float, float], None]
"""Takes a timetable, its passenger minutes and its excess."""


def improve(
    scenario: Scenario, demand: Demand, start: Solution, options: Options, monitor: Monitor, on_better: OnBetter
) -> None:
    """All of the scenario's runs have times in `start`."""
    events, day = number_events(scenario), scenario.calendar.day(options.day)
    if not events.runs or isinstance(slots := propagate(events), Contradiction):
        return
    problem = _project(events, slots, demand, start, options)
    if monitor.is_over() or not (decisions := _decisions(problem)):
        return
    router = Router(scenario, events.runs, demand, day)
    anchored, has_ended = Anchored(events, problem, router), threading.Event()
    # The threads ask after every move, which the caller's `should_stop` may be too slow for.
    work = Monitor(Options(time_limit_s=monitor.left_s), should_stop=has_ended.is_set)

    def annealer(number: int) -> Annealer:
        own = Router(scenario, events.runs, demand, day) if number else router
        return Annealer(problem, anchored, own, work, [options.seed % 2**32, number])

    first = annealer(0)
    if (told := first.priced(state_of(events, problem, start))) is None:
        return
    unit = (router.passengers.sum() + problem.run_weight.sum() * problem.cost_unit * 60 / problem.tick_s) / len(
        events.runs
    )
    chain, told_s = Chain(told, float(unit), decisions, work), monitor.elapsed_s
    with ThreadPoolExecutor(thread_count(options), "passengers") as pool:
        jobs = [
            pool.submit(lambda n: (annealer(n) if n else first).run(chain), n) for n in range(thread_count(options))
        ]
        try:
            while not (wait(jobs, _POLL_S, FIRST_EXCEPTION).done or monitor.is_over()):
                if chain.best is not told and monitor.elapsed_s > told_s + _REPORT_S * min(told_s, 1):
                    told = chain.best
                    on_better(solution_of(events, problem, told.state), told.minutes, told.excess)
                    told_s = monitor.elapsed_s
        finally:
            has_ended.set()
    for job in jobs:
        job.result()
    on_better(solution_of(events, problem, chain.best.state), chain.best.minutes, chain.best.excess)


def _project(events: Events, slots: Slots, demand: Demand, start: Solution, options: Options) -> Problem:
    """Some optimum lies on a grid that also fits the passengers' wishes and changes.

    Staying close comes first, so events that the earlier timetable has keep the times that were found for that.
    """
    times_s = events.flatten(start)
    wishes_s = ints({60, *(flow.between.low for flow in demand.flows)})
    transfers_s: Ints = ints(node.min_transfer_s for node in events.scenario.nodes.values())
    problem = project_exactly(events, slots, times_s, wishes_s, transfers_s)
    is_held = np.isin(np.arange(len(events)), earlier_times(events, slots, options.close_to or ()).event)
    earliest, latest = (np.where(is_held, times_s // problem.tick_s, end) for end in (problem.earliest, problem.latest))
    return replace(problem, earliest=earliest, latest=latest)


def _decisions(problem: Problem) -> float:
    is_free = problem.earliest < problem.latest
    steps = np.count_nonzero(is_free & (problem.step_low < problem.step_high))
    return len(np.unique(problem.run_of[is_free])) + steps / _STEPS_IN_A_DECISION
