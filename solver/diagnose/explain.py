"""Finds a scenario's clashes one after another, setting a run of each aside, until the rest fits."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field

from solver.diagnose.counting import find_overload
from solver.diagnose.fitting import runs_in, try_fitting
from solver.diagnose.platforms import berths_without_platform
from solver.diagnose.shrink import Clash, counted_clash, smallest_clash
from solver.engine.columns import each_row
from solver.engine.events import Events, number_events
from solver.engine.monitor import Monitor, Outcome, TimeIsUp
from solver.engine.projection.alternatives import Alternatives
from solver.engine.projection.exact import project_exactly
from solver.engine.projection.problem import Problem
from solver.engine.projection.tables import ColumnKind, EitherOr
from solver.engine.propagate import Contradiction, propagate
from solver.engine.search.engine import solve_by_search
from solver.engine.search.kernels import are_loaded
from solver.model.errors import BadInputError
from solver.model.result import Options
from solver.model.scenario import Scenario
from solver.model.solution import Solution
from solver.model.timetable import Times

MOST_CLASHES = 50
_SHARE_OF_SEARCH = 0.8
_BRIEF_S, _BRIEF_S_FOR_A_RUN = 0.4, 0.003
_RUNS_WITHOUT_KERNELS = 50
"""For so few, loading the compiled search would take longer than a brief search does."""


@dataclass(frozen=True, kw_only=True)
class Diagnosis:
    clashes: tuple[Clash, ...]
    """Empty where the scenario fits, or where nothing could be proven."""
    times: Times
    """Of the runs that do fit."""
    is_complete: bool
    """Whether every run without times is in one of the clashes."""

    @property
    def fits(self) -> bool:
        return self.is_complete and not self.clashes


def find_clashes(
    scenario: Scenario,
    monitor: Monitor,
    start_from: Times | None = None,
    known: Outcome | None = None,
    *,
    thorough: bool = True,
    on_clash: Callable[[Clash], None] = lambda _: None,
) -> Diagnosis:
    """`known` is what an engine has already found out. Unless `thorough`, it ends with the first clashes it meets.

    A run that may be dropped is in nobody's way, and is left out.
    """
    scenario = scenario.without(scenario.optional_runs)
    return _ClashFinder(scenario, monitor, start_from or {}, on_clash).conclude(known, thorough=thorough)


@dataclass
class _ClashFinder:
    scenario: Scenario
    monitor: Monitor
    earlier: Times
    on_clash: Callable[[Clash], None]
    clashes: list[Clash] = field(default_factory=list)
    aside: list[str] = field(default_factory=list)
    taken_back: set[str] = field(default_factory=set)
    best: Times = field(default_factory=dict)

    def conclude(self, known: Outcome | None, *, thorough: bool) -> Diagnosis:
        is_complete = False
        try:
            if known is not None:
                self._take(self.scenario, known)
            while not is_complete and (thorough or not self.clashes):
                rest = self.scenario.only(set(self.scenario.runs) - set(self.aside))
                if (outcome := self._try(rest)) is None:
                    continue
                is_full = len(self.clashes) >= MOST_CLASHES
                self._take(rest, outcome)
                if outcome.times is not None:
                    is_complete = not self._take_one_back()
                elif not outcome.is_infeasible and self._overloading:
                    self.aside += self._overloading
                elif not outcome.is_infeasible or is_full:
                    break
        except TimeIsUp:
            pass
        except BadInputError:
            if not self.clashes:
                raise
        # A caller that goes on from here needs times to start from, even where no search was made.
        times = self.best or ({} if thorough else self.earlier)
        return Diagnosis(clashes=tuple(self.clashes), times=times, is_complete=is_complete)

    def _try(self, rest: Scenario) -> Outcome | None:
        """None where clashes were plain to see, so that the rest has become smaller."""
        self.monitor.leave_if_over()
        events = number_events(rest)
        slots = propagate(events)
        if isinstance(slots, Contradiction):
            return Outcome(is_infeasible=True, suspects=runs_in(events, slots))
        if overload := find_overload(events, slots):
            return Outcome(is_infeasible=True, suspects=overload.runs)
        problem = self.monitor.wait_for(lambda: project_exactly(events, slots))
        count = len(self.clashes)
        for suspects in plain_clashes(events, problem):
            if len(self.clashes) < MOST_CLASHES and set(suspects).isdisjoint(self.aside):
                self._add_clash(
                    rest.only(set(rest.runs) - set(self.aside)), suspects, is_proven=len(self.clashes) == count
                )
        if len(self.clashes) > count:
            return None
        start_from = Solution.of(self.best) | self.earlier
        if not rest.runs:
            return Outcome(times={})
        options = Options(first=True, start_from=start_from)
        if self._overloading:
            brief_s = _BRIEF_S + _BRIEF_S_FOR_A_RUN * len(rest.runs)
            few = 0 if are_loaded() else _RUNS_WITHOUT_KERNELS
            return try_fitting(rest, self.monitor.share(_SHARE_OF_SEARCH, brief_s), start_from, few)
        return solve_by_search(events, problem, options, self.monitor.share(_SHARE_OF_SEARCH))

    @property
    def _overloading(self) -> set[str]:
        """The runs of overloads that are not aside. They fill their place to the brim, which may never be decided.

        So they get one brief search, and then go aside too.
        """
        return {run for clash in self.clashes if clash.surplus for run in clash.runs} - set(self.aside)

    def _take(self, rest: Scenario, outcome: Outcome) -> None:
        placed = outcome.partial if outcome.times is None else outcome.times
        is_part_of_best = any(clash.surplus for clash in self.clashes) and set(placed or ()) < set(self.best)
        is_whole = outcome.times is not None and not is_part_of_best
        if placed is not None and (is_whole or len(placed) > len(self.best)):
            self.best = placed
        if outcome.is_infeasible and len(self.clashes) < MOST_CLASHES:
            # A run that the search could not place is the likeliest to be needed, so it goes first.
            self._add_clash(rest, sorted(outcome.suspects, key=lambda run: run in (placed or ())))

    def _add_clash(self, rest: Scenario, suspects: Sequence[str], *, is_proven: bool = True) -> None:
        """Shrink the suspects to a clash. They must be tried again if a run that narrowed their slots has gone."""
        if not is_proven and not try_fitting(rest.only(suspects), self.monitor.share(_SHARE_OF_SEARCH)).is_infeasible:
            return
        placed = Solution.of(self.earlier) | self.best
        clash = counted_clash(rest, suspects) or smallest_clash(rest, suspects, self.monitor, placed)
        if not (clash.surplus and self._overloading.issuperset(clash.runs)):
            self.clashes.append(clash)
            self.on_clash(clash)
        trains = 0
        for run in sorted(clash.runs, key=lambda run: (self._priority(run), -clash.runs.index(run))):
            self.aside.append(run)
            if (trains := trains + len(self.scenario.runs[run].repetitions)) >= clash.surplus:
                break

    def _priority(self, run_id: str) -> tuple[bool, bool, bool, int]:
        """A newcomer gives way to a run that had its place, and a short run to a long one."""
        run = self.scenario.runs[run_id]
        return run.pinned, run_id in self.taken_back, run_id in self.earlier, len(run.repetitions)

    def _take_one_back(self) -> bool:
        """A run whose every clash has lost another run since may well fit again, unless it is overloaded."""
        for run in self.aside:
            own = (clash for clash in self.clashes if run in clash.runs)
            if not any(clash.surplus or set(clash.runs) & set(self.aside) == {run} for clash in own):
                self.aside.remove(run)
                self.taken_back.add(run)
                return True
        return False


def plain_clashes(events: Events, problem: Problem) -> Iterator[tuple[str, ...]]:
    """The runs without a platform, and of each choice that the slots leave no way to make. Single runs come first."""
    for berth in berths_without_platform(problem.visits):
        yield tuple(events.runs[index].id for index in dict.fromkeys(problem.run_of[berth].tolist()))
    choices: list[EitherOr | Alternatives] = [*problem.either_ors, problem.alternatives]
    for table in sorted(choices, key=lambda table: len(table.columns(ColumnKind.EVENT))):
        runs = tuple(problem.run_of[column[table.is_impossible]] for column in table.columns(ColumnKind.EVENT))
        for indexes in dict.fromkeys(each_row(runs)):
            yield tuple(events.runs[index].id for index in dict.fromkeys(indexes))
