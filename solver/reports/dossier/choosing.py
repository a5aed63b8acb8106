"""The corridors and hubs that a dossier starts with."""

from collections import Counter
from collections.abc import Collection

from solver.model.scenario import Scenario
from solver.model.ways import neighbours_in
from solver.plots.corridor import Corridor, default_corridors


def suggested_corridors(scenario: Scenario, built: Collection[str]) -> list[Corridor]:
    """The one that shows most of these sections and nodes; without any, the busiest."""

    def shown(corridor: Corridor) -> int:
        sections = (section.id for leg in corridor.legs for section in leg.sections)
        return sum(place in built for place in (*corridor.nodes, *sections))

    return sorted(default_corridors(scenario), key=shown, reverse=True)[:1]


def suggested_hubs(scenario: Scenario) -> list[str]:
    """All stations with passengers, first those where most trains call and most lines meet."""
    neighbours = neighbours_in((section.a, section.b) for section in scenario.sections.values())
    calls: Counter[str] = Counter()
    for run in scenario.runs.values():
        calls.update({stop.node: len(run.repetitions) for stop in run.stops if stop.boarding})
    return sorted(calls, key=lambda node: -calls[node] * len(neighbours[node]))
