"""A station's track plan: its platforms, the lines at its two ends, and the usual layouts to start from.

`solver.editing.track_plans` then derives the crossing routes, and mends the runs.
"""

from collections.abc import Collection
from dataclasses import replace
from itertools import count
from typing import Any

from solver.editing.editor import Editor, refuse
from solver.editing.keys import fill, plain_keys, put
from solver.editing.measures import upgrades_at
from solver.editing.perform import operation
from solver.editing.stations import station_called
from solver.editing.track_plans import DERIVED, written_approach
from solver.editing.typed import Duration, Flag, Id, Ids, Text, Whole
from solver.formats.documents import Document
from solver.model import limits
from solver.model.clock import to_minutes
from solver.model.network import Node, Side
from solver.model.solution import Solution
from solver.model.track_plan import reaches
from solver.plots.approaches import with_all_approaches
from solver.schema.network import PLATFORM
from solver.text.message import phrase

LAYOUTS = ("halt", "loop", "junction", "terminus", "through")
_PLATFORM_KEYS = {key: read for key, read in plain_keys(PLATFORM).items() if key in ("length", "boarding", "towards")}


@operation
def apply_layout(editor: Editor, *, station: Id, layout: Id, tracks: Whole | None = None) -> None:
    """Start the track plan anew as a `halt`, `loop`, flat `junction`, `terminus` or `through` station.

    The last two have `tracks` platforms. Pins to the old ones go; crossing routes that a file has stated stay.
    """
    node, element = _station(editor, station)
    if layout not in LAYOUTS:
        refuse("layout", phrase("must be one of {choices}", choices=", ".join(LAYOUTS)))
    if len(node.approaches) < (needed := {"junction": 3, "terminus": 1}.get(layout, 2)):
        refuse(
            "layout",
            phrase(
                "{station} needs at least {count} section for this layout",
                "{station} needs at least {count} sections for this layout",
                station=node.name,
                count=needed,
            ),
        )
    if tracks is not None and not 1 <= tracks <= limits.PLATFORMS:
        refuse("tracks", phrase("must be from 1 to {most}", most=limits.PLATFORMS))
    is_double = any(editor.scenario.sections[one.section].tracks == 2 for one in node.approaches)
    upper, lower = ({"towards": str(side)} for side in (reversed(Side) if node.keeps_left else Side))
    no_boarding = {"boarding": False}
    platforms: list[Document]
    if layout in ("terminus", "through"):
        platforms = [{}] * (tracks or node.tracks or len(node.platforms) or (2 if layout == "terminus" else 4))
    elif layout == "loop" and is_double:
        platforms = [upper, upper | no_boarding, lower | no_boarding, lower]
    else:
        platforms = [upper, lower] if is_double else [{}] * (1 if layout == "halt" else 2)
    element["platforms"] = [{"id": str(number), **one} for number, one in enumerate(platforms, 1)]
    element.pop("tracks", None)
    for run in (run for run in editor.scenario.runs.values() if not run.pinned):
        for position in (k for k, stop in enumerate(run.stops) if stop.node == node.id and stop.platforms):
            del editor.change("runs", run.id)["stops"][position]["platforms"]
    put(element, "passing", False if layout == "halt" else None)
    approaches = [replace(one, flyover=False) for one in node.approaches]
    if layout == "terminus":
        approaches = [replace(one, end=approaches[0].end) for one in approaches]
    elif len({one.end for one in approaches}) == 1:
        approaches[0] = replace(approaches[0], end=approaches[0].end.opposite)
    element["approaches"] = list(map(written_approach, approaches))


@operation
def set_track_plan(
    editor: Editor, *, station: Id, route_margin: Duration | None = None, keeps_left: Flag | None = None
) -> None:
    """Derive the crossing routes from the plan as it is drawn. They keep `route_margin` apart."""
    node, element = _planned(editor, station)
    if route_margin is not None:
        put(element, "route_margin", to_minutes(route_margin))
    if keeps_left is not None and keeps_left != node.keeps_left:
        put(element, "keeps_left", keeps_left or None)
        for platform in (one for one in element["platforms"] if one.get("towards")):
            platform["towards"] = str(Side(platform["towards"]).opposite)


