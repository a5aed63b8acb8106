"""The trains that two timetables put on different platforms."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from solver.analysis.matching import Pair
from solver.analysis.plan import Plan, Working
from solver.model.solution import Solution


class PlatformChange(NamedTuple):
    pair: Pair
    node: str
    before: str
    after: str


def platform_changes(before: Plan, after: Plan, pairs: Iterable[Pair]) -> Iterator[PlatformChange]:
    """A station that has platforms in only one of the two is left out: what was asked tells that."""
    old, new = (Solution.of(plan.times) for plan in (before, after))
    for pair in pairs if old.platforms and new.platforms else ():
        earlier = _by_visit(old, pair.before)
        for (node, visit), platform in _by_visit(new, pair.after).items():
            if (was := earlier.get((node, visit))) and platform and was != platform:
                yield PlatformChange(pair, node, was, platform)


def _by_visit(solution: Solution, working: Working) -> dict[tuple[str, int], str | None]:
    way, platforms = working.run.way, solution.platforms.get(working.key, ())
    return {(way[k], way[:k].count(way[k])): platform for k, platform in enumerate(platforms) if platform}
