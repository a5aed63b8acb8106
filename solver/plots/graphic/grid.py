"""Puts the boxes on a grid, so that lines keep their rough direction, run straight, and miss other boxes."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from functools import cache
from itertools import count, product
from math import atan2, cos, dist, hypot
from statistics import median

from solver.plots.schematic import Spot

Cell = tuple[int, int]

_ROUNDS = 8
_THROUGH_A_BOX = 12
_CROSSING = 3
_SLANT = 0.9
_TURN = 3


def cells_for(spots: Mapping[str, Spot], pairs: Sequence[tuple[str, str]]) -> dict[str, Cell]:
    """A column and a row for each node in `pairs`, both counted from 0 without gaps."""
    if not pairs:
        return {}
    grid = _Grid(spots, pairs)
    for _ in range(_ROUNDS):
        if not sum(grid.improve(node) for node in grid.neighbours):
            break
    columns, rows = ({at: n for n, at in enumerate(sorted(set(axis)))} for axis in zip(*grid.taken, strict=True))
    return {node: (columns[x], rows[y]) for node, (x, y) in grid.cells.items()}


class _Grid:
    def __init__(self, spots: Mapping[str, Spot], pairs: Sequence[tuple[str, str]]) -> None:
        self.spots = spots
        self.neighbours: dict[str, list[str]] = defaultdict(list)
        for a, b in pairs:
            self.neighbours[a].append(b)
            self.neighbours[b].append(a)
        self.cells: dict[str, Cell] = {}
        self.taken: set[Cell] = set()
        step = median(dist(spots[a], spots[b]) for a, b in pairs) or 1
        for node in sorted(self.neighbours, key=lambda node: -len(self.neighbours[node])):
            self.cells[node] = self._free_near(spots[node][0] / step, spots[node][1] / step)
            self.taken.add(self.cells[node])
        # In half cells, so that two diagonals also meet.
        self.crossed = Counter(spot for a, b in pairs for spot in _between(self.cells[a], self.cells[b]))

    def improve(self, node: str) -> bool:
        here, ends = self.cells[node], [self.cells[other] for other in self.neighbours[node]]
        self.taken.remove(here)
        self.crossed.subtract(spot for end in ends for spot in _between(here, end))
        near = {(x + dx, y + dy) for x, y in (here, *ends) for dx, dy in product((-1, 0, 1), repeat=2)} - self.taken
        best = min(sorted(near), key=lambda cell: (self._cost(node, cell), cell != here))
        self.cells[node] = best
        self.taken.add(best)
        self.crossed.update(spot for end in ends for spot in _between(best, end))
        return best != here

    def _cost(self, node: str, cell: Cell) -> float:
        cost: float = _THROUGH_A_BOX * self.crossed[2 * cell[0], 2 * cell[1]]
        for other in self.neighbours[node]:
            dx, dy = self.cells[other][0] - cell[0], self.cells[other][1] - cell[1]
            true = atan2(self.spots[other][1] - self.spots[node][1], self.spots[other][0] - self.spots[node][0])
            # A slight lean towards rows: pages are wider than high, and level text is easier to read.
            cost += hypot(dx, 1.1 * dy) + _SLANT * bool(dx and dy) + _TURN * (1 - cos(atan2(dy, dx) - true))
            for x, y in _between(cell, self.cells[other]):
                is_boxed = x % 2 == y % 2 == 0 and (x // 2, y // 2) in self.taken
                cost += _THROUGH_A_BOX * is_boxed + _CROSSING * bool(self.crossed[x, y])
        return cost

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
