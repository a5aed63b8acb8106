"""Which stations get a box, and the track between boxes on which no line is drawn."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from itertools import pairwise

from solver.model.network import Node
from solver.model.scenario import Scenario
from solver.model.ways import neighbours_in

Way = tuple[str, ...]


def boxed_stations(nodes: Mapping[str, Node], ways: Collection[Way], *, every_station: bool) -> set[str]:
    """Junctions, or every station, unless its `box` says otherwise. A way needs one where it ends or turns back."""
    neighbours = neighbours_in(ways)
    boxed = {
        node
        for node, others in neighbours.items()
        if (every_station or len(others) != 2 if nodes[node].box is None else nodes[node].box)
    }
    for way in ways:
        boxed |= {way[0], way[-1], *(way[k] for k in range(1, len(way) - 1) if way[k - 1] == way[k + 1])}
    between: dict[frozenset[str], set[Way]] = defaultdict(set)
    for way in ways:
        for i, j in pairwise(k for k, node in enumerate(way) if node in boxed):
            between[frozenset((way[i], way[j]))].add(min(way[i + 1 : j], way[i + 1 : j][::-1]))
    # A ring needs two more boxes, and a second way between the same two boxes needs one.
    for ends, inners in between.items():
        for inner in sorted(inners, key=lambda inner: (len(inner), inner))[len(ends) - 1 :]:
            if len(ends) == 1:
                boxed |= {inner[0], inner[-1]}
            elif allowed := [node for node in inner if nodes[node].box is not False]:
                boxed.add(allowed[len(allowed) // 2])
    return boxed


def idle_ways(scenario: Scenario, used: Collection[Way]) -> Iterator[Way]:
    """The track that none of these ways takes, from end to end. A station without any track is a way by itself."""
    served = neighbours_in(used)
    pairs = [(one.a, one.b) for one in scenario.sections.values() if one.b not in served.get(one.a, ())]
    idle = neighbours_in(pairs)
    yield from ((node,) for node in scenario.nodes if node not in idle and node not in served)
    ends = {node for node, others in idle.items() if len(others) != 2 or node in served}
    for start in sorted(idle, key=lambda node: node not in ends):
        while idle[start]:
            way = [start]
            while idle[way[-1]] and (len(way) == 1 or way[-1] not in ends):
                idle[way[-1]].remove(onward := min(idle[way[-1]]))
                idle[onward].remove(way[-1])
                way.append(onward)
            yield tuple(way)
