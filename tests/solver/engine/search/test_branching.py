"""The branch and bound against CP-SAT, on lines with too many timetables to try them all."""

import random
from itertools import pairwise

import numpy as np
import pytest

from solver.engine.branching.search import BranchAndBound
from solver.engine.cpsat.model import build_model
from solver.engine.cpsat.runner import CORE_BASED, run_cp_sat
from solver.engine.events import number_events
from solver.engine.monitor import Monitor
from solver.engine.projection.exact import project_exactly
from solver.engine.propagate import propagate
from solver.engine.search.best import SharedBest
from solver.engine.search.key_runs import KeyRuns
from solver.engine.search.layout import lay_out
from solver.engine.search.local_search import LocalSearch
from solver.formats.scenario import FORMAT, parse_scenario
from solver.model.result import Options

PATIENT = Options(time_limit_s=600)


def clock(minutes):
    return f"{minutes // 60:02}:{minutes % 60:02}"


def busy_line(seed, run_count, stations=({}, {"tracks": 2}, {"tracks": 1}, {"passing": False})):
    """Trains of unlike speeds both ways, on single and double track, with wishes and connections."""
    rng, names = random.Random(seed), list("ABCDE")
    runs = []
    for number in range(run_count):
        way, start = names[:: rng.choice((1, -1))], 420 + 9 * number
        wanted = {"departure": clock(start + rng.randrange(20)), "weight": rng.choice((0, 1))}
        stops = [{"node": way[0], "departure": [clock(start), clock(start + 30)], "wanted": wanted}]
        for node in way[1:]:
            trip = rng.randrange(3, 8)
            stops.append({"node": node, "trip": [trip, trip + rng.randrange(3)], "dwell": [1, rng.randrange(1, 12)]})
        runs.append({"id": f"R{number}", "weight": rng.randrange(1, 6), "stops": stops})
    sections = [
        {"id": a + b, "a": a, "b": b, "headway": 2, "crossing": 1, "tracks": rng.choice((1, 2))}
        for a, b in pairwise(names)
    ]
    connections = [
        {"node": "C", "from": {"run": f"R{n}"}, "to": {"run": f"R{n + 1}"}, "max": 40}
        for n in range(0, run_count - 1, 3)
    ]
    nodes = [{"id": name, **rng.choice(stations)} for name in names]
    document = {"nodes": nodes, "sections": sections, "runs": runs, "connections": connections}
    return parse_scenario({"format": FORMAT, "name": "Busy line", **document})


def completed(scenario):
    events = number_events(scenario)
    problem = project_exactly(events, propagate(events))
    search = LocalSearch(SharedBest(problem), lay_out(problem), Monitor(PATIENT), [0])
    search.complete()
    return search


def least_cost(problem):
    answer = run_cp_sat(build_model(problem).model, CORE_BASED, time_limit_s=600)
    assert answer.is_proven
    return answer.bound


# These routes cross or not by the platforms that the trains take, so no capacity speaks of them.
CROSSING = {
    "platforms": [{"id": "1"}, {"id": "2"}, {"id": "3"}],
    "exclusions": [
        {"one": {"event": event, "platforms": ["1", "2"]}, "other": {"event": event}, "margin": 4}
        for event in ("arrival", "departure")
    ],
}


@pytest.mark.parametrize("stations", [({}, {"tracks": 2}, {"tracks": 1}, {"passing": False}), ({}, CROSSING)])
@pytest.mark.parametrize("seed", range(5))
def test_it_agrees_with_cp_sat(seed, stations):
    search = completed(busy_line(seed, 6, stations))
    problem, start = search.problem, search.best.timetable[0]
    tree = BranchAndBound(problem, start)
    tree.run(Monitor(PATIENT))
    assert tree.bound == problem.cost(tree.state) == least_cost(problem)
    assert not problem.stays.over_capacity(tree.state).any()
    assert not problem.platform_clashes(tree.state).any()


def test_key_runs_grow_until_a_part_is_proven():
    scenario = busy_line(3, 20, ({},))
    search = completed(scenario)
    whole = BranchAndBound(search.problem, search.best.timetable[0])
    whole.run(Monitor(PATIENT))
    assert np.bincount(search.best.part_of).max() > 16
    KeyRuns(search).solve()
    assert search.best.is_settled().all()
    assert search.best.costs.sum() == search.best.bounds.sum() == whole.bound
