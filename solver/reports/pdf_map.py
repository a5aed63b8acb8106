"""A map of figures on paper."""

from solver.formats.pdf.paper import RULE, WHITE, Align, Box, Paper
from solver.formats.pdf.typesetting import Type, width_of
from solver.plots.network_map import NetworkMap, drawing_of

_LABEL = Type(7)
_ALIGNS: dict[str, Align] = {"start": "left", "middle": "center", "end": "right"}
_COLORS = {"gain": "#15703f", "loss": "#bb232f", "plain": "#3555d6"}


def draw_map(paper: Paper, box: Box, network: NetworkMap) -> None:
    drawing = drawing_of(network, box.width, box.height, _LABEL.size, lambda text: width_of(text, _LABEL))
    for band in drawing.bands:
        ends = [(box.left + x, box.top + y) for x, y in (band.start, band.end)]
        paper.line(ends, RULE, band.width)
        for end in ends:
            paper.dot(*end, band.width / 2, RULE)
    for circle in drawing.circles:
        x, y = box.left + circle.x, box.top + circle.y
        paper.dot(x, y, circle.radius + 0.5, WHITE)
        paper.dot(x, y, circle.radius, _COLORS[circle.tone])
        if circle.tone == "loss":
            paper.dot(x, y, circle.hole, WHITE)
    for label in drawing.labels:
        paper.text(box.left + label.x, box.top + label.y, label.text, _LABEL, _ALIGNS[label.anchor])
