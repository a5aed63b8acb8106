"""Railways in a line of text: each way is a run, each letter a node, and every trip takes ten minutes."""

from itertools import pairwise

from solver.formats.scenario import parse_scenario
from solver.model.rollout import roll_out


def railway(*ways, sections=None, runs=None, **more):
    """`sections` and `runs` add keys to the elements with those ids."""
    pairs = sorted({"".join(sorted(pair)) for way in ways for pair in pairwise(way)})
    return parse_scenario(
        {
            "format": "psi-scenario/1",
            "name": "Letters",
            "nodes": [{"id": node} for node in sorted(set("".join(ways)))],
            "sections": [{"id": p, "a": p[0], "b": p[1], "headway": 2} | (sections or {}).get(p, {}) for p in pairs],
            "runs": [{"id": way, "stops": _stops(way)} | (runs or {}).get(way, {}) for way in ways],
            **more,
        }
    )


def _stops(way):
    """Trains call at every node but X."""
    later = [{"node": node, "trip": 10, "stop": node != "X"} for node in way[1:]]
    return [{"node": way[0], "departure": ["00:00", "30:00"]}, *later]


def trains(scenario, **start_min):
    """The named runs, leaving at these minutes and never waiting."""
    times = {
        run: [60 * (start + 10 * ((event + 1) // 2)) for event in range(scenario.runs[run].event_count)]
        for run, start in start_min.items()
    }
    return roll_out(scenario, times)
