"""Reads nodes, sections and closures."""

from collections import defaultdict
from dataclasses import dataclass

from solver.formats.fields import Fields
from solver.formats.scenario.objects import ObjectReader, with_unique_ids
from solver.formats.scenario.platforms import refuse_faulty_layout
from solver.model.clock import short_clock
from solver.model.network import Closure, Node, Section
from solver.model.scenario import Scenario
from solver.schema.network import CLOSURE, NODE, SECTION
from solver.text.message import phrase


@dataclass(frozen=True)
class ParsedNetwork:
    """Faulty elements stay in, with defaults, so that what refers to them is not reported as well."""

    nodes: dict[str, Node]
    sections: dict[str, Section]
    closures: tuple[Closure, ...]
    joining: dict[tuple[str, str], list[str]]
    """The sections between two nodes, under both directions."""


def read_network(document: Fields, reader: ObjectReader) -> ParsedNetwork:
    listed = list(with_unique_ids(document, "nodes", reader.naming.noun))
    reader.ids["sections"] = _section_ids(document)
    nodes = {id_: _read_node(id_, fields, reader) for id_, fields in listed}
    nodes.pop("", None)
    reader.ids["nodes"] = nodes
    sections: dict[str, Section] = {}
    joining: dict[tuple[str, str], list[str]] = defaultdict(list)
    for id_, fields in with_unique_ids(document, "sections", "section"):
        section = sections[id_] = _read_section(id_, fields, reader)
        joining[section.a, section.b].append(id_)
        joining[section.b, section.a].append(id_)
    sections.pop("", None)
    reader.ids["sections"] = sections
    for id_, fields in listed:
        if id_:
            refuse_faulty_layout(nodes[id_], fields, sections, reader.naming)
    return ParsedNetwork(nodes, sections, _read_closures(document, reader), dict(joining))


def network_of(earlier: Scenario, document: Fields, reader: ObjectReader) -> ParsedNetwork:
    """For a document that has the nodes and sections of `earlier`."""
    nodes, sections = dict(earlier.nodes), dict(earlier.sections)
    reader.ids |= {"nodes": nodes, "sections": sections}
    joining: dict[tuple[str, str], list[str]] = defaultdict(list)
    for section in sections.values():
        joining[section.a, section.b].append(section.id)
        joining[section.b, section.a].append(section.id)
    return ParsedNetwork(nodes, sections, _read_closures(document, reader), dict(joining))


def _read_closures(document: Fields, reader: ObjectReader) -> tuple[Closure, ...]:
    return tuple(_read_closure(*element, reader) for element in with_unique_ids(document, "closures", "closure"))


def _section_ids(document: Fields) -> set[str]:
    """Platforms and exclusions name sections before those are read."""
    listed = document.values.get("sections")
    return {str(one.get("id")) for one in listed if isinstance(one, dict)} if isinstance(listed, list) else set()


def _read_node(id_: str, fields: Fields, reader: ObjectReader) -> Node:
    attributes = reader.attributes(fields, NODE)
    attributes["name"] = attributes["name"] or id_
    return Node(id=id_, **attributes)


def _read_section(id_: str, fields: Fields, reader: ObjectReader) -> Section:
    section = Section(id=id_, **reader.attributes(fields, SECTION))
    if section.a and section.a == section.b:
        fields.fault("b", phrase("a section cannot lead from {node} to itself", node=reader.naming.node(section.a)))
    return section


def _read_closure(id_: str, fields: Fields, reader: ObjectReader) -> Closure:
    attributes = reader.attributes(fields, CLOSURE)
    attributes["days"] = reader.days(fields)
    refuse_empty_hours(fields, attributes["start_s"], attributes["end_s"])
    return Closure(id=id_, **attributes)


def refuse_empty_hours(fields: Fields, start_s: int | None, end_s: int | None) -> None:
    if start_s is not None and end_s is not None and end_s <= start_s:
        cause = phrase(
            "it ends at {end}, not after it begins at {start}", end=short_clock(end_s), start=short_clock(start_s)
        )
        fields.fault("to", phrase("{cause}; overnight is 22:00 to 28:00", cause=cause))
