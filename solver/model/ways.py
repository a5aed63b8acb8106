"""Which nodes are neighbours, and the shortest way between two, by Dijkstra's method."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from heapq import heappop, heappush
from itertools import pairwise


def neighbours_in(ways: Iterable[Sequence[str]]) -> dict[str, set[str]]:
    neighbours: dict[str, set[str]] = defaultdict(set)
    for a, b in (pair for way in ways for pair in pairwise(way)):
        neighbours[a].add(b)
        neighbours[b].add(a)
    return neighbours


def shortest_way(
    start: str, goal: str, onward: Callable[[str], Iterable[tuple[str, float]]], longest: float = math.inf
) -> tuple[str, ...] | None:
    """The nodes from `start` to `goal`, or None if no way is at most `longest`.

    `onward` gives the neighbours that may follow a node, each with the length of that step. Of equally short ways,
    the one whose ids sort first is taken, so the order of a file does not matter.
    """
    reached: set[str] = set()
    queue: list[tuple[float, tuple[str, ...]]] = [(0, (start,))]
    while queue:
        length, way = heappop(queue)
        if way[-1] == goal:
            return way
        if way[-1] not in reached:
            reached.add(way[-1])
            for node, step in onward(way[-1]):
                if node not in reached and length + step <= longest:
                    heappush(queue, (length + step, (*way, node)))
    return None
