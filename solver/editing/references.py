"""What refers to an element, so that it can follow a new id or be removed along with it."""

from collections.abc import Mapping

from solver.editing.editor import Editor
from solver.editing.edits import LISTS
from solver.editing.flows import rename_in_flows
from solver.editing.measures import follow_section
from solver.schema import ELEMENTS
from solver.schema.references import references_in


def referrers(editor: Editor, kind: str, id_: str) -> list[tuple[str, str]]:
    """The kinds and ids of the elements that name this one."""
    return [
        (other, element["id"])
        for other in LISTS
        for element in editor.all(other)
        if any(holder[key] == id_ for holder, key in references_in(element, ELEMENTS[other], kind))
    ]


def dependents(editor: Editor, kind: str, id_: str) -> list[tuple[str, str]]:
    """All that could not stay without this element, directly or not."""
    # A station outlives a section that its platforms or routes name: see `mend_stations`.
    # So does a corridor one of its stations: see `mend_corridors`. For measures, see `mend_measures`.
    outliving = ("nodes", "corridors", "measures")
    found = dict.fromkeys(one for one in referrers(editor, kind, id_) if one[0] not in outliving)
    if kind == "sections":
        users = (run for run in editor.scenario.runs.values() if any(stop.section == id_ for stop in run.stops))
        found |= dict.fromkeys(("runs", run.id) for run in users)
    sections, runs = ({name for of, name in found if of == wanted} for wanted in ("sections", "runs"))
    for of in ("closures", "possessions"):
        found |= dict.fromkeys((of, one["id"]) for one in editor.all(of) if one.get("section") in sections)
    found |= dict.fromkeys(
        ("symmetries", one["id"]) for one in editor.all("symmetries") if {one["one"], one["other"]} & runs
    )
    return list(found | dict.fromkeys((of, link["id"]) for of, link in editor.links_of(*runs)))


def replace_section(editor: Editor, old: str, at_node: Mapping[str, str]) -> None:
    """Removes it. A station's platforms and crossing routes name what now leads to that station."""
    for kind, id_ in referrers(editor, "sections", old):
        if kind == "measures":
            follow_section(editor.change(kind, id_), old, at_node)
            continue
        new = at_node.get(id_ if kind == "nodes" else "") or list(at_node.values())[-1]
        for holder, key in references_in(editor.change(kind, id_), ELEMENTS[kind], "sections"):
            holder[key] = new if holder[key] == old else holder[key]
    editor.remove("sections", old)


def merge(editor: Editor, kind: str, gone: str, kept: str) -> None:
    """Removes an element, and lets all that named it name another."""
    element = editor.change(kind, gone)
    rename(editor, kind, gone, kept)
    editor.document[kind] = [other for other in editor.all(kind) if other is not element]


def rename(editor: Editor, kind: str, old: str, new: str) -> None:
    for other, id_ in referrers(editor, kind, old):
        for holder, key in references_in(editor.change(other, id_), ELEMENTS[other], kind):
            if holder[key] == old:
                holder[key] = new
    for possession in editor.all("possessions") if kind == "runs" else ():
        if any(overrule["run"] == old for overrule in possession.get("overrules") or ()):
            for overrule in editor.change("possessions", possession["id"])["overrules"]:
                overrule["run"] = new if overrule["run"] == old else overrule["run"]
    if kind == "nodes":
        rename_in_flows(editor, old, new)
    editor.change(kind, old)["id"] = new
