"""From cells to pixels: boxes with a port for each line, the strokes between them, and their minutes."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise
from math import atan2, degrees, dist
from typing import NamedTuple

from solver.model.clock import format_duration
from solver.model.scenario import Run, Scenario
from solver.plots.graphic.docks import Side, docks_for
from solver.plots.graphic.grid import Cell
from solver.plots.graphic.names import Names
from solver.plots.graphic.services import HourlyService, Strand
from solver.plots.schematic import Spot

_PITCH = 28
_NAME_HEIGHT = 22
_STUB = 42
"""The straight piece at each end of a strand, which carries the minutes."""
_GAP = 2 * _STUB + 96
_MARGIN = 30
_STROKES = {30 * 60: 2, 20 * 60: 3, 15 * 60: 4}


class StationBox(NamedTuple):
    node: str
    name: str
    x: float
    y: float
    width: float
    height: float

    @property
    def name_y(self) -> float:
        return self.y + self.height - _NAME_HEIGHT


class Label(NamedTuple):
    kind: str
    """`departure`, `arrival` or `name`; `passes` is added to a minute where the train does not stop."""
    text: str
    x: float
    y: float
    angle: float


class DrawnLine(NamedTuple):
    run: Run
    path: str
    strokes: int
    rhythm: str
    """`regular`, `two-hourly`, or `other` for any other interval and for a single train."""
    texts: list[Label]
    stops: list[Spot]
    halts: list[Spot]
    arrows: list[tuple[float, float, float]]
    """Place and angle, on a line without a return."""


@dataclass(frozen=True)
class Graphic:
    boxes: list[StationBox]
    lines: list[DrawnLine]
    width: float
    height: float


def draw(scenario: Scenario, strands: Sequence[Strand], cells: Mapping[str, Cell]) -> Graphic:
    docks = docks_for(strands, cells)
    counts: dict[tuple[str, Side], int] = defaultdict(int)
    for (_, node), (side, place) in docks.items():
        counts[node, side] = max(counts[node, side], place + 1)
    boxes, width, height = _boxes(scenario, cells, counts)
    ports = {key: (_port(boxes[key[1]], side, (place + 0.5) * _PITCH), side) for key, (side, place) in docks.items()}
    by_service: dict[HourlyService, list[_Piece]] = defaultdict(list)
    for index, strand in enumerate(strands):
        by_service[strand.service].append(_Piece(strand, *ports[index, strand.a], *ports[index, strand.b]))
    names = Names()
    return Graphic(list(boxes.values()), [_line(*item, names) for item in by_service.items()], width, height)


def _boxes(
    scenario: Scenario, cells: Mapping[str, Cell], docked: Mapping[tuple[str, Side], int]
) -> tuple[dict[str, StationBox], float, float]:
    """Boxes share their column's left edge and their row's top, so lines between neighbours run straight."""
    sizes, names = {}, {node: _shortened(scenario.nodes[node].name) for node in cells}
    extents: tuple[dict[int, float], dict[int, float]] = (defaultdict(float), defaultdict(float))
    for node, cell in cells.items():
        across = max(docked.get((node, (0, sign)), 0) for sign in (-1, 1))
        down = max(docked.get((node, (sign, 0)), 0) for sign in (-1, 1))
        sizes[node] = max(across * _PITCH, 7 * len(names[node]) + 16, 60), max(down, 1) * _PITCH + _NAME_HEIGHT
        for extent, at, size in zip(extents, cell, sizes[node], strict=True):
            extent[at] = max(extent[at], size)
    xs, ys = (list(accumulate((e[at] + _GAP for at in range(len(e))), initial=float(_MARGIN))) for e in extents)
    boxes = {node: StationBox(node, names[node], xs[x], ys[y], *sizes[node]) for node, (x, y) in cells.items()}
    return boxes, max(xs[-1] - _GAP + _MARGIN, 1), max(ys[-1] - _GAP + _MARGIN, 1)


def _shortened(name: str) -> str:
    return name if len(name) <= 24 else f"{name[:23]}…"


def _port(box: StationBox, side: Side, offset: float) -> Spot:
    if side[0]:
        return box.x + box.width * (side[0] > 0), box.y + offset
    return box.x + offset, box.y + box.height * (side[1] > 0)


class _Piece(NamedTuple):
    strand: Strand
    start: Spot
    start_side: Side
    end: Spot
    end_side: Side

    @property
    def bends(self) -> tuple[Spot, Spot]:
        return _beside(self.start, self.start_side, _STUB), _beside(self.end, self.end_side, _STUB)

    def along(self, distance: float, above: float = 0) -> tuple[float, float, float]:
        """A spot counted from the middle of the middle piece, and the angle at which text there reads upright."""
        (x1, y1), (x2, y2) = sorted(self.bends, key=lambda spot: (spot[0], -spot[1]))
        length = ((x2 - x1) ** 2 + (y2 - y1) ** 2) ** 0.5
        ux, uy = (x2 - x1) / length, (y2 - y1) / length
        x, y = (x1 + x2) / 2 + ux * distance + uy * above, (y1 + y2) / 2 + uy * distance - ux * above
        return round(x, 1), round(y, 1), round(degrees(atan2(uy, ux)), 1)


def _beside(port: Spot, side: Side, out: float, right: float = 0) -> Spot:
    return port[0] + side[0] * out - side[1] * right, port[1] + side[1] * out + side[0] * right


def _line(service: HourlyService, pieces: list[_Piece], names: Names) -> DrawnLine:
    points = [_beside(pieces[0].start, pieces[0].start_side, -9), *pieces[0].bends]
    stops = points[:1]
    for before, after in pairwise(pieces):
        through = _through_box(before, after)
        points += [*through, *after.bends]
        (x1, y1), (x2, y2) = through[0], through[-1]
        stops += [((x1 + x2) / 2, (y1 + y2) / 2)] * after.strand.stops_at[0]
    points.append(_beside(pieces[-1].end, pieces[-1].end_side, -9))
    every_s = service.every_s
    is_regular = every_s == 3600 or every_s in _STROKES
    return DrawnLine(
        run=service.run,
        path="M" + "L".join(f"{x:g} {y:g}" for x, y in points),
        strokes=_STROKES.get(every_s or 0, 1),
        rhythm="regular" if is_regular else "two-hourly" if every_s == 7200 else "other",
        texts=[text for piece in pieces for text in _texts(piece, is_regular or every_s == 7200, names)],
        stops=[*stops, points[-1]],
        halts=[spot for piece in pieces for spot in _halts(piece)],
        arrows=[] if service.back else [_arrow(piece) for piece in pieces],
    )


def _through_box(before: _Piece, after: _Piece) -> list[Spot]:
    """A right angle between neighbouring sides; else straight across, or back out on the same side."""
    if bool(before.end_side[0]) == bool(after.start_side[0]):
        return [_beside(before.end, before.end_side, -12), _beside(after.start, after.start_side, -12)]
    return [(after.start[0], before.end[1]) if before.end_side[0] else (before.end[0], after.start[1])]


def _halts(piece: _Piece) -> list[Spot]:
    count = piece.strand.halts
    return [piece.along((n - (count - 1) / 2) * min(9, 84 / count))[:2] for n in range(count)]


def _arrow(piece: _Piece) -> tuple[float, float, float]:
    return *_beside(piece.start, piece.start_side, 13), degrees(atan2(piece.start_side[1], piece.start_side[0]))


def _texts(piece: _Piece, stroke_tells_interval: bool, names: Names) -> Iterator[Label]:
    """The arrival stands next to the box and the departure further out, each to the right of its train."""
    strand, service = piece.strand, piece.strand.service
    ends = (
        (piece.start, piece.start_side, strand.stops_at[0], strand.out, strand.back),
        (piece.end, piece.end_side, strand.stops_at[1], strand.back, strand.out),
    )
    for port, side, stops, leaving, coming in ends:
        angle, manner = 0 if side[0] else -90, "" if stops else " passes"
        if leaving:
            yield Label(f"departure{manner}", _minute(leaving.departure_s), *_beside(port, side, 30, 11), angle)
        if coming:
            yield Label(f"arrival{manner}", _minute(coming.arrival_s), *_beside(port, side, 11, -11), angle)
    trips = dict.fromkeys(round((trip.arrival_s - trip.departure_s) / 60) for trip in (strand.out, strand.back) if trip)
    interval = f" every {format_duration(service.every_s)}" if service.every_s else " once"
    name = (service.run.line or service.run.id)[:14] + ("" if stroke_tells_interval else interval)
    label = f"{name}  {'/'.join(map(str, trips))}′"
    # A slanting bundle is too tight for names between its lines: there, each stands on its own.
    (x1, y1), (x2, y2) = piece.bends
    above = 12 if min(abs(x2 - x1), abs(y2 - y1)) < _PITCH else 0
    if place := names.find_room(label, dist(*piece.bends), lambda distance: piece.along(distance, above)):
        yield Label("name", label, *place)


def _minute(time_s: int) -> str:
    return f"{time_s // 60 % 60:02}"
