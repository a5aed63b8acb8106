"""Where a network's nodes go on a schematic."""

from collections import defaultdict, deque
from collections.abc import Mapping
from dataclasses import dataclass
from math import cos, radians
from statistics import fmean, median

from solver.model.network import Node
from solver.model.scenario import Scenario

EXTENT = 1000
"""The length of the schematic's longer side."""

Spot = tuple[float, float]


@dataclass(frozen=True)
class Schematic:
    spots: Mapping[str, Spot]
    """For each node, x to the right and y downward."""
    width: float
    height: float


def schematic_of(scenario: Scenario) -> Schematic:
    return _fitted(spots_of(scenario))


def spots_of(scenario: Scenario) -> dict[str, Spot]:
    """By `x` and `y`, or as on a map, whichever more nodes have. Nodes that lack it go beside their neighbours."""
    nodes = list(scenario.nodes.values())
    drawn = {node.id: (node.x, node.y) for node in nodes if node.x is not None and node.y is not None}
    mapped = dict(_fitted(_mapped(nodes)).spots)
    return _completed(scenario, max(drawn, mapped, key=len))


def _mapped(nodes: list[Node]) -> dict[str, Spot]:
    known = {node.id: (node.lon, node.lat) for node in nodes if node.lat is not None and node.lon is not None}
    squeeze = cos(radians(fmean(lat for _, lat in known.values()))) if known else 1
    return {node: (lon * squeeze, -lat) for node, (lon, lat) in known.items()}


def _completed(scenario: Scenario, spots: dict[str, Spot]) -> dict[str, Spot]:
    """Grow outward from what is placed, a step to the right at a time, and downward where that spot is taken."""
    neighbours: dict[str, list[str]] = defaultdict(list)
    for section in scenario.sections.values():
        neighbours[section.a].append(section.b)
        neighbours[section.b].append(section.a)
    sides = [(spots[s.a], spots[s.b]) for s in scenario.sections.values() if s.a in spots and s.b in spots]
    step = median([abs(a[0] - b[0]) + abs(a[1] - b[1]) for a, b in sides] or [0]) or EXTENT / 10
    taken = {(round(x / step), round(y / step)) for x, y in spots.values()}
    queue = deque(spots)

    def place(node: str, x: float, y: float) -> None:
        while (cell := (round(x / step), round(y / step))) in taken:
            y += step
        taken.add(cell)
        spots[node] = (x, y)
        queue.append(node)

    # A part that touches nothing placed begins at one of its ends, below all the rest.
    roots = iter(sorted(scenario.nodes, key=lambda node: len(neighbours[node]) != 1))
    bottom = max((y for _, y in spots.values()), default=0)
    while len(spots) < len(scenario.nodes):
        if not queue:
            place(next(root for root in roots if root not in spots), 0, bottom + step)
        x, y = spots[here := queue.popleft()]
        bottom = max(bottom, y)
        for node in neighbours[here]:
            if node not in spots:
                between = [spots[other] for other in set(neighbours[node]) if other in spots]
                if len(between) > 1:
                    place(node, fmean(x for x, _ in between), fmean(y for _, y in between))
                else:
                    place(node, x + step, y)
    return spots


def _fitted(spots: Mapping[str, Spot]) -> Schematic:
    xs, ys = zip(*(spots.values() or [(0, 0)]), strict=True)
    left, top, width, height = min(xs), min(ys), max(xs) - min(xs), max(ys) - min(ys)
    scale = EXTENT / (max(width, height) or 1)
    fitted = {node: (round((x - left) * scale, 2), round((y - top) * scale, 2)) for node, (x, y) in spots.items()}
    return Schematic(fitted, max(round(width * scale, 2), 1), max(round(height * scale, 2), 1))
