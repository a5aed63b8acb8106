"""Drawing the network: stations, the sections between them, and closures."""

from solver.editing.chosen_days import ALWAYS, When, chosen_days
from solver.editing.editor import Editor, refuse
from solver.editing.keys import put
from solver.editing.operations.elements import add
from solver.editing.perform import operation
from solver.editing.stations import name_of, refuse_twin, sections_between, station_called
from solver.editing.typed import Clock, Duration, Flag, Id, Ids, Number, Text, Whole
from solver.model.clock import DAY_S, short_clock, to_minutes
from solver.plots.corridor import corridor_through
from solver.plots.schematic import spots_of
from solver.text import edits as words
from solver.text.message import phrase

USUAL_HEADWAY_S = 120


@operation
def add_station(
    editor: Editor,
    *,
    name: Text,
    x: Number | None = None,
    y: Number | None = None,
    passing: Flag = True,
    joined_to: Id | None = None,
    tracks: Whole = 2,
    km: Number | None = None,
) -> None:
    """Add a station, at `x` and `y` on the schematic if given, and with a section to `joined_to` if that is."""
    refuse_twin(editor, {"name": name}, None, "name")
    neighbour = joined_to and station_called(editor, joined_to, "joined_to")
    if x is not None and y is not None:
        _fix_spots(editor)
    node = editor.add("nodes", {"id": editor.free_id("nodes", name)})
    for key, value in {"name": name if node["id"] != name else None, "x": x, "y": y}.items():
        put(node, key, value)
    put(node, "passing", None if passing else False)
    if neighbour:
        add_section(editor, a=neighbour, b=node["id"], tracks=tracks, km=km)


@operation
def add_section(
    editor: Editor,
    *,
    a: Id,
    b: Id,
    tracks: Whole = 2,
    km: Number | None = None,
    headway: Duration | None = None,
    crossing: Duration | None = None,
    id: Text | None = None,
    parallel: Flag = True,
) -> None:
    """Join two stations, named by id or name. The headway defaults to that of the last section.

    Stations that are joined already get a further section, unless `parallel` is false.
    """
    if headway is None:
        headway = next((s.headway_s for s in reversed(list(editor.scenario.sections.values()))), USUAL_HEADWAY_S)
    ends = {"a": station_called(editor, a, "a"), "b": station_called(editor, b, "b")}
    if sections_between(editor, set(ends.values())):
        first, second = (name_of(editor.get("nodes", end)) for end in ends.values())
        if not parallel:
            refuse("b", phrase("{first} and {second} are joined already", first=first, second=second))
        editor.notes.append(words.FURTHER_SECTION(first=first, second=second))
    margin = None if crossing is None else to_minutes(crossing)
    add(editor, kind="sections", id=id, **ends, headway=to_minutes(headway), km=km, tracks=tracks, crossing=margin)


@operation
def place_station(editor: Editor, *, id: Id, x: Number, y: Number) -> None:
    """Move a station on the schematic."""
    _fix_spots(editor)
    editor.change("nodes", id).update(x=x, y=y)


@operation
def close_stretch(
    editor: Editor,
    *,
    first: Id,
    last: Id,
    start: Clock,
    end: Clock,
    through: Ids | None = None,
    when: When = ALWAYS,
) -> None:
    """Close every section from `first` to `last`, the quickest way or `through` these. 22:00 to 04:00 is overnight."""
    ends = station_called(editor, first, "first"), station_called(editor, last, "last")
    if ends[0] == ends[1] and not through:
        refuse("last", phrase("choose two different stations"))
    end += DAY_S * (end < start)
    if end <= start:
        refuse("end", phrase("a closure must end after it begins"))
    rule = chosen_days(editor, when).rule
    for leg in corridor_through(editor.scenario, [ends[0], *(through or ()), ends[1]]).legs:
        for section in leg.sections:
            times = {"from": short_clock(start), "to": short_clock(end)}
            editor.add("closures", {"id": editor.free_id("closures"), "section": section.id, **times, **rule.written()})


def _fix_spots(editor: Editor) -> None:
    """Stations that were placed by the map or beside a neighbour get an `x` and `y`, or they would move along."""
    for name, (x, y) in spots_of(editor.scenario).items():
        if (editor.scenario.nodes[name].x, editor.scenario.nodes[name].y) != (x, y):
            editor.change("nodes", name).update(x=round(x, 2), y=round(y, 2))
