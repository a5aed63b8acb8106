"""Solves a plain PESP: least weighted slack, by search on all cores, with CP-SAT for a start and for proofs."""

import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from solver.engine.monitor import thread_count
from solver.engine.pesp import exact
from solver.engine.pesp.basis import Forest
from solver.engine.pesp.instance import Instance
from solver.engine.pesp.network import lay_out
from solver.engine.pesp.race import Race
from solver.engine.pesp.reduction import reduce
from solver.engine.pesp.search import Search
from solver.model.errors import SolverError
from solver.model.result import Formulation, Options, ShouldStop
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
        crew = _Crew(core, search, race, formulation, seed, thread_count(Options(workers=workers)))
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


class _Crew:
    """The threads. One that is compiling cannot be stopped: the answer does not wait for it, and it ends by itself."""

    def __init__(
        self, core: Instance, search: Search, race: Race, formulation: Formulation, seed: int, workers: int
    ) -> None:
        self._core, self._search, self._race, self._formulation, self._seed = core, search, race, formulation, seed
        self._failures: list[Exception] = []
        # CP-SAT borrows the first worker's core. Where that is the only one, it shares it with the search.
        first, *others = np.random.SeedSequence(abs(seed)).spawn(max(2, workers))
        self._solving = self._start(self._solve_exactly)
        self._searching = [self._start(partial(search.run, other)) for other in others]
        if workers > 1:
            self._searching.append(self._start(partial(self._search_afterwards, first)))

    def oversee(self, on_improvement: Callable[[float], None], should_stop: ShouldStop) -> None:
        race, told = self._race, None
        try:
            while race.seconds_left and not should_stop():
                race.over.wait(min(0.05, race.seconds_left))
                if (best := race.best) and best is not told:
                    told = best
                    on_improvement(best[0])
        finally:
            race.over.set()
            patience = time.monotonic() + 0.2
            for thread in [self._solving, *(self._searching if self._search.compiled else [])]:
                thread.join(max(0, patience - time.monotonic()))
        if self._failures:
            raise self._failures[0]

    def _start(self, work: Callable[[], None]) -> threading.Thread:
        def guarded() -> None:
            try:
                work()
            except Exception as failure:
                self._failures.append(failure)
                self._race.over.set()

        thread = threading.Thread(target=guarded)
        thread.start()
        return thread

    def _solve_exactly(self) -> None:
        race, cycles = self._race, self._core.sizes.cycles
        if race.best is None:
            exact.find_timetable(self._core, race, self._seed)
        share = next((share for most, share in PROOF_SHARES if cycles <= most), 0)
        if seconds := share * race.seconds_left:
            exact.prove(self._core, race, self._formulation, self._seed, seconds)

    def _search_afterwards(self, seed: np.random.SeedSequence) -> None:
        self._solving.join()
        if self._race.seconds_left:
            self._search.run(seed)
