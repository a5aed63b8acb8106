"""Where each line meets the boxes of its two stations: on which side, and in which place along it."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from statistics import fmean

from solver.plots.graphic.grid import Cell
from solver.plots.graphic.services import HourlyService, Strand

Side = tuple[int, int]
"""The direction in which a strand leaves a box."""

_Bundle = tuple[str, str]


def docks_for(strands: Sequence[Strand], cells: Mapping[str, Cell]) -> dict[tuple[int, str], tuple[Side, int]]:
    """By the strand's index and the node. Places count from the top, or from the left."""
    bundles = _bundles(strands, cells)
    sides: dict[tuple[str, Side], list[tuple[float, str]]] = defaultdict(list)
    for here, there in bundles:
        side, lean = _heading(cells[here], cells[there])
        sides[here, side].append((lean, there))
    starts: dict[_Bundle, int] = {}
    for (here, _), others in sides.items():
        others.sort()
        place = 0
        for _, there in others:
            starts[here, there] = place
            place += len(bundles[here, there])
    docks = {}
    for (here, side), others in sides.items():
        slack = 0
        for lean, there in others:
            # A bundle to the box straight ahead keeps level with its other end.
            slack += 0 if lean else max(starts[there, here] - starts[here, there] - slack, 0)
            for place, index in enumerate(bundles[here, there], starts[here, there] + slack):
                docks[index, here] = side, place
    return docks


def _heading(here: Cell, there: Cell) -> tuple[Side, float]:
    dx, dy = there[0] - here[0], there[1] - here[1]
    return ((dx // abs(dx), 0), dy / abs(dx)) if abs(dx) >= abs(dy) else ((0, dy // abs(dy)), dx / abs(dy))


def _bundles(strands: Sequence[Strand], cells: Mapping[str, Cell]) -> dict[_Bundle, list[int]]:
    """The strands between two boxes, under both directions. Each lies on the side to which it turns off."""
    ways: dict[HourlyService, list[Cell]] = {}
    ranked: dict[_Bundle, list[tuple[int, float, int]]] = defaultdict(list)
    for index, strand in enumerate(strands):
        way = ways.setdefault(strand.service, [cells[node] for node in strand.service.way if node in cells])
        across = 1 if _heading(cells[strand.a], cells[strand.b])[0][0] else 0
        turn = 0
        for other in strands[max(index - 1, 0) : index + 2]:
            if other is not strand and other.service is strand.service:
                near, far = (other.b, other.a) if other.b == strand.a else (other.a, other.b)
                turn += (cells[far][across] > cells[near][across]) - (cells[far][across] < cells[near][across])
        for bundle in ((strand.a, strand.b), (strand.b, strand.a)):
            ranked[bundle].append((turn, fmean(cell[across] for cell in way), index))
    return {bundle: [index for *_, index in sorted(members)] for bundle, members in ranked.items()}
