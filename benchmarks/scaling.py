"""How the solve command grows with the network, how well it keeps time, and what a one-second grid costs.

    python -m benchmarks.scaling [--copies 1 3 10] [--time-limit 20]

A large network is so many copies of one scenario, joined in a row by shuttles that depend on a run at either end.
"""

import argparse
import json
import random
import tempfile
from itertools import pairwise
from pathlib import Path
from typing import Any

from benchmarks.harness import SHARED, measure
from solver.formats.documents import Document
from solver.warm_up import warm_up

_REFERENCES = {"id", "a", "b", "node", "via", "run", "section"}
_LISTS = ("nodes", "sections", "closures", "runs", "connections", "dependencies", "turnarounds")


def renamed(value: Any, suffix: str) -> Any:
    if isinstance(value, dict):
        return {key: item + suffix if key in _REFERENCES else renamed(item, suffix) for key, item in value.items()}
    return [renamed(item, suffix) for item in value] if isinstance(value, list) else value


def joined_copies(document: Document, copies: int) -> Document:
    suffixes = [f" {number}" for number in range(1, copies + 1)]
    large = document | {key: [e for s in suffixes for e in renamed(document.get(key, []), s)] for key in _LISTS}
    busiest = max(document["runs"], key=lambda run: run.get("repeat", 1))
    for one, other in pairwise(suffixes):
        name, a, b = f"shuttle{one}", *(busiest["stops"][0]["node"] + suffix for suffix in (one, other))
        large["sections"].append({"id": name, "a": a, "b": b, "headway": 2})
        large["runs"].append({"id": name, "stops": [{"node": a}, {"node": b, "trip": 20}]})
        large["dependencies"] += [
            {"from": {"run": busiest["id"] + suffix, "node": node}, "to": {"run": name, "node": a}, "min": 0, "max": 5}
            for suffix, node in ((one, a), (other, b))
        ]
    return large


def on_seconds(document: Document) -> Document:
    """Each trip may be up to 9 s faster and slower, which leaves no common divisor."""
    rng, fine = random.Random(0), json.loads(json.dumps(document))
    for stop in (stop for run in fine["runs"] for stop in run["stops"][1:]):
        low, high = stop["trip"] if isinstance(stop["trip"], list) else [stop["trip"]] * 2
        stop["trip"] = [max(low - rng.randrange(10) / 60, 0), high + rng.randrange(10) / 60]
    return fine


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--scenario", type=Path, default=SHARED / "scenarios" / "lombardy.json")
    parser.add_argument("--copies", type=int, nargs="+", default=[1, 3, 10])
    parser.add_argument("--time-limit", type=float, default=20)
    options = parser.parse_args()
    warm_up()
    document = json.loads(options.scenario.read_text())
    networks = {f"{copies} ×": joined_copies(document, copies) for copies in options.copies}
    print(
        "| Network | Start and read | Propagate | Project | First timetable at | Check | Ends at | Excess | MB | Stop |"
    )
    print("|---|" + "--:|" * 9)
    for name, network in {**networks, "1 ×, on seconds": on_seconds(document)}.items():
        with tempfile.TemporaryDirectory() as folder:
            (path := Path(folder, "scenario.json")).write_text(json.dumps(network))
            run = measure(path, "--time-limit", str(options.time_limit))
            stop_after_s = (run.first_s or 0) + 3
            stopped = measure(path, "--time-limit", "600", stop_after_s=stop_after_s)
        at = run.steps
        seconds = at["propagate"], at["project"] - at["propagate"], at["solve"] - at["project"], run.first_s
        cells = [f"{s:.1f} s" for s in (*seconds, run.seconds - at["roll_out"], run.seconds)]
        figures = f"{run.excess:,.0f} | {run.megabytes:,.0f} | {stopped.seconds - stop_after_s:.1f} s"
        print(f"| {name} | {' | '.join(cells)} | {figures} |", flush=True)


if __name__ == "__main__":
    main()
