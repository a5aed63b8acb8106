"""Edits to a scenario document, element by element. No database here."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from services.errors import EditClashError
from solver.errors import BadInputError
from solver.formats.documents import Document

LISTS = ("nodes", "sections", "closures", "runs", "connections", "dependencies", "turnarounds")
PROPERTY = "scenario"
ORDER = "order"
KINDS = (*LISTS, PROPERTY, ORDER)


@dataclass(frozen=True)
class Edit:
    """One element as the editor saw it, and as it shall be. None stands for "not there".

    `kind` is one of the document's lists, with the element's `id`; or `scenario`, with a key such as `name`;
    or `order`, with the name of a list whose ids are rearranged. To change an id, remove and add.
    """

    kind: str
    id: str
    before: Any
    after: Any
    index: int | None = None
    """Where in its list an added element goes (by default, last), or where a removed one stood."""


def undoing(edits: Sequence[Edit]) -> list[Edit]:
    return [replace(edit, before=edit.after, after=edit.before) for edit in reversed(edits)]


def apply_edits(document: Document, edits: Iterable[Edit]) -> tuple[Document, list[Edit]]:
    """A new document, not yet validated, and the edits with what it takes to undo them."""
    edited = {key: list(value) if key in LISTS and value else value for key, value in document.items()}
    done, clashes = [], {}
    for edit in edits:
        _check_form(edit)
        current = _current(edited, edit)
        if current != edit.before:
            clashes[edit.kind, edit.id] = current
        elif edit.before is not None or edit.after is not None:
            done.append(_apply(edited, edit))
    if clashes:
        raise EditClashError(clashes)
    return edited, done


def differences(old: Document, new: Document) -> list[Edit]:
    """The edits that turn one valid document into another."""
    properties = [
        Edit(PROPERTY, key, old.get(key), new.get(key))
        for key in old | new
        if key not in LISTS and old.get(key) != new.get(key)
    ]
    return properties + [
        edit for kind in LISTS for edit in _list_differences(kind, _by_id(old, kind), _by_id(new, kind))
    ]


def _list_differences(kind: str, old: dict[str, Document], new: dict[str, Document]) -> Iterator[Edit]:
    for index, name in reversed(list(enumerate(old))):
        if name not in new:
            yield Edit(kind, name, old[name], None, index)
    order_before, order_after = [name for name in old if name in new], [name for name in new if name in old]
    if order_before != order_after:
        yield Edit(ORDER, kind, order_before, order_after)
    for index, (name, element) in enumerate(new.items()):
        if name not in old:
            yield Edit(kind, name, None, element, index)
        elif old[name] != element:
            yield Edit(kind, name, old[name], element)


def _by_id(document: Document, kind: str) -> dict[str, Document]:
    return {element["id"]: element for element in document.get(kind) or ()}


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


def _current(document: Document, edit: Edit) -> Any:
    if edit.kind == PROPERTY:
        return document.get(edit.id)
    if edit.kind == ORDER:
        return list(_by_id(document, edit.id))
    return _by_id(document, edit.kind).get(edit.id)


def _apply(document: Document, edit: Edit) -> Edit:
    if edit.kind == PROPERTY and edit.after is None:
        del document[edit.id]
    elif edit.kind == PROPERTY:
        document[edit.id] = edit.after
    elif edit.kind == ORDER:
        by_id = _by_id(document, edit.id)
        document[edit.id] = [by_id[name] for name in edit.after]
    else:
        elements = document[edit.kind] = document.get(edit.kind) or []
        if edit.before is None:
            elements.insert(len(elements) if edit.index is None else min(edit.index, len(elements)), edit.after)
            return edit
        index = elements.index(edit.before)
        elements[index : index + 1] = [] if edit.after is None else [edit.after]
        return replace(edit, index=index)
    return edit
