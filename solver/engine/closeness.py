"""Staying close to an earlier timetable: the least summed shift, and among those the least objective.

Only a few runs need to move after an edit. Solving them alone gives a lower bound on the shift. Solving them while all
others keep their times gives a timetable. The group grows by the runs that it clashes with, until the two agree.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np
from ortools.sat.python.cp_model import LinearExpr

from solver.check import check
from solver.engine.columns import Flags, Ints
from solver.engine.cpsat.model import build_model
from solver.engine.cpsat.objective import distance_from_wishes
from solver.engine.cpsat.runner import CORE_BASED, run_cp_sat
from solver.engine.events import Events
from solver.engine.monitor import Monitor, Outcome, TimeIsUp
from solver.engine.platforms import earlier_platforms, with_platforms
from solver.engine.platforms.choosing import without_platform_clashes
from solver.engine.projection.costs import Wishes, wishes_of
from solver.engine.projection.exact import project_exactly
from solver.engine.projection.problem import Problem
from solver.engine.projection.tables import ColumnKind
from solver.engine.propagate import Slots
from solver.engine.states import solution_of, state_of
from solver.model.clock import LAST_S
from solver.model.result import Options, Progress, SolveStep
from solver.model.rollout import roll_out
from solver.model.runs import Run, stop_of_event
from solver.model.solution import Solution
from solver.model.timetable import Times, Train
from solver.text import notes
from solver.text.message import paragraph
from solver.text.phrases import RUNS

Engine = Callable[[Events, Problem, Options, Monitor], Outcome]


class _Round(NamedTuple):
    """The limits of a proof and then a search: a share of the time that is left, and a number of seconds."""

    proof: tuple[float, float]
    search: tuple[float, float]


_ROUNDS = (_Round(proof=(0.2, 1.5), search=(0.2, 4)), _Round(proof=(0.5, math.inf), search=(1, math.inf)))
"""The first is short, since a planner waits for it."""
_LARGEST_GROUP = 150
_SHIFT_OVER_EXCESS = 1_000
"""For the search, a minute of shift weighs this many times the heaviest minute of excess."""


def earlier_times(events: Events, slots: Slots, trains: Iterable[Train]) -> Wishes:
    """For the events that both have, the earlier time as one of the first repetition. Each train weighs 1."""
    by_run: dict[str, list[Train]] = defaultdict(list)
    for train in trains:
        by_run[train.run].append(train)
    wishes: Counter[tuple[int, int]] = Counter()
    for run, first in zip(events.runs, events.first.tolist(), strict=False):
        shared = [(train.repetition, list(_shared_events(run, train))) for train in by_run.get(run.id, ())]
        added = _added_in_front(run, shared, Slots(slots.earliest[first:], slots.latest[first:]))
        for repetition, times in shared:
            if 0 < repetition + added <= run.repeat and run.days(repetition + added):
                shift_s = run.shift_s(repetition + added)
                wishes.update((first + event, min(max(time_s - shift_s, 0), LAST_S)) for event, time_s in times)
    return wishes_of(events, [(*wish, weight) for wish, weight in wishes.items()])


def _shared_events(run: Run, train: Train) -> Iterator[tuple[int, int]]:
    """Arrivals and departures are matched by node and visit, so a route may have changed."""
    known: dict[tuple[str, int], list[int]] = defaultdict(list)
    for call in train.calls:
        for is_arrival, time_s in enumerate((call.departure_s, call.arrival_s)):
            known[call.node, is_arrival] += [] if time_s is None else [time_s]
    for event in range(run.event_count):
        if visits := known[run.stops[stop_of_event(event)].node, event % 2]:
            yield event, visits.pop(0)


def _added_in_front(run: Run, shared: Sequence[tuple[int, list[tuple[int, int]]]], slots: Slots) -> int:
    """A run that now begins earlier or later in the day has renumbered its trains, not moved them."""
    if not (run.every_s and shared and shared[0][1]) or max(number for number, _ in shared) >= run.repeat >= len(
        shared
    ):
        return 0
    repetition, [(event, time_s), *_] = shared[0]
    low, high, time_s = int(slots.earliest[event]), int(slots.latest[event]), time_s - run.shift_s(repetition)
    added = (time_s - low) // run.every_s
    is_on_the_beat = not low <= time_s <= high and time_s - added * run.every_s <= high
    return added if is_on_the_beat and any(number + added in run.repetitions for number, _ in shared) else 0


def stay_close(
    events: Events, slots: Slots, earlier: Wishes, engine: Engine, options: Options, monitor: Monitor
) -> Outcome:
    monitor.begin(SolveStep.PROJECT)
    problem = monitor.wait_for(partial(project_exactly, events, slots, earlier.time))
    earlier = replace(earlier, time=earlier.time // problem.tick_s)
    shift = replace(problem.without_costs(), wishes=earlier)
    old = np.full(len(events), -1)
    old[earlier.event] = earlier.time

    monitor.begin(SolveStep.SOLVE)
    complete = {id_: times for id_, times in events.by_run(old * problem.tick_s).items() if min(times) >= 0}
    kept = Solution(complete, earlier_platforms(events.scenario, options.close_to or ()))
    start_from, weighted = kept | (options.start_from or {}), _with_costly_shifts(problem, earlier)
    first = engine(events, weighted, replace(options, first=True, start_from=start_from), monitor.share(1))
    if first.times is None:
        return first
    search = _ClosestSearch(events, problem, shift, old, monitor, state_of(events, problem, first.times))
    search.report()
    for limits in () if options.first else _ROUNDS:
        search.prove(monitor.share(*limits.proof))
        if search.is_best or monitor.is_over():
            break
        searching = monitor.share(*limits.search, on_progress=search.take_times)
        search.search_on(partial(engine, events, weighted), options, searching)
    return Outcome(times=search.times, notes=(search.note(),))


def _with_costly_shifts(problem: Problem, earlier: Wishes) -> Problem:
    """Weigh shifts heavily, so that a run which the search lifts goes back to its old times wherever it can."""
    heaviest = max(int(weights.max(initial=1)) for weights in problem.columns(ColumnKind.WEIGHT))
    factor = min(heaviest * _SHIFT_OVER_EXCESS, 2**40 // int(earlier.weight.sum()))
    return replace(problem, wishes=problem.wishes.followed_by(replace(earlier, weight=earlier.weight * factor)))


@dataclass
class _ClosestSearch:
    events: Events
    problem: Problem
    shift: Problem
    """The same problem, with the summed shift as its cost."""
    old: Ints
    monitor: Monitor
    best: Ints
    is_closest: bool = False
    is_best: bool = False

    @property
    def times(self) -> Times:
        return solution_of(self.events, self.problem, self.best)

    def prove(self, monitor: Monitor) -> None:
        problem, old = self.problem, self.old
        is_open = (np.bincount(self.shift.wishes.event, minlength=len(old)) != 1) | (old < problem.earliest)
        is_free = np.bincount(problem.run_of[is_open | (old > problem.latest)], minlength=problem.run_count) > 0
        is_free |= self._at_fault(self._as_before(), ~is_free)
        try:
            while is_free.sum() <= _LARGEST_GROUP and not self.is_closest:
                is_free = self._try_group(is_free, monitor)
        except TimeIsUp:
            return

    def _try_group(self, is_free: Flags, monitor: Monitor) -> Flags:
        free = np.flatnonzero(is_free)
        alone, is_proven = self._solve(self.shift.only(free), free, monitor)
        if alone is None or not is_proven:
            raise TimeIsUp
        runs = self._with_neighbours(is_free)
        held_shift, held = (self._held(problem, is_free).only(runs) for problem in (self.shift, self.problem))
        least = self.shift.cost(alone)
        if self.shift.cost(self.best) > least:
            self._offer(self._solve(held_shift.with_settled_choices(), runs, monitor.share(0.5))[0])
        if self.shift.cost(self.best) > least:
            if not (at_fault := self._at_fault(alone, np.isin(np.arange(len(is_free)), runs)) & ~is_free).any():
                self._offer(alone)
                if self.shift.cost(self.best) > least:  # It fails only for want of platforms.
                    raise TimeIsUp
            return is_free | at_fault
        # Moving any other run would add to the shift, so every closest timetable is in this small model.
        self.is_closest = True
        cheapest, is_proven = self._solve(held.with_settled_choices(), runs, monitor, (held_shift.wishes, least))
        self.is_best = self._offer(cheapest) and is_proven
        return is_free

    def _solve(
        self, part: Problem, runs: Ints, monitor: Monitor, most_shift: tuple[Wishes, int] | None = None
    ) -> tuple[Ints | None, bool]:
        """A state in which the runs outside the part have their old times."""
        built = build_model(part, monitor.leave_if_over)
        if most_shift is not None:
            shifts = distance_from_wishes(built.model, most_shift[0], built.times)
            built.model.add(LinearExpr.sum(list(shifts)) <= most_shift[1])
        answer = run_cp_sat(built.model, CORE_BASED, time_limit_s=monitor.left_s, should_stop=monitor.is_over)
        if answer.solution is None:
            return None, False
        state = self._as_before()
        state[self.problem.entries_of(runs)] = built.state_in(answer.solution)
        return state, answer.is_proven

    def _as_before(self) -> Ints:
        return np.append(self.old, self.problem.visits.platforms_in(self.best))

    def _held(self, problem: Problem, is_free: Flags) -> Problem:
        earliest, latest = (
            np.where(is_free[problem.run_of], end, self.old) for end in (problem.earliest, problem.latest)
        )
        return replace(problem, earliest=earliest, latest=latest)

    def _with_neighbours(self, is_free: Flags) -> Ints:
        start, neighbours = self.problem.neighbours
        return np.union1d(np.flatnonzero(is_free), neighbours[is_free.repeat(np.diff(start))])

    def _at_fault(self, state: Ints, is_there: Flags) -> Flags:
        events = self.events
        part = events.scenario.only([events.runs[run].id for run in np.flatnonzero(is_there)])
        seated = with_platforms(part, solution_of(events, self.problem, state), movable=part.runs)
        violations = check(part, roll_out(part, seated)).violations
        named = {run for violation in violations for run, _ in violation.trains}
        return np.array([run.id in named for run in events.runs], bool)

    def search_on(self, engine: Callable[[Options, Monitor], Outcome], options: Options, monitor: Monitor) -> None:
        if outcome := monitor.attempt(lambda: engine(replace(options, start_from=self.times), monitor)):
            self.take_times(outcome)

    def take_times(self, news: Progress | Outcome) -> None:
        if news.times is not None:
            self._offer(state_of(self.events, self.problem, news.times))

    def _offer(self, state: Ints | None) -> bool:
        """Whether it is a timetable. A small model does not see the trains that its neighbours share platforms with."""
        if state is None:
            return False
        state = without_platform_clashes(self.problem, state, self.monitor)
        if self.problem.platform_clashes(state).any():
            return False
        if self._rank(state) < self._rank(self.best):
            self.best = state
            self.report()
        return True

    def _rank(self, times: Ints) -> tuple[int, int]:
        return self.shift.cost(times), self.problem.cost(times)

    def report(self) -> None:
        self.monitor.found(self.problem.cost(self.best) * self.problem.cost_unit, self.times, is_closer=True)

    def note(self) -> str:
        moved = np.flatnonzero(self.shift.costs_by_run(self.best))
        if not len(moved):
            return notes.NOTHING_MOVED()
        trains = sum(len(self.events.runs[run].repetitions) for run in moved)
        total_s = self.shift.cost(self.best) * self.problem.tick_s
        proof = notes.CLOSEST if self.is_closest else notes.MAY_BE_CLOSER
        return paragraph(notes.MOVED(count=trains, runs=RUNS(count=len(moved)), total=total_s), proof())
