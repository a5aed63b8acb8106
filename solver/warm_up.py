"""Compiles the search's kernels, so that no user's first solve waits for that."""

from solver.formats.scenario import FORMAT, parse_scenario
from solver.solve import solve


def warm_up() -> None:
    """Solve two trains that want the same path. Quick once the compiled code is cached."""
    stops = [{"node": "A", "departure": ["07:00", "07:00"]}, {"node": "B", "trip": [5, 9]}]
    late_stops = [{"node": "A", "departure": ["07:02", "07:03"]}, {"node": "B", "trip": [2, 9]}]
    document = {
        "format": FORMAT,
        "name": "Warm-up",
        "nodes": [{"id": "A"}, {"id": "B"}],
        "sections": [{"id": "AB", "a": "A", "b": "B", "headway": 2}],
        "runs": [{"id": "slow", "stops": stops}, {"id": "fast", "stops": late_stops}],
    }
    solve(parse_scenario(document))
