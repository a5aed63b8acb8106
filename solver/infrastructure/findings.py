"""What the two threads of the search for infrastructure share: the sets that work, and what is proven."""

import threading
from dataclasses import replace

from solver.check import check
from solver.engine.monitor import Monitor
from solver.infrastructure.buildable import Buildable
from solver.infrastructure.hitting_set import Ids
from solver.infrastructure.needs import needs_of
from solver.infrastructure.result import Infrastructure, OnInfrastructure, Scheme
from solver.model.building import with_measures
from solver.model.errors import SolverError
from solver.model.rollout import roll_out
from solver.model.scenario import Scenario
from solver.model.solution import Solution
from solver.model.timetable import Status


class Findings:
    """Its collections are replaced, never changed, so a reader may keep what it got."""

    def __init__(
        self, scenario: Scenario, whole: Buildable, count: int, monitor: Monitor, on_progress: OnInfrastructure | None
    ) -> None:
        self.scenario, self.whole, self.count, self.monitor, self.on_progress = (
            scenario,
            whole,
            count,
            monitor,
            on_progress,
        )
        self.schemes: dict[Ids, Scheme] = {}
        self.proven: tuple[Ids, ...] = ()
        """The cheapest sets, in order."""
        self.cores: tuple[Ids, ...] = ()
        """Every timetable needs a measure of each."""
        self.bound = 0.0
        self.checking_s = 0.0
        """How long the last set took to check."""
        self._lock = threading.Lock()

    def add(self, built: Ids, solution: Solution) -> Ids:
        """Returns those of the measures that the timetable needs."""
        started_s, scenario = self.monitor.elapsed_s, self.scenario
        trains = roll_out(scenario, solution)
        needs = needs_of(scenario, [one for one in scenario.measures if one.id in built], trains)
        used = tuple(need.measure for need in needs)
        verdict = check(with_measures(scenario, (self.whole.measures[id_] for id_ in used)), trains)
        if verdict.violations:
            raise SolverError(f"The timetable that was found fails the check: {verdict.violations[0]}")
        objective, cost = round(verdict.objective, 4), self.whole.cost(used)
        scheme = Scheme(built=used, cost=cost, solution=solution, objective=objective, needs=tuple(needs))
        with self._lock:
            self.schemes = {**self.schemes, Ids(used): scheme}
        self.checking_s = self.monitor.elapsed_s - started_s
        self.report()
        return Ids(used)

    def rank(self, ids: Ids) -> tuple[float, int]:
        return self.whole.cost(ids), len(ids)

    def ranked(self) -> list[Ids]:
        """The best `count`, of which none holds all measures of an earlier one."""
        ranked = list(self.proven)
        for ids in sorted(self.schemes, key=self.rank):
            if not any(ids >= earlier for earlier in ranked):
                ranked.append(ids)
        return ranked[: self.count]

    def would_rank(self, ids: Ids) -> bool:
        ranked = self.ranked()
        is_cheap = len(ranked) < self.count or self.rank(ids) < self.rank(ranked[-1])
        return is_cheap and not any(ids >= other for other in ranked)

    def is_ruled_out(self, ids: Ids) -> bool:
        return any(map(ids.isdisjoint, self.cores))

    def result(self) -> Infrastructure:
        proven = self.proven
        return Infrastructure(
            status=Status.OPTIMAL if proven else Status.FEASIBLE,
            bound=self.bound,
            schemes=tuple(replace(self.schemes[ids], is_proven=ids in proven) for ids in self.ranked()),
            elapsed_s=self.monitor.elapsed_s,
        )

    def report(self) -> None:
        if self.on_progress is not None:
            with self._lock:
                self.on_progress(self.result())
