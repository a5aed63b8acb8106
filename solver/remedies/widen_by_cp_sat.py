"""The least widening of a few runs, by CP-SAT.

Which trains can meet depends on how far they may stray. So the model is built for a budget of minutes, within which
it is exact, and the budget grows until a timetable exists.
"""

from collections.abc import Collection
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from ortools.sat.python.cp_model import LinearExpr

from solver.diagnose.fitting import runs_in
from solver.engine.columns import Ints, each_row, from_rows
from solver.engine.cpsat.model import build_model
from solver.engine.cpsat.runner import CORE_BASED, run_cp_sat
from solver.engine.events import Events, number_events
from solver.engine.monitor import Monitor, TimeIsUp
from solver.engine.projection.exact import project_exactly
from solver.engine.projection.tables import MIDNIGHT
from solver.engine.propagate import Contradiction, Slots, propagate
from solver.engine.states import solution_of
from solver.model.clock import LAST_S
from solver.model.errors import BadInputError
from solver.model.runs import Range, Run, Stop
from solver.model.scenario import Scenario
from solver.model.timetable import Times

_UNBOUNDED_S = LAST_S + 1
BUDGETS_S = (2 * 60, 6 * 60, 20 * 60, 60 * 60, 180 * 60, 600 * 60, _UNBOUNDED_S)
_LONGEST_TIE_BREAK_S = 0.5


class WidenedTimes(NamedTuple):
    """Times that keep every rule except the limits that may be widened, if any were found."""

    times: Times | None
    least_s: int | None
    """No widening is smaller than this. None if it is proven that no widening helps."""


class _Limits(NamedTuple):
    """Time of head − time of tail ≤ high, unless it is widened. Of equal widenings, the least `harm` is taken."""

    tail: Ints
    head: Ints
    high: Ints
    harm: Ints


def widen_by_cp_sat(scenario: Scenario, monitor: Monitor, at_least_s: int = 0) -> WidenedTimes:
    for budget_s in BUDGETS_S:
        if budget_s < min(at_least_s, _UNBOUNDED_S):
            continue
        try:
            answer = _within(scenario, budget_s, monitor)
        except (TimeIsUp, BadInputError):
            return WidenedTimes(None, at_least_s)
        if answer.least_s is not None:
            return WidenedTimes(answer.times, max(answer.least_s, at_least_s))
        at_least_s = budget_s + 1
    return WidenedTimes(None, None)


def _within(scenario: Scenario, budget_s: int, monitor: Monitor) -> WidenedTimes:
    monitor.leave_if_over()
    wide = number_events(wider(scenario, scenario.runs, budget_s))
    if isinstance(slots := propagate(wide), Contradiction):
        return WidenedTimes(None, None)
    if budget_s < _UNBOUNDED_S:  # No event can stray further than all widenings together.
        near = _consistent_slots(scenario, budget_s)
        slots = Slots(
            np.maximum(slots.earliest, near.earliest - budget_s), np.minimum(slots.latest, near.latest + budget_s)
        )
    limits = _limits(number_events(scenario), slots)
    problem = project_exactly(wide, slots, limits.high)
    built, tick_s = build_model(problem, monitor.leave_if_over, minimise=False), problem.tick_s
    model, times, most = built.model, [*built.times, 0], budget_s // tick_s
    added = [model.new_int_var(0, most, "") for _ in limits.high]
    for (tail, head, high, _), extra in zip(each_row(limits), added, strict=True):
        model.add(times[head] - times[tail] - extra <= high // tick_s)
    if budget_s < _UNBOUNDED_S:
        model.add(LinearExpr.sum(added) <= most)
    model.minimize(LinearExpr.sum(added))
    answer = run_cp_sat(model, CORE_BASED, time_limit_s=monitor.left_s, should_stop=monitor.is_over)
    if (solution := answer.solution) is None:
        return WidenedTimes(None, None if answer.is_infeasible else min(answer.bound * tick_s, budget_s))
    if answer.is_proven:
        model.add(LinearExpr.sum(added) <= answer.bound)
        model.minimize(LinearExpr.weighted_sum(added, limits.harm.tolist()))
        limit_s = min(monitor.left_s / 10, _LONGEST_TIE_BREAK_S)
        gentler = run_cp_sat(model, CORE_BASED, time_limit_s=limit_s, should_stop=monitor.is_over)
        solution = solution if gentler.solution is None else gentler.solution
    return WidenedTimes(solution_of(wide, problem, built.state_in(solution)), answer.bound * tick_s)


def _limits(events: Events, slots: Slots) -> _Limits:
    """The limits that times within the slots could exceed. A longer journey harms twice as much as a shifted one."""
    trains = np.array([len(run.repetitions) for run in events.runs])[events.run_of].tolist()
    rows = [(arc.tail, arc.head, arc.high, 2 * arc.occurrences) for arc in events.arcs]
    is_first = set(events.first.tolist())
    for event, (low, high, longest) in enumerate(each_row((events.slot_low, events.slot_high, events.step_high))):
        rows += [(event, MIDNIGHT, -low, trains[event]), (MIDNIGHT, event, high, trains[event])]
        rows += [] if event in is_first else [(event - 1, event, longest, 2 * trains[event])]
    earliest, latest = [*slots.earliest.tolist(), 0], [*slots.latest.tolist(), 0]
    return from_rows(_Limits, [row for row in rows if latest[row[1]] - earliest[row[0]] > row[2]])


def _consistent_slots(scenario: Scenario, budget_s: int) -> Slots:
    """The propagated slots; where they are empty, those after widening just the runs that make them so."""
    eased: set[str] = set()
    while True:
        events = number_events(wider(scenario, eased, budget_s))
        if not isinstance(slots := propagate(events), Contradiction):
            return slots
        eased.update(runs_in(events, slots))


def wider(scenario: Scenario, runs: Collection[str], by_s: int) -> Scenario:
    """With all that may be widened of these runs, and of their links, widened by so much."""

    def longer(span: Range) -> Range:
        return Range(span.low, span.high + by_s)

    def broader(slot: Range | None) -> Range | None:
        return slot and Range(max(slot.low - by_s, 0), slot.high + by_s)

    def stop(old: Stop) -> Stop:
        arrival, departure = broader(old.arrival), broader(old.departure)
        return replace(old, trip=longer(old.trip), dwell=longer(old.dwell), arrival=arrival, departure=departure)

    def run(old: Run) -> Run:
        return replace(old, stops=tuple(map(stop, old.stops))) if old.id in runs and not old.pinned else old

    links = (replace(link, gap=longer(link.gap)) if link.source.run in runs else link for link in scenario.links)
    return replace(scenario, runs={id_: run(old) for id_, old in scenario.runs.items()}, links=tuple(links))
