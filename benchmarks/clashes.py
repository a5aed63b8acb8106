"""Plants a clash in a scenario that fits, and times its explanation.

    python -m benchmarks.clashes SCENARIO … [--repair] [--remedies] [--close] [--time-limit S] [--write FOLDER]

Each plant is made from the scenario's first timetable, and tried at a few places until it is proven not to fit.
Where the trains can always step aside, those that it hits are given fixed departures.
"""

import argparse
import time
from collections import Counter
from collections.abc import Callable, Iterator
from copy import deepcopy
from pathlib import Path
from typing import TypeVar

from solver.analysis.plan import Plan
from solver.diagnose.fitting import try_fitting
from solver.engine.monitor import Monitor, Outcome
from solver.formats.documents import Document, encode_json, read_json
from solver.formats.scenario import parse_scenario
from solver.model.clock import format_clock, to_minutes
from solver.model.result import Options
from solver.model.runs import Run
from solver.model.scenario import Scenario
from solver.remedies.find import find_remedies
from solver.remedies.repair import repair
from solver.solve import solve

Value = TypeVar("Value")

TRIAL_S = 2
TRIES = 3


def by_size(plan: Plan) -> list[Run]:
    return sorted(plan.runs, key=lambda run: -len(run.repetitions) * len(run.stops))


def fixed_train(plan: Plan, run: Run, name: str, shift_s: int = 0) -> Document:
    """A pinned copy of one of the run's trains."""
    times = [time_s + run.shift_s(run.repetitions[len(run.repetitions) // 2]) for time_s in plan.times[run.id]]
    stops: list[Document] = [{"node": run.stops[0].node, "departure": [format_clock(times[0] + shift_s)] * 2}]
    for k, stop in enumerate(run.stops[1:], 1):
        trip_s, dwell_s = times[2 * k - 1] - times[2 * k - 2], times[min(2 * k, len(times) - 1)] - times[2 * k - 1]
        stops.append({"node": stop.node, "via": stop.section, "trip": to_minutes(trip_s), "dwell": to_minutes(dwell_s)})
    return {"id": name, "pinned": True, "stops": stops}


def with_fixed_starts(document: Document, plan: Plan, runs: list[Run]) -> Document:
    document, ids = deepcopy(document), {run.id for run in runs}
    for run in document["runs"]:
        if run["id"] in ids:
            run["stops"][0]["departure"] = [format_clock(plan.times[run["id"]][0])] * 2
    return document


def trains_on_top(document: Document, plan: Plan) -> Iterator[Document]:
    runs = by_size(plan)[:TRIES]
    planted = [document | {"runs": [*document["runs"], fixed_train(plan, run, "Planted")]} for run in runs]
    yield from planted
    yield with_fixed_starts(planted[0], plan, runs[:1])


def closures(document: Document, plan: Plan) -> Iterator[Document]:
    """Half an hour in the middle of a run's way and day."""
    for run in by_size(plan):
        k = len(run.stops) // 2
        time_s = plan.times[run.id][2 * k - 2] + run.shift_s(run.repetitions[len(run.repetitions) // 2])
        closure = {
            "section": run.stops[k].section,
            "from": format_clock(time_s - 900),
            "to": format_clock(time_s + 900),
        }
        yield document | {"closures": [*document.get("closures", ()), closure]}


def lost_loops(document: Document, plan: Plan) -> Iterator[Document]:
    """The loops between single tracks at which most trains stand."""
    sections, standing = plan.scenario.sections, Counter[str]()
    for run in plan.runs:
        for k, stop in enumerate(run.stops[1:-1], 1):
            if sections[stop.section].tracks == sections[run.stops[k + 1].section].tracks == 1:
                extra_s = plan.times[run.id][2 * k] - plan.times[run.id][2 * k - 1] - stop.dwell.low
                standing[stop.node] += len(run.repetitions) * (extra_s > 0)
    planted = {
        node: document | {"nodes": [n | {"passing": False} if n["id"] == node else n for n in document["nodes"]]}
        for node, _ in standing.most_common()
    }
    yield from list(planted.values())[:TRIES]
    for node, without_loop in planted.items():
        passing = [run for run in plan.runs if any(stop.node == node for stop in run.stops)]
        yield with_fixed_starts(without_loop, plan, passing)


PLANTS = {"fixed train": trains_on_top, "closure": closures, "lost loop": lost_loops}


def timed(work: Callable[[], Value]) -> tuple[Value, str]:
    started = time.monotonic()
    return work(), f"{time.monotonic() - started:.1f} s"


def trial(scenario: Scenario, plan: Plan) -> Outcome:
    return try_fitting(scenario, Monitor(Options(time_limit_s=TRIAL_S)), plan.times)


def measure(document: Document, plan: Plan, arguments: argparse.Namespace) -> Iterator[str]:
    scenario = parse_scenario(document)
    result, took = timed(lambda: solve(scenario, Options(time_limit_s=arguments.time_limit)))
    sizes = [len(conflict.runs) for conflict in result.conflicts]
    told = sum(conflict.is_smallest and conflict.missing_s is not None for conflict in result.conflicts)
    left_out = len(scenario.runs) - len(result.partial or ())
    yield f"{result.status} in {took}: clashes of {sizes} runs, {told} smallest and reckoned, {left_out} runs left out"
    if arguments.repair:
        found, took = timed(lambda: repair(scenario, Options(time_limit_s=arguments.time_limit)))
        yield f"repair {found.status} in {took}: {found.added_s / 60:g} min, bound {found.least_s / 60:g}"
    if arguments.remedies:
        remedies, took = timed(lambda: find_remedies(document, time_limit_s=arguments.time_limit, earlier=plan))
        yield f"remedies in {took}: {'; '.join(remedy.title for remedy in remedies)}"


def measure_closeness(document: Document, plan: Plan, arguments: argparse.Namespace) -> str:
    """A fixed train on top of the largest run that can step aside."""
    extended = (document | {"runs": [*document["runs"], fixed_train(plan, run, "Extra")]} for run in by_size(plan))
    scenario = next(each for each in map(parse_scenario, extended) if trial(each, plan).times is not None)
    options = Options(time_limit_s=arguments.time_limit, close_to=tuple(plan.trains.values()))
    result, took = timed(lambda: solve(scenario, options))
    return f"{result.status} in {took}: {result.notes[0] if result.notes else ''}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("scenarios", nargs="+", type=Path)
    parser.add_argument("--repair", action="store_true", help="also time the least widening")
    parser.add_argument("--remedies", action="store_true", help="also time the remedies")
    parser.add_argument("--close", action="store_true", help="also time staying close after adding a train")
    parser.add_argument("--time-limit", type=float, default=60, metavar="S")
    parser.add_argument("--write", type=Path, metavar="FOLDER", help="keep the planted scenarios there")
    arguments = parser.parse_args()
    for path in arguments.scenarios:
        document = read_json(path)
        scenario = parse_scenario(document)
        plan = Plan(scenario, solve(scenario, Options(first=True)).times or {})
        for name, plant in PLANTS.items():
            tried = (each for each in plant(document, plan) if trial(parse_scenario(each), plan).is_infeasible)
            planted = next(tried, None)
            if planted and arguments.write:
                (arguments.write / f"{path.stem}-{name.replace(' ', '-')}.json").write_bytes(encode_json(planted))
            for line in measure(planted, plan, arguments) if planted else ["every such plant still fits"]:
                print(f"{path.stem:10} {name:12} {line}", flush=True)
        if arguments.close:
            print(f"{path.stem:10} {'extra train':12} {measure_closeness(document, plan, arguments)}", flush=True)


if __name__ == "__main__":
    main()
