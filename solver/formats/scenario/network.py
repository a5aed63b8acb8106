"""Reads nodes, sections and closures."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from solver.formats.fields import Fields
from solver.formats.scenario.naming import FileNaming
from solver.model.clock import LAST_S, short_clock
from solver.model.scenario import Closure, Node, Section

_FAR = 10**9
_MOST_TRACKS = 10_000


@dataclass(frozen=True)
class ParsedNetwork:
    """Faulty elements stay in, with defaults, so that what refers to them is not reported as well."""

    nodes: dict[str, Node]
    sections: dict[str, Section]
    closures: tuple[Closure, ...]
    joining: dict[tuple[str, str], list[str]]
    """The sections between two nodes, under both directions."""
    naming: FileNaming

    def read_node(self, fields: Fields) -> str | None:
        return self.naming.read_node(fields, "node", self.nodes)


def with_unique_ids(document: Fields, key: str, noun: str) -> Iterator[tuple[str, Fields]]:
    """The elements of a list with their ids; the empty id for one whose own is missing or taken."""
    seen: set[str] = set()
    for fields in document.children(key, noun):
        own_id = fields.identifier("id") or ""
        if own_id in seen:
            fields.fault("id", f"another {noun} has this id too")
            own_id = ""
        elif own_id:
            seen.add(own_id)
        yield own_id, fields


def read_network(document: Fields, naming: FileNaming) -> ParsedNetwork:
    nodes = {id_: _read_node(id_, fields) for id_, fields in with_unique_ids(document, "nodes", naming.noun)}
    nodes.pop("", None)
    sections: dict[str, Section] = {}
    joining: dict[tuple[str, str], list[str]] = defaultdict(list)
    for id_, fields in with_unique_ids(document, "sections", "section"):
        section = sections[id_] = _read_section(id_, fields, nodes, naming)
        joining[section.a, section.b].append(id_)
        joining[section.b, section.a].append(id_)
    sections.pop("", None)
    closures = (_read_closure(*element, sections) for element in with_unique_ids(document, "closures", "closure"))
    return ParsedNetwork(nodes, sections, tuple(closures), dict(joining), naming)


def _read_node(id_: str, fields: Fields) -> Node:
    fields.expect(("id",), ("name", "lat", "lon", "x", "y", "min_transfer", "passing", "tracks", "clearance"))
    return Node(
        id=id_,
        name=fields.text("name") or id_,
        lat=fields.number("lat", -90, 90),
        lon=fields.number("lon", -180, 180),
        x=fields.number("x", -_FAR, _FAR),
        y=fields.number("y", -_FAR, _FAR),
        min_transfer_s=fields.duration("min_transfer", default_s=120),
        passing=fields.flag("passing", default=True),
        tracks=fields.whole("tracks", 1, _MOST_TRACKS),
        clearance_s=fields.positive_duration("clearance") or 60,
    )


def _read_section(id_: str, fields: Fields, nodes: dict[str, Node], naming: FileNaming) -> Section:
    fields.expect(("id", "a", "b", "headway"), ("km", "tracks", "crossing"))
    a, b = naming.read_node(fields, "a", nodes), naming.read_node(fields, "b", nodes)
    if a is not None and a == b:
        fields.fault("b", f"a section cannot lead from {naming.node(a)} to itself")
    tracks = fields.whole("tracks", -_FAR, _FAR)
    if tracks not in (None, 1, 2):
        fields.fault(
            "tracks", f"must be 1 or 2, not {tracks}; for more, join the two {naming.noun}s by several sections"
        )
    return Section(
        id=id_,
        a=a or "",
        b=b or "",
        headway_s=fields.positive_duration("headway") or 1,
        km=fields.number("km", 0, _FAR),
        tracks=tracks or 2,
        crossing_s=fields.duration("crossing"),
    )


def _read_closure(id_: str, fields: Fields, sections: dict[str, Section]) -> Closure:
    fields.expect(("section", "from", "to"), ("id", "days"))
    section = fields.reference("section", sections, "section")
    start_s, end_s = fields.clock("from"), fields.clock("to", latest_s=LAST_S + 1)
    if start_s is not None and end_s is not None and end_s <= start_s:
        cause = f"it ends at {short_clock(end_s)}, not after it begins at {short_clock(start_s)}"
        fields.fault("to", f"{cause}; overnight is 22:00 to 28:00")
    return Closure(id=id_, section=section or "", start_s=start_s or 0, end_s=end_s or 0, days=fields.days())
