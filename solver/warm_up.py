"""Compiles the search's kernels, so that no user's first solve waits for that."""

from numpy.random import SeedSequence

from solver.engine.events import number_events
from solver.engine.monitor import Monitor
from solver.engine.projection.exact import project_exactly
from solver.engine.propagate import Slots
from solver.engine.search.best import SharedBest
from solver.engine.search.kernels import note_compiled
from solver.engine.search.layout import lay_out
from solver.engine.search.local_search import LocalSearch
from solver.formats.scenario import FORMAT, parse_scenario
from solver.model.result import Options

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
    LocalSearch(
        SharedBest(problem), lay_out(problem), Monitor(Options(time_limit_s=float("inf"))), [0]
    ).try_every_kernel()
    note_compiled()


def warm_up_pesp() -> None:
    """The same for the `pesp` command's search, which no worker needs."""
    from solver.engine.pesp import network, search
    from solver.engine.pesp.instance import Arc, Instance
    from solver.engine.pesp.race import Race

    instance = Instance(period=10, events=2, arcs=(Arc(0, 1, 1, 5, 1), Arc(1, 0, 1, 5, 1)))
    if (laid_out := network.lay_out(instance)) is not None:
        search.Search(instance, laid_out, [0, 5], Race(0)).run(SeedSequence(0))


if __name__ == "__main__":
    warm_up()
