"""Saved corridors, and the boxes of the network graphic."""

from collections.abc import Iterator

from solver.analysis.differences.described import Described, by_id, by_identity, described_differences
from solver.analysis.differences.difference import Detail, Difference, Verb
from solver.model.network import Node, SavedCorridor
from solver.model.scenario import Scenario
from solver.schema.corridors import CORRIDOR
from solver.schema.network import NODE
from solver.text import differences as words
from solver.text.values import LISTED

BOX_KEYS = ("box", "box_x", "box_y")


def layout_differences(before: Scenario, after: Scenario) -> Iterator[Difference]:
    if before.corridors != after.corridors:
        names = {node.id: node.name for side in (before, after) for node in side.nodes.values()}
        old, new = ([_corridor(one, names) for one in side.corridors] for side in (before, after))
        yield from described_differences("corridor", old, new, by_id, by_identity)
    # The first drag saves the place of every box, so all boxes together are one difference.
    pairs = [(before.nodes[node.id], node) for node in after.nodes.values() if node.id in before.nodes]
    if details := tuple(detail for pair in pairs for detail in _box(*pair)):
        yield Difference(kind="graphic", id="", verb=Verb.CHANGED, subject=words.GRAPHIC(), details=details)


def _corridor(corridor: SavedCorridor, names: dict[str, str]) -> Described:
    stations = LISTED(items=[names[node] for node in corridor.stations])
    fields: dict[str, str] = {words.NAME(): corridor.id, CORRIDOR["stations"].label: stations}
    return Described(corridor.id, words.CORRIDOR(name=corridor.id), stations, fields, corridor.stations)


def _box(old: Node, new: Node) -> Iterator[Detail]:
    if old.box != new.box:
        yield Detail(words.BOX(station=new.name), *(NODE["box"].in_words(node.box) for node in (old, new)))
    if (old.box_x, old.box_y) != (new.box_x, new.box_y):
        yield Detail(words.PLACE_OF_BOX(station=new.name), _place(old), _place(new))


def _place(node: Node) -> str:
    if node.box_x is None and node.box_y is None:
        return NODE["box"].in_words(None)
    return LISTED(items=[NODE[key].in_words(getattr(node, key)) for key in ("box_x", "box_y")])
