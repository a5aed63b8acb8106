"""The network graphic on paper: the same drawing as on the screen, on one sheet, and again in parts if it is large."""

from itertools import product
from math import ceil, cos, radians, sin

from solver.formats.colors import on_paper
from solver.formats.pdf.fonts import Face
from solver.formats.pdf.paper import BAND, MUTED, RULE, WHITE, Box, Paper
from solver.formats.pdf.typesetting import INK, Type, width_of
from solver.model.clock import short_clock
from solver.plots.graphic import Graphic
from solver.plots.graphic.boxes import StationBox
from solver.plots.graphic.changes import Change
from solver.plots.graphic.drawing import DrawnLine, Stroke
from solver.plots.graphic.names import Place
from solver.plots.pens import pen_of
from solver.plots.schematic import Spot
from solver.text.message import phrase, said

_LEGEND = phrase(
    "A stroke for each train in an hour; dashes and dots: two-hourly; dots: other intervals. The arrival stands next "
    "to the box, the departure further out. * differs a little between trains."
)
_WIDTHS = {1: (1.6,), 2: (5, 2), 3: (7, 4.4, 1.3), 4: (8.4, 6, 3.6, 1.2)}
"""Of lines drawn over each other, in ink and in white by turns."""
_DASHES = {"regular": (), "two-hourly": (10, 3, 2, 3), "other": (2, 3)}
_HOLLOWS = {"halt": WHITE, "some": "#a9aeb9"}
_GLOWS = {Change.ADDED: "#c8ecd5", Change.ALTERED: "#fbe5b0"}
_LARGEST, _LEGIBLE, _OF_PARTS = 1.0, 0.33, 0.5
"""Points for each of the drawing's pixels."""
_OVERLAP = 120
_MOST_PARTS = 60


def draw_graphic(
    paper: Paper, graphic: Graphic, day: str, hour_s: int, *, title: str = "", legend: str = _LEGEND
) -> None:
    """A `title` is the page's heading, in place of the hour."""
    left, top, width, height = graphic.extent
    landscape, hour = width >= height, f"{said(day)}, {short_clock(hour_s)}–{short_clock(hour_s + 3600)}"
    body = paper.new_page(
        phrase("Network graphic"), title or hour, hour if title else "", landscape=landscape, legend=legend
    )
    scale = min(body.width / width, body.height / height, _LARGEST)
    _Sheet(paper, body, (left + width / 2, top + height / 2), scale).draw(graphic)
    if scale >= _LEGIBLE:
        return
    across, down = body.width / _OF_PARTS - _OVERLAP, body.height / _OF_PARTS - _OVERLAP
    columns, rows = ceil(width / across), ceil(height / down)
    if columns * rows > _MOST_PARTS:
        return
    for row, column in product(range(rows), range(columns)):
        x, y = left + (column + 0.5) * width / columns, top + (row + 0.5) * height / rows
        if any(abs(box.x - x) <= across / 2 and abs(box.y - y) <= down / 2 for box in graphic.boxes):
            part = phrase(
                "Row {row} of {rows}, column {column} of {columns}",
                row=row + 1,
                rows=rows,
                column=column + 1,
                columns=columns,
            )
            body = paper.new_page(phrase("Network graphic"), title or hour, part, landscape=landscape, legend=legend)
            _Sheet(paper, body, (x, y), _OF_PARTS).draw(graphic)


