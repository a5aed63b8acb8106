"""Starting layouts for the stations' boxes. Each suits another kind of network, and the best result is kept."""

import heapq
from collections.abc import Iterator, Mapping
from itertools import product
from math import dist, hypot
from statistics import median

import numpy as np

from solver.plots.schematic import Spot

Cell = tuple[int, int]
Bundles = Mapping[str, Mapping[str, int]]
"""For each box, the number of strands to each neighbour."""

_EVEN_STEP = 1.3
_MOST_FOR_ALGEBRA = 1_500


def starts(spots: Mapping[str, Spot], bundles: Bundles) -> Iterator[Mapping[str, Spot]]:
    mapped = _as_mapped(spots, bundles)
    yield mapped
    if len(bundles) <= _MOST_FOR_ALGEBRA:
        yield _evened(mapped, bundles)
        yield _grown(mapped, bundles)


def _as_mapped(spots: Mapping[str, Spot], bundles: Bundles) -> dict[str, Spot]:
    step = median(dist(spots[a], spots[b]) for a in bundles for b in bundles[a]) or 1
    return {node: (spots[node][0] / step, spots[node][1] / step) for node in bundles}


def _evened(spots: Mapping[str, Spot], bundles: Bundles) -> dict[str, Spot]:
    """By least squares, every stretch keeps its direction and is about one cell long. That opens a dense city."""
    index = {node: k for k, node in enumerate(bundles)}
    anchor = 1e-4  # Keeps unconnected parts where they were.
    laplacian, pull = anchor * np.eye(len(index)), anchor * np.array([spots[node] for node in index])
    for a, k in index.items():
        for b in bundles[a]:
            laplacian[k, k] += 1
            laplacian[k, index[b]] -= 1
            pull[k] -= _EVEN_STEP * np.array(_direction(spots[a], spots[b]))
    return {node: (x, y) for node, (x, y) in zip(index, np.linalg.solve(laplacian, pull).tolist(), strict=True)}


def _grown(spots: Mapping[str, Spot], bundles: Bundles) -> dict[str, Cell]:
    """Along the thickest bundles first, each straight. Where a cell is taken, a new row or column opens."""
    cells: dict[str, Cell] = {}
    used: set[tuple[str, Cell]] = set()
    for root in sorted(bundles, key=lambda node: -sum(bundles[node].values())):
        waiting = [(0, "", root)]
        while waiting:
            _, parent, node = heapq.heappop(waiting)
            if node in cells:
                continue
            if parent:
                step = _free_step(_direction(spots[parent], spots[node]), parent, used)
                used |= {(parent, step), (node, (-step[0], -step[1]))}
                cells = _with_room(cells, cells[parent], step)
                cells[node] = cells[parent][0] + step[0], cells[parent][1] + step[1]
            else:
                cells[node] = round(2 * spots[node][0]), round(2 * spots[node][1])
            for other, strands in bundles[node].items():
                heapq.heappush(waiting, (-strands, node, other))
    return cells


def _free_step(direction: Spot, parent: str, used: set[tuple[str, Cell]]) -> Cell:
    def awkwardness(step: Cell) -> float:
        alignment = (step[0] * direction[0] + step[1] * direction[1]) / hypot(*step)
        return 10 * ((parent, step) in used) + 1.2 * all(step) - alignment

    return min(((dx, dy) for dx, dy in product((-1, 0, 1), repeat=2) if dx or dy), key=awkwardness)


def _with_room(cells: dict[str, Cell], at: Cell, step: Cell) -> dict[str, Cell]:
    if (at[0] + step[0], at[1] + step[1]) not in cells.values():
        return cells
    (x0, y0), (dx, dy) = at, step
    return {node: (x + dx * ((x - x0) * dx > 0), y + dy * ((y - y0) * dy > 0)) for node, (x, y) in cells.items()}


def _direction(a: Spot, b: Spot) -> Spot:
    length = dist(a, b) or 1
    return (b[0] - a[0]) / length, (b[1] - a[1]) / length
