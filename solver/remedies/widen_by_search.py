"""Finds a widening by the search, where too many runs clash for CP-SAT to find the least one."""

from collections.abc import Collection
from contextlib import suppress
from dataclasses import replace

import numpy as np

from solver.diagnose.explain import Diagnosis
from solver.editing.slots import each_given_slot
from solver.engine.events import Events, number_events
from solver.engine.monitor import Monitor, TimeIsUp
from solver.engine.projection.costs import Wishes, wishes_of
from solver.engine.projection.exact import project_exactly
from solver.engine.propagate import Contradiction, propagate
from solver.engine.search.engine import solve_by_search
from solver.model.errors import BadInputError
from solver.model.result import Options
from solver.model.scenario import Scenario
from solver.model.timetable import Times
from solver.remedies.widen_by_cp_sat import BUDGETS_S, wider

_SHARE_OF_A_TRY, _LONGEST_TRY_S = 0.3, 3


def widen_by_search(scenario: Scenario, diagnosis: Diagnosis, monitor: Monitor) -> Times | None:
    """The runs that clash get more and more room, and are then drawn back towards what was asked."""
    runs = {run for clash in diagnosis.clashes for run in clash.runs} | (scenario.runs.keys() - diagnosis.times.keys())
    with suppress(TimeIsUp, BadInputError):
        for budget_s in BUDGETS_S:
            if times := _within(scenario, runs, budget_s, diagnosis.times, monitor):
                return times
    return None


def _within(
    scenario: Scenario, runs: Collection[str], budget_s: int, start_from: Times, monitor: Monitor
) -> Times | None:
    monitor.leave_if_over()
    events = number_events(wider(scenario, runs, budget_s))
    if isinstance(slots := propagate(events), Contradiction):
        return None
    ends = _slot_ends(number_events(scenario), runs)
    problem = project_exactly(events, slots, ends.time).without_costs()
    problem = replace(
        problem,
        run_weight=np.array([run.id in runs for run in events.runs], np.int64),
        wishes=replace(ends, time=ends.time // problem.tick_s),
    )

    def search(options: Options) -> Times | None:
        return solve_by_search(events, problem, options, monitor.share(_SHARE_OF_A_TRY, _LONGEST_TRY_S)).times

    first = search(Options(first=True, start_from=start_from))
    return first and (search(Options(start_from=first)) or first)


def _slot_ends(events: Events, runs: Collection[str]) -> Wishes:
    """A wish for each end of a slot: together they cost the same anywhere within it, and more outside."""
    rows = [
        (int(events.first[events.run_index[run.id]]) + event, end_s, 1)
        for run in events.runs
        if run.id in runs
        for event, slot in each_given_slot(run)
        for end_s in slot
    ]
    return wishes_of(events, rows)