class _Sheet:
    def __init__(self, paper: Paper, body: Box, middle: Spot, scale: float) -> None:
        self.paper, self.body, self.middle, self.scale = paper, body, middle, scale

    def draw(self, graphic: Graphic) -> None:
        with self.paper.clipped(self.body):
            for box in graphic.boxes:
                self._rectangle(box, box.y, "#f7f7f8")
            for track in graphic.tracks:
                self._line(track.points, RULE, 2)
            for stroke in (stroke for line in graphic.lines for stroke in line.strokes if stroke.change):
                self._line(stroke.points, _GLOWS[stroke.change or Change.ALTERED], 16)
            inked = [(line, on_paper(pen_of(line.run).color)) for line in graphic.lines]
            for line, color in [*((line, "#a9aeb9") for line in graphic.removed), *inked]:
                self._strokes(line, color)
            for line, color in inked:
                self._texts(line, color)
            for name, place, _ in (name for line in graphic.removed for name in line.names):
                self._text(f"({name})", place, Type(10.5, color=MUTED))
            for box in graphic.boxes:
                self._rectangle(box, box.plate_y, INK if box.is_hub else BAND)
                for row, x, y in box.placed_rows:
                    type_ = Type(12 * self.scale, "Bold", WHITE if box.is_hub else INK)
                    self.paper.text(*self._at(x, y + 4.2), row, type_, width=(box.width - 10) * self.scale)

    def _strokes(self, line: DrawnLine, color: str) -> None:
        def layer(stroke: Stroke, n: int) -> None:
            if n < len(widths := _WIDTHS[stroke.trains]):
                self._line(stroke.points, WHITE if n % 2 else color, widths[n], _DASHES[stroke.rhythm])

        for n, stroke in product(range(max(_WIDTHS)), line.strokes):
            layer(stroke, n)
        for dot in (dot for dot in line.dots if dot.kind != "pass"):
            self.paper.dot(*self._at(dot.x, dot.y), 4 * self.scale, color)
            if hollow := _HOLLOWS.get(dot.kind):
                self.paper.dot(*self._at(dot.x, dot.y), 2.6 * self.scale, hollow)
        for x, y, angle in line.arrows:
            barbs = [(x - 9 * cos(radians(angle + turn)), y - 9 * sin(radians(angle + turn))) for turn in (-30, 30)]
            self._line([barbs[0], (x, y), barbs[1]], color, 1.6)

    def _texts(self, line: DrawnLine, color: str) -> None:
        for name, place, _ in line.names:
            self._text(name, place, Type(10.5, "Bold", color), WHITE)
        for minute in line.minutes:
            face: Face = "Italic" if minute.passes else "Bold" if minute.kind == "arrival" else "Regular"
            ground = _GLOWS[Change.ALTERED] if minute.was else None
            self._text(minute.text + "*" * bool(minute.others), minute.place, Type(11, face, color), ground)

    def _text(self, text: str, place: Place, type_: Type, ground: str | None = None) -> None:
        (x, y, angle), half = place, width_of(text, type_) / 2
        if ground:
            dx, dy = (half + 1) * cos(radians(angle)), (half + 1) * sin(radians(angle))
            self._line([(x - dx, y - dy), (x + dx, y + dy)], ground, type_.size)
        offset = -half * self.scale, -0.35 * type_.size * self.scale
        self.paper.slanted_text(*self._at(x, y), -angle, text, type_._replace(size=type_.size * self.scale), offset)

    def _rectangle(self, box: StationBox, top: float, color: str) -> None:
        right, bottom = box.x + box.width, box.y + box.height
        self.paper.fill(Box(*self._at(box.x, top), *self._at(right, bottom)), color)
        self._line([(box.x, top), (right, top), (right, bottom), (box.x, bottom), (box.x, top)], MUTED, 0.6)

    def _line(self, points: list[Spot], color: str, width: float, dash: tuple[int, ...] = ()) -> None:
        dashes = [max(round(length * self.scale, 2), 0.1) for length in dash]
        self.paper.line([self._at(*point) for point in points], color, width * self.scale, dashes)

    def _at(self, x: float, y: float) -> Spot:
        body, (middle_x, middle_y) = self.body, self.middle
        return (
            (body.left + body.right) / 2 + (x - middle_x) * self.scale,
            (body.top + body.bottom) / 2 + (y - middle_y) * self.scale,
        )
