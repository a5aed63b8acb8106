"""Keeps each possession on its track, whichever operation changes the network."""

from solver.editing.editor import Editor
from solver.formats.documents import Document
from solver.formats.possessions import possessions_after
from solver.model.scenario import Scenario
from solver.text.message import template

_GONE = template("possession.gone", "The possession “{name}” is removed, since none of its track is left.")
_DIVIDED = template("possession.divided", "The possession “{name}” is added, to take the same track as before.")


def mend_possessions(editor: Editor, before: Scenario) -> None:
    if not editor.all("possessions") or _track(editor.document) == _track(editor.before):
        return
    names = [one["id"] for one in editor.all("possessions")]
    editor.document["possessions"] = possessions_after(before, editor.document, editor.merged)
    left = [one["id"] for one in editor.all("possessions")]
    editor.notes += [_GONE(name=name) for name in names if name not in left]
    editor.notes += [_DIVIDED(name=name) for name in left if name not in names]


def _track(document: Document) -> list[object]:
    return [(section["id"], section.get("a"), section.get("b")) for section in document.get("sections") or ()]
