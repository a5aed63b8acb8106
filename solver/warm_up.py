"""Compiles the search's kernels, so that no user's first solve waits for that."""

from solver.events import number_events
from solver.formats.scenario import FORMAT, parse_scenario
from solver.projection.exact import project_exactly
from solver.propagate import Slots
from solver.result import Options
from solver.search.board import Board
from solver.search.kernels import note_compiled
from solver.search.layout import lay_out
from solver.search.walker import Walker
from solver.watch import Watch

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
    Walker(Board(problem), lay_out(problem), Watch(Options(time_limit_s=float("inf"))), [0]).try_every_kernel()
    note_compiled()


if __name__ == "__main__":
    warm_up()
