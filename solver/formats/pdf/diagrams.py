"""Time-distance diagrams on paper: stations across the top, time downward, a few hours to a page."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby, pairwise, product
from math import atan2, degrees, dist
from statistics import fmean

from solver.formats.colors import on_paper
from solver.formats.pdf.paper import BAND, MUTED, RULE, Box, Paper
from solver.formats.pdf.typesetting import Type, shortened, width_of
from solver.model.clock import short_clock
from solver.model.runs import Range
from solver.plots.corridor import Corridor
from solver.plots.diagram import Diagram, Point, TrainPath
from solver.text.message import phrase, said
from solver.text.numbers import for_locale

_LEGEND = phrase(
    "Grey band: single track  ·  Pink band: closed  ·  Figures: the minute of arrival, departure or passing"
)
_NAME, _MINUTE, _LABEL, _AXIS = Type(7), Type(5), Type(5.5, "Bold"), Type(7, color=MUTED)
_CLOSED, _RESTRICTED = "#f6d3d6", "#fdebc8"
_LONGEST_NAME, _CELL = 92, 12
_MANY_STATIONS = 24
_TRAINS_ON_A_PAGE = 70


def draw_diagram(paper: Paper, diagram: Diagram, days: str) -> None:
    """Hours without a train get no page."""
    landscape = len(diagram.corridor.stations) > _MANY_STATIONS
    longest = int(paper.body(landscape=landscape).height / 150)
    start_s, end_s = diagram.window
    busy = len(diagram.paths) * 3600 / (end_s - start_s)
    span_s = 3600 * max(1, min(longest, int(_TRAINS_ON_A_PAGE * paper.size[0] / 595 / busy)))
    while later := [
        path for path in diagram.paths if path.points[-1].time_s > start_s or path.points[0].time_s >= start_s
    ]:
        start_s = max(start_s, min(path.points[0].time_s for path in later) // 3600 * 3600)
        window = Range(start_s, start_s + span_s)
        detail = f"{said(days)}, {short_clock(window.low)}–{short_clock(window.high)}"
        body = paper.new_page(
            phrase("Time-distance diagrams"), diagram.corridor.name, detail, landscape=landscape, legend=_LEGEND
        )
        _Sheet(paper, diagram, window, body).draw([path for path in later if path.points[0].time_s < window.high])
        if (start_s := window.high) >= end_s:
            break


def draw_diagram_into(paper: Paper, box: Box, diagram: Diagram, washes: Mapping[str, str], *, named: bool) -> None:
    """Its whole window, without minutes. `washes` has a colour for some sections and nodes, beneath the trains."""
    _Sheet(paper, diagram, diagram.window, box, named=named).draw(diagram.paths, washes, minutes=False)


def room_for_names(corridor: Corridor) -> float:
    return min(_LONGEST_NAME, max(width_of(station.name, _NAME) for station in corridor.stations))


class _Room:
    """Remembers where text stands, so that a label is dropped before it overlaps."""

    def __init__(self) -> None:
        self._cells: dict[tuple[int, int], list[Box]] = defaultdict(list)

    def claim(self, *boxes: Box) -> bool:
        if any(_overlap(box, other) for box in boxes for cell in _cells(box) for other in self._cells[cell]):
            return False
        for box in boxes:
            for cell in _cells(box):
                self._cells[cell].append(box)
        return True


def _cells(box: Box) -> Iterator[tuple[int, int]]:
    spans = ((box.left, box.right), (box.top, box.bottom))
    across, down = (range(int(low // _CELL), int(high // _CELL) + 1) for low, high in spans)
    return product(across, down)


def _overlap(a: Box, b: Box) -> bool:
    return a.left < b.right and b.left < a.right and a.top < b.bottom and b.top < a.bottom


class _Sheet:
    def __init__(self, paper: Paper, diagram: Diagram, window: Range, body: Box, *, named: bool = True) -> None:
        self.paper, self.diagram, self.window, self.room = paper, diagram, window, _Room()
        self.named, names = named, room_for_names(diagram.corridor) * named
        self.frame = Box(body.left + 36, body.top + names + 4, body.right - 12, body.bottom - 10)

    def x(self, position: float) -> float:
        return self.frame.left + self.frame.width * position / self.diagram.corridor.length

    def y(self, time_s: int) -> float:
        return self.frame.top + self.frame.height * (time_s - self.window.low) / (self.window.high - self.window.low)

    def at(self, point: Point) -> tuple[float, float]:
        return self.x(point.position), self.y(point.time_s)

    def draw(
        self, paths: Sequence[TrainPath], washes: Mapping[str, str] | None = None, *, minutes: bool = True
    ) -> None:
        paper, frame, washes = self.paper, self.frame, washes or {}
        inside = frame._replace(left=frame.left - 2, right=frame.right + 2)
        with paper.clipped(inside):
            for leg in self.diagram.corridor.legs:
                wash = next((washes[one.id] for one in leg.sections if one.id in washes), BAND * leg.single_track)
                if wash:
                    paper.fill(frame._replace(left=self.x(leg.start.position), right=self.x(leg.end.position)), wash)
            for node, _, position in self.diagram.corridor.stations:
                if node in washes:
                    paper.fill(frame._replace(left=self.x(position) - 5, right=self.x(position) + 5), washes[node])
            for _, leg, start_s, end_s, tracks in self.diagram.closures:
                paper.fill(
                    Box(self.x(leg.start.position), self.y(start_s), self.x(leg.end.position), self.y(end_s)),
                    _RESTRICTED if tracks else _CLOSED,
                )
        self._hours()
        self._stations()
        with paper.clipped(inside):
            for path in paths:
                dash = (3, 1.5) if path.pen.dashed else ()
                paper.line(
                    [self.at(point) for point in path.points], on_paper(path.pen.color), path.pen.width / 2, dash
                )
        for path in paths:
            self._label(path)
        for path in paths if minutes else ():
            self._minutes(path)

    def _hours(self) -> None:
        for time_s in range(self.window.low, self.window.high + 1, 600):
            y, full = self.y(time_s), time_s % 3600 == 0
            self.paper.line(
                [(self.frame.left, y), (self.frame.right, y)], MUTED if full else RULE, 0.4 if full else 0.2
            )
            text, type_ = (short_clock(time_s), Type(7.5, "Bold")) if full else (f"{time_s // 60 % 60}", _AXIS)
            self.paper.text(self.frame.left - 13, y + 2.5, text, type_, "right")

    def _stations(self) -> None:
        """Names are moved apart where stations are close, and tied to their lines."""
        corridor, frame = self.diagram.corridor, self.frame
        lines = [self.x(station.position) for station in corridor.stations]
        pitch = min(_NAME.size + 0.5, frame.width / len(lines))
        type_, marked = _NAME._replace(size=pitch - 0.5), -100.0
        for station, x, name_x in zip(corridor.stations, lines, _spread(lines, pitch, frame.right + 6), strict=True):
            leader = [(name_x, frame.top - 7)] * self.named
            self.paper.line([*leader, (x, frame.top - 2), (x, frame.bottom)], "#9aa5b3", 0.3)
            if self.named:
                name = shortened(station.name, type_, _LONGEST_NAME)
                self.paper.slanted_text(name_x, frame.top - 9, 90, name, type_, (0, -type_.size / 3))
            if x - marked > 20:
                self.paper.text(
                    x,
                    frame.bottom + 9,
                    for_locale(f"{station.position:.{int(corridor.in_km)}f}"),
                    Type(6, color=MUTED),
                    "center",
                )
                marked = x
        self.paper.text(
            frame.left - 13, frame.bottom + 11, "km" if corridor.in_km else "min", Type(6, color=MUTED), "right"
        )

    def _label(self, path: TrainPath) -> None:
        """Along the longest leg that has room."""
        type_ = _LABEL._replace(color=on_paper(path.pen.color))
        text = shortened(path.label, type_, 90)
        width = width_of(text, type_)
        legs = [sorted((self.at(a), self.at(b))) for a, b in pairwise(path.points) if a.position != b.position]
        for (start, end), share in product(sorted(legs, key=lambda leg: -dist(*leg))[:6], (0.5, 0.3, 0.7)):
            length = dist(start, end) or 1
            cos, sin = (end[0] - start[0]) / length, (end[1] - start[1]) / length
            x, y = start[0] + share * length * cos, start[1] + share * length * sin
            steps = [step - width / 2 for step in range(2, int(width) + 1, 4)]
            centres = [(x + step * cos + 3.5 * sin, y + step * sin - 3.5 * cos) for step in steps]
            boxes = [Box(cx - 2.5, cy - 2.5, cx + 2.5, cy + 2.5) for cx, cy in centres]
            if all(self._holds(box) for box in boxes) and self.room.claim(*boxes):
                self.paper.slanted_text(x, y, -degrees(atan2(sin, cos)), text, type_, (-width / 2, 1.8))
                return

    def _minutes(self, path: TrainPath) -> None:
        """In the sharp angle between the train's line and the station's: arrivals above, departures below."""
        type_ = _MINUTE._replace(color=on_paper(path.pen.color))
        rightward = path.points[-1].position > path.points[0].position
        for _, same in groupby(path.points, key=lambda point: (point.position, point.time_s // 60)):
            *_, point = same
            (x, y), arrives = self.at(point), point.event % 2 == 1
            left = x - 6.8 if arrives == rightward else x + 1.2
            top = y - 6.5 if arrives else y + 2.5
            box = Box(left, top, left + 5.8, top + 4.2)
            if self._holds(box) and self.room.claim(box):
                self.paper.text(left, top + 3.8, f"{point.time_s // 60 % 60:02}", type_)

    def _holds(self, box: Box) -> bool:
        frame = self.frame
        return frame.top <= box.top and box.bottom <= frame.bottom and frame.left - 8 <= box.left <= frame.right + 3


def _spread(wanted: Sequence[float], pitch: float, last: float) -> list[float]:
    """The nearest places that are `pitch` apart: neighbours that crowd each other move as a group."""
    groups: list[list[float]] = []
    for index, place in enumerate(wanted):
        groups.append([place - index * pitch])
        while len(groups) > 1 and fmean(groups[-2]) > fmean(groups[-1]):
            groups[-2:] = [groups[-2] + groups[-1]]
    bases = [max(wanted[0] - 6, min(fmean(group), last - (len(wanted) - 1) * pitch)) for group in groups for _ in group]
    return [base + index * pitch for index, base in enumerate(bases)]
