"""A line as a whole: each operation is one edit for all of its runs, in both directions."""

from collections.abc import Iterator
from itertools import count
from typing import Any

from solver.editing import references
from solver.editing.anchoring import keep_runs_in_place
from solver.editing.chosen_days import ALWAYS, When
from solver.editing.clock_face import refresh_ties
from solver.editing.editor import Editor, refuse
from solver.editing.keys import KEYS, fill
from solver.editing.line import free_runs, line_name_of, line_to_edit, runs_to_edit
from solver.editing.mirror import symmetric_start
from solver.editing.operations.runs import add_return, add_run
from solver.editing.operations.stops import extend_route
from solver.editing.perform import operation
from solver.editing.routing import find_station
from solver.editing.symmetry import add_symmetry, usual_symmetry
from solver.editing.trains import planned_times
from solver.editing.typed import Clock, Duration, Flag, Id, Ids, Text
from solver.model.scenario import Scenario
from solver.text.message import phrase

_SHARED_KEYS = ("category", "operator", "color", "passengers", "weight", "length", "fleet")
_LEEWAY_OF_ONE_TRAIN_S = 900
_MOST_LEEWAY_S = 1800
_USUAL_FIRST_S, _USUAL_LAST_S = 6 * 3600, 20 * 3600


@operation
def add_line(
    editor: Editor,
    *,
    origin: Text,
    destination: Text,
    first: Clock | None = None,
    last: Clock | None = None,
    every: Duration | None = None,
    via: Ids | None = None,
    line: Text | None = None,
    category: Text | None = None,
    passengers: Flag | None = None,
    operator: Text | None = None,
    vehicle: Text | None = None,
    leeway: Duration | None = None,
    when: When = ALWAYS,
    one_way: Flag = False,
    symmetric: Flag = True,
) -> None:
    """Both directions, with route, stops and times filled in. Without a `leeway`, a solve may take any minute.

    Without `first`, it runs from 06:00 to 20:00, and by default hourly. It is `symmetric` about the scenario's minute.
    """
    if first is None:
        first, last, every = _USUAL_FIRST_S, last or _USUAL_LAST_S, every or 3600
    if leeway is None:
        leeway = min(every // 120 * 60, _MOST_LEEWAY_S) if every else _LEEWAY_OF_ONE_TRAIN_S
    line = line or next(_free_names(editor.scenario, category))
    add_run(
        editor,
        origin=origin,
        destination=destination,
        via=via,
        first=first,
        last=last,
        every=every,
        leeway=leeway,
        line=line,
        category=category,
        passengers=passengers,
        operator=operator,
        vehicle=vehicle,
        when=when,
        with_return=not (one_way or symmetric),
        reckon=True,
    )
    if symmetric and not one_way:
        _add_mirror_image(editor, str(editor.selected))
    editor.show_line(line)


@operation
def change_line(editor: Editor, *, line: Id, **values: Any) -> None:
    """Set `category`, `operator`, `color`, `passengers`, `weight` or `length` for every run, or a new `name`."""
    runs, name = runs_to_edit(editor, line), values.pop("name", line)
    if not (isinstance(name, str) and (name := name.strip())):
        refuse("name", phrase("a line needs a name"))
    if name != line and any(line_name_of(run) == name for run in editor.scenario.runs.values()):
        refuse("name", phrase("another line is already called “{name}”", name=f"{name:.60}"))
    for run in runs:
        element = editor.change("runs", run.id)
        fill(element, values, {key: KEYS["runs"][key] for key in _SHARED_KEYS})
        if name != line:
            element["line"] = name
            if run.id.startswith(f"{line} "):
                references.rename(editor, "runs", run.id, editor.free_id("runs", name + run.id.removeprefix(line)))
    if name != line:
        editor.show_line(name)


@operation
def remove_line(editor: Editor, *, line: Id) -> None:
    """Remove all its runs, with their links."""
    for run in runs_to_edit(editor, line):
        for gone in [*references.dependents(editor, "runs", run.id), ("runs", run.id)]:
            editor.remove(*gone)
    keep_runs_in_place(editor)
    if left := editor.all("runs"):
        editor.show_line(left[0].get("line") or left[0]["id"])


@operation
def extend_line(editor: Editor, *, line: Id, to: Text, at_start: Flag = False) -> None:
    """The trains that reach the route's end go on to a station and come from there. With `at_start`, at its start."""
    old = line_to_edit(editor, line)
    terminus = old.route[0 if at_start else -1]
    if find_station(editor.scenario, to, "to") == terminus:
        refuse("to", phrase("the line already ends there"))
    reaching = {
        course.run.id: course.back != at_start
        for course in old.courses
        if old.turned(course.start, course.end, course.back)[not at_start] == (0 if at_start else len(old.route) - 1)
    }
    for run in free_runs(editor, map(editor.run, reaching)):
        extend_route(editor, run=run.id, to=to, at_start=reaching[run.id], reckon=True)
        editor.reread()
    refresh_ties(editor)
    editor.selected = None


def _add_mirror_image(editor: Editor, run_id: str) -> None:
    editor.reread()
    run, usual = editor.run(run_id), usual_symmetry(editor.scenario)
    add_return(editor, run=run_id, first=symmetric_start(run, planned_times(editor.scenario, run), usual.minute_s))
    add_symmetry(editor, usual, run_id, str(editor.selected))


def _free_names(scenario: Scenario, category: str | None) -> Iterator[str]:
    taken = set(map(line_name_of, scenario.runs.values()))
    prefix = "Line " if category is None else category[:60] + " " * (len(category) > 3)
    return (name for n in count(1) if (name := f"{prefix}{n}") not in taken)
