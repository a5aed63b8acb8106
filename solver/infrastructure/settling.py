"""The search for measures stops at any timetable that fits. This turns it into one that could be shown."""

import math
from collections.abc import Iterable
from dataclasses import replace

from solver.infrastructure.needs import needs_of
from solver.infrastructure.result import Scheme
from solver.model.building import with_measures
from solver.model.result import Options, ShouldStop
from solver.model.rollout import roll_out
from solver.model.scenario import Scenario
from solver.solve import solve


def settled(scenario: Scenario, scheme: Scheme, options: Options, should_stop: ShouldStop | None = None) -> Scheme:
    """With the best timetable that the time limit allows, or the one nearest to `options.close_to`.

    Where the search had no time to prove the set the cheapest, that timetable may do without some of its measures.
    """
    scenario = scenario.keeping(scenario.runs)
    measures = [measure for measure in scenario.measures if measure.id in scheme.built]
    result = solve(with_measures(scenario, measures), replace(options, start_from=scheme.solution), None, should_stop)
    if result.solution is None or result.objective is None:
        return scheme
    needs = needs_of(scenario, measures, roll_out(scenario, result.solution))
    built = tuple(need.measure for need in needs)
    cost = round(math.fsum(measure.cost for measure in measures if measure.id in built), 6)
    return replace(
        scheme, built=built, cost=cost, solution=result.solution, objective=result.objective, needs=tuple(needs)
    )


def ranked(schemes: Iterable[Scheme]) -> tuple[Scheme, ...]:
    """The cheapest first, without any that holds all measures of a cheaper one."""
    kept: list[Scheme] = []
    for scheme in sorted(schemes, key=lambda scheme: (scheme.cost, len(scheme.built))):
        if not any(set(earlier.built) <= set(scheme.built) for earlier in kept):
            kept.append(scheme)
    return tuple(kept)
