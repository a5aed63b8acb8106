"""A line as an import leaves it: all double track, with an express whose passing times are estimates."""

from solver.engine.provisional import provisional_timetable
from solver.formats.scenario import parse_scenario
from solver.model.clock import short_clock

PASSES = {"meta": {"inferred": True}}


def lake():
    """A–B–C–D, 10 km each. Hourly, the express leaves A at :00 and reaches D at :30, and the local stands at B from
    :12 to :14 on its way from D to A."""
    express = [
        {"node": "A", "departure": ["07:55", "08:05"], "wanted": {"departure": "08:00"}},
        {"node": "B", "trip": [10, 11], **PASSES},
        {"node": "C", "trip": [10, 11], **PASSES},
        {"node": "D", "trip": [10, 11], "arrival": ["08:25", "08:35"]},
    ]
    local = [
        {"node": "D", "departure": ["07:44", "07:54"], "wanted": {"departure": "07:49"}},
        {"node": "C", "trip": [11, 12], "dwell": [1, 3]},
        {"node": "B", "trip": [11, 12], "dwell": [2, 4]},
        {"node": "A", "trip": [11, 12]},
    ]
    hourly = {"every": 60, "repeat": 2}
    return {
        "format": "psi-scenario/1",
        "name": "Lake",
        "nodes": [{"id": name, "lat": 47 + 0.09 * index, "lon": 8.5} for index, name in enumerate("ABCD")],
        "sections": [{"id": a + b, "a": a, "b": b, "headway": 2, "km": 10} for a, b in ("AB", "BC", "CD")],
        "runs": [
            {"id": "express", "line": "IC1", "category": "IC", "operator": "Federal", **hourly, "stops": express},
            {"id": "local", "line": "S2", "category": "S", "operator": "Lakeside", **hourly, "stops": local},
        ],
    }


def published(document):
    return provisional_timetable(parse_scenario(document)).times


def clocks(times):
    return " ".join(map(short_clock, times))
