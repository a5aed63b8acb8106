"""How many freight paths fit? Adds some that may be dropped to a scenario, and solves it.

    python -m benchmarks.dropping SCENARIO [--paths 40] [--bundles] [--time-limit S] [--write FILE]

Each path follows one of the longest routes, a tenth slower than its trains. It leaves within 40 minutes, may wait up to
8 at each station, and has a return path 90 minutes later.
"""

import argparse
import random
from collections.abc import Iterator
from itertools import pairwise

from solver.formats.documents import Document, encode_json, read_json, write_bytes
from solver.formats.scenario import parse_scenario
from solver.model.clock import short_clock
from solver.model.result import Options
from solver.model.runs import Run
from solver.model.scenario import Scenario
from solver.solve import solve

DROP_COST, WEIGHT, ROUTES = 200, 0.3, 16


def path(like: Run, start_min: int, *, backwards: bool) -> Document:
    legs = [(before.node, stop.node, stop) for before, stop in pairwise(like.stops)]
    legs = [(b, a, stop) for a, b, stop in reversed(legs)] if backwards else legs
    stops: list[Document] = [{"node": legs[0][0], "departure": [short_clock(60 * (start_min + m)) for m in (0, 40)]}]
    for _, node, stop in legs:
        least = round(1.1 * stop.trip.low / 60, 1)
        trip = [least, round(1.3 * least + 0.5, 1)]
        stops.append({"node": node, "via": stop.section, "trip": trip, "dwell": [0, 8], "stop": False})
    return {"category": "G", "drop_cost": DROP_COST, "weight": WEIGHT, "stops": stops}


def freight_paths(scenario: Scenario, count: int, *, in_bundles: bool) -> Iterator[Document]:
    rng = random.Random(1)
    longest = sorted(scenario.runs.values(), key=lambda run: -len(run.stops))[:ROUTES]
    for number in range(1, count // 2 + 1):
        like, start_min = rng.choice(longest), rng.randrange(6 * 60, 18 * 60)
        bundle = {"bundle": f"Freight {number}"} if in_bundles else {}
        yield {"id": f"Freight {number} out"} | path(like, start_min, backwards=False) | bundle
        yield {"id": f"Freight {number} back"} | path(like, start_min + 90, backwards=True) | bundle


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scenario")
    parser.add_argument("--paths", type=int, default=40)
    parser.add_argument("--bundles", action="store_true", help="a path and its return go together")
    parser.add_argument("--time-limit", type=float, default=60)
    parser.add_argument("--write", metavar="FILE", help="only write the scenario")
    arguments = parser.parse_args()
    document = read_json(arguments.scenario)
    document["runs"] += freight_paths(parse_scenario(document), arguments.paths, in_bundles=arguments.bundles)
    if arguments.write:
        write_bytes(arguments.write, encode_json(document))
        return
    result = solve(parse_scenario(document), Options(time_limit_s=arguments.time_limit))
    print(f"{result.status} after {result.elapsed_s:.1f} s")
    if result.solution is not None and result.objective is not None and result.bound is not None:
        excess, bound = result.objective - result.floor, result.bound - result.floor
        print(f"{len(result.solution.dropped)} paths dropped; excess {excess:,.1f} with their cost, bound {bound:,.1f}")


if __name__ == "__main__":
    main()
