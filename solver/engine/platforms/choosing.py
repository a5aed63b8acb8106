"""Chooses platforms station by station: greedily, and by CP-SAT where that leaves something to gain."""

from collections import Counter
from collections.abc import Iterable
from enum import Enum, auto
from functools import cache

import numpy as np

from solver.engine.columns import Ints
from solver.engine.monitor import Monitor
from solver.engine.platforms.puzzle import Choice, Flaws, Puzzle, Transfer, puzzles_of
from solver.engine.projection.platforms import NO_PLATFORM, PlatformPairs, Visits, has_platform, members_of
from solver.engine.projection.problem import Problem
from solver.model.result import Options

_PATIENCE = Options(time_limit_s=20)


class Effort(Enum):
    GREEDY = auto()
    """It may leave clashes that another choice would avoid, but none if it starts without."""
    UNTIL_CLEAR = auto()
    """CP-SAT takes the stations that are left with a clash or a missed wish."""
    THOROUGH = auto()
    """CP-SAT takes all that are left with any flaw."""

    def goes_on(self, flaws: Flaws) -> bool:
        return any(flaws if self is Effort.THOROUGH else flaws[:2] if self is Effort.UNTIL_CLEAR else ())


def choose_platforms(
    visits: Visits,
    overlapping: PlatformPairs,
    effort: Effort,
    start: Ints,
    kept: Ints | None = None,
    transfers: Iterable[Transfer] = (),
    monitor: Monitor | None = None,
) -> Ints:
    """One for each visit, and no worse than those of `start`, which may lack some."""
    monitor = monitor or Monitor(_PATIENCE)
    first = visits.first_rows
    has_start = has_platform(visits.allowed, start)
    chosen = np.where(has_start, start, np.where(visits.allowed, visits.first_choice(), NO_PLATFORM))[first].tolist()
    unfinished = []
    for puzzle in puzzles_of(
        visits, overlapping, np.full(len(visits), NO_PLATFORM) if kept is None else kept, transfers
    ):
        candidates = (_greedily(puzzle), {berth: chosen[berth] for berth in puzzle.allowed})
        flaws, choice = min(((puzzle.flaws(one), one) for one in candidates), key=lambda pair: pair[0])
        for berth, platform in choice.items():
            chosen[berth] = platform
        if effort.goes_on(flaws):
            unfinished.append((flaws, puzzle, choice))
    for _, puzzle, choice in sorted(unfinished, key=lambda one: one[0], reverse=True):
        if monitor.is_over():
            break
        from solver.engine.platforms.exact import improved  # Pages seldom need OR-Tools, which is slow to load.

        for berth, platform in improved(puzzle, choice, monitor).items():
            chosen[berth] = platform
    return np.array(chosen, np.int64)[visits.berth]


def without_platform_clashes(problem: Problem, state: Ints, monitor: Monitor) -> Ints:
    """The same times, with other platforms if its own clash. Some clashes may be left: ask `platform_clashes`."""
    visits, pairs = problem.visits, problem.platform_pairs
    at_fault = np.append(pairs.a[problem.platform_clashes(state)], np.flatnonzero(visits.split_berths(state)))
    if not len(at_fault):
        return state
    times, start = np.split(state, [len(problem.earliest)])
    visits = visits.fixed_at(np.where(np.isin(visits.origin, visits.origin[at_fault]), NO_PLATFORM, start))
    chosen = choose_platforms(visits, pairs.keep(pairs.overlap(state)), Effort.UNTIL_CLEAR, start, monitor=monitor)
    return np.append(times, chosen)


def stations_that_matter(problem: Problem, relaxed: Ints, seated: Ints) -> Ints:
    """Those where choosing the platforms after the times has failed, or has cost more, by their visits' origin."""
    visits = problem.visits
    is_dearer = visits.costs(seated)[1] > visits.costs(relaxed)[1]
    return np.append(
        visits.origin[problem.platform_pairs.a[problem.platform_clashes(seated)]], visits.origin[is_dearer]
    )


def _greedily(puzzle: Puzzle) -> Choice:
    """Run by run, those with the least freedom first. Each takes the platform that suits most of its trains."""
    choice = {berth: allowed.bit_length() - 1 for berth, allowed in puzzle.allowed.items() if not puzzle.is_free(berth)}
    changes: dict[int, list[tuple[int, int]]] = {}
    for source, target, weight in puzzle.transfers:
        changes.setdefault(source, []).append((target, weight))
        changes.setdefault(target, []).append((source, weight))

    @cache
    def flawless(allowed: int) -> dict[int, tuple[int, int, bool]]:
        return dict.fromkeys(members_of(allowed), (0, 0, False))

    def own_flaws(berth: int) -> dict[int, tuple[int, int, bool]]:
        if berth not in puzzle.rivals_of and berth not in puzzle.wishes and berth not in puzzle.kept:
            return flawless(puzzle.allowed[berth])
        rivals, kept = puzzle.rivals_of.get(berth, ()), puzzle.kept.get(berth)
        return {
            platform: (
                sum(
                    one.clash(platform, choice.get(one.b, platform))
                    for one in rivals
                    if one.b in choice or one.b == berth
                )
                if rivals
                else 0,
                puzzle.price(berth, platform),
                kept not in (None, platform),
            )
            for platform in members_of(puzzle.allowed[berth])
        }

    def walking(berths: list[int], platform: int) -> int:
        met = (one for berth in berths for one in changes.get(berth, ()) if one[0] in choice)
        return sum(weight * max(abs(choice[other] - platform) - 1, 0) for other, weight in met) if changes else 0

    def urgency(berths: list[int]) -> tuple[bool, bool, int, int]:
        first = berths[0]
        return first not in puzzle.wishes, first not in puzzle.kept, puzzle.allowed[first].bit_count(), -len(berths)

    for berths in sorted(puzzle.runs.values(), key=urgency):
        suits = Counter(choice[berth] for berth in berths if berth in choice)
        options = {berth: own_flaws(berth) for berth in berths if berth not in choice}
        for flaws in options.values():
            least = min(flaws.values())
            suits.update(platform for platform, own in flaws.items() if own == least)
        platforms = {platform for flaws in options.values() for platform in flaws}
        appeal = {platform: (-suits[platform], walking(berths, platform), platform) for platform in platforms}
        for berth, flaws in options.items():
            now = own_flaws(berth) if berth in puzzle.rivals_of else flaws  # The run's own trains may be rivals.
            choice[berth] = min((own, appeal[platform]) for platform, own in now.items())[1][-1]
    return choice
