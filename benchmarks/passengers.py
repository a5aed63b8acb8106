"""Solving for passengers, beside an ordinary solve and the plain way: route, weigh, solve, repeat.

    python -m benchmarks.passengers [NAME …] [--time-limit 60] [--seed 0] [--ways passengers plain ordinary]

NAME is a scenario with a demand in ../shared/scenarios. The independent judges there check and price each timetable.

The plain way weighs each run by its mean load, and turns the changes that most passengers make into weighted
connections. It solves that scenario from the last timetable, routes again, and keeps the best timetable of all rounds.
"""

import argparse
import statistics
import subprocess
import sys
import tempfile
import time
from collections import Counter
from dataclasses import replace
from pathlib import Path

from benchmarks.harness import PSIWEB, ROOT, SHARED
from solver import Options, Scenario, Timetable, read_scenario, read_timetable, write_timetable
from solver.engine.passengers.routing import assign, passenger_minutes
from solver.model.links import End, Link, LinkKind
from solver.model.rollout import excess_of, first_times, roll_out
from solver.model.runs import Range, arrival_event, departure_event
from solver.model.solution import Solution
from solver.solve import solve

ROUNDS = 12
CONNECTIONS = 300
LONGER_TRANSFER_S = 1800


def weighed(scenario: Scenario, times: Solution) -> Scenario:
    found, runs, loads = assign(scenario, times), scenario.runs, Counter[str]()
    for (run, _), on_legs in found.loads.items():
        loads[run] += statistics.mean(on_legs) / len(runs[run].repetitions)
    links: dict[tuple[str, int, str, int, int], Link] = {}
    for change in found.changes:
        (source, i), (target, j) = change.source, change.target
        least_s = min(scenario.nodes[change.node].min_transfer_s, change.transfer_s)
        link = Link(
            id=f"change-{len(links)}",
            kind=LinkKind.CONNECTION,
            source=End(run=source, node=change.node, event=arrival_event(change.source_stop), repetition=i),
            target=End(run=target, node=change.node, event=departure_event(change.target_stop), repetition=j),
            gap=Range(least_s, change.transfer_s + LONGER_TRANSFER_S),
        )
        link = links.setdefault(
            key := (source, change.source_stop, target, change.target_stop, change.transfer_s), link
        )
        held = sum(not lapsed for *_, lapsed in scenario.occurrences(link))
        links[key] = replace(link, weight=link.weight + change.passengers / held)
    heaviest = sorted(links.values(), key=lambda link: -link.weight)[:CONNECTIONS]
    return replace(
        scenario,
        runs={id_: replace(run, weight=run.weight + round(loads[id_])) for id_, run in runs.items()},
        links=(*scenario.links, *(replace(link, weight=round(link.weight, 1)) for link in heaviest)),
    )


def plain_way(scenario: Scenario, time_limit_s: float, seed: int) -> Solution:
    until, asked, found = time.monotonic() + time_limit_s, scenario, list[Solution]()
    while (left_s := until - time.monotonic()) > 0.5:
        start = found[-1] if found else None
        options = Options(time_limit_s=min(left_s, time_limit_s / ROUNDS), seed=seed + len(found), start_from=start)
        if (solution := solve(asked, options).solution) is not None:
            found.append(solution)
            asked = weighed(scenario, solution)
    if not found:
        sys.exit("The plain way found no timetable in the time of a round.")
    return min(found, key=lambda times: passenger_minutes(scenario, times) + excess_of(scenario, times))


def judged(tool: str, scenario: Path, timetable: Path) -> str:
    command = [sys.executable, SHARED / "tools" / tool, scenario, timetable]
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


def pricing_ms(scenario: Scenario, times: Solution) -> float:
    """The median of whole calls, each from the scenario and the times."""
    took = []
    for _ in range(11):
        started = time.perf_counter()
        passenger_minutes(scenario, times)
        took.append(time.perf_counter() - started)
    return 1000 * statistics.median(took)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("names", nargs="*", metavar="NAME", default=["central-demand", "zug-demand"])
    parser.add_argument("--time-limit", type=float, default=60)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--ways", nargs="+", choices=(ways := ["passengers", "plain", "ordinary"]), default=ways)
    options = parser.parse_args()

    print("| Scenario | Way | Passenger minutes | Excess | Seconds | Pricing, ms |\n|---|---|--:|--:|--:|--:|")
    for name in options.names:
        scenario = read_scenario(path := SHARED / "scenarios" / f"{name}.json")
        for way in options.ways:
            with tempfile.TemporaryDirectory() as folder:
                output, started = Path(folder, "timetable.json"), time.monotonic()
                if way == "plain":
                    times = plain_way(scenario, options.time_limit, options.seed)
                    write_timetable(output, Timetable(trains=roll_out(scenario, times)))
                else:
                    flags = ["--time-limit", str(options.time_limit), "--seed", str(options.seed)]
                    flags += ["--for", "passengers"] * (way == "passengers")
                    command = [*PSIWEB, "solve", str(path), "-o", str(output), *flags]
                    subprocess.run(command, cwd=ROOT, check=True, stdout=subprocess.DEVNULL)
                seconds, times = time.monotonic() - started, first_times(scenario, read_timetable(output).trains or ())
                judged("check_timetable.py", path, output)
                minutes = float(judged("passenger_minutes.py", path, output).split()[0])
            figures = f"{minutes:,.0f} | {excess_of(scenario, times):,.0f} | {seconds:.1f}"
            print(f"| {name} | {way} | {figures} | {pricing_ms(scenario, times):.0f} |", flush=True)


if __name__ == "__main__":
    main()
