"""Tiny scenarios as the search sees them."""

import numpy as np

from solver.engine.events import number_events
from solver.engine.projection.exact import project_exactly
from solver.engine.propagate import Contradiction, propagate
from solver.engine.search.layout import fastest_times, lay_out
from solver.engine.search.placement import empty_placement, new_scratch
from solver.engine.states import solution_of, state_of
from tests.solver.tiny import instant_scenario, station_scenario, tiny_scenario


class Tiny:
    def __init__(self, scenario, events, slots):
        self.scenario, self.events = scenario, events
        self.problem = project_exactly(events, slots, np.array([60]))
        self.layout = lay_out(self.problem)
        self.scratch = new_scratch(self.layout)
        self.base = fastest_times(self.problem)

    def ticks(self, times):
        return state_of(self.events, self.problem, times)

    def times(self, ticks):
        return solution_of(self.events, self.problem, ticks)

    def times_in(self, placement):
        return self.times(np.append(placement.delay[:-1] + self.base, placement.platform[self.problem.visits.berth]))

    def placement(self, times):
        """With just these runs placed."""
        placement = empty_placement(self.layout)
        placement.is_placed[:-1] = [run.id in times for run in self.events.runs]
        is_known = placement.is_placed[self.problem.run_of]
        ticks, platforms = np.split(self.ticks(times), [len(self.base)])
        placement.delay[:-1][is_known] = (ticks - self.base)[is_known]
        placement.platform[self.problem.visits.berth[platforms >= 0]] = platforms[platforms >= 0]
        return placement

    def excess(self, cost):
        return cost * self.problem.cost_unit


def tiny_problems(seeds):
    """Ordinary ones, some in which much takes no time, and some at a station with platforms."""
    for scenario in (
        *map(tiny_scenario, seeds),
        *map(instant_scenario, seeds[::2]),
        *map(station_scenario, seeds[::3]),
    ):
        events = number_events(scenario)
        if not isinstance(slots := propagate(events), Contradiction):
            yield Tiny(scenario, events, slots)
