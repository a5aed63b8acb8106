"""Writes measures into a scenario's document, as `solver.model.building` builds them."""

from collections.abc import Collection, Sequence
from copy import deepcopy

from solver.editing.track_plans import DERIVED, is_derived
from solver.formats.documents import Document
from solver.formats.scenario import parse_scenario
from solver.model.building import is_lifted, new_platforms, with_measures, with_neighbours
from solver.model.clock import to_minutes
from solver.model.measures import NodeUpgrade
from solver.model.network import Node


def built(document: Document, ids: Collection[str]) -> Document:
    """A copy in which these measures are part of the network. The others stay in its `measures`."""
    before, document = parse_scenario(document), deepcopy(document)
    measures = [measure for measure in before.measures if measure.id in ids]
    after = with_measures(before, measures)
    for section in document["sections"]:
        old, new = before.sections[section["id"]], after.sections[section["id"]]
        if new.tracks != old.tracks:
            section["tracks"] = new.tracks
        if new.headway_s != old.headway_s:
            section["headway"] = to_minutes(new.headway_s)
    for node in document["nodes"]:
        if upgrades := [upgrade for measure in measures for upgrade in measure.nodes if upgrade.node == node["id"]]:
            _write_node(node, before.nodes[node["id"]], after.nodes[node["id"]], upgrades)
    for run in (run for run in document["runs"] if after.runs[run["id"]] is not before.runs[run["id"]]):
        for stop, widened in zip(run["stops"], after.runs[run["id"]].stops, strict=True):
            if is_derived(stop):
                stop["meta"][DERIVED] = list(widened.platforms or ())
            if widened.platforms:
                stop["platforms"] = list(widened.platforms)
    rest = [measure for measure in document.pop("measures", None) or () if measure["id"] not in ids]
    return document | ({"measures": rest} if rest else {})


def _write_node(node: Document, old: Node, new: Node, upgrades: Sequence[NodeUpgrade]) -> None:
    node |= {key: getattr(new, key) for key in ("passing", "tracks") if getattr(new, key) != getattr(old, key)}
    flyovers, added = {upgrade.flyover for upgrade in upgrades if upgrade.flyover}, new_platforms(old, upgrades)
    for position, platform in reversed(list(enumerate(node.get("platforms") or ()))):
        if platform["id"] in added:
            alike = {key: deepcopy(value) for key, value in platform.items() if key not in ("stop_id", "meta")}
            node["platforms"].insert(position + 1, alike | {"id": added[platform["id"]]})
    for approach in node.get("approaches") or ():
        if approach["section"] in flyovers:
            approach["flyover"] = True
    if old.exclusions:
        pairs = zip(node["exclusions"], old.exclusions, strict=True)
        node["exclusions"] = [written for written, read in pairs if not any(is_lifted(read, one) for one in flyovers)]
        for move in (exclusion[side] for exclusion in node["exclusions"] for side in ("one", "other")):
            if move.get("platforms"):
                move["platforms"] = list(with_neighbours(move["platforms"], added))
