"""A run's stops, and its route.

`way` lists the ids of the run's stations as the caller saw them. With it, positions count along that list, and so
name the same stops even if the route has changed since.
"""

from typing import Any

from solver.editing import keys
from solver.editing.alignment import same_stops
from solver.editing.clock_face import refresh_ties
from solver.editing.editor import Editor, refuse
from solver.editing.line import line_name_of
from solver.editing.perform import operation
from solver.editing.retiming import reacting, retime_alone, with_stop
from solver.editing.routes import Route, cut_ends, take_route
from solver.editing.routing import Router, find_station
from solver.editing.typed import Flag, Id, Ids, Text, Whole
from solver.editing.vehicles import write_reckoned_trips
from solver.model.runs import Access, Run
from solver.schema.runs import STOP
from solver.text.message import phrase

_STOP_KEYS = keys.plain_keys(STOP)


@operation
def change_stop(
    editor: Editor,
    *,
    run: Id,
    position: Whole,
    way: Ids | None = None,
    stop: Flag | None = None,
    reckon: Flag = False,
    **values: Any,
) -> None:
    """Set keys of the stop at `position`, counted from 0. `stop` turns it into a stop or a pass, with its dwell.

    With `reckon`, or if the run has a vehicle, the trips then change by the time for braking and starting.
    """
    old = editor.run(run)
    position = _position(editor, old, way, position, "position")
    was = old.stops[position]
    element = editor.change("runs", run)["stops"][position]
    if stop is not None and stop != was.boarding and (reckon or old.vehicle) and 0 < position < len(old.stops) - 1:
        dwell = Router(editor.scenario, old.category, old.passengers, line_name_of(old)).dwell(was.node, stop)
        new = reacting(editor.scenario, old, editor.scenario, with_stop(old, position, stops=stop, dwell=dwell))
        retime_alone(editor, old, new)
    elif stop is not None and stop != was.boarding:
        element.pop("stop", None)
        if 0 < position < len(old.stops) - 1:
            element.pop("dwell", None)
            element |= Router(editor.scenario, old.category, old.passengers).halt(was.node, stop)
        elif not stop:
            element["stop"] = False
    keys.fill(element, values, _STOP_KEYS)
    if position and "trip" not in element:
        refuse("trip", phrase("say how many minutes the train takes to get here"))
    if set(element.get("wanted") or ()) == {"weight"}:
        if "wanted.weight" in values:
            refuse("wanted.weight", phrase("give a wanted time or platform first"))
        del element["wanted"]
    refresh_ties(editor)
    editor.selected = run


@operation
def extend_route(editor: Editor, *, run: Id, to: Text, at_start: Flag = False, reckon: Flag = False) -> None:
    """Let the run go on to a station, or with `at_start` begin there. It may double back.

    `reckon` is as in `add_run`.
    """
    old, route = editor.run(run), _route(editor, run)
    station = find_station(editor.scenario, to, "to")
    router = Router(editor.scenario, old.category, old.passengers, line_name_of(old) if reckon else None)
    terminus = route[0 if at_start else -1][1]
    if station == terminus["node"]:
        refuse("to", phrase("the run already starts there") if at_start else phrase("the run already ends there"))
    terminus.pop("stop", None)
    if terminus.get(barred := "set_down" if at_start else "pick_up") == Access.NO:
        del terminus[barred]  # It only said that the run began or ended there.
    terminus |= router.halt(terminus["node"], old.stops[0 if at_start else -1].boarding)
    if at_start:
        *way, joint = router.stops([station, terminus["node"]], "to")
        terminus |= joint
        route[:0] = [(None, stop) for stop in way]
    else:
        route += [(None, stop) for stop in router.stops([terminus["node"], station], "to")[1:]]
    take_route(editor, old, route)
    if reckon:
        added = len(route) - len(old.stops)
        write_reckoned_trips(
            editor, router, run, range(1, added + 1) if at_start else range(len(old.stops), len(route))
        )
    refresh_ties(editor)


@operation
def shorten_route(
    editor: Editor, *, run: Id, start: Whole | None = None, end: Whole | None = None, way: Ids | None = None
) -> None:
    """Keep only the stops from position `start` to `end`. The trains keep their times there."""
    old = editor.run(run)
    start = 0 if start is None else _position(editor, old, way, start, "start")
    end = len(old.stops) - 1 if end is None else _position(editor, old, way, end, "end")
    _refuse_backwards(start, end)
    take_route(editor, old, cut_ends(_route(editor, run), start, end))
    refresh_ties(editor)


@operation
def divert_route(
    editor: Editor, *, run: Id, start: Whole, end: Whole, way: Ids | None = None, via: Text | None = None
) -> None:
    """Between the stops at positions `start` and `end`, take the quickest way, through `via` if it is given."""
    old, route = editor.run(run), _route(editor, run)
    start, end = _position(editor, old, way, start, "start"), _position(editor, old, way, end, "end")
    _refuse_backwards(start, end)
    origin, goal = route[start][1], route[end][1]
    through = [find_station(editor.scenario, via, "via")] if via else []
    _, *detour, joint = Router(editor.scenario, old.category, old.passengers).stops(
        [origin["node"], *through, goal["node"]], "via"
    )
    goal.pop("via", None)
    goal |= joint
    route[start + 1 : end] = [(None, stop) for stop in detour]
    take_route(editor, old, route)
    refresh_ties(editor)


def _route(editor: Editor, run: str) -> Route:
    return list(enumerate(editor.change("runs", run)["stops"]))


def _position(editor: Editor, run: Run, way: list[str] | None, position: int, argument: str) -> int:
    """Where the stop is now."""
    seen = way or run.way
    if not 0 <= position < len(seen):
        refuse(argument, phrase("{run} has no such stop", run=run.id))
    if (now := same_stops(seen, run.way).get(position)) is None:
        station = node.name if (node := editor.scenario.nodes.get(seen[position])) else seen[position]
        refuse(
            argument,
            phrase(
                "the route of {run} has changed at {station}; look at it again", run=run.id, station=f"{station:.60}"
            ),
        )
    return now


def _refuse_backwards(start: int, end: int) -> None:
    if end <= start:
        refuse("end", phrase("must come later on the way"))
