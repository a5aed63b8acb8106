"""The least cost from below.

A group of runs that clashes yields a *core*: measures of which every timetable needs at least one. The cheapest set
that has one of each core bounds the cost. If the runs fit with it, it is the answer. If not, there is a new core.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice

from solver.diagnose.explain import plain_clashes
from solver.diagnose.fitting import try_exactly, try_whole
from solver.diagnose.shrink import needed_among
from solver.engine.cpsat.runner import REFUTING
from solver.engine.monitor import Monitor, Outcome
from solver.engine.search.engine import solve_by_search
from solver.engine.search.kernels import are_compiled
from solver.infrastructure.buildable import Buildable, refitted
from solver.infrastructure.findings import Findings
from solver.infrastructure.hitting_set import Ids, cheapest_hitting_set
from solver.model.result import Options
from solver.model.solution import Solution

_MOST_PLAIN_CLASHES = 200
_TRIES_FOR_A_GROUP = 300
_SHARE_FOR_A_GROUP = 0.25
"""Of the time for a trial of all runs."""


class Bounding:
    def __init__(self, findings: Findings, monitor: Monitor, seed: int) -> None:
        self.findings, self.whole, self.monitor, self.seed = findings, findings.whole, monitor, seed
        self.groups: dict[Ids, _Group] = {}

    def prove(self, limit_s: float) -> bool:
        """Returns whether all sets are proven. It gives up at a trial that this many seconds do not decide."""
        findings = self.findings
        while len(findings.proven) < findings.count and (least := self._least()) is not None:
            if not self._is_cheaper(least):
                findings.proven = tuple(findings.ranked()[: len(findings.proven) + 1])
                findings.report()
            elif not self._build_up(least, limit_s):
                return False
        return True

    def _least(self) -> Ids | None:
        """The cheapest set that the cores allow, beside those that are proven. The first raises the bound."""
        findings, costs = self.findings, {id_: measure.cost for id_, measure in self.whole.measures.items()}
        least = cheapest_hitting_set(costs, findings.cores, findings.proven, self.monitor)
        if least is not None and not findings.proven and self.whole.cost(least) > findings.bound:
            findings.bound = self.whole.cost(least)
            findings.report()
        return least

    def _is_cheaper(self, ids: Ids) -> bool:
        """Than the best set that is not proven yet."""
        findings = self.findings
        return all(findings.rank(ids) < findings.rank(best) for best in findings.ranked()[len(findings.proven) :][:1])

    def _build_up(self, built: Ids, limit_s: float) -> bool:
        """Adds each new core's cheapest measure, until the runs fit or that costs too much. False if in vain."""
        has_learnt = False
        while self._is_cheaper(built) and not any(built >= ids for ids in self.findings.proven):
            if not (cores := self._try(built, limit_s)):
                return has_learnt or cores is not None
            self.findings.cores += tuple(cores)
            self._least()
            built |= {min(core, key=lambda id_: (self.whole.measures[id_].cost, id_)) for core in cores}
            has_learnt = True
        return True

    def _try(self, built: Ids, limit_s: float) -> list[Ids] | None:
        """Cores that the set misses; none if the runs fit; None if undecided. Earlier clashes are asked first."""
        findings, group_s = self.findings, _SHARE_FOR_A_GROUP * limit_s
        times = findings.schemes[findings.ranked()[0]].solution
        if cores := list(self._cores(list(self.groups), built, times, group_s)):
            return cores
        events, problem = self.whole.projected(built)
        plain = dict.fromkeys(map(Ids, islice(plain_clashes(events, problem), _MOST_PLAIN_CLASHES)))
        if cores := list(self._cores(plain, built, times, group_s)):
            return cores
        outcome = try_whole(events, problem, self.monitor.share(1, limit_s), times)
        if outcome.times is None and not outcome.is_infeasible:
            self.seed += 1
            options, share = Options(first=True, start_from=times, seed=self.seed), self.monitor.share(1, limit_s)
            outcome = share.attempt(lambda: solve_by_search(events, problem, options, share)) or Outcome()
        if outcome.times is not None:
            findings.add(built, Solution.of(outcome.times))
            return []
        self.monitor.leave_if_over()
        if not outcome.is_infeasible:
            return None
        return [self._group(Ids(outcome.suspects or self.whole.scenario.runs)).core(built, times, group_s)]

    def _cores(self, groups: Iterable[Ids], built: Ids, times: Solution, limit_s: float) -> Iterator[Ids]:
        """Each is sought as if the measures of those before were built, so that their costs add up."""
        for group in map(self._group, groups):
            while group.clashes(built, times, limit_s):
                yield (core := group.core(built, times, limit_s))
                built |= core

    def _group(self, runs: Ids) -> "_Group":
        if runs not in self.groups:
            self.groups[runs] = _Group(self.whole.only(runs), self.monitor)
        return self.groups[runs]


class _Group:
    """Runs that have clashed, and all that is known of the measures with which they fit. With all of them they do."""

    def __init__(self, part: Buildable, monitor: Monitor) -> None:
        self.part, self.monitor, self.ids = part, monitor, Ids(part.measures)
        self.enough: list[Ids] = [self.ids]
        self.too_few: list[Ids] = []

    def clashes(self, built: Ids, times: Solution, limit_s: float) -> bool:
        """Whether that is proven."""
        self.monitor.leave_if_over()
        built &= self.ids
        if any(built >= ids for ids in self.enough):
            return False
        if any(built <= ids for ids in self.too_few):
            return True
        events, problem = self.part.projected(built)
        is_infeasible, fits = any(plain_clashes(events, problem)), False
        if are_compiled() and not is_infeasible:
            fits = len(refitted(events, problem, times, _TRIES_FOR_A_GROUP, [0], self.monitor)) == problem.run_count
        if not (fits or is_infeasible):
            share = self.monitor.share(1, limit_s)
            state, is_infeasible = share.attempt(lambda: try_exactly(problem, share, REFUTING)) or (None, False)
            fits = state is not None
        if fits or is_infeasible:
            (self.enough if fits else self.too_few).append(built)
        return is_infeasible

    def core(self, built: Ids, times: Solution, limit_s: float) -> Ids:
        """They clash with `built`. Returns few measures without which they do so even if all others are built."""

        def clash_without(withheld: Sequence[str]) -> bool:
            return self.clashes(self.ids.difference(withheld), times, limit_s)

        self.too_few.append(built & self.ids)
        return Ids(needed_among([id_ for id_ in self.part.measures if id_ not in built], clash_without))
