"""A few fleets by themselves, within their limits, in CP-SAT. What cannot be there cannot be in the whole scenario."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from ortools.sat.python.cp_model import LinearExpr

from solver.engine.columns import each_row, ints
from solver.engine.cpsat.model import build_model
from solver.engine.cpsat.runner import LINEAR, QUICK, run_cp_sat
from solver.engine.events import number_events
from solver.engine.monitor import Monitor, TimeIsUp
from solver.engine.projection.exact import project_exactly
from solver.engine.propagate import Contradiction, propagate
from solver.engine.states import solution_of, state_of
from solver.model.clock import LAST_S
from solver.model.runs import Range
from solver.model.scenario import Scenario
from solver.model.solution import Solution
from solver.model.timetable import Times
from solver.remedies.saving.limits import VehicleCount, VehicleLimit, offsets_of

_SHARE_FOR_NEARNESS, _LONGEST_FOR_NEARNESS_S = 0.25, 5


class Aim(NamedTuple):
    """Each second by which a run's event lies outside `span` costs `weight`."""

    run: str
    event: int
    span: Range
    weight: int = 1


@dataclass(frozen=True)
class Trial:
    scenario: Scenario
    limits: Sequence[VehicleLimit]
    now: Times
    """The timetable that is to be improved on."""

    def with_scenario(self, **changes: object) -> "Trial":
        return replace(self, scenario=replace(self.scenario, **changes))  # type: ignore[arg-type]

    def nearest(self, monitor: Monitor) -> Solution | None:
        """The times that shift the trains least, or as little as could be found."""
        aims = [
            Aim(run.id, event, Range(time_s, time_s), len(run.repetitions))
            for run in self.scenario.runs.values()
            for event, time_s in enumerate(self.now[run.id])
        ]
        return self.times(monitor, aims)

    def times(self, monitor: Monitor, aims: Sequence[Aim] = ()) -> Solution | None:
        """None only if it is proven that there are none. Raises `TimeIsUp` if that stays open."""
        monitor.leave_if_over()
        events = number_events(self.scenario)
        if isinstance(slots := propagate(events), Contradiction):
            return None
        spans = ints(end for aim in aims for end in aim.span)
        problem = project_exactly(events, slots, offsets_of(events, self.limits), spans)
        built = build_model(problem, monitor.leave_if_over, minimise=False)
        count = VehicleCount(built, events, problem)
        for limit in self.limits:
            monitor.leave_if_over()
            count.add(limit)
        built.hint(state_of(events, problem, self.now))
        found = run_cp_sat(built.model, QUICK, time_limit_s=monitor.left_s, should_stop=monitor.is_over)
        if (solution := found.solution) is None:
            if found.is_infeasible:
                return None
            raise TimeIsUp
        if aims:
            misses = [built.model.new_int_var(0, LAST_S // problem.tick_s, "") for _ in aims]
            ticks = np.reshape(spans // problem.tick_s, (-1, 2))
            for aim, miss, (low, high) in zip(aims, misses, each_row((ticks[:, 0], ticks[:, 1])), strict=True):
                time = built.times[events.first[events.run_index[aim.run]] + aim.event]
                built.model.add(miss >= low - time)
                built.model.add(miss >= time - high)
            built.model.minimize(LinearExpr.weighted_sum(misses, [aim.weight for aim in aims]))
            limit_s = min(_SHARE_FOR_NEARNESS * monitor.left_s, _LONGEST_FOR_NEARNESS_S)
            nearer = run_cp_sat(built.model, LINEAR, time_limit_s=limit_s, should_stop=monitor.is_over)
            solution = solution if nearer.solution is None else nearer.solution
        return solution_of(events, problem, built.state_in(solution))
