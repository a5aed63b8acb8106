"""The paper's Table 1: the model's size and the time to solve it, for each period and for the exact projection.

    python -m benchmarks.table1 [NAME …] [--rows 60 120 none exact] [--formulation cycles] [--time-limit 60]

Sizes count the cycle formulation as the paper does. In the exact row they count the CP-SAT model, whose integers are
the orders of trains. Every row is solved by CP-SAT alone, with the same parameters.
"""

import argparse
import time
from pathlib import Path

from solver.engine.cpsat.model import build_model
from solver.engine.cpsat.runner import run_cp_sat
from solver.engine.events import number_events
from solver.engine.periodic.assumptions import Assumptions
from solver.engine.periodic.day import survey_day
from solver.engine.periodic.engine import parameters
from solver.engine.periodic.period import choose_period, parse_period
from solver.engine.periodic.projection import Projection
from solver.engine.projection.exact import project_exactly
from solver.engine.propagate import Slots, propagate
from solver.formats.scenario import read_scenario
from solver.model.result import Formulation, Method, Options
from solver.model.scenario import Scenario
from solver.solve import solve

SCENARIOS = Path(__file__).parent.parent.parent / "shared" / "scenarios"


def periodic_row(scenario: Scenario, options: Options) -> list[str]:
    events = number_events(scenario)
    slots = propagate(events)
    assert isinstance(slots, Slots)
    day = survey_day(events, slots)
    period_s = choose_period(day, options.period)
    _, arcs, cycles = Projection(day, period_s).sizes
    result = solve(scenario, options)
    outcome = f"{result.status}" + ("" if result.objective is None else f", {result.objective - result.floor:,.1f}")
    mark = "" if Assumptions(day, period_s).hold else "*"
    return [f"{arcs + cycles:,}", f"{cycles:,}", f"{2 * arcs + cycles:,}", f"{result.elapsed_s:.1f}{mark}", outcome]


def exact_row(scenario: Scenario, options: Options) -> list[str]:
    started = time.monotonic()
    events = number_events(scenario)
    slots = propagate(events)
    assert isinstance(slots, Slots)
    problem = project_exactly(events, slots)
    built = build_model(problem)
    answer = run_cp_sat(built.model, parameters(options), time_limit_s=options.time_limit_s)
    seconds = time.monotonic() - started
    if answer.solution is None:
        outcome = "infeasible" if answer.is_infeasible else "unknown"
    else:
        excess = problem.cost(built.times_in(answer.solution)) * problem.cost_unit
        outcome = f"{'optimal' if answer.is_proven else 'feasible'}, {excess:,.1f}"
    orders, proto = problem.open_choice_count, built.model.proto
    return [f"{len(proto.variables):,}", f"{orders:,}", f"{len(proto.constraints):,}", f"{seconds:.1f}", outcome]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("names", nargs="*", metavar="NAME", default=["central", "central-regular"])
    parser.add_argument("--rows", nargs="+", default=["60", "120", "none", "exact"])
    parser.add_argument("--formulation", type=Formulation, choices=list(Formulation), default=Formulation.CYCLES)
    parser.add_argument("--time-limit", type=float, default=60)
    parser.add_argument("--folder", type=Path, default=SCENARIOS)
    given = parser.parse_args()

    print("| Scenario | T | Variables | Integers | Constraints | Seconds | Status, excess |")
    print("|---|---|--:|--:|--:|--:|---|")
    for name in given.names:
        scenario = read_scenario(given.folder / f"{name}.json")
        for row in given.rows:
            period = None if row == "exact" else parse_period(row)
            options = Options(
                method=Method.PERIODIC, period=period, formulation=given.formulation, time_limit_s=given.time_limit
            )
            cells = (exact_row if row == "exact" else periodic_row)(scenario, options)
            print(f"| {' | '.join([name, row, *cells])} |", flush=True)
    print("\n* Assumption 2 fails, so nothing is proven.")


if __name__ == "__main__":
    main()
