"""Figures on the schematic: a circle for each station and a band for each section. A page and a PDF draw it alike."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from math import sqrt
from typing import NamedTuple

import numpy as np

from solver.plots.schematic import Spot
from solver.text.message import said

_LONGEST_NAME, _MOST_LABELS = 24, 120
_ANCHORS = {0: "start", 0.5: "middle", 1: "end"}


class StationFigure(NamedTuple):
    name: str
    value: float
    text: str
    """The value as it is written."""


@dataclass(frozen=True, kw_only=True)
class NetworkMap:
    title: str
    note: str
    spots: Mapping[str, Spot]
    stations: Sequence[tuple[str, StationFigure]]
    sections: Mapping[tuple[str, str], float]
    """By their two nodes."""
    is_difference: bool = False
    """A station's value is then a gain, or below zero a loss."""


class Band(NamedTuple):
    start: Spot
    end: Spot
    width: float


class Circle(NamedTuple):
    x: float
    y: float
    radius: float
    tone: str
    """`gain`, `loss` or `plain`."""
    figure: StationFigure

    @property
    def hole(self) -> float:
        """A loss is a ring, so that it can be told from a gain without colour."""
        return round(0.55 * self.radius, 2)


class Label(NamedTuple):
    x: float
    y: float
    """Of its baseline."""
    text: str
    anchor: str
    """Which point of it lies at `x`, as in SVG: its `start`, `middle` or `end`."""


class MapDrawing(NamedTuple):
    width: float
    height: float
    bands: list[Band]
    circles: list[Circle]
    labels: list[Label]


class _Room(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float

    def meets(self, other: "_Room") -> bool:
        return (
            self.left < other.right and other.left < self.right and self.top < other.bottom and other.top < self.bottom
        )


def drawing_of(
    network: NetworkMap, width: float, most_height: float, type_size: float, width_of: Callable[[str], float]
) -> MapDrawing:
    """The largest circles come first, so that none hides a smaller one, and they are the first to get a label."""
    largest = min(type_size * (1.7 if len(network.stations) <= 60 else 1.1), width / 40)
    spots, height = _fitted(network.spots, width, most_height, (min(7 * type_size, width / 8), largest + 2 * type_size))
    heaviest = max(network.sections.values(), default=0) or 1
    bands = [
        Band(spots[a], spots[b], round(type_size * (0.08 + 0.75 * load / heaviest), 2))
        for (a, b), load in network.sections.items()
    ]
    stations = sorted((one for one in network.stations if one[0] in spots), key=lambda one: -abs(one[1].value))
    top = max((abs(figure.value) for _, figure in stations), default=0) or 1
    circles = [
        Circle(*spots[node], round(largest * max(sqrt(abs(one.value) / top), 0.13), 2), _tone(network, one), one)
        for node, one in stations
    ]
    drawing = MapDrawing(width, height, bands, circles, [])
    return drawing._replace(labels=list(_labels(drawing, type_size, width_of)))


def _tone(network: NetworkMap, figure: StationFigure) -> str:
    return "plain" if not (network.is_difference and figure.value) else "gain" if figure.value > 0 else "loss"


def _fitted(spots: Mapping[str, Spot], width: float, most_height: float, margin: Spot) -> tuple[dict[str, Spot], float]:
    """A schematic need not keep its proportions, so it is stretched up to twofold to use the room."""
    xs, ys = zip(*(spots.values() or [(0, 0)]), strict=True)
    left, top, across, down = min(xs), min(ys), max(xs) - min(xs), max(ys) - min(ys)
    fit_x, fit_y = (width - 2 * margin[0]) / (across or 1e-9), (most_height - 2 * margin[1]) / (down or 1e-9)
    scale_x, scale_y = min(fit_x, 2 * fit_y), min(fit_y, 2 * fit_x)
    start = (width - across * scale_x) / 2
    fitted = {
        node: (round(start + (x - left) * scale_x, 1), round(margin[1] + (y - top) * scale_y, 1))
        for node, (x, y) in spots.items()
    }
    return fitted, round(down * scale_y + 2 * margin[1], 1)


def _labels(drawing: MapDrawing, size: float, width_of: Callable[[str], float]) -> Iterator[Label]:
    """Each takes the free place round its circle that covers least of the lines, or is left out."""
    taken = [_Room(x - r, y - r, x + r, y + r) for x, y, r, *_ in drawing.circles]
    on_lines = np.array([spot for band in drawing.bands for spot in np.linspace(band.start, band.end, 12)]).reshape(
        -1, 2
    )
    for x, y, radius, _, figure in drawing.circles[:_MOST_LABELS]:
        name = figure.name if len(figure.name) <= _LONGEST_NAME else figure.name[: _LONGEST_NAME - 1] + "…"
        text = f"{name} {said(figure.text)}"
        length, away, height = width_of(text), radius + 0.3 * size, 1.15 * size
        beside, above, below = y - height / 2, y - away - height, y + away
        places = [(x + away, beside, 0.0), (x - away, beside, 1.0)]
        places += [(x, top, share) for share in (0.5, 0, 1) for top in (above, below)]
        free = {
            room: Label(round(at, 1), round(top + 0.9 * size, 1), text, _ANCHORS[share])
            for at, top, share in places
            if (room := _Room(at - share * length, top, at + (1 - share) * length, top + height)).left >= 0
            and room.right <= drawing.width
            and not any(map(room.meets, taken))
        }
        if free:
            room = min(free, key=lambda one: ((on_lines >= one[:2]) & (on_lines <= one[2:])).all(axis=1).sum())
            taken.append(room._replace(left=room.left - size / 3, right=room.right + size / 3))
            yield free[room]
