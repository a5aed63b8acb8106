"""From runs that are suspected of a clash to a smallest one."""

from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeVar

from solver.diagnose.counting import FEWEST_RUNS, overload_among
from solver.diagnose.fitting import clashing_neighbours, try_fitting
from solver.engine.monitor import Monitor, Outcome
from solver.model.scenario import Scenario
from solver.model.solution import Solution
from solver.model.timetable import Times

Item = TypeVar("Item")

_SHARE_OF_ONE_TRIAL = 0.25
_MANY_RUNS = 24
_SHARE_TO_NARROW = 0.6


class Clash(NamedTuple):
    """Runs that are proven not to fit together, with no others about."""

    runs: tuple[str, ...]
    is_smallest: bool
    surplus: int = 0
    """Where counting has proven it: at least so many trains must go."""


def counted_clash(scenario: Scenario, suspects: Sequence[str]) -> Clash | None:
    """Shrinking it would only lead to the cases that are hardest to prove, and tell the planner less."""
    runs = list(suspects)
    while (overload := overload_among(scenario, runs)) is None:
        if len(suspects) < FEWEST_RUNS or not (linked := linked_to(scenario, runs)):
            return None
        runs += linked
    needed = set(overload.runs if overload_among(scenario, overload.runs) else runs)
    return Clash(tuple(run for run in scenario.runs if run in needed), False, overload.surplus)


def smallest_clash(scenario: Scenario, suspects: Sequence[str], monitor: Monitor, placed: Times) -> Clash:
    """The suspects, by default all runs, are known not to fit. `placed` are times from which to start each trial."""
    is_smallest, witness = True, Solution.of(placed)

    def clashes(runs: Sequence[str]) -> bool:
        nonlocal is_smallest, witness
        share = monitor.share(_SHARE_OF_ONE_TRIAL)
        outcome = Outcome() if monitor.is_over() else try_fitting(scenario.only(runs), share, witness)
        witness |= outcome.times or {}
        is_smallest &= outcome.is_infeasible or outcome.times is not None
        return outcome.is_infeasible

    runs = list(suspects or scenario.runs)
    if len(runs) > _MANY_RUNS and not monitor.is_over():
        runs = list(clashing_neighbours(scenario, monitor.share(_SHARE_TO_NARROW), placed)) or runs
    # The suspects may owe their narrow slots to runs that they are linked with.
    while linked := linked_to(scenario, runs):
        if try_fitting(scenario.only(runs), monitor.share(_SHARE_OF_ONE_TRIAL), placed).is_infeasible:
            break
        runs += linked
    needed = set(needed_among(runs, clashes))
    return Clash(tuple(run for run in scenario.runs if run in needed), is_smallest)


def needed_among(items: Sequence[Item], suffice: Callable[[Sequence[Item]], bool]) -> list[Item]:
    """Of items that suffice together, some that do and of which none can be spared. Earlier ones are preferred.

    This is Junker's QuickXplain: it halves, so a few needed items are found quickly among many.
    """

    def needed(given: list[Item], rest: list[Item], *, has_grown: bool) -> list[Item]:
        if has_grown and suffice(given):
            return []
        if len(rest) <= 1:
            return rest
        early, late = rest[: len(rest) // 2], rest[len(rest) // 2 :]
        of_late = needed(given + early, late, has_grown=True)
        return needed(given + of_late, early, has_grown=bool(of_late)) + of_late

    return needed([], list(items), has_grown=False)


def linked_to(scenario: Scenario, runs: Sequence[str]) -> list[str]:
    known = set(runs)
    ends = ((link.source.run, link.target.run) for link in scenario.links)
    return list(dict.fromkeys(b if a in known else a for a, b in ends if (a in known) != (b in known)))
