"""A Netzgrafik file as checked, typed objects."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from solver.formats.fields import Faults, Fields
from solver.formats.netzgrafik.clockwork import FREQUENCIES, HOUR_S
from solver.formats.netzgrafik.metadata import STANDARD_COLORS
from solver.formats.reading import ImportReport
from solver.model import limits
from solver.model.clock import to_seconds
from solver.model.days import WEEK, Days
from solver.text.message import phrase
from solver.text.places import noun_in_words

_FAR = 10**9


@dataclass(frozen=True, kw_only=True)
class GraphNode:
    code: str
    name: str
    x: float
    y: float
    transfer_s: int | None
    platforms: int | None
    transitions: dict[int, tuple[int, bool]]
    """For a port: the port at which its train goes on, and whether it stops in between."""
    connections: list[tuple[int, int]]


class Port(NamedTuple):
    """One end of a section, with the minutes of the trains that leave and arrive through it."""

    node: int
    id: int | None
    departure_s: int
    arrival_s: int
    trip_s: int
    """As stated, for the train that leaves."""


class TrainrunSection(NamedTuple):
    id: int
    trainrun: int
    source: Port
    target: Port
    halts: int
    is_symmetric: bool


class Category(NamedTuple):
    name: str
    color: str | None
    headway_s: int


class Hours(NamedTuple):
    days: Days
    intervals_s: list[tuple[int, int]]


class Trainrun(NamedTuple):
    id: int
    name: str
    category: Category
    every_s: int
    offset_s: int
    hours: Hours
    one_way: bool


class Graph(NamedTuple):
    nodes: dict[int, GraphNode]
    sections: list[TrainrunSection]
    trainruns: dict[int, Trainrun]
    has_ports: bool


def read_graph(document: dict[str, Any], source: str, report: ImportReport) -> Graph:
    top = Fields(document, source, (), Faults())
    if len(top.items("nodes")) > limits.LIST_LENGTHS["nodes"] or len(top.items("trainrunSections")) > limits.STOPS // 2:
        top.fault_of_whole(
            phrase(
                "has more than {nodes:number} nodes or {sections:number} sections",
                nodes=limits.LIST_LENGTHS["nodes"],
                sections=limits.STOPS // 2,
            )
        )
        top.faults.raise_any()
    listed = _by_id(top, "nodes", "node")
    nodes = {id_: _node(fields) for id_, fields in listed.items()}
    trainruns = _trainruns(top, report)
    sections = [_section(id_, fields) for id_, fields in _by_id(top, "trainrunSections", "section").items()]
    for section in sections:
        if section.trainrun not in trainruns:
            top.fault(
                phrase("section with id {id}", id=section.id),
                phrase("there is no trainrun with the id {id}", id=section.trainrun),
            )
        for id_ in sorted({section.source.node, section.target.node} - nodes.keys()):
            top.fault(
                phrase("section with id {id}", id=section.id), phrase("there is no node with the id {id}", id=id_)
            )
    top.faults.raise_any()
    has_ports = any(fields.items("ports") or fields.items("transitions") for fields in listed.values())
    return Graph(nodes, sections, trainruns, has_ports)


def _required(fields: Fields, key: str, least: float = -_FAR, most: float = _FAR) -> float:
    if key not in fields:
        fields.fault(key, phrase("is missing"))
    return fields.number(key, least, most) or 0


def _id(fields: Fields, key: str = "id") -> int:
    return int(_required(fields, key, -(2**63), 2**63))


def _by_id(owner: Fields | None, key: str, noun: str) -> dict[int, Fields]:
    found: dict[int, Fields] = {}
    for fields in owner.children(key, noun) if owner else ():
        if found.setdefault(id_ := _id(fields), fields) is not fields:
            fields.fault("id", phrase("another {noun} has the id {id} too", noun=noun_in_words(noun), id=id_))
        fields.place = phrase("{noun} with id {id}", noun=noun_in_words(noun), id=id_)
    return found


def _node(fields: Fields) -> GraphNode:
    transitions: dict[int, tuple[int, bool]] = {}
    for transition in fields.children("transitions", "transition"):
        a, b = _id(transition, "port1Id"), _id(transition, "port2Id")
        stops = not transition.flag("isNonStopTransit", default=False)
        transitions |= {a: (b, stops), b: (a, stops)}
    return GraphNode(
        code=(fields.text("betriebspunktName") or "").strip(),
        name=(fields.text("fullName") or "").strip(),
        x=_required(fields, "positionX"),
        y=_required(fields, "positionY"),
        transfer_s=fields.duration("connectionTime") if "connectionTime" in fields else None,
        platforms=fields.whole("perronkanten", 0, _FAR),
        transitions=transitions,
        connections=[
            (_id(one, "port1Id"), _id(one, "port2Id")) for one in fields.children("connections", "connection")
        ],
    )


def _section(id_: int, fields: Fields) -> TrainrunSection:
    def time_s(key: str) -> int:
        if key not in fields:
            fields.fault(key, phrase("is missing"))
        child = fields.child(key)
        return to_seconds(_required(child, "time", -limits.MINUTES, limits.MINUTES)) if child else 0

    def port(end: str, trip: str) -> Port:
        minutes_s = (time_s(f"{end}Departure") % HOUR_S, time_s(f"{end}Arrival") % HOUR_S)
        port_id = _id(fields, f"{end}PortId") if f"{end}PortId" in fields else None
        return Port(_id(fields, f"{end}NodeId"), port_id, *minutes_s, max(0, time_s(trip)))

    back = "backwardTravelTime" if "backwardTravelTime" in fields else "travelTime"
    halts = fields.whole("numberOfStops", 0, _FAR) or 0
    is_symmetric = all(fields.flag(f"{end}Symmetry", default=True) for end in ("source", "target"))
    ports = port("source", "travelTime"), port("target", back)
    return TrainrunSection(id_, _id(fields, "trainrunId"), *ports, halts, is_symmetric)


def _trainruns(top: Fields, report: ImportReport) -> dict[int, Trainrun]:
    metadata = top.child("metadata")
    palette = _by_id(metadata, "netzgrafikColors", "colour").values()
    colors = STANDARD_COLORS | {fields.text("colorRef") or "": fields.text("color") or "" for fields in palette}
    categories = {id_: _category(f, colors) for id_, f in _by_id(metadata, "trainrunCategories", "category").items()}
    frequencies = {id_: _frequency(id_, f) for id_, f in _by_id(metadata, "trainrunFrequencies", "frequency").items()}
    hours = {id_: _hours(f) for id_, f in _by_id(metadata, "trainrunTimeCategories", "time category").items()}
    frequencies = frequencies or {id_: (60 * every, 60 * offset) for id_, (every, offset) in enumerate(FREQUENCIES)}

    def pick(fields: Fields, key: str, known: dict[int, Any], default: Any) -> Any:
        id_ = fields.whole(key, -_FAR, _FAR)
        if id_ is not None and id_ in known:
            return known[id_]
        if known:
            report.changed(phrase("An unknown {key} means the first entry, as in the editor", key=key), fields.place)
        return next(iter(known.values()), default)

    trainruns = {}
    for id_, fields in _by_id(top, "trainruns", "trainrun").items():
        every_s, offset_s = pick(fields, "frequencyId", frequencies, None)
        trainruns[id_] = Trainrun(
            id=id_,
            name=(fields.text("name") or "").strip(),
            category=pick(fields, "categoryId", categories, Category("", None, 120)),
            every_s=every_s,
            offset_s=offset_s,
            hours=pick(fields, "trainrunTimeCategoryId", hours, Hours(WEEK.every_day, [])),
            one_way=fields.text("direction") == "one_way",
        )
    return trainruns


def _category(fields: Fields, colors: dict[str, str]) -> Category:
    name = (fields.text("shortName") or "").strip()
    headway_s = fields.duration("sectionHeadway", default_s=180 if name in ("G", "GEX") else 120)
    return Category(name, colors.get(fields.text("colorRef") or "") or None, max(headway_s, 1))


def _frequency(id_: int, fields: Fields) -> tuple[int, int]:
    every = _required(fields, "frequency", 0.5, 2880)
    standard = FREQUENCIES[id_][1] if 0 <= id_ < len(FREQUENCIES) and FREQUENCIES[id_][0] == every else 0
    return to_seconds(every), fields.duration("offset", default_s=60 * standard, signed=True)


def _hours(fields: Fields) -> Hours:
    weekdays = {fields.whole_value("weekday", value, 1, len(WEEK.days)) for value in fields.items("weekday")}
    intervals = [
        (to_seconds(_required(one, "from", 0, 2880)), to_seconds(_required(one, "to", 0, 2880)))
        for one in fields.children("dayTimeInterval", "interval")
    ]
    return Hours(WEEK.numbered(filter(None, weekdays)), intervals)
