"""A still picture of a network that is not stored yet."""

from collections import Counter
from typing import Any

from solver.model.scenario import Scenario
from solver.plots.schematic import Spot, schematic_of

WIDTH, HEIGHT, MARGIN = 880, 400, 24
LETTER, LINE = 6.4, 15
"""The room that a name takes."""


def sketch_of(offer: Scenario) -> dict[str, Any]:
    schematic = schematic_of(offer)
    scale = min((WIDTH - 8 * MARGIN) / max(schematic.width, 1), (HEIGHT - 2 * MARGIN) / max(schematic.height, 1))
    left, height = (WIDTH - scale * schematic.width) / 2, round(scale * schematic.height) + 2 * MARGIN
    spots = {
        node: (round(left + scale * x, 1), round(MARGIN + scale * y, 1)) for node, (x, y) in schematic.spots.items()
    }
    return {
        "width": WIDTH,
        "height": height,
        "tracks": [(spots[each.a], spots[each.b], each.tracks == 1) for each in offer.sections.values()],
        "spots": spots.values(),
        "radius": 3 if len(spots) < 80 else 1.5,
        "names": _names(offer, spots),
    }


def _names(offer: Scenario, spots: dict[str, Spot]) -> list[tuple[str, Spot]]:
    """As many as there is room for: junctions first, then ends, then the rest."""
    degrees = Counter(node for section in offer.sections.values() for node in (section.a, section.b))
    placed: list[tuple[str, Spot]] = []
    for node in sorted(spots, key=lambda node: (degrees[node] == 2, -degrees[node]))[:1000]:
        name, (x, y) = offer.nodes[node].name[:24], spots[node]
        if all(
            abs(y - y2) > 1.5 * LINE or abs(x - x2) > LETTER * (len(name) + len(other) + 4) / 2
            for other, (x2, y2) in placed
        ):
            placed.append((name, (x, y)))
    return placed
