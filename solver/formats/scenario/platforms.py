"""What a scenario says of platforms and routes must fit the station."""

from collections.abc import Mapping

from solver.formats.fields import Fields
from solver.formats.scenario.naming import FileNaming
from solver.model import limits
from solver.model.measures import Measure
from solver.model.network import Node, Section
from solver.model.runs import Run
from solver.text.message import phrase


def refuse_faulty_layout(node: Node, fields: Fields, sections: Mapping[str, Section], naming: FileNaming) -> None:
    def refuse_far_section(holder: Fields, key: str, id_: str | None) -> None:
        if (section := sections.get(id_ or "")) and section.a and section.b and node.id not in (section.a, section.b):
            holder.fault(
                key, phrase("section '{section}' does not lead to {node}", section=id_, node=naming.node(node.id))
            )

    if fields.values.get("platforms") == []:
        fields.fault("platforms", phrase("must not be empty; leave it out where any number of trains may stand"))
    if node.platforms and node.tracks:
        fields.fault("tracks", phrase("cannot stand beside platforms, which are the tracks; leave it out"))
    if len(node.platforms) > limits.PLATFORMS:
        fields.fault(
            "platforms",
            phrase(
                "has {count:number} entries; the limit is {limit:number}",
                count=len(node.platforms),
                limit=limits.PLATFORMS,
            ),
        )
    for platform, own in zip(node.platforms, _entries(fields, "platforms", "platform"), strict=False):
        for id_ in platform.sections or ():
            refuse_far_section(own, "sections", id_)
    for approach, own in zip(node.approaches, _entries(fields, "approaches", "approach", "section"), strict=False):
        refuse_far_section(own, "section", approach.section)
    for exclusion, own in zip(node.exclusions, _entries(fields, "exclusions", "exclusion"), strict=False):
        for key, move in (("one", exclusion.one), ("other", exclusion.other)):
            if move and (of_move := own.child(key)):
                refuse_far_section(of_move, "from", move.from_section)
                refuse_far_section(of_move, "to", move.to_section)
                _refuse_unknown(of_move, "platforms", move.platforms or (), node, naming)


def refuse_unknown_platforms(run: Run, fields: Fields, nodes: Mapping[str, Node], naming: FileNaming) -> None:
    for index, stop in enumerate(run.stops):
        wanted = () if stop.wanted is None or stop.wanted.platform is None else (stop.wanted.platform,)
        if not (stop.platforms or wanted) or (node := nodes.get(stop.node)) is None:
            continue
        if {*wanted, *(stop.platforms or ())} <= {platform.id for platform in node.platforms}:
            continue
        for own in _entries(fields, "stops", "stop", named_by="node"):
            if own.path[-1] == index:
                _refuse_unknown(own, "platforms", stop.platforms or (), node, naming)
                if wanted and (wish := own.child("wanted")):
                    _refuse_unknown(wish, "platform", wanted, node, naming)


def refuse_faulty_upgrades(
    measure: Measure, fields: Fields, nodes: Mapping[str, Node], sections: Mapping[str, Section], naming: FileNaming
) -> None:
    for upgrade, own in zip(measure.nodes, _entries(fields, "nodes", "station"), strict=False):
        if (node := nodes.get(upgrade.node)) is None:
            continue
        if upgrade.platform_beside is not None:
            _refuse_unknown(own, "platform_beside", (upgrade.platform_beside,), node, naming)
        if (section := sections.get(upgrade.flyover or "")) and node.id not in (section.a, section.b):
            own.fault(
                "flyover",
                phrase("section '{section}' does not lead to {node}", section=section.id, node=naming.node(node.id)),
            )


def _refuse_unknown(fields: Fields, key: str, ids: tuple[str, ...], node: Node, naming: FileNaming) -> None:
    known = [platform.id for platform in node.platforms]
    for id_ in ids:
        if id_ not in known:
            has = (
                phrase("it has {platforms}", platforms=f"{', '.join(known[:20]):.200}")
                if known
                else phrase("it has none")
            )
            fields.fault(
                key,
                phrase(
                    "{node} has no platform '{platform}'; {others}",
                    node=naming.node(node.id),
                    platform=f"{id_:.60}",
                    others=has,
                ),
            )


def _entries(fields: Fields, key: str, noun: str, named_by: str = "id") -> list[Fields]:
    """None of a list whose shape is faulty, since that has been reported."""
    listed = fields.values.get(key)
    is_sound = isinstance(listed, list) and all(isinstance(one, dict) for one in listed)
    return list(fields.children(key, noun, named_by=named_by)) if is_sound else []
