"""Walks a trainrun's sections from port to port. A train may visit a node twice, so nodes do not tell the way."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from solver.formats.netzgrafik.clockwork import starts_forward
from solver.formats.netzgrafik.graph import Graph, Port, TrainrunSection
from solver.formats.reading import ImportReport
from solver.text.message import phrase


class DirectedSection(NamedTuple):
    section: TrainrunSection
    start: Port
    end: Port

    def back(self) -> "DirectedSection":
        return DirectedSection(self.section, self.end, self.start)


def backward(chain: list[DirectedSection]) -> list[DirectedSection]:
    return [step.back() for step in reversed(chain)]


def chains(graph: Graph, report: ImportReport) -> Iterator[list[DirectedSection]]:
    """Each unbroken piece of each trainrun, in the editor's forward direction."""
    by_trainrun = defaultdict(list)
    for section in graph.sections:
        if section.source.node == section.target.node:
            report.left_out(phrase("Sections from a node to itself"), phrase("section {section}", section=section.id))
        else:
            by_trainrun[section.trainrun].append(section)
    for trainrun in graph.trainruns.values():
        name = phrase(
            "{name} (trainrun {id})", name=f"{trainrun.category.name} {trainrun.name}".lstrip(), id=trainrun.id
        )
        sections = by_trainrun[trainrun.id]
        pieces = list(_walk(graph, sections))
        if not sections:
            report.left_out(phrase("Trainruns without a section"), name)
        if sum(map(len, pieces)) < len(sections):
            report.left_out(phrase("Endless rings, on which no train starts or ends"), name)
        if len(pieces) > 1:
            report.changed(phrase("Trainruns with a gap, of which each piece is a run of its own"), name)
        for piece in pieces:
            start, end = graph.nodes[piece[0].start.node], graph.nodes[piece[-1].end.node]
            yield piece if starts_forward((start.x, start.y), (end.x, end.y)) else backward(piece)


def _walk(graph: Graph, sections: list[TrainrunSection]) -> Iterator[list[DirectedSection]]:
    steps = [DirectedSection(section, section.source, section.target) for section in sections]
    steps += [step.back() for step in steps]
    leaving = {(step.start.node, step.start.id): step for step in steps}

    def onward(port: Port) -> DirectedSection | None:
        transition = None if port.id is None else graph.nodes[port.node].transitions.get(port.id)
        return leaving.get((port.node, transition[0])) if transition else None

    walked: set[int] = set()
    for first in steps:
        if onward(first.start) is None:
            chain: list[DirectedSection] = []
            step: DirectedSection | None = first
            while step and step.section.id not in walked:
                walked.add(step.section.id)
                chain.append(step)
                step = onward(step.end)
            if chain:
                yield chain
