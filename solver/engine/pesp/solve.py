"""Solves a plain PESP: least weighted slack, by search on all cores, with CP-SAT for a start and for proofs."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from solver.engine.pesp import exact
from solver.engine.pesp.basis import Forest
from solver.engine.pesp.crew import Crew
from solver.engine.pesp.instance import Instance
from solver.engine.pesp.network import lay_out
from solver.engine.pesp.race import Race
from solver.engine.pesp.reduction import reduce
from solver.engine.pesp.search import Search
from solver.model.errors import SolverError
from solver.model.result import Formulation, ShouldStop
from solver.model.timetable import Status

PROOF_SHARES = ((250, 1.0), (1000, 0.25))
"""Up to so many cycles, one thread spends this share of the time on a proof. Beyond, none is in reach."""


@dataclass(frozen=True, kw_only=True)
class PespResult:
    """`times` has passed the check."""

    status: Status
    times: list[int] | None = None
    weighted_slack: float | None = None
    bound: float | None = None
    cut_short_by_compiling: bool = False
    """The time ran out before the search was compiled, as it can on the very first run."""


def solve(
    instance: Instance,
    *,
    time_limit_s: float = 60,
    seed: int = 0,
    workers: int | None = None,
    formulation: Formulation = Formulation.CYCLES,
    on_improvement: Callable[[float], None] = lambda weighted_slack: None,
    should_stop: ShouldStop = lambda: False,
) -> PespResult:
    """No weight may be negative. Both callbacks are called in the caller's thread."""
    if any(arc.weight < 0 for arc in instance.arcs):
        raise ValueError("No weight may be negative.")
    race = Race(time_limit_s)
    reduction = reduce(instance)
    core, start = reduction.core, Forest(reduction.core).tight_timetable()
    before = time.monotonic()
    constant = instance.weighted_slack(reduction.expand(start)) - reduction.step * core.weighted_slack(start)
    race.deadline -= 3 * (time.monotonic() - before)  # Checking and writing the answer take about that long.
    if not core.violated(start):
        race.offer(core.weighted_slack(start), start)

    compiled = True
    if not race.seconds_left or should_stop():
        race.over.set()
    elif (network := lay_out(core)) is None:
        race.settle()
    elif race.seconds_left:
        search = Search(core, network, start, race)
        crew = Crew(search, race, partial(_solve_exactly, core, race, formulation, seed), seed, workers)
        crew.oversee(lambda cost: on_improvement(constant + reduction.step * cost), should_stop)
        compiled = search.compiled

    proven, best = race.proven, race.best
    if best is None:
        return PespResult(status=Status.INFEASIBLE if proven else Status.UNKNOWN)
    times = reduction.expand(best[1])
    if violated := instance.violated(times):
        raise SolverError(f"The timetable violates {len(violated)} arcs, such as {violated[0]}.")
    slack = instance.weighted_slack(times)
    return PespResult(
        status=Status.OPTIMAL if proven else Status.FEASIBLE,
        times=times,
        weighted_slack=slack,
        bound=slack if proven else min(slack, constant + reduction.step * race.bound),
        cut_short_by_compiling=not (compiled or proven),
    )


def _solve_exactly(core: Instance, race: Race, formulation: Formulation, seed: int) -> None:
    if race.best is None:
        exact.find_timetable(core, race, seed, core.weighted_slack)
    share = next((share for most, share in PROOF_SHARES if core.sizes.cycles <= most), 0)
    if seconds := share * race.seconds_left:
        exact.prove(core, race, formulation, seed, seconds)
