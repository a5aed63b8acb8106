"""Prove that a scenario has no timetable with an excess of so many minutes or less.

    python -m benchmarks.lower_bound SCENARIO EXCESS [--trains 8] [--time-limit 300]

It keeps only the runs with a link or with that many trains. Leaving runs out can only lower the excess.
"""

import argparse

from solver.engine.cpsat.model import build_model
from solver.engine.cpsat.runner import LINEAR, run_cp_sat
from solver.engine.events import number_events
from solver.engine.projection.exact import project_exactly
from solver.engine.propagate import Contradiction, propagate
from solver.formats.scenario import read_scenario


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("scenario")
    parser.add_argument("excess", type=float)
    parser.add_argument("--trains", type=int, default=8)
    parser.add_argument("--time-limit", type=float, default=300)
    options = parser.parse_args()
    scenario = read_scenario(options.scenario)
    linked = {end.run for link in scenario.links for end in (link.source, link.target)}
    kept = linked | {run.id for run in scenario.runs.values() if len(run.repetitions) >= options.trains}
    events = number_events(scenario.only(kept))
    if isinstance(slots := propagate(events), Contradiction):
        parser.error("the scenario has no timetable at all")
    problem = project_exactly(events, slots)
    model = build_model(problem).model
    model.proto.objective.domain.extend([0, round(options.excess / problem.cost_unit)])
    answer = run_cp_sat(model, {**LINEAR, "stop_after_first_solution": True}, time_limit_s=options.time_limit)
    verdict = "Proven" if answer.is_infeasible else "Not proven"
    print(f"{verdict}: these {len(kept)} runs alone have an excess above {options.excess:,.0f} min.")


if __name__ == "__main__":
    main()
