"""Letting a line's trains split at a station, and join there on their way back."""

from solver.editing.editor import Editor, refuse
from solver.editing.joining import usual_gap
from solver.editing.line import Course, line_name_of, line_to_edit
from solver.editing.operations.giving_way import free_bundle
from solver.editing.operations.line_stops import set_line_stop
from solver.editing.perform import operation
from solver.editing.portions import couple
from solver.editing.routing import Router, find_station
from solver.editing.run_names import run_name
from solver.editing.typed import Duration, Flag, Id, Text
from solver.formats.documents import Document
from solver.model.links import LinkKind
from solver.model.runs import Range, Run
from solver.schema.calendar import DAY_KEYS
from solver.text import station_editing as words
from solver.text.message import phrase

_SHARED_KEYS = (
    "category",
    "operator",
    "passengers",
    "fleet",
    "vehicle",
    "supplement",
    "every",
    "repeat",
    *DAY_KEYS,
    "omit",
    "drop_cost",
    "bundle",
)
_LEAST_WAIT_S = 180


@operation
def split_line(
    editor: Editor,
    *,
    line: Id,
    station: Text,
    to: Text,
    back: Flag = False,
    name: Text | None = None,
    minutes: Duration = _LEAST_WAIT_S,
    one_way: Flag = False,
) -> None:
    """Each train of the line splits at `station`, and a portion goes on `to` another as the line `name`.

    It splits on its way out, or with `back` on its way back. Unless `one_way`, the portion returns and joins the
    opposite trains. Splitting and joining take `minutes`, so the line stands there at least that long.
    """
    scenario, old = editor.scenario, line_to_edit(editor, line)
    node, goal = find_station(scenario, station, "station"), find_station(scenario, to, "to")
    if goal == node:
        refuse("to", phrase("the portion must go on to another station"))
    courses = [one for one in old.courses if node in one.run.way[1:-1] and not (one_way and one.back != back)]
    if not any(course.back == back for course in courses):
        refuse(
            "station",
            phrase("no train of {line} goes on from there in that direction; extend the line first", line=line),
        )
    stem = name or f"{line:.100} portion"
    name = name or f"{line:.100} {scenario.nodes[goal].name:.100}"
    if any(line_name_of(run) == name for run in scenario.runs.values()):
        refuse("name", phrase("another line is already called “{name}”", name=f"{name:.60}"))
    calls = [course.run.stops[_position(course, node)] for course in courses]
    if any(not stop.boarding or stop.dwell.low < minutes for stop in calls):
        dwell = Range(minutes, max(minutes, *(stop.dwell.high for stop in calls)))
        set_line_stop(editor, line=line, station=node, stop=True, dwell=dwell)
        editor.reread()
        editor.notes = [words.LONGER_DWELL(line=line, dwell=minutes, station=scenario.nodes[node].name)]
    for course in courses:
        run, ends = editor.run(course.run.id), ([node, goal] if course.back == back else [goal, node])
        portion = _add_portion(editor, run, run_name(editor, stem, ends[1], course.times[0]), name, ends)
        couple(editor, run, _position(course, node), portion, usual_gap(LinkKind.COUPLING, minutes, minutes))
    ways = (one["stops"] for one in editor.all("runs") if one.get("line") == name)
    way = next(stops for stops in ways if stops[0]["node"] == node)
    route = " – ".join(scenario.nodes[stop["node"]].name for stop in way)
    editor.notes.append(words.SPLITS(line=line, station=scenario.nodes[node].name, portion=name, route=route))
    editor.show_line(line)


def _position(course: Course, node: str) -> int:
    return course.run.way.index(node, 1)


def _add_portion(editor: Editor, run: Run, id_: str, line: str, ends: list[str]) -> Document:
    """It has no slot: its coupling gives it its times, so it follows wherever the line is moved."""
    if run.drop_cost is not None and not run.bundle:  # Alone, the portion would have no times.
        editor.change("runs", run.id)["bundle"] = free_bundle(editor, run.id)
    element = editor.get("runs", run.id)
    stops = Router(editor.scenario, run.category, run.passengers, run.line).stops(ends, "to")
    portion = {"id": id_, "line": line}
    return editor.add(
        "runs", portion | {key: element[key] for key in _SHARED_KEYS if key in element} | {"stops": stops}
    )
