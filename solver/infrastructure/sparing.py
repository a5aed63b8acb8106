"""The least cost from above: doing without measures, as long as the search's moves can mend the timetable."""

import math
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from solver.diagnose.explain import plain_clashes
from solver.engine.monitor import Monitor
from solver.engine.search.kernels import compile_apart
from solver.infrastructure.buildable import refitted
from solver.infrastructure.findings import Findings
from solver.infrastructure.hitting_set import Ids

_FIRST_TRIES, _MOST_TRIES = 400, 20_000
_FIRST_BATCH = 0.5
"""The share of the measures that go together at first."""
_FARTHEST_NEIGHBOUR = 4
"""In sections from a measure that is exchanged."""
_SHARE_FOR_CHECKING = 0.15


class Sparing:
    def __init__(self, findings: Findings, monitor: Monitor, seed: list[int]) -> None:
        self.findings, self.whole, self.monitor = findings, findings.whole, monitor
        self.random = np.random.default_rng(seed)
        self.built = findings.ranked()[0]
        self.times = findings.schemes[self.built].solution
        self.tries = _FIRST_TRIES
        self.untried: list[str] = []
        """The measures of the best set that this round has not tried to exchange."""
        self.has_descended = False
        self.offered_s = 0.0
        sections = self.whole.scenario.sections
        self.beside: dict[str, set[str]] = defaultdict(set)
        for section in sections.values():
            self.beside[section.a].add(section.b)
            self.beside[section.b].add(section.a)
        self.nodes_of = {
            id_: {one.node for one in measure.nodes}.union(
                *({sections[one.section].a, sections[one.section].b} for one in measure.sections)
            )
            for id_, measure in self.whole.measures.items()
        }

    def step(self) -> None:
        """The first gives up all that it can. Each later one exchanges a measure of a good set for others near it."""
        compile_apart(self.monitor)
        self.monitor.leave_if_over()
        ranked = self.findings.ranked()
        if self.findings.rank(ranked[0]) < self.findings.rank(self.built):
            self.built, self.times = ranked[0], self.findings.schemes[ranked[0]].solution
        if self.has_descended:
            try:
                self._exchange()
            finally:
                self._offer()
            return
        # A cheap measure that this timetable does not use may yet stand in for a costly one beside it.
        self.built = self.built.union(*(self._near(id_, 1) for id_ in self.built))
        try:
            self._descend([id_ for id_ in self.whole.measures if id_ in self.built], _FIRST_BATCH)
        finally:
            self.built, self.has_descended = self.findings.add(self.built, self.times), True

    def _exchange(self) -> None:
        self.untried = [id_ for id_ in self.untried if id_ in self.built]
        if not self.untried:
            self.untried = [id_ for id_ in self.whole.measures if id_ in self.built]
            self.tries = min(2 * self.tries, _MOST_TRIES)
        if not self.untried:
            return
        before, times, gone = self.built, self.times, self.untried.pop(0)
        near = self._near(gone, int(self.random.integers(1, _FARTHEST_NEIGHBOUR + 1))) - {gone}
        dearest = self.whole.cost(near & before | {gone})
        near = Ids(id_ for id_ in near if self.whole.measures[id_].cost <= dearest or self.findings.count > 1)
        if self._in_the_way(before - {gone}) and (near <= before or self._in_the_way(before - {gone} | near)):
            return
        luck = {id_: self.random.uniform(0.5, 1.5) for id_ in self.whole.measures if id_ in near & self.built}
        self._descend(sorted(luck, key=lambda id_: -luck[id_] * self.whole.measures[id_].cost), _FIRST_BATCH)
        if self.findings.rank(self.built) > self.findings.rank(before):
            self._offer()
            self.built, self.times = before, times

    def _descend(self, waiting: Sequence[str], share: float) -> None:
        """Gives these up in batches, which grow while that works. Those near a failure wait for a smaller batch."""
        size = math.ceil(share * len(waiting))
        while waiting := [id_ for id_ in waiting if id_ in self.built and not self._is_needed(id_)]:
            batch = list(waiting[:size])
            blamed: list[str] = []
            while batch and (in_the_way := self._in_the_way(self.built.difference(batch))):
                near = [id_ for id_ in batch if id_ in in_the_way] or batch
                waiting = [id_ for id_ in waiting if [id_] != near]
                blamed, batch = blamed + near, [id_ for id_ in batch if id_ not in near]
            size = max(size // 2, 1) if len(blamed) > len(batch) else size if blamed else 2 * size
            if (self.monitor.elapsed_s - self.offered_s) * _SHARE_FOR_CHECKING > self.findings.checking_s:
                self._offer()

    def _is_needed(self, id_: str) -> bool:
        return self.findings.is_ruled_out(self.built - {id_})

    def _in_the_way(self, built: Ids) -> Ids:
        """Goes over to this set if the runs fit. If not, returns the measures on the way of those that do not."""
        self.monitor.leave_if_over()
        if missed := [core for core in self.findings.cores if core.isdisjoint(built)]:
            return Ids().union(*missed)
        events, problem = self.whole.projected(built)
        if not (out := {run for runs in plain_clashes(events, problem) for run in runs}):
            seed = [int(self.random.integers(2**32))]
            times = refitted(events, problem, self.times, self.tries, seed, self.monitor)
            if not (out := self.whole.scenario.runs.keys() - times.keys()):
                self.built, self.times = built, times
                return Ids()
        return Ids(self.whole.on_the_way_of(out) or self.whole.measures)

    def _near(self, id_: str, distance: int) -> Ids:
        nodes = set(self.nodes_of[id_])
        for _ in range(distance - 1):
            nodes = nodes.union(*(self.beside[node] for node in nodes))
        return Ids(other for other, own in self.nodes_of.items() if not nodes.isdisjoint(own))

    def _offer(self) -> None:
        if self.findings.would_rank(self.built):
            used = self.findings.add(self.built, self.times)
            self.built = used if self.has_descended else self.built
            self.offered_s = self.monitor.elapsed_s
