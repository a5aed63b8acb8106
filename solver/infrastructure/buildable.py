"""The runs on the network with any set of measures built, as a problem for the engines."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from solver.engine.events import Events, number_events
from solver.engine.monitor import Monitor
from solver.engine.projection.exact import project_exactly
from solver.engine.projection.problem import Problem
from solver.engine.propagate import Slots
from solver.engine.search.best import SharedBest
from solver.engine.search.layout import lay_out
from solver.engine.states import solution_of, state_of
from solver.infrastructure.hitting_set import Ids
from solver.model.building import with_measures
from solver.model.links import LinkKind
from solver.model.measures import Measure
from solver.model.scenario import Scenario
from solver.model.solution import Solution

_FIRST_PRICE = 25
"""What it costs at first to leave out a run of average weight, in headways. Each try adds one."""
_TRIES_AT_ONCE = 50
_DIGITS = 6


@dataclass(frozen=True)
class Buildable:
    """A scenario with every slot written out, so that a run keeps them without the runs that it is linked to."""

    scenario: Scenario
    measures: dict[str, Measure]
    """Those on the way of any of its runs, the costliest first."""

    @classmethod
    def of(cls, events: Events, slots: Slots, measures: Iterable[Measure]) -> "Buildable":
        earliest, latest = map(events.by_run, slots)
        runs = {run.id: run.within(earliest[run.id], latest[run.id]) for run in events.runs}
        by_cost = {measure.id: measure for measure in sorted(measures, key=lambda measure: -measure.cost)}
        return cls(replace(events.scenario, runs=runs), by_cost).only(Ids(runs))

    def only(self, runs: Ids) -> "Buildable":
        """With those that split or join on their tracks: without them, two trains might need a track each."""
        scenario = self.scenario
        ties = [(link.source.run, link.target.run) for link in scenario.links if link.kind.shares_track]
        coupled = {end.run for link in scenario.links_of(LinkKind.COUPLING) for end in (link.source, link.target)}
        while more := {run for tie in ties if not runs.isdisjoint(tie) for run in tie if run in coupled} - runs:
            runs |= more
        return Buildable(scenario.only(runs), {id_: self.measures[id_] for id_ in self.on_the_way_of(runs)})

    def on_the_way_of(self, runs: Iterable[str]) -> list[str]:
        stops = [stop for run in runs for stop in self.scenario.runs[run].stops]
        nodes, sections = {stop.node for stop in stops}, {stop.section for stop in stops}
        return [
            id_
            for id_, measure in self.measures.items()
            if any(one.node in nodes for one in measure.nodes)
            or any(one.section in sections for one in measure.sections)
        ]

    def cost(self, ids: Iterable[str]) -> float:
        return round(math.fsum(self.measures[id_].cost for id_ in ids), _DIGITS)

    def projected(self, built: Ids) -> tuple[Events, Problem]:
        events = number_events(with_measures(self.scenario, (one for one in self.measures.values() if one.id in built)))
        return events, project_exactly(events, Slots(events.slot_low, events.slot_high))


def refitted(
    events: Events, problem: Problem, start: Solution, tries: int, seed: Sequence[int], monitor: Monitor
) -> Solution:
    """As many runs as the search's moves can place in so many tries, from these times. It proves nothing."""
    from solver.engine.search import recreate  # Numba loads only when it is needed.
    from solver.engine.search.local_search import LocalSearch

    search = LocalSearch(SharedBest(problem), lay_out(problem), monitor, list(seed))
    state = state_of(events, problem, start)
    search.adopt(state, np.flatnonzero(state[problem.first[:-1]] >= 0))
    unit = int(search.layout.total_weight.mean() * search.headway) + 1
    search.move.price[:] = _FIRST_PRICE * unit
    state, is_placed = search.state, search.is_placed.copy()
    for _ in range(0, tries, _TRIES_AT_ONCE):
        if is_placed.all():
            break
        monitor.leave_if_over()
        placement = search.layout, search.placement, search.scratch, search.move
        recreate.fit_in(*placement, _TRIES_AT_ONCE, unit, int(search.random.integers(2**32)))
        if search.is_placed.sum() >= is_placed.sum():
            state, is_placed = search.state, search.is_placed.copy()
    return solution_of(events, problem, state).only([events.runs[run].id for run in np.flatnonzero(is_placed)])
