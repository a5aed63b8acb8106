"""Tiny scenarios as the search sees them."""

import numpy as np

from solver.engine.events import number_events
from solver.engine.projection.exact import project_exactly
from solver.engine.propagate import Contradiction, propagate
from solver.engine.search.layout import fastest_times, lay_out
from solver.engine.search.placement import empty_placement, new_scratch
from tests.solver.tiny import instant_scenario, tiny_scenario


class Tiny:
    def __init__(self, scenario, events, slots):
        self.scenario, self.events = scenario, events
        self.problem = project_exactly(events, slots, np.array([60]))
        self.layout = lay_out(self.problem)
        self.scratch = new_scratch(self.layout)
        self.base = fastest_times(self.problem)

    def ticks(self, times):
        return self.events.flatten(times) // 60

    def times(self, ticks):
        return self.events.by_run(ticks * 60)

    def placement(self, times):
        """With just these runs placed."""
        placement = empty_placement(self.layout)
        placement.is_placed[:-1] = [run.id in times for run in self.events.runs]
        is_known = placement.is_placed[self.problem.run_of]
        placement.delay[:-1][is_known] = (self.ticks(times) - self.base)[is_known]
        return placement

    def excess(self, cost):
        return cost * self.problem.cost_unit


def tiny_problems(seeds):
    """Ordinary ones, and some in which much takes no time."""
    for scenario in (*map(tiny_scenario, seeds), *map(instant_scenario, seeds[::2])):
        events = number_events(scenario)
        if not isinstance(slots := propagate(events), Contradiction):
            yield Tiny(scenario, events, slots)
