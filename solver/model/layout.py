"""How a scenario is shown, which means nothing for its timetable: the network graphic's boxes, and saved corridors."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

from solver.model.network import SavedCorridor
from solver.model.scenario import Scenario


class BoxChoice(NamedTuple):
    """A node's attributes of these names."""

    box: bool | None = None
    box_x: float | None = None
    box_y: float | None = None


class Layout(NamedTuple):
    boxes: Mapping[str, BoxChoice]
    corridors: tuple[SavedCorridor, ...] = ()


def layout_of(scenario: Scenario) -> Layout:
    boxes = {node.id: BoxChoice(node.box, node.box_x, node.box_y) for node in scenario.nodes.values()}
    return Layout(boxes, scenario.corridors)


def with_layout(scenario: Scenario, layout: Layout) -> Scenario:
    """The layout of another version. Stations that it does not know keep their boxes."""
    own = layout_of(scenario)
    moved = {
        node: replace(scenario.nodes[node], **choice._asdict())
        for node, choice in layout.boxes.items()
        if own.boxes.get(node, choice) != choice
    }
    inside = (replace(one, stations=stations_left(one.stations, scenario.nodes)) for one in layout.corridors)
    corridors = tuple(corridor for corridor in inside if corridor.stations)
    if not moved and corridors == own.corridors:
        return scenario
    return replace(scenario, nodes={**scenario.nodes, **moved}, corridors=corridors)


def stations_left(stations: Iterable[str], known: Collection[str]) -> tuple[str, ...]:
    """Of a corridor, after stations were removed or merged. None if they no longer make one."""
    left = tuple(node for node, _ in groupby(node for node in stations if node in known))
    return left if len(set(left)) > 1 else ()
