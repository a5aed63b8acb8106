"""Puts the boxes on a grid, so that lines keep their rough direction, run straight, and miss other boxes."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from functools import cache
from itertools import count, product
from math import atan2, cos, dist, hypot

from solver.plots.graphic.docks import heading
from solver.plots.graphic.starts import Bundles, Cell, starts
from solver.plots.schematic import Spot

__all__ = ["Cell", "cells_for"]

_ROUNDS = 8
_THROUGH_A_BOX = 12
_CROSSING = 3
_SLANT = 0.5
"""For each strand, since a slanting bundle leaves its names little room."""
_TURN = 3
_BEND = 1


def cells_for(spots: Mapping[str, Spot], pairs: Iterable[tuple[str, str]]) -> dict[str, Cell]:
    """A column and a row for each end of a strand in `pairs`, both counted from 0 without gaps."""
    bundles: dict[str, Counter[str]] = defaultdict(Counter)
    for a, b in sorted(pairs):
        bundles[a][b] += 1
        bundles[b][a] += 1
    if not bundles:
        return {}
    grids = (_Grid(spots, bundles, start).settled() for start in starts(spots, bundles))
    return min(grids, key=_Grid.cost).cells


class _Grid:
    def __init__(self, spots: Mapping[str, Spot], bundles: Bundles, start: Mapping[str, Spot]) -> None:
        self.spots, self.bundles = spots, bundles
        self.cells: dict[str, Cell] = {}
        self.taken: set[Cell] = set()
        for node in sorted(bundles, key=lambda node: -sum(bundles[node].values())):
            self.cells[node] = self._free_near(*start[node])
            self.taken.add(self.cells[node])
        # In half cells, so that two diagonals also meet.
        ends = ((self.cells[a], self.cells[b]) for a in bundles for b in bundles[a] if a < b)
        self.crossed = Counter(spot for a, b in ends for spot in _between(a, b))

    def settled(self) -> "_Grid":
        """Boxes move one by one while that helps. Then empty rows and columns close."""
        restless = set(self.bundles)
        for _ in range(_ROUNDS):
            moved = [node for node in self.bundles if node in restless and self._improve(node)]
            restless = {other for node in moved for other in (node, *self.bundles[node])}
        columns, rows = ({at: n for n, at in enumerate(sorted(set(axis)))} for axis in zip(*self.taken, strict=True))
        return _Grid(self.spots, self.bundles, {node: (columns[x], rows[y]) for node, (x, y) in self.cells.items()})

    def cost(self) -> float:
        total = 0.0
        for node, cell in self.cells.items():
            self._lift(node)
            total += self._cost(node, cell)
            self._put(node, cell)
        return total

    def _improve(self, node: str) -> bool:
        here, ends = self.cells[node], [self.cells[other] for other in self.bundles[node]]
        self._lift(node)
        near = {(x + dx, y + dy) for x, y in (here, *ends) for dx, dy in product((-1, 0, 1), repeat=2)}
        corners = {(a[0], b[1]) for a, b in product(ends, repeat=2)}
        self._put(
            node, min(sorted((near | corners) - self.taken), key=lambda cell: (self._cost(node, cell), cell != here))
        )
        return self.cells[node] != here

    def _lift(self, node: str) -> None:
        self.taken.remove(self.cells[node])
        self.crossed.subtract(self._passed(node))

    def _put(self, node: str, cell: Cell) -> None:
        self.cells[node] = cell
        self.taken.add(cell)
        self.crossed.update(self._passed(node))

    def _passed(self, node: str) -> list[Cell]:
        return [spot for other in self.bundles[node] for spot in _between(self.cells[node], self.cells[other])]

    def _cost(self, node: str, cell: Cell) -> float:
        cost: float = _THROUGH_A_BOX * self.crossed[2 * cell[0], 2 * cell[1]]
        for other, strands in self.bundles[node].items():
            dx, dy = self.cells[other][0] - cell[0], self.cells[other][1] - cell[1]
            true = atan2(self.spots[other][1] - self.spots[node][1], self.spots[other][0] - self.spots[node][0])
            # A slight lean towards rows: pages are wider than high, and level text is easier to read.
            cost += hypot(dx, 1.1 * dy) + _TURN * (1 - cos(atan2(dy, dx) - true))
            cost += _SLANT * (strands + 1) * min(abs(dx), abs(dy), 1) * max(abs(dx), abs(dy))
            for x, y in _between(cell, self.cells[other]):
                is_boxed = x % 2 == y % 2 == 0 and (x // 2, y // 2) in self.taken
                cost += _THROUGH_A_BOX * is_boxed + _CROSSING * bool(self.crossed[x, y])
        return cost + sum(self._bend(one, {node: cell}) for one in (node, *self.bundles[node]))

    def _bend(self, node: str, moved: Mapping[str, Cell]) -> float:
        """Lines that turn a corner in a station on their way, or turn back, make its box large."""
        if len(others := self.bundles[node]) != 2:
            return 0
        (x, y), *ends = (moved.get(one) or self.cells[one] for one in (node, *others))
        one, other = (heading((x, y), end)[0] for end in ends)
        sharpness = 1 + one[0] * other[0] + one[1] * other[1]
        return _BEND * sharpness * (min(others.values()) - 1)

    def _free_near(self, x: float, y: float) -> Cell:
        rings = (product(range(round(x) - r, round(x) + r + 1), range(round(y) - r, round(y) + r + 1)) for r in count())
        free = next(filter(None, ([(i, j) for i, j in ring if (i, j) not in self.taken] for ring in rings)))
        return min(free, key=lambda cell: dist(cell, (x, y)))


def _between(a: Cell, b: Cell) -> list[Cell]:
    a, b = min(a, b), max(a, b)
    return [(2 * a[0] + x, 2 * a[1] + y) for x, y in _half_cells(b[0] - a[0], b[1] - a[1])]


@cache
def _half_cells(dx: int, dy: int) -> list[Cell]:
    steps = 2 * max(abs(dx), abs(dy))
    return [(round(2 * dx * n / steps), round(2 * dy * n / steps)) for n in range(1, steps)]
