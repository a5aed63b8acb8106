"""The least widening that gives a scenario a timetable.

The widening that some runs need by themselves is a lower bound for the whole scenario. So each group of clashing runs
is widened alone. If the whole then fits, that is the least widening. If not, the groups grow by the new clashes.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import reduce
from operator import or_

from solver.check import check
from solver.diagnose.conflicts import conflict_of
from solver.diagnose.explain import Diagnosis, find_clashes
from solver.diagnose.shrink import Clash
from solver.engine.monitor import Monitor
from solver.engine.platforms import Effort, tidied
from solver.model.errors import SolverError
from solver.model.result import Options, ShouldStop
from solver.model.rollout import roll_out
from solver.model.runs import Run
from solver.model.scenario import Scenario
from solver.model.solution import Solution
from solver.model.timetable import Conflict, Status, Times
from solver.remedies.pinning import is_untouchable
from solver.remedies.widen_by_cp_sat import WidenedTimes, widen_by_cp_sat
from solver.remedies.widen_by_search import widen_by_search
from solver.remedies.widenings import Widening, widened, widenings_for

Groups = dict[frozenset[str], WidenedTimes | None]

_SHARE_OF_A_STEP = 0.4
_SHARE_OF_A_RETRY = 0.8
_DEFAULTS = Options()
_TIDYING = Options(time_limit_s=1)


@dataclass(frozen=True, kw_only=True)
class Repair:
    """`optimal`: no widening is smaller. `infeasible`: none helps, and `conflicts` are beyond it."""

    status: Status
    widenings: tuple[Widening, ...] = ()
    least_s: int = 0
    """No widening is smaller than this."""
    times: Times | None = None
    """A checked timetable of the widened scenario."""
    conflicts: tuple[Conflict, ...] = ()

    @property
    def added_s(self) -> int:
        return sum(widening.added_s for widening in self.widenings)


def repair(scenario: Scenario, options: Options = _DEFAULTS, should_stop: ShouldStop | None = None) -> Repair:
    """Widen slots and maxima by the fewest minutes in all. Of the options, the time limit and `start_from` count."""
    monitor = Monitor(options, should_stop=should_stop)
    diagnosis = find_clashes(scenario, monitor.share(_SHARE_OF_A_STEP), options.start_from)
    return repair_after(scenario, diagnosis, monitor)


def repair_after(scenario: Scenario, diagnosis: Diagnosis, monitor: Monitor) -> Repair:
    """Nothing is widened for a run that may be dropped, and the repair's timetable drops them all."""
    if optional := frozenset(scenario.optional_runs):
        rest = repair_after(scenario.without(optional), diagnosis, monitor)
        return rest if rest.times is None else replace(rest, times=Solution(dropped=optional) | rest.times)
    groups: Groups = {}
    first = diagnosis
    candidate, best, least_s, share = scenario, None, 0, _SHARE_OF_A_STEP
    while not (diagnosis.fits or monitor.is_over()):
        if fixed := [clash.runs for clash in diagnosis.clashes if is_untouchable(scenario, clash.runs)]:
            return _beyond_repair(scenario, frozenset(fixed[0]), diagnosis, monitor)
        if best is None and (groups or not diagnosis.clashes):
            best = _step_by_step(candidate, diagnosis, monitor.share(_SHARE_OF_A_STEP))
            best = best or widen_by_search(scenario, first, monitor.share(_SHARE_OF_A_RETRY))
        if (grown := _grown(groups, diagnosis.clashes)).keys() == groups.keys():
            # Nothing new was learnt, so a step ran out of time. Try that again with most of what is left.
            grown = {runs: answer if _is_least(scenario, answer) else None for runs, answer in groups.items()}
            share = _SHARE_OF_A_RETRY
        groups = {runs: grown[runs] or _widen_group(scenario, runs, groups, monitor.share(share)) for runs in grown}
        answers = [answer for answer in groups.values() if answer]
        if hopeless := [runs for runs, answer in groups.items() if answer and answer.least_s is None]:
            return _beyond_repair(scenario, hopeless[0], diagnosis, monitor)
        least_s = max(least_s, sum(answer.least_s or 0 for answer in answers))
        if best is not None and _added_s(scenario, best) <= least_s:
            break
        candidate, diagnosis = _tried(scenario, answers, diagnosis, monitor.share(share))
    found = [times for times in (best, diagnosis.times if diagnosis.fits else None) if times is not None]
    if not found:
        return Repair(status=Status.UNKNOWN, least_s=least_s)
    return _checked(scenario, min(found, key=lambda times: _added_s(scenario, times)), least_s)


