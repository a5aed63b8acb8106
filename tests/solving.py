"""Solves on the real product, and scenarios that keep a worker busy."""

import json
import random

from tests.servers import PATIENCE_S


def start_solve(product, token, document, team="railway", **options):
    scenario = product.api(token, "POST", f"teams/{team}/scenarios/", document)
    version = product.api(token, "POST", f"scenarios/{scenario['id']}/versions/", {"message": "First"})
    return product.api(token, "POST", f"versions/{version['id']}/solves/", options)["id"]


def hear(socket, condition):
    while not condition(solve := json.loads(socket.recv(PATIENCE_S))):
        assert solve["state"] in ("queued", "running"), solve
    return solve


def has_ended(solve):
    return solve["state"] not in ("queued", "running")


def crowded_line():
    """Forty trains that all want the same hour on one track: easy to fit, and far too hard to prove best."""
    dice = random.Random(1)

    def run(number):
        first, *rest = "ABCD"[:: 1 if number % 2 else -1]
        start = {"node": first, "departure": ["02:00", "22:00"], "wanted": {"departure": f"12:{dice.randrange(60):02}"}}
        stops = [{"node": node, "trip": dice.randrange(3, 12), "dwell": [0, 20]} for node in rest]
        return {"id": f"R{number}", "stops": [start, *stops]}

    return {
        "format": "psi-scenario/1",
        "name": "Crowded line",
        "nodes": [{"id": node} for node in "ABCD"],
        "sections": [{"id": a + b, "a": a, "b": b, "tracks": 1, "headway": 2} for a, b in ("AB", "BC", "CD")],
        "runs": [run(number) for number in range(40)],
    }


def hungry_line():
    """Two thousand trains that may each meet every other on three sections: six million encounters."""
    stops = [{"node": "A", "departure": ["02:00", "22:00"]}, *({"node": node, "trip": [3, 9]} for node in "BCD")]
    return {
        "format": "psi-scenario/1",
        "name": "Hungry line",
        "nodes": [{"id": node} for node in "ABCD"],
        "sections": [{"id": a + b, "a": a, "b": b, "headway": 0.5} for a, b in ("AB", "BC", "CD")],
        "runs": [{"id": f"R{number}", "stops": stops} for number in range(2000)],
    }


def solve_under_way(product, token):
    """A long solve that has stored a timetable."""
    solve = start_solve(product, token, crowded_line(), time_limit=3600)
    with product.socket(token, f"/ws/solves/{solve}/") as socket:
        return hear(socket, lambda solve: solve["timetable_revision"])


def expect_to_go_on(product, token, before):
    """The interrupted solve searches on by itself, and ends with a whole timetable that is no worse. Stops it."""
    route = f"solves/{before['id']}/"
    product.wait_until_ready()
    with product.socket(token, f"/ws/{route}") as socket:
        elapsed = hear(socket, lambda solve: solve["interruptions"])["elapsed"]
        hear(socket, lambda solve: solve["elapsed"] > elapsed)
        product.api(token, "POST", f"{route}stop/")
        after = hear(socket, has_ended)
    assert (after["state"], after["status"]) == ("stopped", "feasible")
    assert after["objective"] <= before["objective"]
    assert len(product.api(token, "GET", f"{route}timetable/json/")["trains"]) == 40
