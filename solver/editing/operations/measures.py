"""Adding measures by hand. `change` prices them and rules them out, and `remove` removes them."""

from typing import Any

from solver.analysis.construction import ASSUMED_KM
from solver.editing import typed
from solver.editing.editor import Editor, refuse
from solver.editing.keys import read_all
from solver.editing.operations.stretches import stretch_between
from solver.editing.perform import operation
from solver.editing.stations import station_called
from solver.editing.typed import Duration, Id, Number, Text
from solver.formats.documents import Document
from solver.model.building import is_lifted
from solver.model.clock import to_minutes
from solver.model.measures import MeasureKind
from solver.model.network import Node
from solver.text import measures as words
from solver.text.message import phrase, said, template
from solver.text.names import stretch_name
from solver.text.values import DECIMAL

_AT_UNIT_COST = template("measure.at_unit_cost", "At the unit cost, “{name}” comes to {cost} million.")


@operation
def add_stretch_measure(
    editor: Editor,
    *,
    first: Id,
    last: Id,
    headway: Duration | None = None,
    cost: Number | None = None,
    name: Text | None = None,
    unit_costs: Any = None,
) -> None:
    """Double track from `first` to `last`, or with `headway` a shorter one. Without `cost`, `unit_costs` price it."""
    stretch = stretch_between(editor, first, last, None)
    place, sections = (
        stretch_name(editor.scenario, stretch.nodes),
        [one for leg in stretch.legs for one in leg.sections],
    )
    upgrade: Document
    if headway is None:
        kind, usual, upgrade = MeasureKind.DOUBLE_TRACK, words.DOUBLE_TRACK(section=place), {"tracks": 2}
        if not (sections := [one for one in sections if one.tracks == 1]):
            refuse("last", phrase("this stretch has double track already"))
    else:
        kind, usual = MeasureKind.HEADWAY, words.HEADWAY(section=place, headway=headway)
        upgrade = {"headway": to_minutes(headway)}
        if not (headway and (sections := [one for one in sections if one.headway_s > headway])):
            refuse("headway", phrase("must be above 0, and shorter than today’s"))
    km = sum(one.km or ASSUMED_KM for one in sections)
    parts = {"sections": [{"id": one.id, **upgrade} for one in sections]}
    _add(editor, name or usual, parts, _cost(editor, name or usual, cost, unit_costs, kind, km))


@operation
def add_station_measure(
    editor: Editor,
    *,
    station: Id,
    kind: Id,
    towards: Id | None = None,
    beside: Id | None = None,
    cost: Number | None = None,
    name: Text | None = None,
    unit_costs: Any = None,
) -> None:
    """A `loop`, a `platform` that is like the one `beside` it, or a `flyover` for the line `towards` a station."""
    node = editor.scenario.nodes[station_called(editor, station, "station")]
    if kind == MeasureKind.LOOP:
        usual, upgrade = _loop(node)
    elif kind == MeasureKind.PLATFORM:
        usual, upgrade = _platform(node, beside)
    elif kind == MeasureKind.FLYOVER:
        usual, upgrade = _flyover(editor, node, towards)
    else:
        refuse("kind", phrase("must be loop, platform or flyover"))
    parts = {"nodes": [{"id": node.id, **upgrade}]}
    _add(editor, name or usual, parts, _cost(editor, name or usual, cost, unit_costs, kind, 1))


def _loop(node: Node) -> tuple[str, Document]:
    if node.passing:
        refuse("station", phrase("trains can pass each other at {station} already", station=node.name))
    upgrade: Document = {"passing": True} | ({"tracks": 2} if node.tracks == 1 else {})
    if len(node.platforms) == 1:
        upgrade["platform_beside"] = node.platforms[0].id
    return words.LOOP(station=node.name), upgrade


def _platform(node: Node, beside: str | None) -> tuple[str, Document]:
    if node.tracks:
        return words.TRACKS(station=node.name, count=1), {"tracks": node.tracks + 1}
    if not (ids := [platform.id for platform in node.platforms]):
        refuse(
            "station",
            phrase("{station} takes any number of trains as it is; give it its tracks first", station=node.name),
        )
    if (beside := beside or ids[-1]) not in ids:
        refuse("beside", phrase("{station} has the platforms {platforms:commas}", station=node.name, platforms=ids))
    return words.PLATFORM(station=node.name, platform=beside), {"platform_beside": beside}


def _flyover(editor: Editor, node: Node, towards: str | None) -> tuple[str, Document]:
    if towards is None:
        refuse("towards", phrase("name a station on the line that gets the flyover"))
    goal = editor.scenario.nodes[station_called(editor, towards, "towards")]
    if goal is node:
        refuse("towards", phrase("choose another station"))
    sections = stretch_between(editor, node.id, goal.id, None).legs[0].sections
    if not (crossed := [one.id for one in sections if any(is_lifted(each, one.id) for each in node.exclusions)]):
        refuse("towards", phrase("no route of that line is known to cross another’s at {station}", station=node.name))
    return words.FLYOVER(station=node.name, towards=goal.name), {"flyover": crossed[0]}


def _cost(editor: Editor, name: str, cost: float | None, unit_costs: Any, kind: str, quantity: float) -> float:
    if cost is not None:
        return cost
    given = {"unit_costs": unit_costs.get(kind) if isinstance(unit_costs, dict) else None}
    if (unit_cost := read_all(given, {"unit_costs": typed.number})["unit_costs"]) is None:
        refuse("cost", phrase("is needed"))
    cost = round(float(unit_cost) * quantity, 2)
    editor.hints.append(_AT_UNIT_COST(name=name, cost=DECIMAL(number=cost)))
    return cost


def _add(editor: Editor, name: str, parts: Document, cost: float) -> None:
    editor.add("measures", {"id": editor.free_id("measures"), "name": said(name), "cost": cost, **parts})