def _is_least(scenario: Scenario, answer: WidenedTimes | None) -> bool:
    return answer is not None and answer.times is not None and _added_s(scenario, answer.times) == answer.least_s


def _grown(groups: Groups, clashes: Iterable[Clash]) -> Groups:
    """Groups that a clash joins become one, which is yet to be widened."""
    for clash in clashes:
        joined = frozenset(clash.runs).union(*(runs for runs in groups if not runs.isdisjoint(clash.runs)))
        groups = {runs: answer for runs, answer in groups.items() if not runs < joined} | {joined: groups.get(joined)}
    return groups


def _widen_group(scenario: Scenario, runs: frozenset[str], earlier: Groups, monitor: Monitor) -> WidenedTimes:
    at_least_s = sum(answer.least_s or 0 for part, answer in earlier.items() if answer and part <= runs)
    return widen_by_cp_sat(scenario.only(runs), monitor, at_least_s)


def _tried(
    scenario: Scenario, answers: Sequence[WidenedTimes], before: Diagnosis, monitor: Monitor
) -> tuple[Scenario, Diagnosis]:
    """The scenario with each group's widening, and whether that fits."""
    found = [answer.times for answer in answers if answer.times]
    wider = widened(scenario, [widening for times in found for widening in widenings_for(scenario, times)])
    start_from = reduce(or_, (*found, before.times), Solution())
    return wider, find_clashes(wider, monitor, start_from, thorough=False)


def _step_by_step(scenario: Scenario, diagnosis: Diagnosis, monitor: Monitor) -> Times | None:
    """Quick, but not always the least: keep each widening, and widen on for what still clashes."""
    while not diagnosis.fits:
        if monitor.is_over():
            return None
        groups = _grown({}, diagnosis.clashes)
        answers = [_widen_group(scenario, runs, {}, monitor.share(_SHARE_OF_A_STEP)) for runs in groups]
        if not any(answer.times for answer in answers):
            return _squeezed_in(scenario, diagnosis.times, monitor)
        scenario, diagnosis = _tried(scenario, answers, diagnosis, monitor.share(_SHARE_OF_A_STEP))
    return diagnosis.times


def _squeezed_in(scenario: Scenario, placed: Times, monitor: Monitor) -> Times | None:
    """Where no clash can be proven: widen for the runs that are out, with all others standing still."""
    runs = {id_: _held(run, placed[id_]) if id_ in placed else run for id_, run in scenario.runs.items()}
    return widen_by_cp_sat(replace(scenario, runs=runs), monitor).times


def _held(run: Run, times: Sequence[int]) -> Run:
    return replace(run.within(times, times), pinned=True)


def _added_s(scenario: Scenario, times: Times) -> int:
    return sum(widening.added_s for widening in widenings_for(scenario, times))


def _beyond_repair(scenario: Scenario, runs: frozenset[str], diagnosis: Diagnosis, monitor: Monitor) -> Repair:
    clashes = [clash for clash in diagnosis.clashes if runs.issuperset(clash.runs)] or [
        Clash(tuple(sorted(runs)), False)
    ]
    return Repair(status=Status.INFEASIBLE, conflicts=tuple(conflict_of(scenario, clash, monitor) for clash in clashes))


def _checked(scenario: Scenario, times: Times, least_s: int) -> Repair:
    widenings = tuple(widenings_for(scenario, times))
    wider = widened(scenario, widenings)
    times = tidied(wider, Solution.of(times), (), Effort.THOROUGH, Monitor(_TIDYING))
    if violations := check(wider, roll_out(wider, times)).violations:
        raise SolverError(f"The timetable of the repair fails the check: {violations[0]}")
    status = Status.OPTIMAL if _added_s(scenario, times) <= least_s else Status.FEASIBLE
    return Repair(status=status, widenings=widenings, least_s=least_s, times=times)