@operation
def remove_track_plan(editor: Editor, *, station: Id, with_platforms: Flag = False) -> None:
    """Derive no crossing routes any more. `with_platforms`, the station only counts its tracks again."""
    node, element = _station(editor, station)
    element.pop("approaches", None)
    for platform in element.get("platforms") or ():
        platform.pop("towards", None)
    if with_platforms and element.pop("platforms", None):
        element["tracks"] = len(node.platforms)


@operation
def add_platform(editor: Editor, *, station: Id, name: Text | None = None, **values: Any) -> None:
    """Add a track below the others, by default with the next free number. The number of `tracks` gives way."""
    node, element = _station(editor, station)
    taken = {platform.id for platform in node.platforms}
    platform = {"id": name or next(str(n) for n in count(len(taken) + 1) if str(n) not in taken)}
    _refuse_name(node, platform["id"])
    fill(platform, values, _PLATFORM_KEYS)
    element.pop("tracks", None)
    element["platforms"] = [*(element.get("platforms") or ()), platform]


@operation
def change_platform(
    editor: Editor, *, station: Id, platform: Id, name: Text | None = None, open_at: Id | None = None, **values: Any
) -> None:
    """Set its `length`, `boarding` or `towards`, a new `name`, or `open_at`: `left`, `right` or `both`."""
    node, element = (_planned if open_at or values.get("towards") else _station)(editor, station)
    position = _position(node, platform)
    entry = element["platforms"][position]
    fill(entry, values, _PLATFORM_KEYS)
    if open_at is not None:
        if not (sections := [one.section for one in node.approaches if open_at in ("both", one.end)]):
            refuse("open_at", phrase("no line comes in at that end"))
        _set_reach(node, entry, sections)
    if name not in (None, platform):
        _refuse_name(node, name)
        entry["id"] = name
        rename_platforms(editor, node.id, {platform: name})
        editor.new_times = _on_renamed(editor, node.id, platform, name)


@operation
def move_platform(editor: Editor, *, station: Id, platform: Id, by: Whole) -> None:
    """Move a track down the plan, or with a negative `by` up."""
    node, element = _station(editor, station)
    position = _position(node, platform)
    element["platforms"].insert(max(position + by, 0), element["platforms"].pop(position))


@operation
def remove_platform(editor: Editor, *, station: Id, platform: Id) -> None:
    """Runs that wanted it, or could take no other, may take any."""
    node, element = _station(editor, station)
    position = _position(node, platform)
    del element["platforms"][position]
    put(element, "platforms", element["platforms"] or None)


@operation
def change_approach(
    editor: Editor,
    *,
    station: Id,
    section: Id,
    end: Id | None = None,
    by: Whole = 0,
    flyover: Flag | None = None,
    platforms: Ids | None = None,
) -> None:
    """Move a line to the `left` or `right` end, or `by` places down that end. It reaches just these `platforms`."""
    is_reach_alone = platforms is not None and (end, by, flyover) == (None, 0, None)
    node, element = (_station if is_reach_alone else _planned)(editor, station)
    if (old := next((one for one in node.approaches if one.section == section), None)) is None:
        refuse("section", phrase("no section “{section}” leads to {node}", section=f"{section:.60}", node=node.name))
    if end not in (None, *Side):
        refuse("end", phrase("must be left or right"))
    if platforms is None and end not in (None, old.end):
        platforms = _open_at(node, old.end.opposite)
    if platforms is not None:
        _set_platforms_of(node, element, section, platforms)
    if not is_reach_alone:
        entry = next(one for one in element["approaches"] if one["section"] == section)
        entry["end"] = end or entry["end"]
        put(entry, "flyover", (old.flyover if flyover is None else flyover) or None)
        others = [one for one in element["approaches"] if one is not entry]
        alike = [one for one in others if one["end"] == entry["end"]]
        place = [one for one in node.approaches if one.end is old.end].index(old) if entry["end"] == old.end else None
        alike.insert(len(alike) if place is None else max(place + by, 0), entry)
        both = [*alike, *(one for one in others if one["end"] != entry["end"])]
        element["approaches"] = sorted(both, key=lambda one: one["end"])


