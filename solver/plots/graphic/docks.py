"""Where each strand meets the boxes of its two stations: on which side, and in which place along it."""

from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from math import atan
from statistics import fmean
from typing import NamedTuple

from solver.plots.schematic import Spot

Side = tuple[int, int]
"""The direction in which a strand leaves a box."""
Docks = dict[tuple[int, str], tuple[Side, int]]
"""By the span's index and the node. Places count from the top, or from the left."""

_Bundle = tuple[str, str]


class Span(NamedTuple):
    """What joins two boxes: a strand, or bare track."""

    a: str
    b: str
    line: Hashable = None
    onward: tuple[tuple[str, str], ...] = ()
    """Where its trains go on: from one of its ends to a further box."""


def docks_for(spans: Sequence[Span], places: Mapping[str, Spot]) -> Docks:
    bundles = _bundles(spans, places)
    sides: dict[tuple[str, Side], list[tuple[float, str]]] = defaultdict(list)
    for here, there in bundles:
        side, lean = heading(places[here], places[there])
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


def heading(here: Spot, there: Spot) -> tuple[Side, float]:
    """The side on which to leave, and how far the way leans from straight ahead."""
    dx, dy = there[0] - here[0], there[1] - here[1]
    return ((_sign(dx), 0), dy / abs(dx)) if abs(dx) >= abs(dy) else ((0, _sign(dy)), dx / abs(dy))


def _sign(value: float) -> int:
    return (value > 0) - (value < 0)


def _bundles(spans: Sequence[Span], places: Mapping[str, Spot]) -> dict[_Bundle, list[int]]:
    """The spans between two boxes, under both directions. Each lies on the side to which it turns off."""
    visited: dict[Hashable, list[Spot]] = defaultdict(list)
    for span in spans:
        visited[span.line] += places[span.a], places[span.b]
    middles = {line: [fmean(axis) for axis in zip(*spots, strict=True)] for line, spots in visited.items()}
    ranked: dict[_Bundle, list[tuple[float, float, int]]] = defaultdict(list)
    onward: dict[tuple[Hashable, str, str], str] = {}
    for span in spans:
        onward |= {(span.line, span.a if near == span.b else span.b, near): far for near, far in span.onward}
    for index, span in enumerate(spans):
        across = 1 if heading(places[span.a], places[span.b])[0][0] else 0
        turn = sum(_turn(span.line, *ends, onward, places) for ends in ((span.a, span.b), (span.b, span.a)))
        for bundle in ((span.a, span.b), (span.b, span.a)):
            ranked[bundle].append((turn, middles[span.line][across], index))
    return {bundle: [index for *_, index in sorted(members)] for bundle, members in ranked.items()}


def _turn(
    line: Hashable, a: str, b: str, onward: Mapping[tuple[Hashable, str, str], str], places: Mapping[str, Spot]
) -> float:
    """To which side a line first turns off beyond `b`. The sooner it does, the further out it lies."""
    side = heading(places[a], places[b])[0]
    across = 1 if side[0] else 0
    while far := onward.get((line, a, b)):
        if heading(places[b], places[far])[0] != side:
            along = side[1 - across] * places[b][1 - across]
            return _sign(places[far][across] - places[b][across]) * (2 - atan(along / 10_000) / 2)
        a, b = b, far
    return 0
