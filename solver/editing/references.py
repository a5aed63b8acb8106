"""What refers to an element, so that it can follow a new id or be removed along with it."""

from collections.abc import Iterator

from solver.editing.editor import Editor
from solver.editing.edits import LISTS
from solver.formats.documents import Document
from solver.formats.scenario.links import LINK_LISTS


def referrers(editor: Editor, kind: str, id_: str) -> list[tuple[str, str]]:
    """The kinds and ids of the elements that name this one."""
    return [
        (other, element["id"])
        for other in LISTS
        for element in editor.all(other)
        if any(holder.get(key) == id_ for holder, key in _references(element, other, kind))
    ]


def dependents(editor: Editor, kind: str, id_: str) -> list[tuple[str, str]]:
    """All that could not stay without this element, directly or not."""
    found = dict.fromkeys(referrers(editor, kind, id_))
    if kind == "sections":
        users = (run for run in editor.scenario.runs.values() if any(stop.section == id_ for stop in run.stops))
        found |= dict.fromkeys(("runs", run.id) for run in users)
    sections, runs = ({name for of, name in found if of == wanted} for wanted in ("sections", "runs"))
    found |= dict.fromkeys(("closures", one["id"]) for one in editor.all("closures") if one["section"] in sections)
    return list(found | dict.fromkeys((of, link["id"]) for of, link in editor.links_of(*runs)))


def rename(editor: Editor, kind: str, old: str, new: str) -> None:
    for other, id_ in referrers(editor, kind, old):
        for holder, key in _references(editor.change(other, id_), other, kind):
            if holder.get(key) == old:
                holder[key] = new
    editor.change(kind, old)["id"] = new


def _references(element: Document, kind: str, to: str) -> Iterator[tuple[Document, str]]:
    """The objects and keys in which an element of `kind` can name one of the kind `to`."""
    if kind == "sections" and to == "nodes":
        yield from ((element, "a"), (element, "b"))
    elif kind == "closures" and to == "sections":
        yield element, "section"
    elif kind == "runs" and to in ("nodes", "sections"):
        yield from ((stop, "node" if to == "nodes" else "via") for stop in element["stops"])
    elif kind in LINK_LISTS and to in ("nodes", "runs"):
        holders = (element, element["from"], element["to"])
        yield from ((holder, "node" if to == "nodes" else "run") for holder in holders)
