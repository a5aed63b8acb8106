"""Railways small enough to work out on paper."""

from itertools import pairwise

from solver.analysis.plan import Plan
from solver.formats.scenario import parse_scenario
from solver.model.clock import parse_clock, short_clock


def at(clock):
    return parse_clock(clock)


def run(name, way, slack=0, **keys):
    """`A 07:00, B 07:10 07:11, C 07:20`. One time on the way is a pass. Each trip could be `slack` minutes faster."""
    calls = [(node, at(times[0]), at(times[-1])) for node, *times in map(str.split, way.split(", "))]
    stops = [{"node": calls[0][0], "departure": [short_clock(calls[0][2])] * 2}]
    for (_, _, left_s), (node, arrival_s, departure_s) in pairwise(calls):
        trip = (arrival_s - left_s) / 60
        stops.append({"node": node, "trip": [trip - slack, trip], "dwell": (departure_s - arrival_s) / 60})
    return {"id": name, "stops": stops, **keys}, [time_s for _, *times in calls for time_s in times][1:-1]


def link(node, feeder, onward, **keys):
    return {"node": node, "from": {"run": feeder}, "to": {"run": onward}, "max": 15, **keys}


def plan(*runs, nodes=None, sections=None, **links):
    """Sections are 10 km of double track with a headway of 2 min, unless `sections` says otherwise, as for `AB`."""
    ways = [[stop["node"] for stop in document["stops"]] for document, _ in runs]
    pairs = sorted({tuple(sorted(pair)) for way in ways for pair in pairwise(way)})
    document = {
        "format": "psi-scenario/1",
        "name": "On paper",
        "nodes": [{"id": node, **(nodes or {}).get(node, {})} for node in sorted({n for way in ways for n in way})],
        "sections": [
            {"id": a + b, "a": a, "b": b, "headway": 2, "km": 10, **(sections or {}).get(a + b, {})} for a, b in pairs
        ],
        "runs": [document for document, _ in runs],
        **links,
    }
    return Plan(parse_scenario(document), {document["id"]: times for document, times in runs})
