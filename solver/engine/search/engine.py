"""Starts the threads of the search, and reports what they find."""

import threading
from collections.abc import Callable
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from functools import cache, partial

import numpy as np

from solver.engine.columns import Ints
from solver.engine.events import Events
from solver.engine.monitor import Monitor, Outcome, thread_count, unless_stopped
from solver.engine.projection.problem import Problem
from solver.engine.search.best import SharedBest
from solver.engine.search.kernels import are_compiled, compile_apart
from solver.engine.search.layout import lay_out
from solver.engine.search.prover import prove
from solver.engine.states import solution_of, state_of
from solver.model.result import Options
from solver.model.solution import Solution

_POLL_S = 0.02
_HEAD_START_S = 1.0
"""Building CP-SAT's model would slow the search to its first timetable, so that waits a little."""
_REPORTS_PER_S = 10
_EVENTS_REPORTED_PER_S = 200_000
_VISITS_REPORTED_PER_S = 10_000


def solve_by_search(events: Events, problem: Problem, options: Options, monitor: Monitor) -> Outcome:
    if not problem.run_count:
        return Outcome(times={})
    if (best := unless_stopped(monitor.is_over, lambda: SharedBest(problem))) is None:
        return Outcome()
    has_ended, has_timetable = threading.Event(), threading.Event()
    work = monitor.branch(lambda: has_ended.is_set() or best.clash is not None)
    start_from = state_of(events, problem, options.start_from or {})
    layout = cache(lambda: work.wait_for(lambda: lay_out(problem)))

    def search(number: int) -> None:
        from solver.engine.search.local_search import HOT, WARM, LocalSearch  # Numba loads while CP-SAT is at work.

        local_search = LocalSearch(best, layout(), work, [options.seed % 2**32, number])
        local_search.adopt(start_from, np.flatnonzero(start_from[problem.first[:-1]] >= 0))
        local_search.complete()
        if not options.first:
            local_search.improve(WARM if number % 2 else HOT)

    def lead() -> None:
        compile_apart(work)
        search(0)

    def prove_then_search() -> None:
        if are_compiled():
            has_timetable.wait(_HEAD_START_S * (3 if options.first else 1))
        work.leave_if_over()
        work.attempt(lambda: prove(best, work.branch(lambda: best.is_complete and are_compiled()), options.seed))
        if options.first:
            return
        await_first_timetable()

        from solver.engine.search.key_runs import KeyRuns
        from solver.engine.search.local_search import LocalSearch
        from solver.engine.search.relaxations import raise_bounds

        raise_bounds(best, work)
        KeyRuns(LocalSearch(best, layout(), work, [options.seed % 2**32, 0, 1])).solve()
        prove(best, work, options.seed)
        if thread_count(options) > 1:
            search(1)

    def follow(number: int) -> None:
        await_first_timetable()
        search(number)

    def await_first_timetable() -> None:
        while not (has_timetable.is_set() and are_compiled()):
            work.leave_if_over()
            has_ended.wait(_POLL_S)
        work.leave_if_over()

    jobs: list[Callable[[], None]] = [lead, prove_then_search]
    jobs += [partial(follow, number) for number in range(2, thread_count(options))]
    reporter = _Reporter(events, best, monitor)
    with ThreadPoolExecutor(len(jobs), "search") as pool:
        running = [pool.submit(work.attempt, job) for job in jobs]
        try:
            while not (work.is_over() or best.is_settled().all() or (options.first and best.is_complete)):
                if best.is_complete:
                    has_timetable.set()
                    reporter.report()
                if any(job.exception() for job in wait(running, _POLL_S, FIRST_EXCEPTION).done):
                    break
        finally:
            has_ended.set()
            has_timetable.set()
    for job in running:
        job.result()
    return reporter.outcome()


class _Reporter:
    def __init__(self, events: Events, best: SharedBest, monitor: Monitor) -> None:
        self.events, self.best, self.monitor = events, best, monitor
        self.cost: int | None = None
        self.next_s = 0.0

    def report(self) -> None:
        """Reports are spaced out, since each timetable is converted here and stored by the listener."""
        if self.monitor.elapsed_s < self.next_s:
            return
        problem, times = self.best.problem, self.best.timetable[0]
        if (cost := problem.cost(times)) != self.cost:
            self.cost = cost
            self.monitor.found(cost * problem.cost_unit, self._in_seconds(times))
        self.monitor.proved(self._least_excess())
        work_s = len(times) / _EVENTS_REPORTED_PER_S + len(problem.visits) / _VISITS_REPORTED_PER_S
        self.next_s = self.monitor.elapsed_s + max(1 / _REPORTS_PER_S, work_s)

    def outcome(self) -> Outcome:
        times, is_placed = self.best.timetable
        if is_placed.all():
            self.next_s = 0
            self.report()
            return Outcome(times=self._in_seconds(times), least_excess=self._least_excess())
        runs, clash = self.events.runs, self.best.clash
        placed = {run.id for run, has_times in zip(runs, is_placed, strict=True) if has_times}
        fitting = self._in_seconds(times).only(placed)
        suspects = () if clash is None else tuple(runs[run].id for run in clash)
        return Outcome(is_infeasible=clash is not None, suspects=suspects, partial=fitting or None)

    def _in_seconds(self, state: Ints) -> Solution:
        return solution_of(self.events, self.best.problem, state)

    def _least_excess(self) -> float:
        return int(self.best.bounds.sum()) * self.best.problem.cost_unit
