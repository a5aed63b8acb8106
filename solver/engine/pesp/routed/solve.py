"""Seeks the timetable in which the passengers' travel time is least, by the search for plain PESP."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from solver.engine.pesp import exact
from solver.engine.pesp.basis import Forest
from solver.engine.pesp.crew import Crew
from solver.engine.pesp.network import lay_out
from solver.engine.pesp.race import Race
from solver.engine.pesp.reduction import reduce
from solver.engine.pesp.routed.annealer import RoutingAnnealer
from solver.engine.pesp.routed.guide import Guide, Passengers
from solver.engine.pesp.routed.instance import RoutedInstance
from solver.engine.pesp.search import Search
from solver.model.errors import SolverError
from solver.model.result import ShouldStop
from solver.model.timetable import Status


@dataclass(frozen=True, kw_only=True)
class RoutedResult:
    """`times` has passed the check."""

    status: Status
    times: list[int] | None = None
    travel_time: int | None = None
    bound: int | None = None
    stranded: int = 0
    """The passengers who have no route in any timetable. They are left out."""
    cut_short_by_compiling: bool = False


def solve_routed(
    routed: RoutedInstance,
    *,
    time_limit_s: float = 60,
    seed: int = 0,
    workers: int | None = None,
    on_improvement: Callable[[float], None] = lambda travel_time: None,
    should_stop: ShouldStop = lambda: False,
) -> RoutedResult:
    """Both callbacks are called in the caller's thread."""
    race, is_used = Race(time_limit_s), routed.rides | routed.changes
    arcs = [arc._replace(weight=number in is_used) for number, arc in enumerate(routed.instance.arcs)]
    reduction = reduce(replace(routed.instance, arcs=tuple(arcs)))
    core, passengers = reduction.core, Passengers(routed, reduction)
    router, start = passengers.new_router(), Forest(core).tight_timetable()
    race.raise_bound(bound := router.least_travel_time())

    def travel_time(times: list[int]) -> int:
        return passengers.new_router().travel_time(passengers.expand(times))

    if not core.violated(start):
        race.offer(travel_time(start), start)
    compiled = True
    if (network := lay_out(core)) is None or not core.events:
        race.settle()
    elif race.seconds_left and not should_stop():
        guide = Guide(passengers, network, bound, np.random.default_rng(abs(seed)))
        search = Search(guide.weighted_core(), network, start, race, partial(RoutingAnnealer, guide))

        def find_any() -> None:
            if race.best is None:
                exact.find_timetable(core, race, seed, travel_time)

        Crew(search, race, find_any, seed, workers).oversee(on_improvement, should_stop)
        compiled = search.compiled

    proven, best = race.proven, race.best
    if best is None:
        return RoutedResult(status=Status.INFEASIBLE if proven else Status.UNKNOWN)
    times = reduction.expand(best[1])
    if violated := routed.instance.violated(times):
        raise SolverError(f"The timetable violates {len(violated)} arcs, such as {violated[0]}.")
    return RoutedResult(
        status=Status.OPTIMAL if proven else Status.FEASIBLE,
        times=times,
        travel_time=int(best[0]),
        bound=int(best[0]) if proven else bound,
        stranded=router.stranded,
        cut_short_by_compiling=not (compiled or proven),
    )
