"""Applies edits to a scenario document, unless their elements have changed meanwhile. No database here."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from services.errors import EditClashError
from solver.editing.edits import KINDS, LISTS, ORDER, PROPERTY, Edit, by_id, differences, undoing
from solver.formats.documents import Document
from solver.model.errors import BadInputError

__all__ = ["KINDS", "LISTS", "ORDER", "PROPERTY", "Edit", "apply_edits", "current_value", "differences", "undoing"]


def apply_edits(document: Document, edits: Iterable[Edit]) -> tuple[Document, list[Edit]]:
    """A new document, not yet validated, and the edits with what it takes to undo them."""
    edited = {key: list(value) if key in LISTS and value else value for key, value in document.items()}
    done, clashes = [], {}
    for edit in edits:
        _check_form(edit)
        current = current_value(edited, edit)
        if current != edit.before:
            clashes[edit.kind, edit.id] = current
        elif edit.before is not None or edit.after is not None:
            done.append(_apply(edited, edit))
    if clashes:
        raise EditClashError(clashes)
    return edited, done


def _check_form(edit: Edit) -> None:
    place = f"edit of “{edit.id}” in {edit.kind}"
    if edit.kind not in KINDS:
        raise BadInputError.at(place, f"the kind must be one of {', '.join(KINDS)}")
    if edit.kind == PROPERTY and edit.id in LISTS:
        raise BadInputError.at(place, "a list is edited element by element")
    if edit.kind == ORDER and not (edit.id in LISTS and _same_ids(edit.before, edit.after)):
        raise BadInputError.at(place, "an order names a list, and has the same ids before and after")
    keeps_id = isinstance(edit.after, dict) and edit.after.get("id") == edit.id
    if edit.kind in LISTS and edit.after is not None and not keeps_id:
        raise BadInputError.at(place, "`after` must be an object with that id; to change an id, remove and add")


def _same_ids(a: Any, b: Any) -> bool:
    are_ids = all(isinstance(ids, list) and all(isinstance(name, str) for name in ids) for ids in (a, b))
    return are_ids and sorted(a) == sorted(b)


def current_value(document: Document, edit: Edit) -> Any:
    """What the document has now in the place of the edit's `before`."""
    if edit.kind == PROPERTY:
        return document.get(edit.id)
    if edit.kind == ORDER:
        return list(by_id(document, edit.id))
    return by_id(document, edit.kind).get(edit.id)


def _apply(document: Document, edit: Edit) -> Edit:
    if edit.kind == PROPERTY and edit.after is None:
        del document[edit.id]
    elif edit.kind == PROPERTY:
        document[edit.id] = edit.after
    elif edit.kind == ORDER:
        known = by_id(document, edit.id)
        document[edit.id] = [known[name] for name in edit.after]
    else:
        elements = document[edit.kind] = document.get(edit.kind) or []
        if edit.before is None:
            elements.insert(len(elements) if edit.index is None else min(edit.index, len(elements)), edit.after)
            return edit
        index = elements.index(edit.before)
        elements[index : index + 1] = [] if edit.after is None else [edit.after]
        return replace(edit, index=index)
    return edit
