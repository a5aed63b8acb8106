"""What a gesture in the network graphic does to a line. Each comes down to one of the line's own operations."""

from itertools import pairwise
from typing import Any

from solver.editing.editor import Editor, refuse
from solver.editing.line import line_name_of, line_to_edit
from solver.editing.operations.layout import Places, place_boxes
from solver.editing.operations.line_stops import set_line_minute
from solver.editing.operations.lines import add_line
from solver.editing.operations.moves import move_trains
from solver.editing.operations.network import add_section, add_station
from solver.editing.perform import operation, read_arguments
from solver.editing.stations import station_or_none, stations_called
from solver.editing.typed import Duration, Flag, Id, Ids, Number, Text, Whole
from solver.model.runs import stop_of_event
from solver.model.ways import neighbours_in, shortest_way
from solver.text.message import phrase

_HOUR_S = 3600


@operation
def draw_line(
    editor: Editor,
    *,
    origin: Text,
    destination: Text,
    via: Ids | None = None,
    new_track: Flag = False,
    places: Places | None = None,
    x: Number | None = None,
    y: Number | None = None,
    **values: Any,
) -> None:
    """Do `add_line`. One `via` may hold several stations, separated by commas.

    With `new_track` it first adds the stations that are missing, and a section wherever no track leads to the next.
    A new destination's box then stands at `x` and `y`, and the other boxes at `places`.
    """
    between = [name for text in via or () for name in _names_in(editor, text)]
    if new_track:
        is_new = not stations_called(editor, destination)
        _lay_track(editor, [("origin", origin), *(("via", name) for name in between), ("destination", destination)])
        if is_new and x is not None and y is not None:
            place_boxes(editor, places=(places or {}) | {destination: (x, y)})
        editor.reread()
    add_line(
        editor, **read_arguments(add_line, values | {"origin": origin, "destination": destination, "via": between})
    )


@operation
def set_minute(
    editor: Editor,
    *,
    run: Id,
    event: Whole,
    repetition: Whole = 1,
    minute: Duration | None = None,
    mirror: Flag = False,
) -> None:
    """Do `set_line_minute`, so that this train has its `event` at this minute of the hour. None frees the minute.

    A run that leaves its line's route moves by itself.
    """
    parsed = editor.run(run)
    if not (0 <= event < parsed.event_count and 1 <= repetition <= parsed.repeat):
        refuse(
            "minute", phrase("{run} has no such arrival or departure; its stops or trains may have changed", run=run)
        )
    if minute is not None and minute >= _HOUR_S:
        refuse("minute", phrase("write a minute of the hour, from 0 to 59"))
    shown_s = editor.times[run][event] + parsed.shift_s(repetition)
    by_s = ((minute or 0) - shown_s + _HOUR_S // 2) % _HOUR_S - _HOUR_S // 2
    line, arrival = line_to_edit(editor, line_name_of(parsed)), event % 2
    if course := next((course for course in line.courses if course.run.id == run), None):
        # The minute is held on the direction's busiest run, which may be at another minute than this one.
        position = course.start + stop_of_event(event)
        main = line.covering(position - arrival, position + 1 - arrival, course.back) or course
        held_s = editor.times[main.run.id][2 * (position - main.start) - arrival]
        set_line_minute(
            editor,
            line=line.name,
            station=parsed.stops[stop_of_event(event)].node,
            minute=None if minute is None else (held_s + by_s) % _HOUR_S,
            back=course.back,
            arrival=bool(arrival),
            mirror=mirror,
        )
    elif minute is not None:
        move_trains(editor, run=run, by=by_s, times=list(editor.times[run]))
    editor.selected = run


def _names_in(editor: Editor, text: str) -> list[str]:
    """A station's own name may have a comma."""
    return [text] if stations_called(editor, text) else [name.strip() for name in text.split(",") if name.strip()]


def _lay_track(editor: Editor, waypoints: list[tuple[str, str]]) -> None:
    """Each waypoint is a station's name, after the argument that gave it."""
    nodes = []
    for argument, name in waypoints:
        if (node := station_or_none(editor, name, argument)) is None:
            add_station(editor, name=name)
        nodes.append(node or editor.all("nodes")[-1]["id"])
    for a, b in pairwise(nodes):
        if not _are_connected(editor, a, b):
            add_section(editor, a=a, b=b)


def _are_connected(editor: Editor, a: str, b: str) -> bool:
    neighbours = neighbours_in((section["a"], section["b"]) for section in editor.all("sections"))
    return shortest_way(a, b, lambda here: ((node, 1) for node in neighbours[here])) is not None