@operation
def remove_exclusion(editor: Editor, *, station: Id, position: Whole | None = None) -> None:
    """Remove the crossing routes at `position` in the station's list, or all that a file has stated."""
    _, element = _station(editor, station)
    listed = element.get("exclusions") or []
    if position is None:
        kept = [one for one in listed if (one.get("meta") or {}).get(DERIVED)]
    elif 0 <= position < len(listed):
        kept = listed[:position] + listed[position + 1 :]
    else:
        refuse("position", phrase("there are no such crossing routes; they may have been removed"))
    put(element, "exclusions", kept or None)


def rename_platforms(editor: Editor, station: str, names: dict[str, str]) -> None:
    """Wherever the station's crossing routes, its measures and the runs that call there name them."""

    def follow(holder: Document, key: str) -> None:
        if isinstance(holder.get(key), list):
            holder[key] = [names.get(one, one) for one in holder[key]]

    for exclusion in editor.change("nodes", station).get("exclusions") or ():
        follow(exclusion["one"], "platforms")
        follow(exclusion["other"], "platforms")
    for upgrade in upgrades_at(editor, station):
        if (beside := upgrade.get("platform_beside")) in names:
            upgrade["platform_beside"] = names[beside]
    for run in (run for run in editor.scenario.runs.values() if station in run.way):
        for stop in (stop for stop in editor.change("runs", run.id)["stops"] if stop["node"] == station):
            follow(stop, "platforms")
            follow(stop.get("meta") or {}, DERIVED)
            if (wanted := (stop.get("wanted") or {}).get("platform")) in names:
                put(stop, "wanted.platform", names[wanted])


def _on_renamed(editor: Editor, station: str, old: str, new: str) -> Solution:
    shown, runs = editor.shown, editor.scenario.runs
    platforms = {
        key: tuple(new if call == (station, old) else call[1] for call in zip(runs[key[0]].way, own, strict=True))
        for key, own in shown.platforms.items()
    }
    return replace(shown, platforms=platforms)


def _station(editor: Editor, station: str) -> tuple[Node, Document]:
    """As the plan draws it, and its element to change."""
    node = editor.scenario.nodes[station_called(editor, station, "station")]
    return with_all_approaches(editor.scenario, node), editor.change("nodes", node.id)


def _planned(editor: Editor, station: str) -> tuple[Node, Document]:
    """From now on the station has its plan as it is drawn."""
    node, element = _station(editor, station)
    if not node.platforms:
        refuse("station", phrase("{node} has no platforms yet; choose a layout first", node=node.name))
    if not node.approaches:
        refuse("station", phrase("no section leads to {node} yet", node=node.name))
    listed = {one["section"]: one for one in element.get("approaches") or ()}
    element["approaches"] = [listed.get(one.section) or written_approach(one) for one in node.approaches]
    return node, element


def _position(node: Node, platform: str) -> int:
    ids = [one.id for one in node.platforms]
    if platform not in ids:
        refuse(
            "platform",
            phrase(
                "{node} has no platform “{platform}”; it may have been renamed or removed",
                node=node.name,
                platform=f"{platform:.60}",
            ),
        )
    return ids.index(platform)


def _refuse_name(node: Node, name: str) -> None:
    if any(platform.id == name for platform in node.platforms):
        refuse("name", phrase("{node} has a platform “{name}” already", node=node.name, name=f"{name:.60}"))
    if "," in name:
        refuse("name", phrase("must not hold a comma, which separates platforms in a list"))


def _open_at(node: Node, end: Side) -> list[str]:
    """The platforms that a line at this end reaches; all, if there is no line yet."""
    lines = [one for one in node.approaches if one.end is end]
    return [one.id for one in node.platforms if not lines or any(reaches(one, line.section) for line in lines)]


def _set_platforms_of(node: Node, element: Document, section: str, platforms: Collection[str]) -> None:
    for name in platforms:
        _position(node, name)
    if not platforms:
        refuse("platforms", phrase("a line must reach at least one track"))
    for platform, entry in zip(node.platforms, element["platforms"], strict=True):
        if reaches(platform, section) != (platform.id in platforms):
            now = {one.section for one in node.approaches if reaches(platform, one.section)} ^ {section}
            _set_reach(node, entry, [one.section for one in node.approaches if one.section in now])


def _set_reach(node: Node, platform: Document, sections: list[str]) -> None:
    put(platform, "sections", None if len(sections) == len(node.approaches) else sections)
