"""Gives ports and transitions to a file that has none, as other tools write it. The editor does the same."""

from collections import defaultdict
from itertools import combinations, pairwise

from solver.formats.netzgrafik.graph import Graph, Port, TrainrunSection


def with_ports(graph: Graph) -> Graph:
    """Chains each trainrun's sections by their nodes. A train passes where it arrives and leaves at the same time."""
    sections = [
        one._replace(source=one.source._replace(id=2 * index), target=one.target._replace(id=2 * index + 1))
        for index, one in enumerate(graph.sections)
    ]
    by_trainrun = defaultdict(list)
    for section in sections:
        by_trainrun[section.trainrun].append(section)
    for own in by_trainrun.values():
        for arriving, leaving in _transitions(own):
            stops = arriving.arrival_s != leaving.departure_s
            a, b = arriving.id or 0, leaving.id or 0
            graph.nodes[arriving.node].transitions.update({a: (b, stops), b: (a, stops)})
    return graph._replace(sections=sections)


def _transitions(sections: list[TrainrunSection]) -> list[tuple[Port, Port]]:
    """The order in the file decides at a node that is visited twice. A ring is left open, so that it has a start."""
    at_node = defaultdict(list)
    for section in sections:
        at_node[section.target.node].append(section.target)
    for section in sections:
        at_node[section.source.node].append(section.source)
    in_order = [(a.target, b.source) for a, b in pairwise(sections) if a.target.node == b.source.node]
    other_end = {a: b for one in sections for a, b in ((one.source, one.target), (one.target, one.source))}
    transitions = []
    for pairs in (in_order, *(combinations(ports, 2) for ports in at_node.values())):
        for a, b in pairs:
            if a in other_end and b in other_end and other_end[a] != b:
                first, last = other_end.pop(a), other_end.pop(b)
                other_end[first], other_end[last] = last, first
                transitions.append((a, b))
    return transitions
