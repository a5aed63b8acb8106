"""Adding, changing, renaming and removing elements of any kind, and the scenario's own keys."""

from collections import defaultdict
from typing import Any

from solver.editing import references
from solver.editing.anchoring import keep_runs_in_place
from solver.editing.editor import KIND_NAMES, Editor, refuse
from solver.editing.keys import KEYS, SCENARIO_KEYS, fill, put
from solver.editing.perform import operation
from solver.editing.stations import refuse_twin
from solver.editing.train_days import USUAL_DAYS
from solver.editing.typed import Flag, Id, Text
from solver.editing.vehicles import follow_track
from solver.formats.documents import Document
from solver.formats.scenario.links import LINK_LISTS
from solver.model.scenario import Scenario
from solver.schema.calendar import DAY_KEYS
from solver.text.message import joined, phrase, template
from solver.text.names import link_name, moment, section_name

_NAMES_LISTED = 5
_RUN = template("name.run", "the run {run}")
_SECTION = template("name.section", "the section {section}")
_POSSESSION = template("name.possession", "the possession “{name}”")
_CLOSURE = template("name.closure", "the closure of {section} from {start}")


@operation
def change_scenario(editor: Editor, **values: Any) -> None:
    """Set the scenario's `name`, `description`, `period` or `timezone`."""
    fill(editor.document, values, SCENARIO_KEYS)
    if "name" not in editor.document:
        refuse("name", phrase("a scenario needs a name"))


@operation
def add(editor: Editor, *, kind: Id, id: Text | None = None, **values: Any) -> None:
    """Add one of the `nodes`, `sections` or `closures`. Without an id it gets one."""
    if kind not in ("nodes", "sections", "closures"):
        refuse("kind", phrase("must be nodes, sections or closures"))
    element: Document = {}
    fill(element, values, KEYS[kind])
    if id is not None:
        _refuse_taken(editor, kind, id, "id")
    ends = [element[key] for key in ("a", "b") if key in element]
    editor.add(kind, {"id": id or editor.free_id(kind, element.get("name") or "–".join(ends)), **element})
    if kind == "sections":
        keep_runs_on_their_section(editor, set(ends))


@operation
def change(editor: Editor, *, kind: Id, id: Id, **values: Any) -> None:
    """Set plain keys of an element; a blank value removes its key. `new_id` renames it and all references to it."""
    _refuse_unknown(kind)
    new_id = values.pop("new_id", id)
    element = editor.change(kind, id)
    fill(element, values, KEYS[kind])
    if kind == "runs" and values.keys() & set(DAY_KEYS):
        put(element, USUAL_DAYS, None)
    if kind == "runs" and "first" not in (element.get("number") or {"first": 0}):
        if "number.first" not in values:
            refuse("number.step", phrase("give the first train a number first"))
        del element["number"]
    if kind == "runs" and "number.first" in values and "number" in element and "numbers" not in values:
        element.pop("numbers", None)  # They would hide the numbering that was just asked for.
    if new_id != id:
        if not (isinstance(new_id, str) and (new_id := new_id.strip())):
            refuse("new_id", phrase("a {kind} needs a name", kind=KIND_NAMES[kind]))
        if new_id != id:
            _refuse_taken(editor, kind, new_id, "new_id")
            references.rename(editor, kind, id, new_id)
    if kind == "sections" and values.keys() & {"speed", "km"} and not values.keys() & {"a", "b"}:
        follow_track(editor, new_id)
    if kind == "nodes":
        refuse_twin(editor, element, editor.scenario.nodes[id].name, "name" if "name" in values else "new_id")
    if kind == "runs":
        editor.selected = new_id


@operation
def remove(editor: Editor, *, kind: Id, id: Id, with_dependents: Flag = False) -> None:
    """Remove an element. If others depend on it, it says which, or with `with_dependents` removes them too."""
    _refuse_unknown(kind)
    editor.get(kind, id)
    dependents = references.dependents(editor, kind, id)
    if dependents and not with_dependents:
        refuse(
            "with_dependents",
            phrase(
                "this {kind} is needed by {others}", kind=KIND_NAMES[kind], others=_listing(editor.scenario, dependents)
            ),
        )
    for gone in [*dependents, (kind, id)]:
        editor.remove(*gone)
    keep_runs_in_place(editor)
    if kind == "runs":
        line = editor.run(id).line
        left = sorted(editor.all("runs"), key=lambda run: run.get("line") != line)
        editor.selected = left[0]["id"] if left else None


def keep_runs_on_their_section(editor: Editor, ends: set[str]) -> None:
    """Once a second section joins two nodes, each run between them must name its own."""
    for run in editor.scenario.runs.values():
        for index, stop in enumerate(run.stops[1:], 1):
            if {run.stops[index - 1].node, stop.node} == ends:
                editor.change("runs", run.id)["stops"][index]["via"] = stop.section


def _refuse_unknown(kind: str) -> None:
    if kind not in KEYS:
        refuse("kind", phrase("must be one of {choices}", choices=", ".join(KEYS)))


def _refuse_taken(editor: Editor, kind: str, id_: str, argument: str) -> None:
    if editor.free_id(kind, id_) != id_:
        refuse(argument, phrase("another {kind} is already called “{id}”", kind=KIND_NAMES[kind], id=id_))


def _listing(scenario: Scenario, elements: list[tuple[str, str]]) -> str:
    by_kind = defaultdict(list)
    for kind, id_ in elements:
        by_kind[kind].append(_name(scenario, kind, id_))
    return joined("; ", map(_first_few, by_kind.values()))


def _first_few(names: list[str]) -> str:
    listed, more = joined(", ", names[:_NAMES_LISTED]), len(names[_NAMES_LISTED:])
    return phrase("{names} and {more} more", names=listed, more=more) if more else listed


def _name(scenario: Scenario, kind: str, id_: str) -> str:
    """A planner knows only a run by its id."""
    if kind == "runs":
        return _RUN(run=id_)
    if kind == "sections":
        return _SECTION(section=section_name(scenario, id_))
    if kind == "possessions":
        return _POSSESSION(name=id_)
    if kind == "closures":
        closure = next(one for one in scenario.closures if one.id == id_)
        return _CLOSURE(section=section_name(scenario, closure.section), start=moment(closure.start_s, closure.days))
    return link_name(scenario, next(link for link in scenario.links_of(LINK_LISTS[kind]) if link.id == id_))
