"""The station that an operation's argument names, or a refusal that says why there is none."""

from collections.abc import Set

from solver.editing.editor import Editor, refuse
from solver.formats.documents import Document
from solver.text import edits as words
from solver.text.message import phrase
from solver.text.phrases import alternatives
from solver.text.stations import full_name, matching_stations

_TWINS_LISTED = 4


def name_of(element: Document) -> str:
    return str(element.get("name") or element["id"])


def stations_called(editor: Editor, text: str) -> list[str]:
    """In a document that an operation is still changing, and that may not be valid yet."""
    return matching_stations({node["id"]: name_of(node) for node in editor.all("nodes")}, text)


def station_or_none(editor: Editor, text: str, argument: str) -> str | None:
    """A name that several stations share is refused."""
    found = stations_called(editor, text)
    if len(found) > 1:
        labels = alternatives(f"“{_label(editor.get('nodes', id_))}”" for id_ in found[:_TWINS_LISTED])
        refuse(argument, phrase("several stations have this name; write {stations}", stations=labels))
    return next(iter(found), None)


def station_called(editor: Editor, text: str, argument: str) -> str:
    if (found := station_or_none(editor, text, argument)) is None:
        refuse(argument, phrase("there is no station “{text}”", text=f"{text:.60}"))
    if namesakes := [node for node in editor.all("nodes") if node["id"] != found and name_of(node) == text]:
        editor.hints.append(words.MEANS_ID(text=text, other=_label(namesakes[0])))
    return found


def refuse_twin(editor: Editor, node: Document, old_name: str | None, argument: str) -> None:
    """Twins that came with a file may stay, but no station takes the name of another."""
    name = name_of(node)
    if name != old_name and any(name_of(other) == name for other in editor.all("nodes") if other is not node):
        refuse(argument, phrase("another station is already called “{name}”", name=name))


def sections_between(editor: Editor, ends: Set[str | None]) -> list[str]:
    return [section["id"] for section in editor.all("sections") if {section["a"], section["b"]} == ends]


def _label(node: Document) -> str:
    return full_name(name_of(node), node["id"])
