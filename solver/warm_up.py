"""Compiles the search's kernels, so that no user's first solve waits for that."""

from typing import Any

import numpy as np
from numpy.random import SeedSequence, default_rng

from solver.analysis.journeys import Travel, journeys
from solver.analysis.plan import Plan
from solver.engine.branching.search import BranchAndBound
from solver.engine.events import number_events
from solver.engine.monitor import Monitor
from solver.engine.passengers.search import improve
from solver.engine.projection.exact import project_exactly
from solver.engine.propagate import Slots
from solver.engine.search.best import SharedBest
from solver.engine.search.kernels import note_compiled
from solver.engine.search.layout import lay_out
from solver.engine.search.local_search import LocalSearch
from solver.formats.scenario import FORMAT, parse_scenario
from solver.model.demand import Demand
from solver.model.result import Options
from solver.model.solution import Solution

_ONE_TRAIN = {
    "format": FORMAT,
    "name": "Warm-up",
    "nodes": [{"id": "A"}, {"id": "B"}],
    "sections": [{"id": "AB", "a": "A", "b": "B", "headway": 2}],
    "runs": [
        {
            "id": "X",
            "stops": [
                {"node": "A", "departure": ["07:00", "07:00"]},
                {"node": "B", "trip": 5, "arrival": ["07:05", "07:05"]},
            ],
        }
    ],
}


def warm_up() -> None:
    """Quick once the compiled code is cached: it is then only loaded."""
    events = number_events(parse_scenario(_ONE_TRAIN))
    problem = project_exactly(events, Slots(events.slot_low, events.slot_high))
    search = LocalSearch(SharedBest(problem), lay_out(problem), Monitor(Options(time_limit_s=float("inf"))), [0])
    search.try_every_kernel()
    BranchAndBound(problem, search.state).try_every_kernel()
    note_compiled()
    _warm_up_passengers()


def _warm_up_passengers() -> None:
    run = {"id": "X", "stops": [{"node": "A", "departure": ["07:00", "07:01"]}, {"node": "B", "trip": 5}]}
    flow = {"from": "A", "to": "B", "passengers": 1, "between": ["07:00", "07:01"]}
    scenario = parse_scenario(_ONE_TRAIN | {"runs": [run], "demand": {"flows": [flow]}})
    start, options = Solution({"X": [25_200, 25_500]}), Options(time_limit_s=float("inf"), workers=1)
    improve(scenario, scenario.demand or Demand(), start, options, Monitor(options), lambda *_: None)
    journeys(Plan(scenario, start), Travel(), "A", "B")


def warm_up_pesp() -> None:
    """The same for the `pesp` command's search, which no worker needs."""
    from solver.engine.pesp import network, search
    from solver.engine.pesp.instance import Arc, Instance
    from solver.engine.pesp.race import Race
    from solver.engine.pesp.reduction import reduce
    from solver.engine.pesp.routed.annealer import RoutingAnnealer
    from solver.engine.pesp.routed.guide import Guide, Passengers
    from solver.engine.pesp.routed.instance import Pair, RoutedInstance

    instance = Instance(period=10, events=2, arcs=(Arc(0, 1, 1, 5, 1), Arc(1, 0, 1, 5, 1)))
    if (laid_out := network.lay_out(instance)) is not None:
        search.Search(instance, laid_out, [0, 5], Race(0)).run(SeedSequence(0))
        stops: dict[str, Any] = {"stop": (0, 1), "is_departure": (True, False), "pairs": (Pair(0, 1, 1),)}
        routed = RoutedInstance(instance=instance, rides=frozenset({0}), changes=frozenset(), change_penalty=0, **stops)
        guide = Guide(Passengers(routed, reduce(instance)), laid_out, 0, default_rng(0))
        RoutingAnnealer(guide, default_rng(0)).before_sweep(np.zeros(2, np.int32), 1)


if __name__ == "__main__":
    warm_up()
