"""The comparison that the paper leaves open: regular trains first and exceptions afterwards, against all at once.

    python -m benchmarks.regular_first [--seeds 3] [--leeway 0 2 5] [--time-limit 60]

The regular trains are solved by themselves. Their events may then move by the leeway, in minutes, while the exceptions
are fitted in. If not all fit, they are added in the order of the file, and each one that does not fit is left out.
The regular trains have many optimal timetables, so each seed gives the exceptions another one to fit into.
"""

import argparse
from dataclasses import replace
from pathlib import Path

from benchmarks.table1 import SCENARIOS
from solver.formats.scenario import read_scenario
from solver.model.result import Method, Options, Result
from solver.model.runs import Range, Run, arrival_event, departure_event
from solver.model.scenario import Scenario
from solver.model.timetable import Status, Times
from solver.solve import solve


def held_near(scenario: Scenario, times: Times, leeway_s: int) -> Scenario:
    """The scenario with the slots of the timed runs narrowed to the leeway around their times."""

    def slot(run: Run, event: int, given: Range | None) -> Range | None:
        if not 0 <= event < run.event_count:
            return None
        low, high = max(times[run.id][event] - leeway_s, 0), times[run.id][event] + leeway_s
        return Range(low, high) if given is None else Range(max(low, given.low), min(high, given.high))

    def held(run: Run) -> Run:
        stops = (
            replace(
                stop,
                arrival=slot(run, arrival_event(k), stop.arrival),
                departure=slot(run, departure_event(k), stop.departure),
            )
            for k, stop in enumerate(run.stops)
        )
        return replace(run, stops=tuple(stops))

    return replace(scenario, runs={**scenario.runs, **{name: held(scenario.runs[name]) for name in times}})


def left_out(scenario: Scenario, exceptions: list[str], options: Options) -> list[str]:
    kept = set(scenario.runs) - set(exceptions)
    for name in exceptions:
        if solve(scenario.only({*kept, name}), replace(options, first=True)).times is not None:
            kept.add(name)
    return [name for name in exceptions if name not in kept]


def outcome(result: Result) -> str:
    if result.objective is None:
        return f"{result.status}"
    return f"{result.objective - result.floor:,.1f}" + ("" if result.status is Status.OPTIMAL else ", not proven")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--all", type=Path, default=SCENARIOS / "central.json", help="the whole offer")
    parser.add_argument(
        "--regular", type=Path, default=SCENARIOS / "central-regular.json", help="names the regular runs"
    )
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--leeway", type=int, nargs="+", default=[0, 2, 5])
    parser.add_argument("--time-limit", type=float, default=60)
    given = parser.parse_args()
    whole = read_scenario(given.all)
    regular = whole.only(read_scenario(given.regular).runs)
    exceptions = [name for name in whole.runs if name not in regular.runs]
    options = Options(method=Method.PERIODIC, period="auto", time_limit_s=given.time_limit)

    print("| Way | Seed | Leeway | Excess | Exceptions left out | Seconds |\n|---|--:|--:|--:|---|--:|")
    at_once = solve(whole, options)
    print(f"| All at once | 0 | | {outcome(at_once)} | none | {at_once.elapsed_s:.1f} |", flush=True)
    for seed in range(given.seeds):
        first = solve(regular, replace(options, seed=seed))
        assert first.times is not None, "the regular trains have no timetable"
        for leeway in given.leeway:
            held = held_near(whole, first.times, 60 * leeway)
            second = solve(held, options)
            lost = [] if second.times else left_out(held, exceptions, options)
            trains = sum(len(whole.runs[name].repetitions) for name in lost)
            loss = f"{len(lost)} of {len(exceptions)} runs, {trains} trains" if lost else "none"
            seconds = first.elapsed_s + second.elapsed_s
            print(f"| Regular first | {seed} | {leeway} | {outcome(second)} | {loss} | {seconds:.1f} |", flush=True)


if __name__ == "__main__":
    main()
