"""Adding, changing, moving and removing the entries of an element's list.

`position` counts from 0. `seen` has the entry's identifying values as the caller saw them, so that the same entry is
meant after a colleague has added or moved others.
"""

from typing import Any

from solver.editing.editor import KIND_NAMES, Editor, refuse
from solver.editing.entries import entry_lists, identity
from solver.editing.keys import fill, plain_keys, put
from solver.editing.perform import operation
from solver.editing.typed import Flag, Id, Ids, Whole
from solver.formats.documents import Document
from solver.schema import ELEMENTS
from solver.schema.field import Schema
from solver.text.message import phrase


@operation
def add_entry(editor: Editor, *, kind: Id, id: Id, key: Id, everywhere: Flag = False, **values: Any) -> None:
    """Add an entry to the list `key`. With `everywhere`, every element of the kind gets it, in place of its like."""
    schema, entry = _schema(kind, key), Document()
    editor.get(kind, id)
    fill(entry, values, plain_keys(schema))
    if missing := next((key for key in schema.required if key not in entry), None):
        refuse(missing, phrase("is needed"))
    for owner in [one["id"] for one in editor.all(kind)] if everywhere else [id]:
        element = editor.change(kind, owner)
        entries = element[key] = element.get(key) or []
        twin = next((one for one in entries if identity(one, schema) == identity(entry, schema)), None)
        if twin is None:
            entries.insert(_place_for(entry, entries, schema), dict(entry))
        elif everywhere:
            twin.update(entry)
        else:
            _refuse_twin(schema)


@operation
def change_entry(
    editor: Editor, *, kind: Id, id: Id, key: Id, position: Whole, seen: Ids | None = None, **values: Any
) -> None:
    """Set keys of an entry; a blank value removes its key."""
    entries, position = _find(editor, kind, id, key, position, seen)
    schema, entry = _schema(kind, key), entries[position]
    others = {identity(one, schema) for one in entries} - {identity(entry, schema)}
    fill(entry, values, plain_keys(schema))
    if identity(entry, schema) in others:
        _refuse_twin(schema)


@operation
def move_entry(
    editor: Editor, *, kind: Id, id: Id, key: Id, position: Whole, by: Whole, seen: Ids | None = None
) -> None:
    """Move an entry down its list, or with a negative `by` up."""
    entries, position = _find(editor, kind, id, key, position, seen)
    entries.insert(max(position + by, 0), entries.pop(position))


@operation
def remove_entry(editor: Editor, *, kind: Id, id: Id, key: Id, position: Whole, seen: Ids | None = None) -> None:
    """Remove an entry. The list goes with its last one."""
    entries, position = _find(editor, kind, id, key, position, seen)
    del entries[position]
    put(editor.change(kind, id), key, entries or None)


def _schema(kind: str, key: str) -> Schema:
    if kind not in KIND_NAMES:
        refuse("kind", phrase("must be one of {choices}", choices=", ".join(KIND_NAMES)))
    if key not in entry_lists(kind) or not ELEMENTS[kind][key].plain:
        refuse("key", phrase("a {kind} has no list “{key}”", kind=KIND_NAMES[kind], key=key[:60]))
    return entry_lists(kind)[key]


def _find(
    editor: Editor, kind: str, id_: str, key: str, position: int, seen: list[str] | None
) -> tuple[list[Document], int]:
    """The list, to change in place, and where the entry is now."""
    schema = _schema(kind, key)
    entries: list[Document] = editor.change(kind, id_).get(key) or []
    fitting = [at for at, one in enumerate(entries) if seen is None or list(identity(one, schema)) == seen]
    if position in fitting:
        return entries, position
    if seen is None or not fitting:
        refuse("position", phrase("there is no such row; it may have been changed or removed"))
    return entries, fitting[0]


def _place_for(entry: Document, entries: list[Document], schema: Schema) -> int:
    """The first entry that fits counts, so a new one goes in front of any that is more general."""

    def covers(other: Document) -> bool:
        return all(other.get(key) in (None, entry.get(key)) for key in schema.identity)

    return next((position for position, other in enumerate(entries) if covers(other)), len(entries))


def _refuse_twin(schema: Schema) -> None:
    refuse(schema.identity[0], phrase("the list has such a row already; change that one instead"))
