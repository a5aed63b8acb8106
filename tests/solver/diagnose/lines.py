"""Ostburg – Mitte – Westheim: double track, 10 min for each section, a headway of 3."""

from solver.model.clock import parse_clock as at

__all__ = ["at", "freight_on_top", "line", "regional", "run"]


def line(*runs):
    return {
        "format": "psi-scenario/1",
        "name": "Through Mitte",
        "nodes": [{"id": name[0], "name": name} for name in ("Ostburg", "Mitte", "Westheim")],
        "sections": [{"id": a + b, "a": a, "b": b, "headway": 3} for a, b in ("OM", "MW")],
        "runs": list(runs),
    }


def run(name, low, high=None, *, way="OMW", dwell=0, **keys):
    onward = [{"node": node, "trip": 10, "dwell": dwell} for node in way[1:]]
    return {"id": name, "stops": [{"node": way[0], "departure": [low, high or low]}, *onward], **keys}


def regional():
    return run("RE 7", "06:47", "06:49", every=60, repeat=4)


def freight_on_top():
    return line(regional(), run("Freight", "07:48", pinned=True, days=["tue"]))
