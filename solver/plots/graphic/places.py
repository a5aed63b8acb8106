"""Where boxes go once some have a saved place. A place is a box's top left corner, in the drawing's pixels."""

from collections import defaultdict, deque
from collections.abc import Collection, Mapping
from itertools import count

from solver.model.scenario import Scenario
from solver.model.ways import neighbours_in, shortest_way
from solver.plots.schematic import Spot, spots_of

STEP = 280
"""From a box to its neighbour, where nothing else decides."""


def saved_places(scenario: Scenario) -> dict[str, Spot]:
    nodes = scenario.nodes.values()
    return {node.id: (node.box_x, node.box_y) for node in nodes if node.box_x is not None and node.box_y is not None}


def completed(scenario: Scenario, saved: Mapping[str, Spot], wanted: Collection[str]) -> dict[str, Spot]:
    """A place of its own for each wanted station. One that has none goes between its neighbours, or beyond the last."""
    places = dict(saved)
    if not places.keys() >= set(wanted):
        neighbours = neighbours_in((section.a, section.b) for section in scenario.sections.values())
        _put_between(places, neighbours, set(wanted))
        _put_beyond(places, neighbours, wanted, spots_of(scenario))
    taken: dict[Spot, str] = {}
    for node in sorted(wanted, key=lambda node: (node not in saved, node)):
        x, y = places[node]
        taken[next(spot for n in count() if (spot := (round(x), round(y) + n * STEP)) not in taken)] = node
    return {node: spot for spot, node in taken.items()}


def spread(places: Mapping[str, Spot], sizes: Mapping[str, Spot], gap: float) -> dict[str, Spot]:
    """Where two boxes are closer than `gap`, the whole drawing opens between them. So straight lines stay straight."""
    needs: tuple[dict[float, list[str]], dict[float, list[str]]] = (defaultdict(list), defaultdict(list))
    ordered = sorted(places, key=places.__getitem__)
    for index, one in enumerate(ordered):
        for other in ordered[index + 1 :]:
            if places[other][0] >= places[one][0] + sizes[one][0] + gap:
                break
            upper, lower = sorted((one, other), key=lambda node: places[node][1])
            dx, dy = places[other][0] - places[one][0], places[lower][1] - places[upper][1]
            beside, beneath = sizes[one][0] + gap - dx, sizes[upper][1] + gap - dy
            # Boxes that lie diagonally, and do not touch, leave room for their lines.
            if beneath > 0 and max(beside, beneath) > gap:
                if dx >= dy:
                    needs[0][places[other][0]].append(one)
                else:
                    needs[1][places[lower][1]].append(upper)
    moved: tuple[dict[float, float], dict[float, float]] = ({}, {})
    for axis, new in enumerate(moved):
        shift: float = 0
        for at in sorted({place[axis] for place in places.values()}):
            new[at] = max(
                [at + shift, *(new[places[node][axis]] + sizes[node][axis] + gap for node in needs[axis][at])]
            )
            shift = new[at] - at
    return {node: (moved[0][x], moved[1][y]) for node, (x, y) in places.items()}


def _put_between(places: dict[str, Spot], neighbours: Mapping[str, set[str]], wanted: set[str]) -> None:
    """Evenly along each way that leads from one placed station to another."""
    anywhere = ""  # No station has this id. It stands for whichever placed station comes next.
    waiting = deque(sorted(places))
    while waiting:
        start = waiting.popleft()
        for first in sorted(neighbours.get(start, ())):

            def onward(here: str, start: str = start) -> list[tuple[str, float]]:
                return [(anywhere, 0)] if here in places else [(node, 1) for node in neighbours[here] - {start}]

            if first not in places and (way := shortest_way(first, anywhere, onward)):
                inner = [node for node in way[:-2] if node in wanted]
                (x1, y1), (x2, y2) = places[start], places[way[-2]]
                for n, node in enumerate(inner, 1):
                    share = n / (len(inner) + 1)
                    places[node] = x1 + share * (x2 - x1), y1 + share * (y2 - y1)
                waiting.extend(inner)


def _put_beyond(
    places: dict[str, Spot], neighbours: Mapping[str, set[str]], wanted: Collection[str], spots: Mapping[str, Spot]
) -> None:
    """A step further for each box, the way that the schematic leads. What touches nothing goes below the rest."""
    last_box, waiting = {node: node for node in places}, deque(sorted(places))
    bottom, apart = max((y for _, y in places.values()), default=-STEP) + STEP, count()
    for root in sorted(wanted):
        while waiting or root not in places:
            if not waiting:
                places[root], last_box[root] = (next(apart) * STEP, bottom), root
                waiting.append(root)
            box = last_box[here := waiting.popleft()]
            for node in sorted(neighbours.get(here, set()) - last_box.keys()):
                last_box[node] = node if node in wanted else box
                waiting.append(node)
                if node in wanted:
                    dx, dy = spots[node][0] - spots[box][0], spots[node][1] - spots[box][1]
                    step = (STEP if dx >= 0 else -STEP, 0) if abs(dx) >= abs(dy) else (0, STEP if dy > 0 else -STEP)
                    places[node] = places[box][0] + step[0], places[box][1] + step[1]
