"""The stations that one scenario has within the other's sections. They give no train a new route."""

from collections import Counter
from itertools import pairwise

from solver.model.runs import Run
from solver.model.scenario import Scenario


class InsertedHalts:
    """Those that `scenario` has and `other` lacks."""

    def __init__(self, scenario: Scenario, other: Scenario) -> None:
        self._known = other.nodes
        theirs, ours = (Counter(frozenset((s.a, s.b)) for s in one.sections.values()) for one in (other, scenario))
        self._divided = theirs - ours

    def other_stops(self, run: Run) -> list[int]:
        """The positions of the run's stops, without those at such a halt."""
        way = run.way
        if not self._divided:
            return list(range(len(way)))
        known = [k for k, node in enumerate(way) if node in self._known or k in (0, len(way) - 1)]
        positions = [0]
        for start, end in pairwise(known):
            positions += [end] if frozenset((way[start], way[end])) in self._divided else range(start + 1, end + 1)
        return positions
