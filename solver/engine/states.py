"""Between a `Solution` and a problem's *state*: the time of each event in ticks, then the platform of each visit."""

from collections import defaultdict
from collections.abc import Iterator, Mapping

import numpy as np

from solver.engine.columns import Flags, Ints, each_row, ints
from solver.engine.events import Events
from solver.engine.projection.platforms import NO_PLATFORM, Visits
from solver.engine.projection.problem import Problem
from solver.model.runs import Run, stop_of_event
from solver.model.solution import Solution
from solver.model.timetable import Platforms, Times, TrainKey


def solution_of(events: Events, problem: Problem, state: Ints) -> Solution:
    times = events.by_run(state[: len(events)] * problem.tick_s)
    return Solution(times, platforms_by_train(events, problem.visits, problem.visits.platforms_in(state)))


def selected(events: Events, problem: Problem, state: Ints, is_kept: Flags) -> tuple[float, Solution]:
    """The excess in minutes and the solution, if only the bundles that are kept run."""
    is_there = events.bundles.runs_of(is_kept)
    excess = problem.cost_among(state, is_there) * problem.cost_unit + float(events.bundles.minutes[~is_kept].sum())
    dropped = frozenset(events.runs[run].id for run in np.flatnonzero(~is_there))
    solution = solution_of(events, problem, state)
    return excess, solution | Solution(dropped=dropped) if dropped else solution


def state_of(events: Events, problem: Problem, times: Times) -> Ints:
    """−1 for whatever `times` does not have."""
    platforms = platforms_by_visit(events, problem.visits, Solution.of(times).platforms)
    return np.append(events.flatten(times) // problem.tick_s, platforms)


def platforms_by_train(events: Events, visits: Visits, platforms: Ints) -> dict[TrainKey, Platforms]:
    nodes = events.scenario.nodes
    found: dict[TrainKey, dict[int, str]] = defaultdict(dict)
    for (run, repetition, k), platform in zip(_located(events, visits), platforms.tolist(), strict=True):
        if platform != NO_PLATFORM:
            found[run.id, repetition][k] = nodes[run.stops[k].node].platforms[platform].id
    return {key: tuple(map(own.get, range(len(events.scenario.runs[key[0]].stops)))) for key, own in found.items()}


def platforms_by_visit(events: Events, visits: Visits, platforms: Mapping[TrainKey, Platforms]) -> Ints:
    """Those of a train that now has another number of stops are passed over."""
    if not (platforms and len(visits)):
        return np.full(len(visits), NO_PLATFORM)
    nodes = events.scenario.nodes.values()
    index = {(node.id, platform.id): n for node in nodes for n, platform in enumerate(node.platforms)}

    def of_visit(run: Run, repetition: int, k: int) -> int:
        own = platforms.get((run.id, repetition), ())
        return index.get((run.stops[k].node, own[k] or ""), NO_PLATFORM) if len(own) == len(run.stops) else NO_PLATFORM

    return ints(of_visit(*visit) for visit in _located(events, visits))


def _located(events: Events, visits: Visits) -> Iterator[tuple[Run, int, int]]:
    """Each visit's run, repetition and stop."""
    index = events.run_of[visits.event]
    for run, repetition, event in each_row((index, visits.repetition, visits.event - events.first[index])):
        yield events.runs[run], repetition, stop_of_event(event)
