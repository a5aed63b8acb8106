"""How soon the solve command ends where it should: on an overload, at the time limit, on Stop, and by itself.

    python -m benchmarks.limits [overloads] [wide] [early]

The wide scenario has 1,200 trains on one line, each with a slot of 12 hours, so that four million pairs can meet.
"""

import argparse
import json
import random
import tempfile
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path

from benchmarks.harness import SHARED, measure
from solver.formats.documents import Document
from solver.formats.scenario import FORMAT
from solver.warm_up import warm_up

_MOMENTS_S = (2, 7, 15, 30)


def line(node_count: int, slots: list[tuple[str, str]], *, headway: int, both_ways: bool = False) -> Document:
    """A single train for each slot, from one end to the other."""
    rng, names = random.Random(0), [f"N{number}" for number in range(node_count)]
    runs = []
    for number, slot in enumerate(slots):
        start, *way = names[:: rng.choice((1, -1)) if both_ways else 1]
        stops = [{"node": start, "departure": slot}, *({"node": node, "trip": [4, 6], "dwell": [1, 5]} for node in way)]
        runs.append({"id": f"R{number}", "stops": stops})
    sections = [{"id": a + b, "a": a, "b": b, "headway": headway} for a, b in pairwise(names)]
    return {"format": FORMAT, "name": "Line", "nodes": [{"id": n} for n in names], "sections": sections, "runs": runs}


def overloads(path: Path) -> Iterator[str]:
    yield "| Trains | Method | Status | Ends at |\n|---|---|---|--:|"
    for count, until in ((9, "07:14"), (50, "08:00")):
        path.write_text(json.dumps(line(3, [("07:00", until)] * count, headway=2)))
        for method in ("exact", "periodic"):
            run = measure(path, "--method", method)
            yield f"| {count} from 07:00 to {until} | {method} | {run.status} | {run.seconds:.1f} s |"


def wide(path: Path) -> Iterator[str]:
    slots = [(f"{hour:02}:00", f"{hour + 12}:00") for hour in random.Random(0).choices(range(4, 9), k=1_200)]
    document = line(12, slots, headway=1, both_ways=True)
    for run in document["runs"][::20]:  # Without these wishes, the first timetable would be the best.
        run["stops"][0]["wanted"] = {"departure": run["stops"][0]["departure"][0]}
    path.write_text(json.dumps(document))
    yield "| At | After the time limit | After Stop | Status | MB |\n|--:|--:|--:|---|--:|"
    for moment_s in _MOMENTS_S:
        run, stopped = measure(path, "--time-limit", str(moment_s)), measure(path, stop_after_s=moment_s)
        late = " | ".join(f"{one.seconds - moment_s:.1f} s" for one in (run, stopped))
        yield f"| {moment_s} s | {late} | {run.status} | {max(run.megabytes, stopped.megabytes):,.0f} |"


def early(_: Path) -> Iterator[str]:
    yield "| Scenario | Ends at | Excess | Bound |\n|---|--:|--:|--:|"
    for name in ("zug", "lombardy"):
        run = measure(SHARED / "scenarios" / f"{name}.json", "--stop-early", "--time-limit", "600")
        yield f"| `{name}` | {run.seconds:.0f} s | {run.excess:,.0f} | {run.bound:,.0f} |"


def main() -> None:
    tables = {table.__name__: table for table in (overloads, wide, early)}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("tables", nargs="*", metavar="TABLE", default=list(tables))
    names = parser.parse_args().tables
    warm_up()
    with tempfile.TemporaryDirectory() as folder:
        for name in names:
            for row in tables[name](Path(folder, "scenario.json")):
                print(row, flush=True)


if __name__ == "__main__":
    main()
