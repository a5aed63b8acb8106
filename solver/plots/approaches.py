"""At which end of a station each line comes in, and in which order, where no planner has said so yet."""

from collections import Counter
from dataclasses import replace

from solver.model.network import Approach, Node, Side
from solver.model.scenario import Scenario
from solver.plots.schematic import spots_of


def with_all_approaches(scenario: Scenario, node: Node) -> Node:
    """The station with one approach for each of its sections: those that it lists, then the others as on the map."""
    neighbours = {
        section.id: section.b if section.a == node.id else section.a
        for section in scenario.sections.values()
        if node.id in (section.a, section.b)
    }
    listed = {one.section: one for one in node.approaches if one.section in neighbours}
    if len(listed) < len(neighbours):
        ends = {neighbours[section]: one.end for section, one in listed.items()}
        for section, end in _as_on_the_map(scenario, node, neighbours):
            listed.setdefault(section, Approach(section=section, end=ends.get(neighbours[section], end)))
    return replace(node, approaches=tuple(listed.values()))


def _as_on_the_map(scenario: Scenario, node: Node, neighbours: dict[str, str]) -> list[tuple[str, Side]]:
    """The station lies along the way of most trains that run through it. Directions are complex numbers."""
    spots = {name: complex(*spot) for name, spot in spots_of(scenario).items()}
    offsets = {name: spots[name] - spots[node.id] for name in neighbours.values()}
    directions = {name: offset / (abs(offset) or 1) for name, offset in offsets.items()}
    through: Counter[tuple[str, ...]] = Counter()
    for run in scenario.runs.values():
        for before, here, after in zip(run.way, run.way[1:], run.way[2:], strict=False):
            if here == node.id and before != after:
                through[min(before, after), max(before, after)] += len(run.repetitions)
    if through:
        one, other = through.most_common(1)[0][0]
        axis = directions[one] - directions[other]
    else:
        axis = sum(direction**2 for direction in directions.values()) ** 0.5
    axis = (axis if axis.real >= 0 else -axis) or 1
    along = {section: directions[name] / axis for section, name in neighbours.items()}
    top_down = sorted(along, key=lambda section: along[section].imag)
    return [(section, Side.RIGHT if along[section].real > 0 else Side.LEFT) for section in top_down]
