"""Which runs to drop, when passengers count too. Their search keeps that choice, so it is given several."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, compress, product

import numpy as np

from solver.engine.dropping.slots import certain_slots
from solver.engine.events import number_events
from solver.engine.monitor import Monitor
from solver.engine.passengers.routing.quick import QuickRouter
from solver.engine.passengers.routing.router import Router
from solver.engine.propagate import Slots
from solver.model.clock import LAST_S
from solver.model.days import Day
from solver.model.demand import Demand
from solver.model.scenario import Scenario
from solver.model.solution import Solution

_FEW_BUNDLES = 3


def other_choices(
    scenario: Scenario, demand: Demand, day: Day, found: Solution, monitor: Monitor
) -> Iterator[Scenario]:
    """Scenarios whose ordinary solve may drop other runs: every choice where there are few."""
    bundles = scenario.bundles()
    if len(bundles) > _FEW_BUNDLES:
        yield _with_losses(scenario, demand, day, found, monitor)
        return
    for goes in product((False, True), repeat=len(bundles)):
        if (dropped := set(chain.from_iterable(compress(bundles, goes)))) != found.dropped:
            yield scenario.without(dropped).keeping(scenario.runs)


def _with_losses(scenario: Scenario, demand: Demand, day: Day, found: Solution, monitor: Monitor) -> Scenario:
    """Dropping a bundle also costs what passengers lose without it. A run without times is tried at its earliest."""
    events, (certain, slots) = number_events(scenario), certain_slots(scenario)
    earliest = certain.by_run(slots.earliest) if isinstance(slots, Slots) else {}
    gone_s = -2 * LAST_S  # Nobody takes a train that has left before the day begins.
    times_s = events.flatten({**earliest, **found})
    times_s[times_s < 0] = gone_s
    is_found = np.array([run.id in found for run in events.runs])[events.run_of]
    router, runs = QuickRouter(Router(scenario, events.runs, demand, day)), dict(scenario.runs)
    for bundle in scenario.bundles():
        monitor.leave_if_over()
        is_own = np.isin(events.run_of, [events.run_index[run] for run in bundle])
        without, with_it = (
            router.minutes(np.where(runs_, times_s, gone_s)) for runs_ in (is_found & ~is_own, is_found | is_own)
        )
        loss = round(max(without - with_it, 0) / sum(len(runs[run].repetitions) for run in bundle))
        runs |= {run: replace(runs[run], drop_cost=(runs[run].drop_cost or 0) + loss) for run in bundle}
    return replace(scenario, runs=runs)
