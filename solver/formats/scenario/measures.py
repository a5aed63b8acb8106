"""Reads the measures."""

from collections.abc import Iterator

from solver.formats.documents import Document
from solver.formats.fields import Fields
from solver.formats.scenario.network import ParsedNetwork
from solver.formats.scenario.objects import ObjectReader, with_unique_ids
from solver.formats.scenario.platforms import refuse_faulty_upgrades
from solver.model.measures import Measure
from solver.schema.measures import MEASURE


def read_measures(document: Fields, network: ParsedNetwork, reader: ObjectReader) -> Iterator[Measure]:
    for id_, fields in with_unique_ids(document, "measures", "measure"):
        attributes = reader.attributes(fields, MEASURE)
        attributes["name"] = attributes["name"] or id_
        measure = Measure(id=id_, **attributes)
        refuse_faulty_upgrades(measure, fields, network.nodes, network.sections, reader.naming)
        yield measure


def measures_that_fit(document: Document) -> list[Document]:
    """Of a document whose network has been changed: its measures without what is gone, if anything is left of them."""
    if not (measures := document.get("measures")):
        return []
    ends = {section["id"]: (section.get("a"), section.get("b")) for section in document["sections"]}
    platforms = {node["id"]: [one["id"] for one in node.get("platforms") or ()] for node in document["nodes"]}

    def at_node(upgrade: Document) -> bool:
        return (
            (node := upgrade["id"]) in platforms
            and upgrade.get("platform_beside") in (None, *platforms[node])
            and (upgrade.get("flyover") is None or node in ends.get(upgrade["flyover"], ()))
        )

    def rest_of(measure: Document) -> Document | None:
        # Two sections or stations may have become one.
        left = {
            "sections": list({one["id"]: one for one in measure.get("sections") or () if one["id"] in ends}.values()),
            "nodes": list({one["id"]: one for one in measure.get("nodes") or () if at_node(one)}.values()),
        }
        lost = {key: upgrades for key, upgrades in left.items() if upgrades != (measure.get(key) or [])}
        return measure | lost if any(left.values()) or not lost else None

    return list(filter(None, map(rest_of, measures)))


def with_fitting_measures(document: Document) -> Document:
    return document | {"measures": measures_that_fit(document)} if document.get("measures") else document
