"""The stations' boxes: how large each is, where it stands, and the port at which each span meets it."""

from collections import Counter, defaultdict
from collections.abc import Collection, Mapping, Sequence
from itertools import accumulate
from math import ceil
from textwrap import wrap
from typing import NamedTuple

from solver.model.scenario import Scenario
from solver.plots.graphic.docks import Docks, Side, Span, docks_for
from solver.plots.graphic.grid import cells_for
from solver.plots.graphic.places import completed, saved_places, spread
from solver.plots.schematic import Spot, schematic_of

PITCH = 28
STUB = 42
"""The straight piece at each end of a strand, which carries the minutes."""
_GAP = 2 * STUB + 84
_LEAST_GAP = 2 * STUB + 8
_ROW_HEIGHT, _LETTER_WIDTH, _ROW_LETTERS = 14, 7.5, 12
_HUB_LEAD = 1.1
_LOOSE_STRANDS, _STEEPEST = 2, 1.4


class StationBox(NamedTuple):
    node: str
    name: str
    rows: tuple[str, ...]
    """The name, in one row or two, on a plate at the bottom."""
    x: float
    y: float
    width: float
    height: float
    is_hub: bool
    is_saved: bool
    """Whether the scenario holds this very place."""

    @property
    def handle(self) -> Spot:
        """Where a new line is dragged from: at the right end of the plate."""
        return self.x + self.width - 11, self.y + self.height - 11

    @property
    def plate_height(self) -> int:
        return _plate_height(self.rows)

    @property
    def plate_y(self) -> float:
        return self.y + self.height - self.plate_height

    @property
    def placed_rows(self) -> list[tuple[str, float, float]]:
        """Each with its left end, at the height of its middle."""
        return [(row, self.x + 7, self.plate_y + 11 + n * _ROW_HEIGHT) for n, row in enumerate(self.rows)]


class Port(NamedTuple):
    spot: Spot
    side: Side
    covered: float = 0
    """How far the name's plate reaches into the box from here."""

    def beside(self, out: float, right: float = 0) -> Spot:
        """Away from the box, and to the right of a train that leaves it."""
        (x, y), (dx, dy), _ = self
        return x + dx * out - dy * right, y + dy * out + dx * right

    def inside(self, depth: float) -> Spot:
        return self.beside(-self.covered - depth)


def lay_out(
    scenario: Scenario, boxed: Collection[str], spans: Sequence[Span], weights: Mapping[str, float]
) -> tuple[dict[str, StationBox], dict[tuple[int, str], Port]]:
    """The boxes, the weightiest first, and the ports by the span's index and the node."""
    nodes = sorted(boxed, key=lambda node: (-weights.get(node, 0), node))
    rows = {node: _rows(scenario.nodes[node].name) for node in nodes}
    if saved := saved_places(scenario):
        places = completed(scenario, saved, nodes)
        sizes = _sizes(rows, docks := docks_for(spans, places), weights)
        places = spread(places, sizes, _LEAST_GAP)
    else:
        cells = cells_for(schematic_of(scenario).spots, [(span.a, span.b) for span in spans])
        below = max((row + 1 for _, row in cells.values()), default=0)
        alone = (node for node in nodes if node not in cells)
        cells = cells | {node: (n % 6, below + n // 6) for n, node in enumerate(alone)}
        sizes = _sizes(rows, docks := docks_for(spans, cells), weights)
        places = _on_grid(cells, sizes, spans)
    boxes = {
        node: StationBox(
            node,
            scenario.nodes[node].name,
            rows[node],
            *places[node],
            *sizes[node],
            is_hub=node == nodes[0] and weights.get(node, 0) > 0,
            is_saved=saved.get(node) == places[node],
        )
        for node in nodes
    }
    return boxes, {key: _port(boxes[key[1]], *dock) for key, dock in docks.items()}


def _rows(name: str) -> tuple[str, ...]:
    letters = max(_ROW_LETTERS, min(len(name) // 2 + 3, 20), *(min(len(word), 20) for word in name.split()))
    return tuple(wrap(name, letters, max_lines=2, placeholder="…")) or ("",)


def _plate_height(rows: Sequence[str]) -> int:
    return 8 + _ROW_HEIGHT * len(rows)


def _sizes(rows: Mapping[str, tuple[str, ...]], docks: Docks, weights: Mapping[str, float]) -> dict[str, Spot]:
    """Room for the ports and the name. The hub, which comes first, grows until it is the largest."""
    ports: dict[tuple[str, bool], int] = defaultdict(int)
    for (_, node), (side, place) in docks.items():
        ports[node, bool(side[0])] = max(ports[node, bool(side[0])], place + 1)
    sizes: dict[str, Spot] = {
        node: (
            max(ports[node, False] * PITCH, ceil(_LETTER_WIDTH * max(map(len, name))) + 32, 60),
            max(ports[node, True], 1 + (ports[node, False] > 3)) * PITCH + _plate_height(name),
        )
        for node, name in rows.items()
    }
    hub, *others = [*rows] or [""]
    if others and weights.get(hub):
        (width, height), least = sizes[hub], _HUB_LEAD * max(sizes[node][0] * sizes[node][1] for node in others)
        # A flat box grows in height first, so that it does not become a bar.
        height = max(height, ceil(min(least / width, least**0.5)))
        sizes[hub] = max(width, ceil(least / height)), height
    return sizes


def _on_grid(cells: Mapping[str, tuple[int, int]], sizes: Mapping[str, Spot], spans: Sequence[Span]) -> dict[str, Spot]:
    """Boxes share their column's left edge and their row's top, so lines between neighbours run straight."""
    extents: tuple[dict[int, float], dict[int, float]] = (defaultdict(int), defaultdict(int))
    for node, cell in cells.items():
        for extent, at, size in zip(extents, cell, sizes[node], strict=True):
            extent[at] = max(extent[at], size)
    # A bundle that climbs steeply would press its strands together, so the gap that it crosses grows.
    for ends, strands in Counter(frozenset((span.a, span.b)) for span in spans if span.a != span.b).items():
        one, other = sorted(cells[node] for node in ends)
        if strands > _LOOSE_STRANDS and other[0] - one[0] == 1 == abs(other[1] - one[1]):
            climb = extents[1][min(one[1], other[1])] + _GAP
            widest = max(sizes[node][0] for node, cell in cells.items() if cell[0] == one[0])
            extents[0][one[0]] = max(extents[0][one[0]], widest + round(climb / _STEEPEST) + 2 * STUB - _GAP)
    xs, ys = ([0, *accumulate(e[at] + _GAP for at in range(max(e, default=0)))] for e in extents)
    return {node: (xs[column], ys[row]) for node, (column, row) in cells.items()}


def _port(box: StationBox, side: Side, place: int) -> Port:
    offset = (place + 0.5) * PITCH
    if side[0]:
        return Port((box.x + box.width * (side[0] > 0), box.y + offset), side)
    return Port((box.x + offset, box.y + box.height * (side[1] > 0)), side, box.plate_height * (side[1] > 0))
